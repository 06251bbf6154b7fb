"""The events of one command as values that were added, corrected or withdrawn, each beside what it replaced."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import timedelta
from functools import partial
from itertools import chain, islice, pairwise
from typing import Literal, NamedTuple

import numpy as np

from domain.basics.exact import Ints
from domain.basics.messages import Message, verbatim
from domain.catalogue import EVENT_TYPES
from domain.contract_terms import Amendment, TermsRecord
from domain.events.base import AnyRecorded, Event, Key, Record, Withdrawal
from domain.events.series import Entries, Mark, SeriesEvent
from domain.settlement.amendments import period_on
from domain.settlement.series import standing
from domain.settlement.terms import Terms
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
    # Whether it gives a party of a known contract another bank account. A new contract's account is no change.
    changes_account: bool = field(default=False, repr=False)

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


def _record_value(recorded: AnyRecorded, change: Change, named: Record, old: Record | None, _: int) -> ChangedValue:
    file, _sha256, row = recorded.origin or (None, None, None)
    fields = wording.record_fields(old, None if change == "withdrawn" else named)
    subject, key = wording.subject_of(named), wording.key_of(named)
    return ChangedValue(change, named.TYPE, subject, key, fields, recorded.position, file, row)


def _other_terms(change: Change, named: TermsRecord, old: Record | None, before: FactsAsOf) -> Terms | None:
    """Those that these take over from, or that take over from them when they are withdrawn."""
    if change == "corrected" and isinstance(old, TermsRecord):
        return old.terms
    if not isinstance(named, Amendment):
        earlier = before.events(type(named), named.subject_id)
        return earlier[-1].event.terms if earlier and change == "added" else None
    contract = find_contract(before, named.contract)
    day = named.effective_from - timedelta(days=change == "withdrawn")
    return period_on(contract.periods, day).terms if contract else None


def _accounts(terms: Terms) -> dict[str, object]:
    return {role: party.bank for role, party in terms.parties.items() if party.bank}


def _of_record(
    recorded: AnyRecorded, change: Change, named: Record, old: Record | None, before: FactsAsOf
) -> EventChanges:
    counted, value = np.array([CHANGES.index(change)]), partial(_record_value, recorded, change, named, old)
    other = _other_terms(change, named, old, before) if isinstance(named, TermsRecord) else None
    if other is None or not isinstance(named, TermsRecord):
        return EventChanges(named.TYPE, counted, value)
    compared = replace(value(0), changes_account=_accounts(other) != _accounts(named.terms))
    if change == "added" and isinstance(named, Amendment):
        # It states all the terms, so a new one is shown beside those that it takes over from.
        compared = replace(compared, fields=wording.amended_fields(other, named.terms))
    return EventChanges(named.TYPE, counted, lambda _: compared)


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
            yield _of_record(recorded, "corrected" if old else "added", event, old, before)
        elif isinstance(event, Withdrawal):
            earlier = before.events(EVENT_TYPES[event.kind], event.subject, event.period)
            gone = next((each.event for each in earlier if each.position == event.withdraws), None)
            # A correction that moves a record to another fiscal year withdraws it first.
            if isinstance(gone, Record) and not (following and _is_same_key(gone, following)):
                yield _of_record(recorded, "withdrawn", gone, gone, before)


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
