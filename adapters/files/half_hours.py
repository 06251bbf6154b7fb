"""Turns a table's periods into half hours, and files them by subject and month."""

from collections import defaultdict
from itertools import pairwise
from typing import Any

import numpy as np

from adapters.files.kinds import SeriesKind
from adapters.files.offers import OfferedSeries
from adapters.files.spool import Spool
from adapters.files.table import Table
from domain.basics.exact import Ints, Mask
from domain.basics.messages import Message
from domain.basics.time import FIRST_YEAR, LAST_YEAR, SLOTS_A_DAY, Month, slot_day
from domain.events.base import Origin, Stream
from domain.events.series import Entries, Mark

_MONTHS = Month(f"{FIRST_YEAR - 1}-12").through(Month(f"{LAST_YEAR + 1}-01"))
_MONTH_STARTS = np.array([month.slots.start for month in _MONTHS])
# So many whole hours of one day, with no half hour between them, are not chance.
_MANY_HOURS = 12
Coded = tuple[list[Any], Ints]
_Owner = tuple[SeriesKind, str, str | None]


def _joined(pieces: list[Entries]) -> Entries:
    slots, values, rows, submitted, marks = (
        np.concatenate([getattr(each, name) for each in pieces])
        for name in ("slots", "values", "rows", "all_submitted", "all_marks")
    )
    return Entries(slots, values, pieces[0].decimals, rows, submitted, marks)


class HalfHours:
    """`is_power`: the values were read as mean kW, so each is already the energy of a half hour at that power."""

    def __init__(self, table: Table, file: Origin, spool: Spool, minutes: int, is_power: bool, skip: bool) -> None:
        self._table, self._file, self._spool = table, file, spool
        self._minutes, self._is_power, self._skips_incomplete = minutes, is_power, skip
        # The parts of a half hour may be anywhere in the table, so they wait for its end.
        self._waiting: defaultdict[_Owner, list[Entries]] = defaultdict(list)
        # For each day, a bit for each slot that it has, and a row.
        self._days: dict[tuple[_Owner, int], tuple[int, int]] = {}
        self.kinds: set[str] = set()

    def add(self, kind: SeriesKind, entries: Entries, subjects: Coded, parts: Coded, only_times: bool) -> None:
        if not len(entries.slots):
            return
        self.kinds.add(kind.name)
        groups = subjects[1] * len(parts[0]) + parts[1]
        order = np.arange(len(groups))
        if (groups[1:] < groups[:-1]).any():
            order = np.argsort(groups, kind="stable")
            entries, groups = entries.only(order), groups[order]
        for start, stop in pairwise([0, *(np.flatnonzero(groups[1:] != groups[:-1]) + 1).tolist(), len(groups)]):
            owner = kind, subjects[0][subjects[1][order[start]]], parts[0][parts[1][order[start]]]
            piece = entries.only(slice(start, stop))
            if self._minutes < 30:
                self._waiting[owner].append(piece)
            else:
                self._file_away(owner, self._halved(kind, piece) if self._minutes == 60 else piece)
            if self._minutes == 30 and only_times:
                self._note_days(owner, piece)

    def finish(self) -> None:
        for owner, pieces in self._waiting.items():
            self._file_away(owner, self._summed(owner[0], _joined(pieces)))
        for ((_, subject, _), day), (bits, row) in self._days.items():
            slots = [slot for slot in range(SLOTS_A_DAY) if bits >> slot & 1]
            if len(slots) >= _MANY_HOURS and len({slot % 2 for slot in slots}) == 1:
                why = Message("file.hourly_day", subject=subject, day=slot_day(day * SLOTS_A_DAY))
                self._table.faults.add(self._table.name, why, [row])
        if self._minutes != 30 and self.kinds:
            why = Message("file.hours_halved" if self._minutes == 60 else "file.parts_summed", count=self._minutes)
            self._table.notices.add(self._table.name, why)

    def _note_days(self, owner: _Owner, piece: Entries) -> None:
        days, first, which = np.unique(piece.slots // SLOTS_A_DAY, return_index=True, return_inverse=True)
        bits = np.zeros(len(days), np.int64)
        np.bitwise_or.at(bits, which, 1 << piece.slots % SLOTS_A_DAY)
        for day, more, row in zip(days.tolist(), bits.tolist(), piece.rows[first].tolist(), strict=True):
            before, row = self._days.get((owner, day), (0, row))
            self._days[owner, day] = before | more, row

    def _fault(self, rows: Ints, why: Message) -> None:
        if len(rows):
            self._table.faults.add(self._table.name, why, np.unique(rows).tolist())

    def _halved(self, kind: SeriesKind, hours: Entries) -> Entries:
        if kind.is_energy:
            hours = hours._replace(marks=np.where(hours.all_marks == Mark.VOID, Mark.VOID, Mark.ESTIMATED))
        if kind.is_energy and not self._is_power:
            self._fault(hours.rows[hours.values % 2 != 0], Message("file.inexact_half_hour", places=hours.decimals))
            hours = hours._replace(values=hours.values // 2)
        twice = hours.only(np.repeat(np.arange(len(hours.slots)), 2))
        return twice._replace(slots=twice.slots * 2 + np.arange(len(twice.slots)) % 2)

    def _once_each(self, parts: Entries) -> Entries:
        parts = parts.only(np.lexsort((parts.slots, parts.all_submitted)))
        again = (np.diff(parts.slots) == 0) & (np.diff(parts.all_submitted) == 0)
        for place in np.flatnonzero(again & ((np.diff(parts.values) != 0) | (np.diff(parts.all_marks) != 0))).tolist():
            self._fault(parts.rows[place + 1 : place + 2], Message("file.period_twice", row=int(parts.rows[place])))
        return parts.only(np.append(True, ~again))

    def _summed(self, kind: SeriesKind, parts: Entries) -> Entries:
        parts, needed = self._once_each(parts), 30 // self._minutes
        slots = parts.slots // needed
        firsts = np.flatnonzero(np.append(True, (np.diff(slots) != 0) | (np.diff(parts.all_submitted) != 0)))
        halves, marks = parts._replace(slots=slots).only(firsts), parts.all_marks

        def varies(values: Ints) -> Mask:
            differs: Mask = np.minimum.reduceat(values, firsts) != np.maximum.reduceat(values, firsts)
            return differs

        whole = (np.diff(firsts, append=len(slots)) == needed) & ~varies((marks == Mark.VOID).astype(np.int64))
        if not self._skips_incomplete:
            self._fault(halves.rows[~whole], Message("file.incomplete_half_hour", count=needed))
        elif not whole.all():
            rows = np.unique(halves.rows[~whole]).tolist()
            self._table.notices.add(self._table.name, Message("file.incomplete_skipped"), rows)
        if not kind.is_energy:
            self._fault(halves.rows[varies(parts.values) | varies(marks)], Message("file.prices_vary"))
            return halves.only(whole)
        # Thirty of the largest values would not fit 64 bits.
        sums, by = np.add.reduceat(parts.values.astype(object), firsts), needed if self._is_power else 1
        unfit = ((sums % by != 0) | (abs(sums // by) >= 10**18)).astype(bool)
        self._fault(halves.rows[whole & unfit], Message("file.inexact_half_hour", places=parts.decimals))
        is_estimated = np.logical_or.reduceat(marks == Mark.ESTIMATED, firsts)
        marks = np.where(is_estimated, Mark.ESTIMATED, np.maximum.reduceat(marks, firsts))
        return halves._replace(values=(sums // by * ~unfit).astype(np.int64), marks=marks).only(whole & ~unfit)

    def _file_away(self, owner: _Owner, entries: Entries) -> None:
        if not len(entries.slots):
            return
        kind, subject, part = owner
        months = _MONTH_STARTS.searchsorted(entries.slots, "right") - 1
        entries = entries._replace(slots=entries.slots - _MONTH_STARTS[months])
        if (months[1:] < months[:-1]).any():
            order = np.argsort(months, kind="stable")
            entries, months = entries.only(order), months[order]
        for start, stop in pairwise([0, *(np.flatnonzero(months[1:] != months[:-1]) + 1).tolist(), len(months)]):
            stream = Stream(kind.name, subject, str(_MONTHS[months[start]]))
            self._spool.add(stream, [OfferedSeries(part, entries.only(slice(start, stop)), self._file)])
