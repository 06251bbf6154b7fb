"""What may be recorded against a document."""

from collections.abc import Callable, Iterator
from datetime import date

from domain.basics.messages import Message, term
from domain.basics.names import fold_id
from domain.events.cash import Carry, CashRecord, Payment, SetOff, Waiver
from domain.events.documents import DocumentIssued
from domain.settlement.contract import Contract
from domain.settlement.party import Party
from komacho.queries.receivables import accounts_beside
from projections.cash.dealings import standing_of
from projections.cash.standing import Standing
from projections.facts.as_of import FactsAsOf


def may_set_off(contract: Contract, claim: DocumentIssued) -> int:
    """The part of a document that the operator may set off, with its share of tax."""
    allowed = contract.form.payment.set_off_charges if (claim.payer, claim.payee) == ("provider", "operator") else ()
    net = sum(line.amount + line.business_tax for line in claim.lines if line.charge in allowed)
    return claim.total * net // claim.net if net else 0


class Before:
    """A document's account without the record that is being judged, which may be dated before others."""

    def __init__(self, facts: FactsAsOf, document: DocumentIssued, day: date, record: CashRecord | None) -> None:
        self.number, self._accounts = document.number, accounts_beside(facts, document, record)
        self.then = standing_of(self._accounts, document.number, day)

    def _from_then_on(self) -> list[Standing]:
        later = sorted({each.on for each in self.then.account.cash if each.on > self.then.day})
        return [self.then, *(standing_of(self._accounts, self.number, day) for day in later)]

    @property
    def least_owed(self) -> int:
        """What can still be settled on the day, with no later payment becoming too much."""
        return max(0, min(each.principal for each in self._from_then_on()) + self.then.unpaid_interest)

    @property
    def least_credit(self) -> int:
        return max(0, -max(each.principal for each in self._from_then_on()))

    @property
    def left_to_set_off(self) -> int:
        last = self._from_then_on()[-1]
        return may_set_off(last.account.contract, last.document) + last.sum_of("interest", "set_off")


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
        yield from _set_off_faults(record, Before(facts, first, day, record), Before(facts, last, day, record))
    elif isinstance(record, Carry):
        yield from _carry_faults(record, Before(facts, first, day, record), Before(facts, last, day, record))
    elif isinstance(record, Waiver):
        yield from _waiver_faults(record, Before(facts, first, day, record))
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


def _carry_faults(carry: Carry, source: Before, target: Before) -> Iterator[Message]:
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


def _are_same(one: Party, other: Party) -> bool:
    if one.registration_number and other.registration_number:
        return one.registration_number == other.registration_number
    return fold_id(one.name) == fold_id(other.name)


def _are_mutual(claim: Standing, debt: Standing) -> bool:
    """Each side of the one is the other side of the other."""
    one, other = claim.document, debt.document
    if one.contract == other.contract:
        return (one.payer, one.payee) == (other.payee, other.payer)
    own, others = (each.account.contract.parties_on(each.day) for each in (claim, debt))
    pairs = (own.get(one.payer), others.get(other.payee)), (own.get(one.payee), others.get(other.payer))
    return all(first and second and _are_same(first, second) for first, second in pairs)


def _set_off_faults(set_off: SetOff, claim: Before, debt: Before) -> Iterator[Message]:
    contract, other = claim.then.account.contract, debt.then.account.contract
    if not _are_mutual(claim.then, debt.then):
        yield Message("cash.set_off_parties", number=set_off.number, other=set_off.against)
        return
    if not (allowed := may_set_off(contract, claim.then.document)):
        article, category = contract.form.payment.article, term(claim.then.document.category)
        yield Message("cash.no_set_off", number=set_off.number, category=category, article=article)
    elif not other.form.payment.set_off_charges:
        yield Message("cash.no_set_off_against", contract=other.id, number=set_off.against)
    elif set_off.yen > claim.left_to_set_off:
        yield Message("cash.set_off_above_allowed", number=set_off.number, yen=allowed)
    for side in claim, debt:
        if set_off.yen > side.least_owed:
            yield Message("cash.set_off_above_owed", number=side.number, yen=side.least_owed)


def _waiver_faults(waiver: Waiver, before: Before) -> Iterator[Message]:
    most = min(before.least_owed, before.then.owed if waiver.principal else before.then.reckoning.waivable)
    if waiver.yen > most:
        key = "cash.write_off_above_owed" if waiver.principal else "cash.waiver_above_interest"
        yield Message(key, number=waiver.number, on=waiver.on, yen=max(0, most))
