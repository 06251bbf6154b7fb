"""Appends the changes of one command, and judges them against the rest of the ledger."""

from collections.abc import Iterator, Sequence

from adapters.files.faults import Faults, located
from adapters.files.offers import OfferedRecord
from domain.basics.messages import Message
from domain.catalogue import EVENT_TYPES
from domain.contract_terms import ContractTerms, TermsRecord
from domain.events.base import Draft, Origin, Record, Recorded, Withdrawal
from domain.events.cash import CashRecord, Payment
from domain.events.series import SeriesEvent
from domain.own_forms import OwnForm
from domain.wholesale.auction import Auction, Bid
from komacho.commands.cash_doubts import doubts
from komacho.commands.cash_rules import room_on
from komacho.commands.dates import far_from, unlikely_dates
from komacho.commands.intake.changes import Changes
from komacho.commands.intake.form_checks import FormChecks
from komacho.commands.intake.references import References
from komacho.commands.intake.shown import Shown
from komacho.commands.intake.staleness import StaleMonth, Touched
from komacho.queries.receivables import life_on
from komacho.session import Book
from projections.facts.as_of import FactsAsOf
from projections.facts.fleet import Fleet


class Recording:
    def __init__(self, book: Book, faults: Faults, notices: Faults) -> None:
        self.book, self.faults, self.notices = book, faults, notices
        self.changes = Changes(faults, notices)
        self.before = book.facts().position
        self.shown = Shown(book, self.facts_before, self.before + 1)
        self._touched = Touched()
        self._naming: list[Draft] = []
        self._forms: dict[str, Origin | None] = {}
        self._fleet: Fleet | None = None
        # What the appended events are about: units, contracts and so on.
        self._about: set[str] = set()
        self._names: Fleet | None = None

    def facts_before(self) -> FactsAsOf:
        return self.book.facts().as_of(self.before)

    def replacing(self, kind: type[Record], offer: OfferedRecord, old: Recorded[Record] | None) -> list[Draft]:
        drafts = list(self.changes.record(kind, offer, old))
        if drafts and old:
            self._touched.add(old.event)
        return drafts

    def append(self, drafts: Sequence[Draft]) -> None:
        for draft in drafts:
            kind = draft.event.stream.kind
            self._about.add(EVENT_TYPES[kind].SUBJECT)
            if kind == OwnForm.TYPE:
                self._forms[draft.event.stream.subject] = draft.origin
            if not isinstance(draft.event, Withdrawal):
                self._touched.add(draft.event)
                if draft.event.SUBJECT in ("contract", "number", "auction"):
                    self._naming.append(draft)
        self.shown.note(drafts)
        self.book.append(drafts)

    def judge_forms(self) -> FormChecks | None:
        """None where a form is at fault."""
        events = [draft.event for draft in self._naming]
        named = {each.terms.form for each in events if isinstance(each, TermsRecord)}
        named |= {each.form for each in events if isinstance(each, Auction)}
        checks = FormChecks(self.book.facts(), self.facts_before(), self._forms)
        for origin, fault in (faults := checks.faults(named)):
            self.faults.at(origin, fault)
        return None if faults else checks

    def judge(self) -> None:
        """Once all is in the book, since a fact may name a contract that comes later in the same import."""
        facts = self.book.facts()
        # Without its form a contract is unknown, which would make every fact about it a fault too.
        if facts.position == self.before or (forms := self.judge_forms()) is None:
            return
        self._touched.contracts |= forms.contracts
        # Facts of units and areas change no contract, and reading every contract again grows with the years.
        self._fleet = self._names if self._names and self._about <= {"unit", "area"} else Fleet(facts)
        references, auctions = References(facts, self.book.document, self._fleet), set(forms.auctions)
        for event, origin in self._naming:
            if isinstance(event, Auction | Bid):
                auctions.add(event.auction)
            if origin and isinstance(event, SeriesEvent):
                origin = origin._replace(row=event.rows[0][0])
            for fault in () if isinstance(event, Auction | ContractTerms) else references.faults(event):
                self.faults.at(origin, fault)
            if isinstance(event, CashRecord) and (document := self.book.document(event.stream.subject)):
                for notice in far_from(event.day, document.month):
                    self.notices.at(origin, notice)
        joint = list(references.joint_faults(self._touched.contracts, auctions))
        origins = {each.position: each.origin for each in self.book.events_at({position for position, _ in joint})}
        for position, fault in joint:
            self.faults.at(origins[position], fault)

    def doubts(self) -> Iterator[Message]:
        """What a form would ask about a payment, beyond the notices. Only a preview asks."""
        payments = [(event, origin) for event, origin in self._naming if isinstance(event, Payment)]
        for event, origin in payments if self.book.is_rehearsal else ():
            if document := self.book.document(event.number):
                facts = self.book.facts()
                room = room_on(facts, document, life_on(facts, document, event.day).on, event)
                told = [*unlikely_dates(event), *far_from(event.day, document.month)]
                for doubt in (each for each in doubts(event, room) if each not in told):
                    yield located(origin.file, origin.row, None, doubt) if origin else doubt

    def stale_months(self) -> tuple[StaleMonth, ...]:
        return tuple(self._touched.stale_months(self.book, self._fleet)) if self._fleet else ()
