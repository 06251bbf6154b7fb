"""What may be recorded against a document, and which differences join the next payment."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date

from domain.contract import Contract
from domain.events.base import Record
from domain.events.cash import Carry, DocumentStep, Payment, SetOff
from domain.events.documents import DocumentIssued
from domain.messages import Message, term
from projections.accounts import Account, accounts_of
from projections.contracts import contract_of
from projections.facts import FactsAsOf

CASH_RECORDS = (DocumentStep, Payment, SetOff, Carry)


def carries(accounts: Sequence[Account], on: date) -> Iterator[Carry]:
    """A re-issue's open difference joins the next document, not yet due, between the same payer and payee."""
    standings = [account.as_of(max([on, *(each.on for each in account.cash)])) for account in accounts]
    standings = [each for each in standings if each.documents]
    room = {id(each): each.principal for each in standings}
    for source in standings:
        document = source.documents[-1]
        if not document.reason or any(each.kind == "carried" and each.on >= document.on for each in source.movements):
            continue
        yen = min(document.difference, source.principal)
        if document.difference < 0:
            yen = min(0, max(document.difference, source.principal))
        elif yen < 0 or source.account.due_on(document) < on:
            continue
        targets = [
            each
            for each in standings
            if not (other := each.documents[-1]).reason
            and (other.payer, other.payee) == (document.payer, document.payee)
            and other.month > document.month
            and each.account.due_on(other) >= on
            and room[id(each)] > 0
        ]
        if yen and targets:
            target = min(targets, key=lambda each: each.account.due_on(each.documents[-1]))
            yen = max(yen, -room[id(target)])
            room[id(target)] += yen
            to = target.documents[-1].number
            yield Carry(carry_id=f"{document.number}>{to}", number=document.number, carried_to=to, on=on, yen=yen)


def may_set_off(contract: Contract, claim: DocumentIssued) -> int:
    """The part of a document that the operator may set off, with its share of tax."""
    allowed = contract.form.payment.set_off_charges if (claim.payer, claim.payee) == ("provider", "operator") else ()
    net = sum(line.amount + line.business_tax for line in claim.lines if line.charge in allowed)
    return claim.total * net // claim.net if net else 0


def cash_faults(facts: FactsAsOf, record: Record, find: Callable[[str], DocumentIssued | None]) -> Iterator[Message]:
    """`facts` already include the record."""
    assert isinstance(record, CASH_RECORDS)
    other = record.against if isinstance(record, SetOff) else record.carried_to if isinstance(record, Carry) else None
    day, documents = record.paid_on if isinstance(record, Payment) else record.on, []
    for number in filter(None, (record.number, other)):
        if (document := find(number)) is None:
            yield Message("ledger.unknown_document", number=number)
            return
        documents.append(document)
        if day < document.on and not isinstance(record, Payment):
            yield Message("ledger.before_issue", on=day, number=number, issued=document.on)
            return
    first, last = documents[0], documents[-1]
    parties = (first.payer, first.payee) if isinstance(record, Carry) else (first.payee, first.payer)
    if other and (other == first.number or last.contract != first.contract or (last.payer, last.payee) != parties):
        yield Message(f"cash.{record.TYPE}_parties", number=first.number, other=other)
    elif isinstance(record, SetOff):
        yield from _set_off_faults(facts, record, first)


def _set_off_faults(facts: FactsAsOf, set_off: SetOff, claim: DocumentIssued) -> Iterator[Message]:
    contract = contract_of(facts, claim.contract)
    accounts = {document.number: account for account in accounts_of(facts, contract) for document in account.documents}
    standing = accounts[claim.number].as_of(set_off.on)
    if not (allowed := may_set_off(contract, standing.documents[-1])):
        article = contract.form.payment.article
        yield Message("cash.no_set_off", number=claim.number, category=term(claim.category), article=article)
    elif -standing.sum_of("set_off") > allowed + standing.sum_of("interest"):
        yield Message("cash.set_off_above_allowed", number=claim.number, yen=allowed)
    for number in set_off.number, set_off.against:
        if (owed := accounts[number].as_of(set_off.on).owed) < 0:
            yield Message("cash.set_off_above_owed", number=number, yen=max(0, owed + set_off.yen))
