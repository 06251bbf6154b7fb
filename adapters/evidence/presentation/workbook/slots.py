"""The slots' amounts, from which the formulas start."""

from collections.abc import Sequence

from adapters.evidence.presentation.wording import hours_of
from adapters.evidence.presentation.workbook.sheets import Cell, Given, Sheet
from domain.basics.messages import Message, verbatim
from domain.basics.time import slot_day, slot_number
from domain.basics.words import texts_of
from domain.basics.workings import Working

_SHEET_ROWS = 1_000_000
_AMOUNT = "G"


def _value_name(name: str) -> Message:
    return Message(f"live_value.{name}") if name in texts_of("live_value") else verbatim(name)


class SlotSheets:
    """There are several only if one cannot hold them all."""

    def __init__(self) -> None:
        self._sheets = [Sheet(Message("live.slots"), {}, [Message("live.slots_note")])]
        self._steps: list[Working] = []

    def add(self, month: Message, charge: Message, payer: Message, steps: Sequence[Working]) -> str:
        """Gives the formula of their sum."""
        if len(self._sheets[-1].rows) + len(steps) > _SHEET_ROWS:
            title = Message("cover.spell", kind=Message("live.slots"), id=len(self._sheets) + 1)
            self._sheets.append(Sheet(title, {}, self._sheets[0].notes))
        sheet, first = self._sheets[-1], self._sheets[-1].next_row
        for step in steps:
            slot = step.slot or 0
            when = slot_day(slot), slot_number(slot), hours_of(slot, slot)
            sheet.add(month, charge, step.unit, *when, Given(step.amount), payer)
        self._steps += steps
        return f"SUM({sheet.at(f'{_AMOUNT}{first}:{_AMOUNT}{sheet.next_row - 1}')})"

    def finished(self) -> list[Sheet]:
        """With a column for each quantity that any slot has."""
        names, steps = list(dict.fromkeys(name for step in self._steps for name in step.values)), iter(self._steps)
        for sheet in self._sheets:
            sheet.columns = {
                Message("heading.month"): 12,
                Message("heading.charge"): 30,
                Message("live.unit"): 12,
                Message("heading.date"): 12,
                Message("live.slot"): 6,
                Message("live.hours"): 15,
                Message("cover.in_yen"): 19,
                # With this, and an import's headings, the sheet can be reconciled and imported.
                Message("live.payer"): 9,
                **dict.fromkeys(map(_value_name, names), 19),
                Message("live.formula"): 80,
                Message("live.sources"): 60,
            }
            sheet.rows = [(*cells, *_details(next(steps), names)) for cells in sheet.rows]
        return self._sheets


def _details(step: Working, names: Sequence[str]) -> list[Cell]:
    return [*map(step.values.get, names), step.formula, "; ".join(source.label for source in step.sources)]
