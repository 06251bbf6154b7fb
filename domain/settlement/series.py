"""A month of half-hour values as they stand, folded from their events."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from domain.basics.exact import Ints, Mask
from domain.basics.source import Source
from domain.basics.time import Month
from domain.events.base import Recorded
from domain.events.series import NOT_STATED, Entries, Mark, SeriesEvent, end_to_end

History = Sequence[Recorded[SeriesEvent]]


def _last_of_each(keys: Ints) -> Ints:
    return len(keys) - 1 - np.unique(keys[::-1], return_index=True)[1]


def standing(history: History) -> tuple[Entries, Ints]:
    """The latest entry of each key that is not withdrawn, and which event of `history` gave it."""
    if not history:
        nothing = np.zeros(0, np.int64)
        return Entries(nothing, nothing, 0, nothing), nothing
    merged, givers = end_to_end([recorded.event for recorded in history])
    keys = merged.keys
    if merged.marks is None and (len(history) == 1 or (keys[1:] > keys[:-1]).all()):
        return merged, givers
    latest = _last_of_each(keys)
    latest = latest[merged.all_marks[latest] != Mark.VOID]
    return merged.only(latest), givers[latest]


@dataclass(frozen=True)
class Series:
    """`values[i] / scale` belongs to the month's slot i, and means nothing unless `known[i]`."""

    month: Month
    values: Ints
    scale: int
    known: Mask
    # Submitted after their slot's deadline, as indexes into the entries.
    late: Ints
    _entries: Entries
    _used: Ints | None
    _givers: Ints
    _history: History

    @classmethod
    def fold(cls, month: Month, history: History, deadlines: Ints | None = None) -> "Series":
        """Of several submissions for a slot, the latest by its deadline (in seconds) applies."""
        entries, givers = standing(history)
        count, scale, late = len(month.slots), 10**entries.decimals, givers[:0]
        if entries.submitted is None and len(entries.slots) == count:
            # Entries are stored in slot order, so a whole month needs no placing.
            return cls(month, entries.values, scale, np.ones(count, bool), late, entries, None, givers, history)
        used = np.arange(len(entries.slots))
        if entries.submitted is not None and deadlines is not None:
            due = deadlines[entries.slots]
            submitted = np.where(entries.submitted == NOT_STATED, due, entries.submitted)
            late = np.flatnonzero(submitted > due)
            order = np.lexsort((entries.submitted, givers, submitted))
            order = order[submitted[order] <= due[order]]
            used = order[_last_of_each(entries.slots[order])]
        values, index = np.zeros(count, entries.values.dtype), np.full(count, -1)
        values[entries.slots[used]] = entries.values[used]
        index[entries.slots[used]] = used
        return cls(month, values, scale, index >= 0, late, entries, index, givers, history)

    def _entry(self, slot: int) -> int:
        index = slot - self.month.slots.start
        return index if self._used is None else int(self._used[index])

    def has(self, slot: int) -> bool:
        return bool(self.known[slot - self.month.slots.start])

    def at(self, slot: int) -> Fraction:
        if not self.has(slot):
            raise LookupError(f"slot {slot} is a gap")
        return Fraction(int(self.values[slot - self.month.slots.start]), self.scale)

    def mark(self, slot: int) -> Mark:
        marks = self._entries.marks
        return Mark(0 if marks is None else int(marks[self._entry(slot)]))

    def source(self, slot: int) -> Source:
        return self._source_of(self._entry(slot))

    def _source_of(self, entry: int) -> Source:
        recorded = self._history[int(self._givers[entry])]
        return recorded.source._replace(row=int(self._entries.rows[entry]) or None)

    def sources(self) -> tuple[Source, ...]:
        return tuple(self._history[giver].source for giver in np.unique(self._givers).tolist())

    def methods(self) -> list[str]:
        events = (self._history[giver].event for giver in np.unique(self._givers).tolist())
        return [event.method for event in events if event.method]

    def late_submissions(self) -> list[tuple[int, Fraction, int, Source]]:
        """Slot, value, submission time in seconds, and source."""
        entries, first = self._entries, self.month.slots.start
        return [
            (
                first + int(entries.slots[entry]),
                Fraction(int(entries.values[entry]), self.scale),
                int(entries.all_submitted[entry]),
                self._source_of(entry),
            )
            for entry in self.late.tolist()
        ]

    def marked(self, mark: Mark) -> list[int]:
        if self._entries.marks is None:
            return []
        slots: list[int] = (self._entries.slots[self._entries.marks == mark] + self.month.slots.start).tolist()
        return slots
