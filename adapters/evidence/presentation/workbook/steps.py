"""A line's workings as rows, each the sum of those below it, down to the slots."""

from collections.abc import Sequence
from typing import NamedTuple

from adapters.evidence.presentation.reasons import cap_holder
from adapters.evidence.presentation.wording import charge_name, day_name, month_name
from adapters.evidence.presentation.workbook.caps import CapRow, CapSheet
from adapters.evidence.presentation.workbook.rounding import whole_yen
from adapters.evidence.presentation.workbook.sheets import Formula, Given, Indented, Sheet
from adapters.evidence.presentation.workbook.slots import SlotSheets
from domain.basics.messages import Message, term, verbatim
from domain.basics.time import Month
from domain.basics.workings import Working, cite, summed
from domain.settlement.form import DAMAGES, Form
from domain.settlement.statement import Line

_TRUNCATION = Message("rule.truncated")
# The rules truncate these, but the workings say so only where that changed something.
_TRUNCATED = tuple(map(term, ("shortfall", "outage_rebate", "up_energy", "down_energy")))


class _Under(NamedTuple):
    """What some steps belong to."""

    month: Month
    charge: Message
    is_damages: bool
    payer: Message


class StepSheet:
    def __init__(self, form: Form, slots: SlotSheets, caps: CapSheet) -> None:
        self._form, self._slots, self._caps = form, slots, caps
        columns = {
            Message("heading.month"): 12,
            Message("live.depth"): 6,
            Message("cover.item"): 46,
            Message("live.computed"): 20,
            Message("live.in_ledger"): 20,
            Message("live.check"): 9,
            Message("live.operation"): 28,
            Message("live.article"): 16,
            Message("live.formula"): 70,
        }
        self.sheet = Sheet(Message("live.steps"), columns, [Message("live.steps_note")], check_column="F")
        self._rows: dict[int, int] = {}

    def cell_of(self, step: Working) -> str:
        return self.sheet.at(f"D{self._rows[id(step)]}")

    def add_line(self, month: Month, line: Line) -> None:
        name = charge_name(self._form, line.charge)
        label = Message("rule.document", category=name, payer=term(line.payer), payee=term(line.payee))
        self._add(line.working, _Under(month, name, line.category == DAMAGES, term(line.payer)), 1, label, whole=True)

    def add_earlier_penalties(self) -> None:
        """Those that used the cap and are in no line: of months before the bundle's, or capped to nothing."""
        for cap in (each for each in self._caps.rows if not each.is_tied):
            label = Message("live.for_the_cap", holder=cap_holder(cap.unit))
            under = _Under(cap.month.month, Message("live.earlier_penalty"), False, term(self._form.supplier))
            self._add_arisen(cap, under, 1, label)

    def _add_arisen(self, cap: CapRow, under: _Under, depth: int, label: Message) -> None:
        if not cap.month.rebates:
            self._caps.tie(cap, None)
            return
        row = self._add(summed(label, cap.month.rebates), under, depth, label, whole=True)
        self._caps.tie(cap, self.sheet.at(f"D{row}"))

    def _add(self, step: Working, under: _Under, depth: int, label: Message, whole: bool = False) -> int:
        row = self._rows[id(step)] = self.sheet.add(bold=depth == 1)
        formula, operation = self._formula(step, under, depth, whole)
        figures = (
            (Formula(formula, step.amount), step.amount, self.sheet.check((f"D{row}", f"E{row}")))
            if formula
            else (Given(step.amount), None, None)
        )
        place = month_name(under.month), depth, Indented(label, depth - 1)
        self.sheet.put(row, *place, *figures, operation, cite(step.article, "ja"), step.formula)
        return row

    def _formula(self, step: Working, under: _Under, depth: int, whole: bool) -> tuple[str | None, Message | None]:
        """With what it does, in words. It adds the rows that it rests on."""
        cap = self._caps.row_of(step)
        if cap:
            self._add_arisen(cap, under, depth + 1, Message("live.before_cap"))
            return self._caps.charged(cap), Message("live.capped")
        parts = [part for part in step.parts if part.yen is not None]
        if not parts:
            apart = self._caps.billed_apart(step.unit, under.month) if under.is_damages and step.unit else None
            return apart, Message("live.billed_apart") if apart else None
        if parts[-1].label == _TRUNCATION:
            parts, whole = parts[:-1], True
        added = self._sum(parts, under, depth + 1)
        if whole or (step.label in _TRUNCATED and step.amount == int(step.amount)):
            return whole_yen(added, sum(part.amount for part in parts)), Message("live.summed_and_truncated")
        return added, Message("live.summed")

    def _sum(self, parts: Sequence[Working], under: _Under, depth: int) -> str:
        slots = [part for part in parts if part.slot is not None]
        sums = [self._slots.add(month_name(under.month), under.charge, under.payer, slots)] if slots else []
        rows = [self._add(part, under, depth, _label_of(part)) for part in parts if part.slot is None]
        if rows and rows[-1] - rows[0] < len(rows):
            sums.append(f"SUM(D{rows[0]}:D{rows[-1]})")
        elif rows:
            sums.append(f"SUMIF(B{rows[0]}:B{rows[-1]},{depth},D{rows[0]}:D{rows[-1]})")
        return "+".join(sums)


def _label_of(step: Working) -> Message:
    return day_name(step.day) if step.day and step.label == verbatim(step.day) else step.label
