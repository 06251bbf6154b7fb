"""Cancelling a document, and re-issuing one whose particulars were wrong."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from domain.basics.messages import Message, Refusal, term
from domain.events.documents import DocumentCancelled, DocumentIssued
from domain.settlement.contract import Contract
from komacho.arguments import Day, day_of, document_of, stated
from komacho.commands.dates import unlikely
from komacho.commands.payables import standings_after, with_payables
from komacho.commands.settling import Reissued
from komacho.queries.receivables import accounts_beside
from komacho.session import Book, Session
from projections.facts.as_of import FactsAsOf
from projections.facts.contracts import contract_of
from projections.invoices.particulars import is_outdated, kind_now
from projections.invoices.register import MonthRegister
from projections.invoices.reissues import is_stale
from projections.settlement.monthly_charges import statements


@dataclass(frozen=True)
class Cancelled:
    cancelled: tuple[DocumentIssued, ...]
    # The document that stands again, where a re-issue was cancelled.
    standing: str | None
    notices: tuple[Message, ...]
    position: int
    dry_run: bool


def _standing(book: Book, number: str) -> DocumentIssued:
    document = document_of(book, number)
    register = MonthRegister.of(book.facts(), document.contract, document.month)
    if cancellation := register.cancellations.get(document.number):
        raise Refusal(Message("ledger.is_cancelled", number=document.number, on=cancellation.event.on))
    if (current := register.current[document.category, document.payer]).number != document.number:
        raise Refusal(Message("ledger.is_replaced", number=document.number, current=current.number))
    return document


def cancel(session: Session, number: str, on: Day, reason: str, dry_run: bool) -> Cancelled:
    with session.book(reason, dry_run) as book:
        document, day = _standing(book, number), day_of(on)
        contract, month, number = document.contract, document.month, document.number
        book.append(
            [DocumentCancelled(contract=contract, month=month, on=day, number=number, reason=stated(reason, "reason"))]
        )
        facts, notices = book.facts(), unlikely(day, [month])
        register = MonthRegister.of(facts, contract, month)
        before = register.current.get((document.category, document.payer))
        if before is None:
            notices.append(
                Message("ledger.issue_again", contract=contract, month=month, category=term(document.category))
            )
        elif is_stale(register, statements(contract_of(facts, contract), [month])[0]):
            notices.append(Message("ledger.stale", contract=contract, month=month))
        account = next(each for each in accounts_beside(facts, document) if each.has(number))
        if paid := -sum(each.yen for each in account.cash if each.is_cash):
            notices.append(Message("ledger.payments_stay", yen=paid))
        return Cancelled((document,), before.number if before else None, tuple(notices), book.position, dry_run)


def _mended(
    contract: Contract, old: DocumentIssued, number: str, on: date, reason: str, position: int
) -> DocumentIssued:
    names = {role: party.name for role, party in contract.parties(old.month).items()}
    return old.model_copy(
        update={
            "number": number,
            "on": on,
            "payer_name": names.get(old.payer, old.payer_name),
            "payee_name": names.get(old.payee, old.payee_name),
            "kind": kind_now(contract, old),
            "reason": reason,
            "replaces": old.number,
            "previous_total": old.total,
            "parties_at": position,
        }
    )


def _completed(facts: FactsAsOf, documents: Sequence[DocumentIssued]) -> list[DocumentIssued]:
    standings = []
    for contract in dict.fromkeys(each.contract for each in documents):
        own = [each for each in documents if each.contract == contract]
        standings += standings_after(facts, contract_of(facts, contract), own)
    return with_payables(documents, standings)


def reissue(session: Session, numbers: Sequence[str], on: Day, reason: str, dry_run: bool) -> Reissued:
    if not numbers:
        raise Refusal(Message("ledger.needs_text", name="number"))
    with session.book(reason, dry_run) as book:
        day, facts, mended, notices = day_of(on), book.facts(), [], []
        new_numbers, named = book.document_numbers(), (_standing(book, number) for number in numbers)
        for old in {document.number: document for document in named}.values():
            contract = contract_of(facts, old.contract)
            if not is_outdated(facts, contract, old):
                notices.append(Message("ledger.nothing_to_mend", number=old.number))
            elif day < old.on:
                raise Refusal(Message("ledger.before_issue", on=day, number=old.number, issued=old.on))
            else:
                mended.append(_mended(contract, old, next(new_numbers), day, stated(reason, "reason"), facts.position))
        mended = _completed(facts, mended)
        book.append(mended)
        notices += unlikely(day, [each.month for each in mended]) if mended else []
        return Reissued(tuple(mended), (), (), book.position, dry_run, notices=tuple(notices))
