"""Turns the offers of one import into events, and judges them against the rest of the ledger."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import groupby
from typing import Any, Protocol

from adapters.files.faults import Faults
from adapters.files.offers import OfferedRecord
from domain.basics.messages import Message
from domain.basics.names import suggestion
from domain.basics.time import Month
from domain.catalogue import EVENT_TYPES
from domain.contract_terms import Amendment, ContractTerms
from domain.events.balancing import Alias, PriceRegistration
from domain.events.base import Draft, Event, Record, Stream, Withdrawal
from domain.events.series import SeriesEvent
from domain.wholesale.auction import Auction, Bid
from komacho.commands.intake.changes import Changes
from komacho.commands.intake.oddities import record_oddities, series_oddities
from komacho.commands.intake.references import References
from komacho.session import Book
from projections.facts.contracts import contract_of
from projections.facts.fleet import Fleet
from projections.facts.months import closed_months
from projections.invoices.register import MonthRegister
from projections.invoices.reissues import is_stale, reissues_due
from projections.settlement.monthly_charges import statements

# These say what the other facts mean, so they are recorded first.
_FIRST = (ContractTerms.TYPE, Amendment.TYPE, Auction.TYPE, Alias.TYPE, "holidays", "ending")
_STREAMS_AT_ONCE = 100


class Offers(Protocol):
    def streams(self) -> Iterable[Stream]: ...
    def items(self, stream: Stream) -> list[Any]: ...


@dataclass(frozen=True)
class StaleMonth:
    contract: str
    month: Month
    numbers: tuple[str, ...]


def _subject_of(kind: str) -> str:
    return EVENT_TYPES[kind].SUBJECT


class Intake:
    def __init__(self, book: Book, faults: Faults, notices: Faults) -> None:
        self._book, self._faults, self._notices = book, faults, notices
        self.changes = Changes(faults, notices)
        self._before = book.facts().position
        self._fleet: Fleet | None = None
        self._naming: list[Draft] = []
        self._unknown_units: set[str] = set()
        # The earliest day that changed, by unit. Under None: for every contract.
        self._changed: dict[str | None, date] = {}
        self._contracts: set[str] = set()

    def take(self, offers: Offers, advance: Callable[[int, int], None] = lambda done, count: None) -> None:
        streams = sorted(
            offers.streams(),
            key=lambda each: ((*_FIRST, each.kind).index(each.kind), each.kind, each.period, each.subject),
        )
        done = 0
        for name, same in groupby(streams, lambda stream: stream.kind):
            kind, merged = EVENT_TYPES[name], defaultdict(list)
            if (self._fleet is None and name not in _FIRST[:-1]) or name == "ending":
                self._fleet = Fleet(self._book.facts())
            for stream in same:
                merged[self._canonical(stream)].append(stream)
            listed = list(merged.items())
            # An id that can move between units must be judged over the whole import at once.
            size = len(listed) if issubclass(kind, Record) and kind.can_move() else _STREAMS_AT_ONCE
            for start in range(0, len(listed), size):
                chunk = {
                    own: [item for each in named for item in offers.items(each)]
                    for own, named in listed[start : start + size]
                }
                self._book.append([self._noted(draft) for draft in self._drafts(kind, chunk)])
                done += len(chunk)
                advance(done, len(streams))
            if name == "ending":
                self._fleet = None

    def _canonical(self, stream: Stream) -> Stream:
        is_unit = self._fleet and _subject_of(stream.kind) == "unit"
        return stream._replace(subject=self._fleet.unit_id(stream.subject)) if self._fleet and is_unit else stream

    def _renamed(self, kind: type[Record], offer: OfferedRecord) -> OfferedRecord:
        if self._fleet is None or "unit" not in kind.model_fields or kind is Alias:
            return offer
        unit_id, record = self._fleet.unit_id, offer.record
        if record and (unit := getattr(record, "unit", None)) and unit_id(unit) != unit:
            record = record.model_copy(update={"unit": unit_id(unit)})
        key = tuple(unit_id(part) if name == "unit" else part for name, part in zip(kind.KEY, offer.key, strict=True))
        return OfferedRecord(key, record, offer.origin)

    def _drafts(self, kind: type[Event], chunk: dict[Stream, list[Any]]) -> Iterator[Draft]:
        facts = self._book.facts().as_of(self._before)
        if issubclass(kind, SeriesEvent):
            facts.source.preload({each.subject for each in chunk}, {each.period for each in chunk}, kind.TYPE)
            for stream, pieces in chunk.items():
                yield from self.changes.series(facts, kind, stream, pieces)
            return
        assert issubclass(kind, Record)
        subjects = {stream.subject for stream in chunk}
        if kind is PriceRegistration:
            offers = [
                each
                for stream, bands in chunk.items()
                for each in self.changes.registrations(facts, stream.subject, bands)
            ]
        else:
            offers = self.changes.agreed([self._renamed(kind, offer) for items in chunk.values() for offer in items])
        if kind.can_move():
            subjects.update(subject for _, subject in self._book.subjects_of(kind, [offer.key[0] for offer in offers]))
        standing = {each.event.key: each for each in facts.of_all_years(kind, subjects)}
        for offer in offers:
            old = standing.get(offer.key)
            for draft in self.changes.record(kind, offer, old):
                if old:
                    self._touch(old.event)
                yield draft

    def _touch(self, event: Event) -> None:
        about, subject = _subject_of(event.stream.kind), event.stream.subject
        if about == "contract":
            self._contracts.add(subject)
        elif about not in ("number", "auction") and not isinstance(event, Alias):
            key = subject if about == "unit" else None
            self._changed[key] = min(self._changed.get(key, date.max), event.first_day or date.min)

    def _noted(self, draft: Draft) -> Draft:
        event, fleet = draft.event, self._fleet
        about, subject = _subject_of(event.stream.kind), event.stream.subject
        if not isinstance(event, Withdrawal):
            self._touch(event)
        if about in ("contract", "number", "auction") and not isinstance(event, ContractTerms):
            self._naming.append(draft)
        if fleet is None or isinstance(event, Withdrawal):
            return draft
        file = draft.origin.file if draft.origin else ""
        if about == "unit" and subject not in fleet.listings and subject not in self._unknown_units:
            # Only the first few are told in full, and a hint costs a search of the fleet.
            known = fleet.listings if len(self._unknown_units) < 20 else ()
            self._unknown_units.add(subject)
            self._notices.add(file, Message("record.unknown_unit", unit=subject, hint=suggestion(subject, known)))
        if isinstance(event, SeriesEvent):
            for row, notice in series_oddities(event, fleet):
                self._notices.add(file, notice, [row])
        elif isinstance(event, Record):
            for notice in record_oddities(event, fleet):
                self._notices.at(draft.origin, notice)
        return draft

    def judge(self) -> None:
        """Once all is in the book, since a fact may name a contract that comes later in the same import."""
        facts = self._book.facts()
        if facts.position == self._before:
            return
        references, auctions = References(facts, self._book.document), set()
        for event, origin in self._naming:
            if isinstance(event, Auction | Bid):
                auctions.add(event.auction)
            if origin and isinstance(event, SeriesEvent):
                origin = origin._replace(row=event.rows[0][0])
            for fault in () if isinstance(event, Auction) else references.faults(event):
                self._faults.at(origin, fault)
        joint = list(references.joint_faults(self._contracts, auctions))
        origins = {each.position: each.origin for each in self._book.events_at({position for position, _ in joint})}
        for position, fault in joint:
            self._faults.at(origins[position], fault)
        self._fleet = references.fleet

    def stale_months(self) -> Sequence[StaleMonth]:
        """Issued months that the import touches, and whose documents the facts no longer give."""
        found = []
        for name, listed in self._fleet.contracts.items() if self._fleet else ():
            days = [self._changed.get(key, date.max) for key in (None, *listed.unit_ids)]
            since, facts = date.min if name in self._contracts else min(days), self._book.facts()
            months = closed_months(facts, name, since) if since != date.max else []
            for statement in statements(contract_of(facts, name), months) if months else ():
                register = MonthRegister.of(facts, name, statement.month)
                if is_stale(register, statement):
                    numbers = tuple(old.number for old, _ in reissues_due(register, statement) if old)
                    found.append(StaleMonth(name, statement.month, numbers))
        return found
