"""What falls due: prices, notices, claims, payments and renewals."""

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
from projections.cash.accounts import Account, Standing
from projections.facts.as_of import FactsAsOf
from projections.invoices.register import MonthRegister


@dataclass(frozen=True)
class Deadline:
    """`at` is midnight where the whole day counts."""

    at: datetime
    contract: str
    kind: str
    what: Message
    overdue: bool = False


def _of_month(facts: FactsAsOf, contract: Contract, month: Month) -> Iterator[Deadline]:
    for when, what in contract.deadlines(month):
        yield Deadline(when, contract.id, "prices" if when.hour else "quantities", what)
    register, notices = MonthRegister.of(facts, contract.id, month), defaultdict(list)
    for category in contract.form.categories:
        due = contract.notice_due_on(month, category)
        if due and category != DAMAGES and not register.is_issued(category):
            notices[due].append(term(category))
    for due, names in notices.items():
        yield Deadline(at(due), contract.id, "notice", Message("cash.due_notice", month=month, categories=names))


def _of_document(standing: Standing) -> Iterator[tuple[date, str, Message]]:
    account, document = standing.account, standing.account.documents[-1]
    number, agreed = document.number, account.deemed_agreed_on(document)
    if agreed and (number, "agreement") not in account.steps:
        yield agreed - DAY, "objection", Message("cash.due_objection", number=number)
    if not standing.unpaid():
        return
    claim = account.contract.form.payment.claim_due_on(account.notified_on(document))
    if claim and (number, "claim") not in account.steps:
        yield claim, "claim", Message("cash.due_claim", number=number, payee=document.payee_name)
    for count, (due, yen) in enumerate(standing.unpaid()):
        owed = yen + (0 if count else standing.unpaid_interest)
        yield due, "payment", Message("cash.due_payment", number=number, payer=document.payer_name, yen=owed)


def _of_contract(contract: Contract, first: date, last: date) -> Iterator[Deadline]:
    for demand, ripens, what in open_demands(contract):
        if not demand.performed_on:
            yield Deadline(at(ripens), contract.id, "demand", what)
    if contract.form.renews:
        for year in range(max(first.year, contract.fiscal_year), last.year + 1):
            if year + 1 < contract.last_day_of(None).year:
                yield Deadline(at(date(year, 12, 31)), contract.id, "renewal", Message("cash.due_non_renewal"))


def deadlines(
    facts: FactsAsOf, contract: Contract, accounts: Sequence[Account], first: date, last: date
) -> Iterator[Deadline]:
    """From `first` through `last`, and payments that are overdue already."""
    found: list[Deadline] = []
    for month in Month.of(first).shifted(-2).through(Month.of(last).shifted(1)):
        if contract.settles(month) and contract.slots(month):
            found += _of_month(facts, contract, month)
    for account in accounts:
        standing = account.as_of(max(first, account.documents[-1].on))
        found += [Deadline(at(day), contract.id, kind, what) for day, kind, what in _of_document(standing)]
    found += _of_contract(contract, first, last)
    for deadline in found:
        day = deadline.at.date()
        if day <= last and (day >= first or deadline.kind == "payment"):
            yield replace(deadline, overdue=day < first)
