"""Headers that run across: a column for each slot of the day, or for each date."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from datetime import date
from typing import NamedTuple, TypeVar

from adapters.files.headings import Heading
from adapters.files.moments import read_date, time_of_day
from adapters.files.options import INTERVALS, TimeLabel
from adapters.files.slots import DAY_MINUTES, slot_number, span_of
from domain.basics.messages import Refusal

T = TypeVar("T")


class DayColumns(NamedTuple):
    minutes: int
    # Each column's period of the day, from 0.
    slots: dict[int, int]
    # Where the headings are bare times, which end of its period each is.
    label: TimeLabel | None = None


def _read(headings: Sequence[Heading], read: Callable[[str], T | None]) -> dict[int, T]:
    found = {}
    for index, heading in enumerate(headings):
        with suppress(Refusal):
            if heading.bare and (value := read(heading.bare)) is not None:
                found[index] = value
    return found


def _readings(headings: Sequence[Heading]) -> Iterator[DayColumns]:
    numbers, spans = _read(headings, lambda text: slot_number(text, 1)), _read(headings, span_of)
    times = _read(headings, time_of_day)
    for minutes in INTERVALS:
        step, a_day = minutes * 60, DAY_MINUTES // minutes
        first = 0 if minutes == 60 and 0 in numbers.values() else 1
        yield DayColumns(minutes, {index: number - first for index, number in numbers.items()})
        yield DayColumns(
            minutes, {i: at // step for i, (at, long) in spans.items() if long == minutes and not at % step}
        )
        if not any(second % step for second in times.values()):
            edges = {index: second // step for index, second in times.items()}
            if a_day in edges.values() or list(edges.values()) == [*range(1, a_day), 0]:
                yield DayColumns(minutes, {index: (edge - 1) % a_day for index, edge in edges.items()}, "end")
            else:
                yield DayColumns(minutes, edges, "start")


def day_columns(headings: Sequence[Heading]) -> DayColumns | None:
    """Of a day to a row. The columns must cover the day, once."""
    if len(headings) <= 24:
        return None
    whole = [
        each for each in _readings(headings) if sorted(each.slots.values()) == [*range(DAY_MINUTES // each.minutes)]
    ]
    return min(whole, key=lambda each: each.minutes, default=None)


def date_columns(headings: Sequence[Heading]) -> dict[int, date]:
    """Of a date to a column."""
    return _read(headings, read_date)
