"""Half-hour values, stored a month of one unit, contract or area to an event."""

from base64 import b64encode
from binascii import a2b_base64
from collections.abc import Iterable, Sequence
from enum import IntEnum
from typing import NamedTuple, Self

import numpy as np

from domain.basics.exact import Ints, Mask, peak, times
from domain.basics.time import Month
from domain.events.base import Event, Model, Stream

NOT_STATED = -1


class Mark(IntEnum):
    MEASURED = 0
    ESTIMATED = 1
    AGREED = 2
    # Of an imbalance price. One with no mark includes consumption tax.
    WITHOUT_TAX = 3
    VOID = 9


class Packed(Model):
    """Little-endian signed integers of `width` bytes, in base64."""

    width: int
    base64: str

    @classmethod
    def of(cls, values: Ints) -> Self:
        largest = peak(values)
        width = next(width for width in (1, 2, 4, 8) if largest < 2 ** (8 * width - 1))
        return cls(width=width, base64=b64encode(values.astype(f"<i{width}").tobytes()).decode())

    def unpacked(self) -> Ints:
        return np.frombuffer(a2b_base64(self.base64), f"<i{self.width}").astype(np.int64)


# Runs of (first, count, step). Slots and row numbers nearly always rise evenly, so a month is one run.
Run = tuple[int, int, int]
Runs = tuple[Run, ...]


def runs_of(values: Ints) -> Runs:
    steps = np.diff(values)
    changes: Iterable[int] = (np.flatnonzero(steps[1:] != steps[:-1]) + 1).tolist()
    runs, first = [], 0
    for last in (*changes, len(values) - 1):
        if last > first or first == last == len(values) - 1:
            runs.append((int(values[first]), last - first + 1, int(steps[first]) if last > first else 0))
            first = last + 1
    return tuple(runs)


def expanded(runs: Sequence[Run]) -> Ints:
    if len(runs) == 1:
        ((first, count, step),) = runs
        return np.arange(first, first + step * count, step) if step else np.full(count, first)
    firsts, counts, steps = (np.array(column, np.int64) for column in zip(*runs, strict=True))
    starts = counts.cumsum() - counts
    values: Ints = (firsts - steps * starts).repeat(counts) + steps.repeat(counts) * np.arange(counts.sum())
    return values


class Entries(NamedTuple):
    """Parallel arrays, one item a value. Its key is its slot (0 is the month's first) and submission time."""

    slots: Ints
    values: Ints
    decimals: int
    rows: Ints
    submitted: Ints | None = None
    marks: Ints | None = None

    def only(self, chosen: Ints | Mask | slice) -> "Entries":
        submitted, marks = (None if column is None else column[chosen] for column in (self.submitted, self.marks))
        return Entries(self.slots[chosen], self.values[chosen], self.decimals, self.rows[chosen], submitted, marks)

    @property
    def all_submitted(self) -> Ints:
        return np.full(len(self.slots), NOT_STATED) if self.submitted is None else self.submitted

    @property
    def all_marks(self) -> Ints:
        return np.zeros(len(self.slots), np.int64) if self.marks is None else self.marks

    @property
    def keys(self) -> Ints:
        keys: Ints = self.slots if self.submitted is None else (self.submitted + 1) * 2048 + self.slots
        return keys


class SeriesEvent(Event):
    """Only the values that were new or changed. A value is `values` / 10^`decimals`."""

    subject: str
    month: Month
    # A site of a DR unit, or the cause of undelivered energy.
    part: str | None = None
    slots: Runs
    decimals: int
    values: Packed
    rows: Runs
    submitted: Packed | None = None
    marks: Packed | None = None
    # How the values were worked out, where they were not read from a file.
    method: str | None = None

    @property
    def stream(self) -> Stream:
        return Stream(self.TYPE, self.subject, self.month)

    @property
    def of_month(self) -> Month:
        return self.month

    @classmethod
    def of(cls, subject: str, month: Month, part: str | None, entries: Entries, method: str | None = None) -> Self:
        values, decimals = entries.values, entries.decimals
        if not (values - (whole := values // 10**decimals) * 10**decimals).any():
            values, decimals = whole, 0
        while decimals and not (values % 10).any():
            values, decimals = values // 10, decimals - 1
        submitted, marks = entries.submitted, entries.marks
        return cls(
            subject=subject,
            month=month,
            part=part,
            slots=runs_of(entries.slots),
            decimals=decimals,
            values=Packed.of(values),
            rows=runs_of(entries.rows),
            submitted=Packed.of(submitted) if submitted is not None and (submitted != NOT_STATED).any() else None,
            marks=Packed.of(marks) if marks is not None and marks.any() else None,
            method=method,
        )

    def entries(self) -> Entries:
        return Entries(
            expanded(self.slots),
            self.values.unpacked(),
            self.decimals,
            expanded(self.rows),
            self.submitted.unpacked() if self.submitted else None,
            self.marks.unpacked() if self.marks else None,
        )


def end_to_end(events: Sequence[SeriesEvent]) -> tuple[Entries, Ints]:
    """The entries of all, and which event gave each."""
    decimals, width = events[0].decimals, events[0].values.width
    shapes = {(each.decimals, each.values.width, each.submitted, each.marks) for each in events}
    if shapes == {(decimals, width, None, None)}:
        # A month that came a day at a time is unpacked in one go.
        packed = [a2b_base64(each.values.base64) for each in events]
        values = np.frombuffer(b"".join(packed), f"<i{width}").astype(np.int64)
        slots = expanded([run for each in events for run in each.slots])
        rows = expanded([run for each in events for run in each.rows])
        givers = np.arange(len(events)).repeat([len(each) // width for each in packed])
        return Entries(slots, values, decimals, rows), givers
    return joined([each.entries() for each in events])


def joined(parts: Sequence[Entries]) -> tuple[Entries, Ints]:
    """One after another at the finest scale, and which part gave each entry."""
    givers = np.arange(len(parts)).repeat([len(part.slots) for part in parts])
    if len(parts) == 1:
        return parts[0], givers
    decimals = max(part.decimals for part in parts)
    entries = Entries(
        np.concatenate([part.slots for part in parts]),
        np.concatenate([times(part.values, 10 ** (decimals - part.decimals)) for part in parts]),
        decimals,
        np.concatenate([part.rows for part in parts]),
        np.concatenate([p.all_submitted for p in parts]) if any(p.submitted is not None for p in parts) else None,
        np.concatenate([p.all_marks for p in parts]) if any(p.marks is not None for p in parts) else None,
    )
    return entries, givers


class Meter(SeriesEvent):
    """実績電力量, kWh."""

    TYPE, SUBJECT = "meter", "unit"


class Plan(SeriesEvent):
    """BG計画値, kWh."""

    TYPE, SUBJECT = "plan", "unit"


class Baseline(SeriesEvent):
    """調整力ベースライン, kWh, already grossed up for losses."""

    TYPE, SUBJECT = "baseline", "unit"


class ImbalancePrice(SeriesEvent):
    """インバランス単価, yen a kWh, with consumption tax unless marked `WITHOUT_TAX`."""

    TYPE, SUBJECT = "imbalance", "area"


class SpotPrice(SeriesEvent):
    """JEPX day-ahead area price, yen a kWh."""

    TYPE, SUBJECT = "spot", "area"


class Schedule(SeriesEvent):
    """受給パターン or 通告, kWh."""

    TYPE, SUBJECT = "schedule", "contract"


class Undelivered(SeriesEvent):
    """Scheduled kWh that did not flow, by cause."""

    TYPE, SUBJECT = "undelivered", "contract"
