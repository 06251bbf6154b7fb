"""What each fact stood in place of: the old value beside the new."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from domain.contract_terms import Amendment, ContractTerms, TermsRecord
from domain.events.base import AnyRecorded, Key, Record, Stream, Withdrawal
from domain.events.series import Mark, SeriesEvent


class Reading(NamedTuple):
    value: Fraction
    mark: Mark


class SlotChange(NamedTuple):
    """None stands for no value."""

    slot: int
    old: Reading | None
    new: Reading | None


@dataclass(frozen=True)
class SeriesChange:
    event: SeriesEvent
    earlier: tuple[SeriesEvent, ...]

    def slots(self) -> list[SlotChange]:
        standing = {key: reading for event in self.earlier for key, _, reading in _readings(event)}
        return [SlotChange(slot, standing.get(key), reading) for key, slot, reading in _readings(self.event)]


@dataclass(frozen=True)
class RecordChange:
    """`event` is the record that came, or the one that was withdrawn."""

    event: Record
    old: Record | None
    new: Record | None


@dataclass(frozen=True)
class Replacement:
    """A fact that corrects nothing is an addition. So is an amendment, though it has the earlier terms as `old`."""

    recorded: AnyRecorded
    change: SeriesChange | RecordChange
    corrects: bool


def _readings(event: SeriesEvent) -> Iterator[tuple[int, int, Reading | None]]:
    entries, first = event.entries(), event.month.slots.start
    columns = entries.keys, entries.slots, entries.values, entries.all_marks
    for key, index, value, mark in zip(*(column.tolist() for column in columns), strict=True):
        reading = Reading(Fraction(value, 10**entries.decimals), Mark(mark))
        yield key, first + index, None if mark == Mark.VOID else reading


class _Standing:
    """Takes the facts in the order of their recording."""

    def __init__(self) -> None:
        self._series: dict[tuple[Stream, str | None], tuple[SeriesEvent, ...]] = {}
        self._records: dict[tuple[str, str, Key], Record | None] = {}
        self._by_position: dict[int, Record] = {}

    def take(self, recorded: AnyRecorded) -> Replacement | None:
        match recorded.event:
            case SeriesEvent() as series:
                return self._take_series(recorded, series)
            case Record() as record:
                return self._take_record(recorded, record)
            case Withdrawal(withdraws=position) if position in self._by_position:
                withdrawn = self._by_position[position]
                # A record that moved to another fiscal year is withdrawn from the old one, and still stands.
                if self._records[_identity(withdrawn)] is withdrawn:
                    self._records[_identity(withdrawn)] = None
                return Replacement(recorded, RecordChange(withdrawn, withdrawn, None), True)
        return None

    def _take_series(self, recorded: AnyRecorded, series: SeriesEvent) -> Replacement:
        earlier = self._series.get((series.stream, series.part), ())
        self._series[series.stream, series.part] = (*earlier, series)
        keys = set(series.entries().keys.tolist()) if earlier else set()
        corrects = any(not keys.isdisjoint(each.entries().keys.tolist()) for each in earlier)
        return Replacement(recorded, SeriesChange(series, earlier), corrects)

    def _take_record(self, recorded: AnyRecorded, record: Record) -> Replacement:
        corrects, old = _identity(record) in self._records, self._records.get(_identity(record))
        if old is None and isinstance(record, Amendment):
            old = self._terms_before(record)
        self._records[_identity(record)] = self._by_position[recorded.position] = record
        return Replacement(recorded, RecordChange(record, old, record), corrects)

    def _terms_before(self, amendment: Amendment) -> TermsRecord | None:
        own = [each for each in self._records.values() if each and each.subject_id == amendment.contract]
        earlier = [each for each in own if isinstance(each, Amendment) and each.key < amendment.key]
        first = next((each for each in own if isinstance(each, ContractTerms)), None)
        return max(earlier, key=lambda each: each.effective_from, default=first)


def _identity(record: Record) -> tuple[str, str, Key]:
    return record.TYPE, record.subject_id, record.key


def replacements(events: Iterable[AnyRecorded]) -> list[Replacement]:
    """Of the facts among these events, which come in the order of their recording."""
    return list(filter(None, map(_Standing().take, events)))
