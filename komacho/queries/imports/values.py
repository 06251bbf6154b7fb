"""The events of one command as values that were added, corrected or withdrawn, each beside what it replaced."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, islice, pairwise
from typing import Literal, NamedTuple

import numpy as np

from domain.basics.exact import Ints
from domain.basics.messages import Message, verbatim
from domain.catalogue import EVENT_TYPES
from domain.contract_terms import Amendment
from domain.events.base import AnyRecorded, Event, Key, Record, Withdrawal
from domain.events.series import Entries, Mark, SeriesEvent
from domain.settlement.amendments import period_on
from domain.settlement.series import standing
from komacho.queries.imports import wording
from komacho.queries.imports.wording import ChangedField
from projections.facts.as_of import FactsAsOf
from projections.facts.contracts import find_contract

Change = Literal["added", "corrected", "withdrawn"]
CHANGES: tuple[Change, ...] = ("added", "corrected", "withdrawn")
_EVENTS_AT_ONCE = 200


@dataclass(frozen=True)
class ChangedValue:
    """A half-hour value, or a record. A correction has only the fields that differ."""

    change: Change
    kind: str
    subject: Message
    key: Message
    fields: tuple[ChangedField, ...]
    position: int
    file: str | None
    row: int | None

    @property
    def changes_account(self) -> bool:
        """A new contract's account is no change."""
        is_compared = self.change == "corrected" or (self.change, self.kind) == ("added", Amendment.TYPE)
        return is_compared and any(each.is_account for each in self.fields)

    @property
    def lines(self) -> tuple[ChangedField, ...]:
        """A record that is nothing but its key still takes a line."""
        return self.fields or (ChangedField(verbatim(""), None, None),)


@dataclass(frozen=True)
class Counted:
    kind: str
    added: int
    corrected: int
    withdrawn: int


class EventChanges(NamedTuple):
    """Counting is quick, and a value is put into words only when it is asked for."""

    kind: str
    # For each value, its place in CHANGES.
    changes: Ints
    value: Callable[[int], ChangedValue]


def _of_series(recorded: AnyRecorded, event: SeriesEvent, before: FactsAsOf) -> EventChanges:
    new = event.entries()
    old, _ = standing(before.history(type(event), event.subject, event.month).get(event.part, ()))
    changes = np.where(new.all_marks == Mark.VOID, 2, np.isin(new.keys, old.keys)).astype(np.int64)

    def value(index: int) -> ChangedValue:
        now: Entries = new.only(slice(index, index + 1))
        return ChangedValue(
            CHANGES[changes[index]],
            event.TYPE,
            wording.subject_of(event),
            wording.slot_of(event, now),
            wording.slot_fields(event.TYPE, old.only(old.keys == now.keys[0]), now.only(now.all_marks != Mark.VOID)),
            recorded.position,
            recorded.origin.file if recorded.origin else None,
            int(now.rows[0]) or None,
        )

    return EventChanges(event.TYPE, changes, value)


def _record_value(
    recorded: AnyRecorded, change: Change, named: Record, old: Record | None, new: Record | None, _: int
) -> ChangedValue:
    file, _sha256, row = recorded.origin or (None, None, None)
    subject, key, fields = wording.subject_of(named), wording.key_of(named), wording.record_fields(old, new)
    return ChangedValue(change, named.TYPE, subject, key, fields, recorded.position, file, row)


def _of_record(recorded: AnyRecorded, change: Change, named: Record, old: Record | None) -> EventChanges:
    new = None if change == "withdrawn" else named
    value = partial(_record_value, recorded, change, named, old, new)
    return EventChanges(named.TYPE, np.array([CHANGES.index(change)]), value)


def _of_amendment(recorded: AnyRecorded, new: Amendment, before: FactsAsOf) -> EventChanges:
    """It states all the terms, so a new one is shown beside those that it takes over from."""
    contract = find_contract(before, new.contract)
    in_force = period_on(contract.periods, new.effective_from).terms if contract else None
    added = _record_value(recorded, "added", new, None, new, 0)
    if in_force:
        added = replace(added, fields=wording.amended_fields(in_force, new.terms))
    return EventChanges(new.TYPE, np.array([CHANGES.index("added")]), lambda _: added)


def _is_same_key(record: Record, other: Event) -> bool:
    return isinstance(other, type(record)) and (other.subject_id, other.key) == (record.subject_id, record.key)


def _records_before(events: Sequence[Event], before: FactsAsOf) -> dict[tuple[str, str, Key], Record]:
    subjects: defaultdict[type[Record], set[str]] = defaultdict(set)
    for event in events:
        if isinstance(event, Record):
            subjects[type(event)].add(event.subject_id)
    found = (each.event for kind, named in subjects.items() for each in before.of_all_years(kind, named))
    return {(record.TYPE, record.subject_id, record.key): record for record in found}


def _of_batch(batch: Sequence[tuple[AnyRecorded, Event | None]], before: FactsAsOf) -> Iterator[EventChanges]:
    events = [recorded.event for recorded, _ in batch]
    records, series = _records_before(events, before), [each for each in events if isinstance(each, SeriesEvent)]
    for kind in {each.TYPE for each in series}:
        before.source.preload({each.subject for each in series}, {each.month for each in series}, kind)
    for recorded, following in batch:
        event = recorded.event
        if isinstance(event, SeriesEvent):
            yield _of_series(recorded, event, before)
        elif isinstance(event, Record):
            old = records.get((event.TYPE, event.subject_id, event.key))
            if isinstance(event, Amendment) and not old:
                yield _of_amendment(recorded, event, before)
            else:
                yield _of_record(recorded, "corrected" if old else "added", event, old)
        elif isinstance(event, Withdrawal):
            earlier = before.events(EVENT_TYPES[event.kind], event.subject, event.period)
            gone = next((each.event for each in earlier if each.position == event.withdraws), None)
            # A correction that moves a record to another fiscal year withdraws it first.
            if isinstance(gone, Record) and not (following and _is_same_key(gone, following)):
                yield _of_record(recorded, "withdrawn", gone, gone)


def changes_of(command: Iterable[AnyRecorded], before: Callable[[], FactsAsOf]) -> Iterator[EventChanges]:
    """`before` gives a fresh view for each batch, so that a year of a fleet is never in memory at once."""
    pairs = pairwise(chain(command, [None]))
    waiting = ((each, following.event if following else None) for each, following in pairs if each)
    while batch := list(islice(waiting, _EVENTS_AT_ONCE)):
        yield from _of_batch(batch, before())


class Page:
    """Counts all that it is given, and keeps `limit` of the wanted values after the first `skip`."""

    def __init__(self, wanted: Sequence[Change], skip: int, limit: int) -> None:
        self._wanted, self._skip, self._limit = [CHANGES.index(each) for each in wanted], skip, limit
        self._counts: defaultdict[str, Counter[int]] = defaultdict(Counter)
        self.values: list[ChangedValue] = []
        self.matching = 0

    @property
    def is_full(self) -> bool:
        return len(self.values) >= self._limit

    @property
    def counted(self) -> tuple[Counted, ...]:
        return tuple(Counted(kind, counts[0], counts[1], counts[2]) for kind, counts in self._counts.items())

    def add(self, event: EventChanges) -> None:
        self._counts[event.kind].update(dict(enumerate(np.bincount(event.changes).tolist())))
        places = np.flatnonzero(np.isin(event.changes, self._wanted))
        shown = places[max(0, self._skip - self.matching) :][: self._limit - len(self.values)]
        self.values += map(event.value, shown.tolist())
        self.matching += len(places)
