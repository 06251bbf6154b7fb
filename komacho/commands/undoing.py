"""Takes back one command: each key that it changed gets what it held before, unless a later command changed it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from adapters.files.faults import Faults
from adapters.files.offers import OfferedRecord, OfferedSeries
from domain.basics.exact import times
from domain.basics.messages import Message, Refusal, refuse_if, term
from domain.basics.time import Month, slot_label
from domain.catalogue import EVENT_TYPES
from domain.contract_terms import Amendment, ContractTerms
from domain.events.bank import BankLine
from domain.events.base import AnyRecorded, Draft, Key, Record, Recorded, Stream, Withdrawal, holds
from domain.events.cash import Payment
from domain.events.columns import KWH_PLACES
from domain.events.documents import DocumentIssued, MonthClosed, Recalculated
from domain.events.series import Entries, Mark, SeriesEvent
from domain.settlement.series import History, standing
from domain.wholesale.auction import Auction, AwardSettled, Bid
from komacho.commands.importing import Imported, Kept, outcome, refuse_faults
from komacho.commands.intake.changes import key_text
from komacho.commands.intake.recording import Recording
from komacho.queries.bank import payments_of
from komacho.queries.imports.past import is_fact
from komacho.session import Book, Session
from projections.cash.bank_lines import lines_of
from projections.facts.as_of import FactsAsOf
from projections.facts.log import describe
from projections.facts.months import closed_months
from projections.invoices.register import MonthRegister

_KEPT_LISTED = 1000


def _in_effect(own: AnyRecorded, later: Iterable[AnyRecorded]) -> AnyRecorded | None:
    """The last of a key's events that was not undone. None where `own` was undone, and nothing came after."""
    stack, last_command = [own], own.stamp.command
    for recorded in later:
        if recorded.stamp.command != last_command:
            last_command = recorded.stamp.command
            if stack and recorded.stamp.undoes == stack[-1].stamp.command:
                stack.pop()
            else:
                stack.append(recorded)
    return stack[-1] if stack else None


class Undoing(Recording):
    def __init__(self, book: Book, command: Sequence[AnyRecorded]) -> None:
        super().__init__(book, Faults(), Faults())
        self._command, self._first = command, command[0].position
        self.kept: list[Kept] = []

    def take_back(self) -> None:
        streams: defaultdict[tuple[str, str], list[Stream]] = defaultdict(list)
        for stream in dict.fromkeys(each.event.stream for each in self._command):
            streams[stream.kind, stream.subject].append(stream)
        for (name, subject), own in streams.items():
            kind, facts = EVENT_TYPES[name], self.facts_before()
            if issubclass(kind, SeriesEvent):
                self.append([draft for stream in own for draft in self._series(facts, kind, stream)])
            elif issubclass(kind, Record):
                self.append(list(self._records(facts, kind, subject)))

    def _is_restored(self, stream: Stream, key: str, own: AnyRecorded, later: Sequence[AnyRecorded]) -> bool:
        in_effect = _in_effect(own, later)
        if in_effect and in_effect is not own and len(self.kept) < _KEPT_LISTED:
            self.kept.append(Kept(stream.kind, stream.subject, key, in_effect.position))
        return in_effect is own

    def _records(self, facts: FactsAsOf, kind: type[Record], subject: str) -> Iterator[Draft]:
        # A correction can move a record to another fiscal year, and so to another stream.
        streams = facts.source.streams(kind.TYPE, [subject])
        events = sorted((each for stream in streams for each in facts.read(stream)), key=lambda each: each.position)
        keys = {each.position: each.event.key for each in events if holds(each, kind)}
        histories: defaultdict[Key, list[AnyRecorded]] = defaultdict(list)
        for each in events:
            histories[keys[each.event.withdraws if holds(each, Withdrawal) else each.position]].append(each)
        before, now = (
            {each.event.key: each for each in view.of_all_years(kind, [subject])}
            for view in (facts.as_of(self._first - 1), facts)
        )
        for key, history in histories.items():
            since = [each for each in history if each.position >= self._first]
            is_own = since and since[0].stamp.command == self._first
            if is_own and self._is_restored(since[0].event.stream, key_text(key), since[0], since[1:]):
                old = before.get(key)
                offer = OfferedRecord(key, old.event, old.origin) if old else OfferedRecord(key, None, None)
                yield from self.replacing(kind, offer, now.get(key))

    def _series(self, facts: FactsAsOf, kind: type[SeriesEvent], stream: Stream) -> Iterator[Draft]:
        offers: list[OfferedSeries] = []
        for part, history in facts.history(kind, stream.subject, Month(stream.period)).items():
            earlier = [each for each in history if each.position < self._first]
            later = [each for each in history if each.stamp.command > self._first]
            for own in (each for each in history if each.stamp.command == self._first):
                offers += _as_before(part, self._unchanged_since(own, later), earlier)
        yield from self.changes.series(facts, kind, stream, offers)

    def _unchanged_since(self, own: Recorded[SeriesEvent], later: History) -> Entries:
        entries, event = own.event.entries(), own.event
        touching = [(each, np.isin(entries.keys, each.event.entries().keys)) for each in later]
        restored = np.ones(len(entries.slots), bool)
        for index in np.flatnonzero(np.any([mask for _, mask in touching], axis=0)).tolist():
            key = key_text([event.part, slot_label(event.month.slots[entries.slots[index]])])
            restored[index] = self._is_restored(
                event.stream, key, own, [each for each, mask in touching if mask[index]]
            )
        return entries.only(restored)


def _as_before(part: str | None, changed: Entries, earlier: History) -> Iterator[OfferedSeries]:
    """The earlier value of each key, with the file and row that it came from, or else a void."""
    old, givers = standing(earlier)
    old = old._replace(values=times(old.values, 10 ** (KWH_PLACES - old.decimals)), decimals=KWH_PLACES)
    wanted = np.isin(old.keys, changed.keys)
    for giver in np.unique(givers[wanted]).tolist():
        yield OfferedSeries(
            part, old.only(wanted & (givers == giver)), earlier[giver].origin, earlier[giver].event.method
        )
    added = changed.only(~np.isin(changed.keys, old.keys))
    if len(added.slots):
        nothing = np.zeros(len(added.slots), np.int64)
        voids = added._replace(values=nothing, decimals=KWH_PLACES, rows=nothing, marks=nothing + Mark.VOID)
        yield OfferedSeries(part, voids, None)


def _refuse_unless_facts(command: Sequence[AnyRecorded], position: int) -> None:
    for event in (each.event for each in command):
        if not is_fact(event):
            is_issue = isinstance(event, DocumentIssued | MonthClosed | Recalculated)
            remedy = Message("ledger.undo_by_cancel" if is_issue else "ledger.undo_only_facts")
            raise Refusal(Message("ledger.not_undoable", position=position, kind=term(event.TYPE), remedy=remedy))


def _orphans(book: Book, command: Sequence[AnyRecorded]) -> Iterator[Message]:
    """What would be left without its contract, its bids or its statement line."""
    facts, lines = book.facts(), {each.event.line_id for each in command if holds(each, BankLine)}
    gone = lines - {each.event.line_id for each in lines_of(facts)} if lines else lines
    for line, payments in payments_of(facts, book, gone).items():
        yield from (Message("bank.line_in_use", line=line, number=each.event.number) for each in payments)
    for stream in dict.fromkeys(each.event.stream for each in command):
        name = stream.subject
        if stream.kind == ContractTerms.TYPE and not facts.records(ContractTerms, name):
            registers = [MonthRegister.of(facts, name, month) for month in closed_months(facts, name)]
            left: list[object] = [each.number for register in registers for each in register.current.values()]
            numbers = (each.event.number for register in registers for each in register.history)
            left += [each.event.payment_id for number in numbers for each in facts.records(Payment, number)]
            left += [describe(each.event) for each in facts.records(Amendment, name)]
            if left:
                yield Message("ledger.contract_in_use", contract=name, what=left[:8])
        elif stream.kind in (Auction.TYPE, Bid.TYPE) and facts.events(AwardSettled, name):
            yield Message("tender.result_is_final", auction=name)


def undo(session: Session, position: int, reason: str, dry_run: bool) -> Imported:
    reader = session.reader()
    if not isinstance(position, int) or not 1 <= position <= reader.head.position:
        raise Refusal(Message("ledger.no_position", position=position, last=reader.head.position))
    command = reader.command_at(position)
    _refuse_unless_facts(command, position)
    with session.book(reason, dry_run, undoes=command[0].position) as book:
        undoing = Undoing(book, command)
        undoing.take_back()
        refuse_if(_orphans(book, command) if book.appended else ())
        undoing.judge()
        refuse_faults(undoing.faults)
        return replace(outcome(undoing, undoing.stale_months(), ()), kept=tuple(undoing.kept))
