"""What may be recorded against a document, and which differences join the next payment."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date

from domain.basics.messages import Message, term
from domain.events.cash import Carry, CashRecord, Payment, SetOff
from domain.events.documents import DocumentIssued
from domain.settlement.calendar import DAY
from domain.settlement.contract import Contract
from projections.cash.accounts import Account, Standing, accounts_of
from projections.facts.as_of import FactsAsOf
from projections.facts.contracts import contract_of


def _open_difference(standing: Standing, on: date) -> int:
    """What re-issues added and is not yet due, or took away and was overpaid, less what was carried before."""
    differences = [each.difference for each in standing.documents if each.reason]
    differences += [each.yen for each in standing.movements if each.is_outgoing]
    if standing.principal < 0:
        lowered = sum(min(0, each.difference) for each in standing.documents)
        return max(
            standing.principal, min(0, lowered + sum(max(0, e.yen) for e in standing.movements if e.is_outgoing))
        )
    return max(0, min(sum(differences), standing.principal - standing.principal_due_by(on - DAY)))


def _can_join(document: DocumentIssued, target: Standing, on: date) -> bool:
    other = target.documents[-1]
    is_next = (other.payer, other.payee) == (document.payer, document.payee) and other.month > document.month
    return is_next and not other.reason and target.account.due_on(other) >= on


def carries(accounts: Sequence[Account], on: date) -> Iterator[Carry]:
    """A re-issue's open difference joins the next document, not yet due, between the same payer and payee."""
    standings = [account.as_of(max([on, *(each.on for each in account.cash)])) for account in accounts]
    standings = [each for each in standings if each.documents]
    room = {id(each): each.principal for each in standings}
    for source in standings:
        document = source.documents[-1]
        yen = _open_difference(source, on)
        targets = [each for each in standings if _can_join(document, each, on) and room[id(each)] > 0]
        if yen and targets:
            target = min(targets, key=lambda each: each.account.due_on(each.documents[-1]))
            yen = max(yen, -room[id(target)])
            room[id(target)] += yen
            to = target.documents[-1].number
            count = 1 + sum(each.is_outgoing for each in source.account.cash)
            yield Carry(carry_id=f"{document.number}-{count}", number=document.number, carried_to=to, on=on, yen=yen)


def may_set_off(contract: Contract, claim: DocumentIssued) -> int:
    """The part of a document that the operator may set off, with its share of tax."""
    allowed = contract.form.payment.set_off_charges if (claim.payer, claim.payee) == ("provider", "operator") else ()
    net = sum(line.amount + line.business_tax for line in claim.lines if line.charge in allowed)
    return claim.total * net // claim.net if net else 0


def cash_faults(
    facts: FactsAsOf, record: CashRecord, find: Callable[[str], DocumentIssued | None]
) -> Iterator[Message]:
    """`facts` already include the record."""
    other, day, documents = next(iter(record.numbers[1:]), None), record.day, []
    for number in record.numbers:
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
    elif day < first.month.first_day:
        yield Message("cash.before_month", on=day, number=first.number)
    elif isinstance(record, SetOff | Carry) or (isinstance(record, Payment) and record.refund):
        accounts = accounts_of(facts, contract_of(facts, first.contract))
        own, others = (next(each for each in accounts if document in each.documents) for document in (first, last))
        if isinstance(record, SetOff):
            yield from _set_off_faults(record, own, others)
        elif isinstance(record, Carry):
            yield from _carry_faults(record, own, others)
        elif (owed := max(each.owed for each in _from_then_on(own, day))) > 0:
            yield Message("cash.no_credit", number=first.number, on=day, yen=max(0, record.yen - owed))


def _from_then_on(account: Account, day: date) -> list[Standing]:
    """On the day and at each later movement of cash, since an entry may be dated before others that are recorded."""
    return [account.as_of(each) for each in sorted({day, *(each.on for each in account.cash if each.on > day)})]


def _carry_faults(carry: Carry, source: Account, target: Account) -> Iterator[Message]:
    left = [each.principal for each in _from_then_on(source, carry.on)]
    if (worst := min(left) if carry.yen > 0 else max(left)) * carry.yen < 0:
        yield Message("cash.carry_above_open", number=carry.number, yen=worst + carry.yen)
    if carry.yen > 0 and (due := target.due_on(target.as_of(carry.on).documents[-1])) < carry.on:
        yield Message("cash.carry_to_overdue", other=carry.carried_to, due=due)


def _set_off_faults(set_off: SetOff, claim: Account, debt: Account) -> Iterator[Message]:
    standing = _from_then_on(claim, set_off.on)[-1]
    if not (allowed := may_set_off(claim.contract, standing.documents[-1])):
        article, category = claim.contract.form.payment.article, term(claim.documents[0].category)
        yield Message("cash.no_set_off", number=set_off.number, category=category, article=article)
    elif -standing.sum_of("set_off") > allowed + standing.sum_of("interest"):
        yield Message("cash.set_off_above_allowed", number=set_off.number, yen=allowed)
    for number, account in (set_off.number, claim), (set_off.against, debt):
        if (owed := min(each.owed for each in _from_then_on(account, set_off.on))) < 0:
            yield Message("cash.set_off_above_owed", number=number, yen=max(0, owed + set_off.yen))
