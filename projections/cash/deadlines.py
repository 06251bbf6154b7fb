"""What falls due: prices, notices, claims, payments, refunds and renewals."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime

from domain.basics.messages import Message, term
from domain.basics.time import Month, at
from domain.settlement.agreed import open_demands
from domain.settlement.calendar import DAY
from domain.settlement.contract import Contract
from domain.settlement.form import DAMAGES
from projections.cash.accounts import Account
from projections.cash.dealings import standings_of
from projections.cash.standing import Standing
from projections.facts.as_of import FactsAsOf
from projections.invoices.register import MonthRegister

# These can still be done late, so they stay listed until they are.
_UNTIL_MET = ("notice", "claim", "payment", "refund", "demand")


@dataclass(frozen=True)
class Deadline:
    """`at` is midnight where the whole day counts. `id` stays the same when its amount, number or day changes."""

    at: datetime
    contract: str
    kind: str
    what: Message
    overdue: bool = False
    id: str = ""


def _deadline(contract: Contract, when: date, kind: str, what: Message, *about: object) -> Deadline:
    moment = when if isinstance(when, datetime) else at(when)
    return Deadline(moment, contract.id, kind, what, id="/".join(map(str, (contract.id, what.key, *about))))


def _notices(facts: FactsAsOf, contract: Contract, month: Month) -> Iterator[Deadline]:
    register, notices = MonthRegister.of(facts, contract.id, month), defaultdict(list)
    for category in contract.form.categories:
        due = contract.notice_due_on(month, category)
        if due and category != DAMAGES and not register.is_issued(category):
            notices[due].append(term(category))
    for due, names in notices.items():
        yield _deadline(contract, due, "notice", Message("cash.due_notice", month=month, categories=names), month, due)


def _of_account(standing: Standing) -> Iterator[Deadline]:
    account, document = standing.account, standing.document
    contract, number, first = account.contract, document.number, account.documents[0].number
    agreed = account.deemed_agreed_on(document) if standing.documents else None
    if agreed and (number, "agreement") not in account.steps:
        yield _deadline(contract, agreed - DAY, "objection", Message("cash.due_objection", number=number), first)
    for count, (due, yen) in enumerate(standing.refunds()):
        refund = Message("cash.due_refund", number=number, payee=document.payee_name, yen=yen)
        yield _deadline(contract, due, "refund", refund, first, count)
    if standing.owed <= 0:
        return
    billed = {debt.due: debt.number for debt in reversed(standing.debts)}
    claimed = [each for each in standing.documents if each.number in {debt.number for debt in standing.debts}][-1:]
    for each in claimed if standing.unpaid() else ():
        limit = contract.payment(each.month).claim_due_on(account.notified_on(each))
        if limit and all((later.number, "claim") not in account.steps for later in (each, document)):
            claim = Message("cash.due_claim", number=each.number, payee=document.payee_name)
            yield _deadline(contract, limit, "claim", claim, each.number)
    # Interest that a payment of the principal left over is due at once.
    for count, (due, yen) in enumerate(standing.unpaid() or [(standing.movements[-1].on, 0)]):
        owed = yen + (0 if count else standing.unpaid_interest)
        payment = Message("cash.due_payment", number=number, payer=document.payer_name, yen=owed)
        yield _deadline(contract, due, "payment", payment, billed.get(due, f"{first} {due}"))


def _of_contract(contract: Contract, first: date, last: date) -> Iterator[Deadline]:
    for demand, ripens, what in open_demands(contract):
        if not demand.performed_on and not contract.ending:
            yield _deadline(contract, ripens, "demand", what, demand.demand_id)
    if contract.form.renews:
        for year in range(max(first.year, contract.fiscal_year), last.year + 1):
            if year + 1 < contract.last_day_of(None).year:
                yield _deadline(contract, date(year, 12, 31), "renewal", Message("cash.due_non_renewal"), year)


def deadlines(
    facts: FactsAsOf, contract: Contract, accounts: Sequence[Account], first: date, last: date
) -> Iterator[Deadline]:
    """From `first` through `last`, and those that were missed before."""
    found: list[Deadline] = []
    months = contract.first_month.through(min(contract.last_month, Month.of(last).shifted(1)))
    facts.preload([contract.id], months)
    for month in (each for each in months if contract.slots(each)):
        for when, what in contract.deadlines(month) if month >= Month.of(first).shifted(-2) else ():
            found.append(_deadline(contract, when, "prices" if when.hour else "quantities", what, when.date()))
        found += _notices(facts, contract, month)
    # A document that is dated ahead has its deadlines too, so each account is taken as of its latest change.
    begun = (account for account in accounts if account.has_begun(last))
    days = {account: max([first, *(change.on for change in account.changes)]) for account in begun}
    for day in set(days.values()):
        standings = (each for each in standings_of(accounts, day) if days.get(each.account) == day)
        found += (each for standing in standings for each in _of_account(standing))
    found += _of_contract(contract, first, last)
    for deadline in sorted(found, key=lambda each: each.at):
        day = deadline.at.date()
        if day <= last and (day >= first or deadline.kind in _UNTIL_MET):
            yield replace(deadline, overdue=day < first)
