"""Dates that hold a time too, and slots that hold their date, in a table of records."""

import re
from datetime import date, datetime, time
from typing import Any

import numpy as np

from adapters.files.cells import Cells
from adapters.files.fields import Field, cleaned
from adapters.files.kinds import DATE, SLOT, RecordKind
from adapters.files.layout import Layout
from adapters.files.moments import plain, read_date, read_moment
from adapters.files.slots import labelled_slot, read_slot
from domain.basics.exact import Ints
from domain.basics.messages import Message, Refusal
from domain.basics.time import SLOT_SECONDS, seconds, slot_day, slot_number


def is_day_of_event(field: Field) -> bool:
    """Such as a payment's. A contract that ends at 0:00 has its last day before that, so `ended_on` is not."""
    return field.type is date and field.name.split("_")[-1] == "on" and field.name != "ended_on"


def day_of(text: str) -> date:
    text = cleaned(text)
    return (
        read_date(text) if re.search("24[:時]", plain(text)[:-3]) and _is_midnight(text) else read_moment(text).date()
    )


def _is_midnight(text: str) -> bool:
    return read_moment(text).time() == time()


def _moment(text: str) -> datetime:
    day_of(text)
    return read_moment(cleaned(text))


def _slot(text: str) -> tuple[date | None, int]:
    if (slot := labelled_slot(text := cleaned(text))) is not None:
        return slot_day(slot), slot_number(slot)
    return None, read_slot(text, None, numbered=True) + 1


def _agreed(moment: datetime | None, slot: tuple[date | None, int] | None) -> tuple[date | None, int | None]:
    """A time in the date cell must be the slot's start."""
    day, number = slot or (None, None)
    if moment is None:
        return day, number
    second = seconds(moment) % (48 * SLOT_SECONDS)
    if day not in (None, moment.date()) or (second and second != ((number or 0) - 1) * SLOT_SECONDS):
        raise Refusal(Message("file.slots_disagree"))
    return moment.date(), number


def dates_and_slots(cells: Cells, layout: Layout, kind: RecordKind) -> dict[str, tuple[list[Any], Ints]]:
    """The two columns, where the table has a column of slots."""
    fields = {each.name: each for each in kind.fields}
    day, slot = fields.get(DATE.name), fields.get(SLOT.name)
    if not day or not slot or slot not in layout.found or day.name in layout.fixed:
        return {}
    (moments, first), (slots, second) = cells.field(day, read=_moment), cells.field(slot, slot.required, _slot)
    pairs, codes = np.unique(first * len(slots) + second, return_inverse=True)
    found: list[tuple[date | None, int | None]] = []
    for code, pair in enumerate(pairs.tolist()):
        try:
            found.append(_agreed(moments[pair // len(slots)], slots[pair % len(slots)]))
        except Refusal as refusal:
            found.append((None, None))
            cells.fault((codes == code) & ~cells.bad, layout.index(day), refusal.messages[0])
    if day.required:
        cells.require(np.array([each is None for each, _ in found])[codes], layout.index(day), day)
    return {day.name: ([each for each, _ in found], codes), slot.name: ([each for _, each in found], codes)}
