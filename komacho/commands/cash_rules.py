"""What may be recorded against a document."""

from collections.abc import Callable, Iterator
from datetime import date

from domain.basics.messages import Message, term
from domain.events.cash import Carry, CashRecord, Payment, SetOff, Waiver
from domain.events.documents import DocumentIssued
from komacho.queries.receivables import accounts_beside
from projections.cash.dealings import standing_of
from projections.cash.room import Room, may_set_off
from projections.cash.set_offs import are_mutual
from projections.facts.as_of import FactsAsOf


def room_on(facts: FactsAsOf, document: DocumentIssued, day: date, without: CashRecord | None = None) -> Room:
    """`without` is the record that is being judged."""
    accounts = accounts_beside(facts, document, without)
    return Room(accounts, standing_of(accounts, document.number, day))


def cash_faults(
    facts: FactsAsOf, record: CashRecord, find: Callable[[str], DocumentIssued | None]
) -> Iterator[Message]:
    """`facts` already include the record."""
    day, documents = record.day, []
    for number in record.numbers:
        if (document := find(number)) is None:
            yield Message("ledger.unknown_document", number=number)
            return
        documents.append(document)
        if day < document.on and not isinstance(record, Payment):
            yield Message("ledger.before_issue", on=day, number=number, issued=document.on)
            return
    first, last = documents[0], documents[-1]
    if day < first.month.first_day:
        yield Message("cash.before_month", on=day, number=first.number)
    elif isinstance(record, SetOff):
        yield from _set_off_faults(record, room_on(facts, first, day, record), room_on(facts, last, day, record))
    elif isinstance(record, Carry):
        yield from _carry_faults(record, room_on(facts, first, day, record), room_on(facts, last, day, record))
    elif isinstance(record, Waiver):
        yield from _waiver_faults(record, room_on(facts, first, day, record))
    elif isinstance(record, Payment) and record.refund:
        yield from _refund_faults(record, facts, first)


def _refund_faults(refund: Payment, facts: FactsAsOf, document: DocumentIssued) -> Iterator[Message]:
    """A credit that would otherwise have met another debt can still have been paid back."""
    accounts = accounts_beside(facts, document)
    # Only a later refund or carry can have counted on the same credit. A later increase is a debt of its own.
    cash = (each for account in accounts if account.has(refund.number) for each in account.cash)
    later = {each.on for each in cash if each.is_outflow}
    days = (day for day in later if day >= refund.paid_on)
    if (owed := max(standing_of(accounts, refund.number, day).owed for day in days)) > 0:
        yield Message("cash.no_credit", number=refund.number, on=refund.paid_on, yen=max(0, refund.yen - owed))


def _carry_faults(carry: Carry, source: Room, target: Room) -> Iterator[Message]:
    one, other = source.then.document, target.then.document
    if one == other or (one.contract, one.payer, one.payee) != (other.contract, other.payer, other.payee):
        yield Message("cash.carry_parties", number=carry.number, other=carry.carried_to)
        return
    room = source.least_owed - source.then.unpaid_interest if carry.yen > 0 else -source.least_credit
    if abs(carry.yen) > abs(room) or carry.yen * room < 0:
        yield Message("cash.carry_above_open", number=carry.number, yen=room)
    due = target.then.debts[-1].due if target.then.debts else date.min
    if carry.yen > 0 and due < carry.on:
        yield Message("cash.carry_to_overdue", other=carry.carried_to, due=max(due, other.due_on))


def _set_off_faults(set_off: SetOff, claim: Room, debt: Room) -> Iterator[Message]:
    contract, other = claim.then.account.contract, debt.then.account.contract
    if not are_mutual(claim.then, debt.then):
        yield Message("cash.set_off_parties", number=set_off.number, other=set_off.against)
        return
    if not (allowed := may_set_off(contract, claim.then.document)):
        article, category = contract.form.payment.article, term(claim.then.document.category)
        yield Message("cash.no_set_off", number=set_off.number, category=category, article=article)
    elif not other.form.payment.set_off_charges:
        yield Message("cash.no_set_off_against", contract=other.id, number=set_off.against)
    elif set_off.yen > claim.left_to_set_off:
        yield Message("cash.set_off_above_allowed", number=set_off.number, yen=allowed)
    for number, side in (set_off.number, claim), (set_off.against, debt):
        if set_off.yen > side.least_owed:
            yield Message("cash.set_off_above_owed", number=number, yen=side.least_owed)


def _waiver_faults(waiver: Waiver, before: Room) -> Iterator[Message]:
    most = min(before.least_owed, before.then.owed if waiver.principal else before.then.reckoning.waivable)
    if waiver.yen > most:
        key = "cash.write_off_above_owed" if waiver.principal else "cash.waiver_above_interest"
        yield Message(key, number=waiver.number, on=waiver.on, yen=max(0, most))
