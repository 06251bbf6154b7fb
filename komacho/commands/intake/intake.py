"""Turns the offers of one import into events."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, partial
from itertools import groupby
from typing import Any, Protocol

from adapters.files.faults import Faults, located
from adapters.files.fields import fields_of
from adapters.files.offers import OfferedRecord, filed_under
from domain.basics.messages import Message
from domain.basics.names import suggestion
from domain.basics.time import Month
from domain.catalogue import EVENT_TYPES
from domain.contract_terms import Amendment, ContractTerms
from domain.events.balancing import Alias, PriceRegistration
from domain.events.base import Draft, Event, Key, Origin, Record, Recorded, Stream, Withdrawal
from domain.events.series import Meter, SeriesEvent
from domain.own_forms import OwnForm
from domain.wholesale.auction import Auction, Bid
from komacho.commands.dates import unlikely_dates
from komacho.commands.intake.changes import key_text
from komacho.commands.intake.oddities import record_oddities, series_oddities
from komacho.commands.intake.old_files import OldFiles
from komacho.commands.intake.recording import Recording
from komacho.commands.intake.sites import under_their_sites
from komacho.commands.intake.staleness import StaleMonth
from komacho.session import Advance, Book
from projections.facts.as_of import FactsAsOf
from projections.facts.fleet import Fleet

# These say what the other facts mean, so they are recorded first.
_FIRST = (OwnForm.TYPE, ContractTerms.TYPE, Amendment.TYPE, Auction.TYPE, Alias.TYPE, "holidays", "ending")
_STREAMS_AT_ONCE = 100


class Offers(Protocol):
    def streams(self) -> Iterable[Stream]: ...
    def items(self, stream: Stream) -> list[Any]: ...


Chunk = dict[Stream, list[Any]]
ByKey = dict[tuple[str, Key], Recorded[Record]]


def _versions(facts: FactsAsOf, kind: type[Record], stream: Stream) -> dict[Key, list[Record]]:
    """All that each key has held."""
    found: defaultdict[Key, list[Record]] = defaultdict(list)
    for recorded in facts.events(kind, stream.subject, stream.period):
        found[recorded.event.key].append(recorded.event)
    return found


def _prices_beside(facts: FactsAsOf, chunk: Chunk) -> list[Recorded[Record]]:
    """A registration's key tells its year, so the other years need not be read."""
    streams = {filed_under(stream, offer) for stream, offers in chunk.items() for offer in offers}
    facts.source.preload({each.subject for each in streams}, {each.period for each in streams}, PriceRegistration.TYPE)
    return [each for _, unit, period in streams for each in facts.records(PriceRegistration, unit, period)]


class Intake(Recording):
    def __init__(self, book: Book, faults: Faults, notices: Faults, old_files: OldFiles) -> None:
        super().__init__(book, faults, notices)
        self._old_files = old_files
        self._unknown_units: set[str] = set()
        self._reused_ids = Faults(in_full=20)
        self._corrected_terms: list[Draft] = []

    def take(self, offers: Offers, advance: Advance = lambda done, count: None) -> None:
        streams = sorted(
            offers.streams(),
            key=lambda each: ((*_FIRST, each.kind).index(each.kind), each.kind, each.period, each.subject),
        )
        done = 0
        for name, same in groupby(streams, lambda stream: stream.kind):
            kind, merged = EVENT_TYPES[name], defaultdict(list)
            if (self._names is None and name not in _FIRST[:-1]) or name == "ending":
                self._names = Fleet(self.book.facts())
            for stream in same:
                merged[self._canonical(kind, stream)].append(stream)
            listed = list(merged.items())
            # A void may give its id alone, and so mean a record of any unit of the import.
            size = len(listed) if issubclass(kind, Record) and kind.has_id() else _STREAMS_AT_ONCE
            for start in range(0, len(listed), size):
                self._take(kind, offers, dict(listed[start : start + size]))
                done += len(listed[start : start + size])
                advance(done, len(streams))
            if name == "ending":
                self._names = None
        self._old_files.remember()

    def _take(self, kind: type[Event], offers: Offers, streams: dict[Stream, list[Stream]]) -> None:
        new: Chunk = defaultdict(list)
        old: defaultdict[str, Chunk] = defaultdict(lambda: defaultdict(list))
        for own, named in streams.items():
            for stream in named:
                for offer in offers.items(stream):
                    is_old = self._old_files.is_old(offer.origin, stream.subject, own.subject)
                    (old[offer.origin.sha256] if is_old else new)[own].append(self._of_site(stream, offer))
        facts = self.facts_before()
        # Each by itself, since a folder holds both a file and the one that corrected it.
        for chunk in old.values():
            aside = self._aside()
            self._old_files.pass_over(aside._drafts(facts, kind, chunk))
            self.changes.count_unchanged(aside.changes)
        if new:
            drafts = list(self._drafts(facts, kind, new))
            for draft in drafts:
                self._check(draft)
            self.append(drafts)

    def _aside(self) -> "Intake":
        """One whose drafts and faults go nowhere."""
        aside = Intake(self.book, Faults(), Faults(), self._old_files)
        aside._names = self._names
        return aside

    def _canonical(self, kind: type[Event], stream: Stream) -> Stream:
        if not self._names or kind.SUBJECT != "unit":
            return stream
        owners = self._owners(stream)
        return stream._replace(subject=owners[0] if owners else self._names.unit_id(stream.subject))

    def _owners(self, stream: Stream) -> list[str]:
        """An operator's meter file names only the site, in place of the unit."""
        fleet = self._names
        if not fleet or stream.kind != Meter.TYPE or stream.subject in fleet.listings:
            return []
        return fleet.owners_of(stream.subject, Month(stream.period))

    def _of_site(self, named: Stream, offer: Any) -> Any:
        owners = self._owners(named)
        if len(owners) > 1:
            self.faults.at(offer.origin, Message("record.site_of_several", site=named.subject, units=owners))
        return offer._replace(part=offer.part or named.subject) if owners else offer

    def _renamed(self, kind: type[Record], offer: OfferedRecord) -> OfferedRecord:
        if self._names is None or "unit" not in kind.model_fields or kind is Alias:
            return offer
        unit_id, record = self._names.unit_id, offer.record
        if record and (unit := dict(record)["unit"]) and unit_id(unit) != unit:
            record = record.model_copy(update={"unit": unit_id(unit)})
        key = tuple(
            unit_id(str(part)) if name == "unit" and part else part
            for name, part in zip(kind.KEY, offer.key, strict=True)
        )
        return OfferedRecord(key, record, offer.origin)

    def _drafts(self, facts: FactsAsOf, kind: type[Event], chunk: Chunk) -> Iterator[Draft]:
        if issubclass(kind, SeriesEvent):
            facts.source.preload({each.subject for each in chunk}, {each.period for each in chunk}, kind.TYPE)
            for stream, pieces in chunk.items():
                if kind is Meter and self._names:
                    pieces = list(under_their_sites(facts, self._names, stream, pieces, self.notices))
                yield from self.changes.series(facts, kind, stream, pieces)
        elif issubclass(kind, Record):
            yield from self._record_drafts(facts, kind, chunk)

    def _record_drafts(self, facts: FactsAsOf, kind: type[Record], chunk: Chunk) -> Iterator[Draft]:
        offers: list[tuple[str, OfferedRecord]] = []
        for stream, items in chunk.items():
            if kind is PriceRegistration:
                offers += ((stream.subject, each) for each in self.changes.registrations(facts, stream.subject, items))
            else:
                offers += ((stream.subject, self._renamed(kind, each)) for each in items)
        bare = [offer.key[0] for subject, offer in offers if kind.has_id() and not subject]
        subjects = {stream.subject for stream in chunk} | {subject for _, subject in self.book.subjects_of(kind, bare)}
        known = _prices_beside(facts, chunk) if kind is PriceRegistration else facts.of_all_years(kind, subjects)
        standing: ByKey = {(each.event.subject_id, each.event.key): each for each in known}
        if bare:
            offers = [(subject or self._owner(kind, offer, standing), offer) for subject, offer in offers]
        versions = cache(partial(_versions, facts, kind))
        for (subject, key), offer in self.changes.agreed(offers).items():
            old = standing.get((subject, key))
            drafts = self.replacing(kind, offer, old)
            if drafts and offer.record:
                earlier = versions(offer.record.stream).get(key, ())
                self._notice_correction(offer.record, offer.origin, old.event if old else None, earlier)
            yield from drafts

    def _owner(self, kind: type[Record], void: OfferedRecord, standing: ByKey) -> str:
        """Of the one record that a void with an id alone can mean."""
        owners = sorted(subject for subject, key in standing if key == void.key)
        if len(owners) > 1:
            column = fields_of(kind)[kind.SUBJECT].heading
            fault = Message("file.void_of_which", id=void.key[0], subjects=owners, column=column)
            self.faults.at(void.origin, fault)
        return owners[0] if owners else ""

    def _notice_correction(
        self, new: Record, origin: Origin | None, old: Record | None, earlier: Sequence[Record]
    ) -> None:
        if new in earlier:
            self.notices.at(origin, Message("file.superseded", key=key_text(new.key)))
        if isinstance(old, ContractTerms):
            self._corrected_terms.append(Draft(new, origin))
        elif old and old.has_id() and old.first_day and new.first_day:
            was, now = Month.of(old.first_day), Month.of(new.first_day)
            if was != now:
                reused = Message("record.id_reused", id=new.key[0], subject=new.subject_id, old=was, new=now)
                self._reused_ids.at(origin, reused)

    def _check(self, draft: Draft) -> None:
        event, fleet = draft.event, self._names
        if isinstance(event, Withdrawal) and event.kind == Bid.TYPE:
            self.faults.at(draft.origin, Message("tender.bid_withdrawn"))
        if isinstance(event, Record):
            for notice in unlikely_dates(event):
                self.notices.at(draft.origin, notice)
        if fleet is None or isinstance(event, Withdrawal):
            return
        file, subject = draft.origin.file if draft.origin else "", event.stream.subject
        if event.SUBJECT == "unit" and subject not in fleet.listings and subject not in self._unknown_units:
            # Only the first few are told in full, and a hint costs a search of the fleet.
            known = fleet.listings if len(self._unknown_units) < 20 else ()
            self._unknown_units.add(subject)
            self.notices.add(file, Message("record.unknown_unit", unit=subject, hint=suggestion(subject, known)))
        if isinstance(event, SeriesEvent):
            for row, notice in series_oddities(event, fleet):
                self.notices.add(file, notice, [row])
        elif isinstance(event, Record):
            for notice in record_oddities(event, fleet):
                self.notices.at(draft.origin, notice)

    def all_notices(self, stale: Sequence[StaleMonth]) -> Iterator[Message]:
        """Those that can cost most come first."""
        yield from self._reused_ids.messages()
        for terms, origin in self._corrected_terms:
            contract = terms.stream.subject
            months = [each.month for each in stale if each.contract == contract]
            key = "record.terms_move_months" if months else "record.terms_corrected"
            yield located(
                origin.file if origin else contract, None, None, Message(key, contract=contract, months=months)
            )
        yield from self._old_files.notices()
        yield from self.notices.messages()
