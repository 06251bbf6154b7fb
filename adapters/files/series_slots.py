"""Which slot each row of a half-hour table is about."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import numpy as np
import polars as pl

from adapters.files import kinds
from adapters.files.cells import Cells
from adapters.files.fields import Field, cleaned
from adapters.files.moments import read_date
from adapters.files.slots import DATED, TimeLabel, bare_edge, boundary, label_shown, read_slot
from adapters.files.table import Table
from domain.basics.exact import Ints
from domain.basics.messages import Message, Refusal
from domain.basics.time import SLOTS_A_DAY, day_slots


class RowSlots:
    def __init__(self, table: Table, label: TimeLabel | None) -> None:
        layout = self._layout = table.layout
        self._columns = [(each, i) for each in (kinds.SLOT, kinds.START, kinds.END) for i in layout.found.get(each, ())]
        self._columns = self._columns or [(kinds.TIME, index) for index in layout.found.get(kinds.TIME, ())]
        self._table, self._label = table, (layout.mapping and layout.mapping.time_label) or label
        self._looked = self._label is not None
        # The label by which a bare time was read, if there was one.
        self.label_used: TimeLabel | None = None
        for field, index in self._columns:
            layout.factor(index, field)

    def _timed_rows(self, index: int) -> Iterator[tuple[int, int]]:
        """The half hour of the day, and since 1970, of each distinct date and time, in the order of the file."""
        dates = self._layout.index(kinds.DATE)
        for block in self._table.grid.blocks(self._layout.row, len(self._layout.headings)):
            pairs = pl.DataFrame(
                {"day": block.columns[index if dates is None else dates], "time": block.columns[index]}
            )
            for day, text in pairs.unique(maintain_order=True).iter_rows():
                with suppress(Refusal):
                    if (edge := bare_edge(text[:99])) is not None:
                        midnight = 0 if dates is None else day_slots(read_date(day[:99])).start
                        yield edge, (named := boundary(text[:99])) + (-DATED if named > DATED // 2 else midnight)

    def _bare_label(self, index: int, text: str) -> TimeLabel | None:
        """Asked only once a bare time turns up, since it takes another pass over the file."""
        if not self._looked and bare_edge(text) is not None:
            self._looked, self._label = True, label_shown(list(dict.fromkeys(self._timed_rows(index))))
            if self._label:
                self._table.notices.add(self._table.name, Message(f"file.times_are_{self._label}s"))
        if bare_edge(text) is not None:
            self.label_used = self._label
        return self._label

    def _read(self, field: Field, index: int, text: str) -> int:
        text, alone = cleaned(text), len(self._columns) == 1
        label: TimeLabel | None = "start" if field is kinds.START else "end"
        if field in (kinds.SLOT, kinds.TIME):
            label = self._bare_label(index, text)
        slot = read_slot(text, label, field is kinds.SLOT, alone)
        if slot < DATED // 2 and not self._layout.has(kinds.DATE):
            raise Refusal(Message("file.time_without_date", value=text))
        return slot

    def of(self, cells: Cells) -> Ints:
        """In a table of a day to a row, the day's first slot."""
        days, codes = cells.field(kinds.DATE, self._layout.has(kinds.DATE))
        midnights: Ints = np.array([day_slots(day).start if day else 0 for day in days], np.int64)[codes]
        found = None
        for field, index in self._columns if self._layout.values[0].slot is None else ():
            values, codes = cells.distinct(index, partial(self._read, field, index))
            if None in values:
                cells.require(np.array([each is None for each in values])[codes], index, field.name)
            named = np.array([each or 0 for each in values], np.int64)[codes]
            slots = named + midnights
            if (dated := named > DATED // 2).any():
                slots = np.where(dated, named - DATED, slots)
                if self._layout.has(kinds.DATE):
                    other_day = (slots < midnights - 1) | (slots >= midnights + SLOTS_A_DAY)
                    cells.fault(dated & other_day & ~cells.bad, index, Message("file.slots_disagree"))
            if found is not None:
                cells.fault((slots != found) & ~cells.bad, index, Message("file.slots_disagree"))
            found = slots if found is None else found
        return midnights if found is None else found
