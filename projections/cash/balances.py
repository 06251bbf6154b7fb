"""Balances on a date, and the life of a document."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import pairwise

from domain.basics.time import Month
from domain.events.documents import Due
from domain.settlement.calendar import DAY
from projections.cash.standing import Standing


@dataclass(frozen=True)
class DocumentBalance:
    """owed = total + carried + interest − paid − set_off − waived. A negative `owed` is a credit."""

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
    waived: int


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


def due_on(standing: Standing) -> date:
    """Of what is open: a payment, or else a refund. Failing both, of what was billed last."""
    dues = [due for due, _ in (*standing.unpaid(), *standing.refunds())]
    billed = [debt.due for debt in standing.debts if debt.yen] or [standing.document.due_on]
    return dues[0] if dues else billed[-1]


def dues_of(standing: Standing) -> tuple[Due, ...]:
    payments = (Due(on=due, yen=yen) for due, yen in standing.unpaid())
    return (*payments, *(Due(on=due, yen=-yen) for due, yen in standing.refunds()))


def document_balance(standing: Standing) -> DocumentBalance:
    document = standing.document
    return DocumentBalance(
        document.number,
        document.contract,
        document.month,
        document.category,
        document.payer,
        document.payer_name,
        document.payee_name,
        due_on(standing),
        standing.total,
        standing.sum_of("carried"),
        standing.sum_of("interest"),
        -standing.sum_of("paid"),
        -standing.sum_of("set_off"),
        standing.owed,
        standing.principal_due_by(standing.day - DAY),
        -standing.sum_of("waived", "written_off"),
    )


def balance(on: date, standings: Sequence[Standing]) -> Balance:
    pairs: defaultdict[tuple[str, str, str], list[Standing]] = defaultdict(list)
    for standing in standings:
        document = standing.document
        pairs[document.contract, document.payer, document.payee].append(standing)
    totals = [
        PartyBalance(
            contract,
            payer,
            group[-1].document.payer_name,
            group[-1].document.payee_name,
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
    # Of the record behind it, which `undo` takes back. What follows by itself from the rules has none.
    position: int | None = field(default=None, compare=False)

    @property
    def is_refund(self) -> bool:
        return self.step == "paid" and (self.yen or 0) > 0


def life(standing: Standing) -> list[Happening]:
    account = standing.account
    found = [Happening(each.on, each.kind, each.yen, each.reference, each.position) for each in standing.movements]
    found += [
        Happening(step.on, step.step, None, f"{step.number} {step.note or ''}".strip(), account.step_positions[key])
        for key, step in account.steps.items()
    ]
    for document, following in pairwise([*standing.documents, None]):
        # A re-issue starts the period of silence again.
        if document and (agreed := account.deemed_agreed_on(document)) and not (following and following.on < agreed):
            found.append(Happening(agreed, "deemed_agreement", None, document.number))
    return sorted((each for each in found if each.on <= standing.day or each.step == "due"), key=lambda each: each.on)
