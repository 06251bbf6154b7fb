"""Balances on a date, the life of a document, and the deadlines ahead."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime

from domain.basics.time import Month, at
from domain.events.documents import DocumentIssued
from domain.messages import Message, term
from domain.settlement.agreed import open_demands
from domain.settlement.calendar import DAY
from domain.settlement.contract import Contract
from domain.settlement.form import DAMAGES
from projections.cash.accounts import Account, Standing
from projections.facts.as_of import FactsAsOf
from projections.invoices.register import MonthRegister


@dataclass(frozen=True)
class DocumentBalance:
    """owed = total + carried + interest − paid − set_off. A negative `owed` is a credit."""

    number: str
    contract: str
    month: Month
    category: str
    payer: str
    payer_name: str
    payee_name: str
    due_on: date
    total: int
    carried: int
    interest: int
    paid: int
    set_off: int
    owed: int
    overdue: int


@dataclass(frozen=True)
class PartyBalance:
    contract: str
    payer: str
    payer_name: str
    payee_name: str
    owed: int
    overdue: int
    # Charged and not yet paid. It is part of `owed`.
    interest: int
    credit: int


@dataclass(frozen=True)
class Balance:
    on: date
    balances: tuple[PartyBalance, ...]
    documents: tuple[DocumentBalance, ...]


def document_balance(standing: Standing) -> DocumentBalance:
    document = standing.documents[-1]
    return DocumentBalance(
        document.number,
        document.contract,
        document.month,
        document.category,
        document.payer,
        document.payer_name,
        document.payee_name,
        standing.next_due_on or standing.account.due_on(document),
        document.total,
        standing.sum_of("carried"),
        standing.sum_of("interest"),
        -standing.sum_of("paid"),
        -standing.sum_of("set_off"),
        standing.owed,
        standing.principal_due_by(standing.day - DAY),
    )


def balance(on: date, standings: Sequence[Standing]) -> Balance:
    pairs: defaultdict[tuple[str, str, str], list[Standing]] = defaultdict(list)
    for standing in standings:
        document = standing.documents[-1]
        pairs[document.contract, document.payer, document.payee].append(standing)
    totals = [
        PartyBalance(
            contract,
            payer,
            group[-1].documents[-1].payer_name,
            group[-1].documents[-1].payee_name,
            sum(each.owed for each in group),
            sum(each.principal_due_by(on - DAY) for each in group),
            sum(each.unpaid_interest for each in group),
            sum(max(0, -each.principal) for each in group),
        )
        for (contract, payer, _), group in pairs.items()
    ]
    return Balance(on, tuple(totals), tuple(map(document_balance, standings)))


@dataclass(frozen=True)
class Happening:
    on: date
    step: str
    yen: int | None
    reference: str


def life(standing: Standing) -> list[Happening]:
    account = standing.account
    found = [Happening(each.on, each.kind, each.yen, each.reference) for each in standing.movements]
    found += [
        Happening(step.on, step.step, None, f"{step.number} {step.note or ''}".strip())
        for step in account.steps.values()
    ]
    for document, following in zip(standing.documents, [*standing.documents[1:], None], strict=True):
        # A re-issue starts the period of silence again.
        if (agreed := account.deemed_agreed_on(document)) and not (following and following.on < agreed):
            found.append(Happening(agreed, "deemed_agreement", None, document.number))
    return sorted((each for each in found if each.on <= standing.day), key=lambda each: each.on)


@dataclass(frozen=True)
class Deadline:
    """`at` is midnight where the whole day counts."""

    at: datetime
    contract: str
    kind: str
    what: Message
    overdue: bool = False


def _document_deadlines(
    account: Account, standing: Standing, document: DocumentIssued
) -> Iterator[tuple[date, str, Message]]:
    number, rule = document.number, account.contract.form.payment
    if (agreed := account.deemed_agreed_on(document)) and (number, "agreement") not in account.steps:
        yield agreed - DAY, "objection", Message("cash.due_objection", number=number)
    if not standing.unpaid():
        return
    if (claim := rule.claim_due_on(account.notified_on(document))) and (number, "claim") not in account.steps:
        yield claim, "claim", Message("cash.due_claim", number=number, payee=document.payee_name)
    for count, (due, yen) in enumerate(standing.unpaid()):
        owed = yen + (0 if count else standing.unpaid_interest)
        yield due, "payment", Message("cash.due_payment", number=number, payer=document.payer_name, yen=owed)


def deadlines(
    facts: FactsAsOf, contract: Contract, accounts: Sequence[Account], first: date, last: date
) -> Iterator[Deadline]:
    """From `first` through `last`, and payments that are overdue already."""
    found: list[tuple[datetime, str, Message]] = []
    for month in Month.of(first).shifted(-2).through(Month.of(last).shifted(1)):
        if not contract.settles(month) or not contract.slots(month):
            continue
        found += [(when, "prices" if when.hour else "quantities", what) for when, what in contract.deadlines(month)]
        closed, notices = MonthRegister.of(facts, contract.id, month).closings, defaultdict(list)
        for category in contract.form.categories:
            if category not in (DAMAGES, *closed) and (due := contract.notice_due_on(month, category)):
                notices[due].append(term(category))
        found += [
            (at(due), "notice", Message("cash.due_notice", month=month, categories=names))
            for due, names in notices.items()
        ]
    for account in accounts:
        standing = account.as_of(max(first, account.documents[-1].on))
        found += [
            (at(day), kind, what) for day, kind, what in _document_deadlines(account, standing, account.documents[-1])
        ]
    found += [
        (at(ripens), "demand", what) for demand, ripens, what in open_demands(contract) if not demand.performed_on
    ]
    if contract.form.renews:
        ends = (date(year, 12, 31) for year in range(max(first.year, contract.fiscal_year), last.year + 1))
        found += [
            (at(day), "renewal", Message("cash.due_non_renewal"))
            for day in ends
            if day.year + 1 < contract.last_day_of(None).year
        ]
    for when, kind, what in found:
        if when.date() <= last and (when.date() >= first or kind == "payment"):
            yield Deadline(when, contract.id, kind, what, when.date() < first)
