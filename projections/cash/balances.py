"""Balances on a date, and the life of a document."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from domain.basics.time import Month
from domain.settlement.calendar import DAY
from projections.cash.accounts import Standing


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
