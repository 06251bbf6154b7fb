"""Which of a table's half-hour prices are without consumption tax."""

import numpy as np

from adapters.files import kinds
from adapters.files.cells import Cells
from adapters.files.kinds import SeriesKind
from adapters.files.options import Tax
from adapters.files.statements import Said, agreed, by_heading
from adapters.files.table import Table
from adapters.files.tax import IMBALANCE, check_tax, stated_tax, unstated_tax
from adapters.files.titles import taxes_in
from domain.basics.exact import Mask
from domain.basics.messages import Message, Refusal


class PriceTaxes:
    def __init__(self, table: Table, option: Tax | None) -> None:
        self._table, self._layout, self._option = table, table.layout, option
        # How imbalance prices were taken, and on whose word.
        self._taken: dict[Said, None] = {}

    def _of(self, kind: SeriesKind, heading: str, series: str, cell: Tax | None) -> Said | None:
        stated = stated_tax(self._layout, heading, self._option if kind is IMBALANCE else None)
        in_row = [by_heading(tax, series) for tax in taxes_in(series)]
        in_row += [Said(cell, Message("file.by_tax_column", value=cell))] if cell else []
        said = agreed([*filter(None, [stated]), *in_row])
        if kind is not IMBALANCE:
            check_tax(self._layout, kind.value, said)
            return None
        unstated = Message("file.by_imbalance_site" if self._layout.published else "file.by_default")
        return said or Said(unstated_tax(self._layout), unstated)

    def untaxed(self, cells: Cells, kind: SeriesKind, index: int, series: str, given: Mask) -> Mask | None:
        """Of one value column, in the rows that are `given`. `series` is what their 項目 cell says."""
        if kind.is_energy:
            return None
        heading, (taxes, codes) = self._layout.headings[index].text, cells.field(kinds.TAX)
        stated_tax(self._layout, heading, self._option if kind is IMBALANCE else None)
        untaxed = np.zeros(len(given), bool)
        for code, cell in enumerate(taxes):
            if not (rows := given & (codes == code) & ~cells.bad).any():
                continue
            try:
                if said := self._of(kind, heading, series, cell):
                    self._taken[said] = None
                    untaxed |= rows & (said.value == "excluded")
            except Refusal as refusal:
                cells.fault(rows, index, refusal.messages[0])
        return untaxed

    def finish(self) -> None:
        table = self._table
        for said in self._taken:
            table.notices.add(table.name, Message(f"file.prices_tax_{said.value}", by=said.by))
            table.check_notes(taxes_in, said)
