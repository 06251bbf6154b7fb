"""Issuing and recalculating."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date

from adapters.store.rehearsal import Rehearsal
from domain.basics.messages import Message, Refusal
from domain.events.cash import Carry
from domain.events.documents import DocumentIssued
from komacho.arguments import Day, contract_months, day_of, stated
from komacho.commands.issuing import Issuing
from komacho.commands.payables import standings_after, with_payables
from komacho.queries.documents import to_render
from komacho.queries.survey import survey
from komacho.session import Book, Session
from projections.audit.attribution import Diff
from projections.audit.documents import digest
from projections.cash.accounts import accounts_of
from projections.cash.dealings import standings_of
from projections.cash.standing import Standing
from projections.facts.as_of import FactsAsOf
from projections.facts.contracts import contract_of
from projections.invoices.papers import Paper, paper_of


@dataclass(frozen=True)
class Issued:
    """In a dry run the numbers are placeholders, and `position` is the one to confirm against."""

    contract: str
    issued: tuple[DocumentIssued, ...]
    carried: tuple[Carry, ...]
    notices: tuple[Message, ...]
    position: int
    dry_run: bool


@dataclass(frozen=True)
class Reissued:
    reissued: tuple[DocumentIssued, ...]
    carried: tuple[Carry, ...]
    # For each contract with a re-issue: what moved its figures.
    attribution: tuple[Diff, ...]
    position: int
    dry_run: bool
    # Of a fleet-wide run: of the figures of every issued month.
    digest: str | None = None
    notices: tuple[Message, ...] = ()


def _issuing(book: Book, contract: str, on: Day) -> Issuing:
    facts = book.facts()
    return Issuing(facts, contract_of(facts, contract), day_of(on), book.document_numbers())


def refuse_if_changed(facts: FactsAsOf, since: int | None) -> None:
    """Only what the command has read counts, so work on other contracts holds nothing up."""
    if since is None:
        return
    read = (each.position for stream in list(facts.touched) for each in facts.read(stream))
    if later := [position for position in read if position > since]:
        raise Refusal(Message("ledger.changed_since", position=since, changed=min(later)))


def _refuse_if_payable_changed(issuing: Issuing, since: int | None) -> None:
    """Cash, and other months' documents, count only where they change what these documents say is payable."""
    if since is not None and since < issuing.facts.position:
        previewed = standings_after(issuing.facts.as_of(since), issuing.contract, issuing.documents)
        if with_payables(issuing.documents, previewed) != issuing.documents:
            refuse_if_changed(issuing.facts, since)


def _carried(standings: Sequence[Standing], day: date) -> list[Carry]:
    moves = (
        (standing.document.number, movement)
        for standing in standings
        for movement in standing.movements
        if movement.is_outgoing and movement.on == day
    )
    return [
        Carry(carry_id=f"{number}-{each.reference}", number=number, carried_to=each.reference, on=day, yen=-each.yen)
        for number, each in moves
    ]


def _record(book: Book, issuing: Issuing, unchanged_since: int | None) -> list[Carry]:
    """Returns the credits and differences that the new documents bring to meet another. They need no event."""
    facts, contract = issuing.facts, issuing.contract
    refuse_if_changed(facts, unchanged_since)
    carried = []
    if issuing.documents:
        before = _carried(standings_of(accounts_of(facts, contract), issuing.on), issuing.on)
        after = _carried(issuing.complete(), issuing.on)
        _refuse_if_payable_changed(issuing, unchanged_since)
        carried = [each for each in after if each not in before]
    book.append(issuing.events)
    return carried


def issue(
    session: Session,
    contract: str,
    months: str,
    on: Day,
    category: str | None,
    dry_run: bool,
    unchanged_since: int | None,
) -> Issued:
    with session.book("issue", dry_run) as book:
        issuing = _issuing(book, contract, on)
        issuing.issue(contract_months(issuing.facts, contract, months)[1], category)
        carried = _record(book, issuing, unchanged_since)
        return Issued(
            issuing.contract.id,
            tuple(issuing.documents),
            tuple(carried),
            tuple(issuing.notices),
            book.position,
            dry_run,
        )


def recalc(
    session: Session, contracts: Collection[str], on: Day, reason: str, dry_run: bool, unchanged_since: int | None
) -> Reissued:
    documents, carried, diffs, notices = list[DocumentIssued](), list[Carry](), [], list[Message]()
    with session.book(reason, dry_run) as book:
        for done, contract in enumerate(contracts):
            session.advance("recording")(done, len(contracts))
            issuing = _issuing(book, contract, on)
            diff = issuing.recalculate(stated(reason, "reason"))
            carried += _record(book, issuing, unchanged_since)
            documents += issuing.documents
            notices += issuing.notices
            diffs += [diff] if issuing.documents else []
        return Reissued(
            tuple(documents),
            tuple(carried),
            tuple(diffs),
            book.position,
            dry_run,
            notices=tuple(dict.fromkeys(notices)),
        )


def recalc_all(
    session: Session,
    on: Day,
    reason: str,
    dry_run: bool,
    workers: int | None,
    scheduler: str | None,
    unchanged_since: int | None,
) -> Reissued:
    on, reason = day_of(on), stated(reason, "reason")
    found = survey(session.reader(), "issued", workers, scheduler, session.advance("computing"))
    stale = [each.contract for each in found if each.is_stale]
    reissued = recalc(session, stale, on, reason, dry_run, unchanged_since)
    return replace(reissued, digest=digest(each.figures for each in found))


def drafts(session: Session, contract: str | None, months: str, on: Day | None) -> Iterator[tuple[FactsAsOf, Paper]]:
    """What an issue would record."""
    numbers, found_any = Rehearsal(None).document_numbers(), False
    for facts, found, listed in to_render(session, contract, months, or_issued=False):
        issuing = Issuing(facts, found, day_of(on), numbers)
        issuing.issue([month for month in listed if found.settles(month)], None)
        issuing.complete()
        found_any = found_any or bool(issuing.documents)
        yield from ((facts, paper_of(facts, document, is_draft=True)) for document in issuing.documents)
    if not found_any:
        raise Refusal(Message("paper.nothing_to_draft", months=months))
