"""What is owed on each document, through its re-issues, payments, set-offs and late interest."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction
from typing import Literal

from domain.events.cash import Carry, DocumentStep, Payment, SetOff
from domain.events.documents import DocumentIssued
from domain.settlement.calendar import DAY
from domain.settlement.contract import Contract
from domain.settlement.payment import late_interest
from projections.facts.as_of import FactsAsOf
from projections.facts.months import closed_months

MovementKind = Literal["issued", "interest", "carried", "set_off", "paid"]
_ORDER: tuple[MovementKind, ...] = ("issued", "carried", "set_off", "paid")


@dataclass(frozen=True)
class Movement:
    """A change in what the payer owes. `tax` is the consumption tax within an `issued` amount."""

    on: date
    kind: MovementKind
    yen: int
    reference: str
    tax: int = 0
    principal_first: bool = False
    # Of a carry: it leaves this account.
    is_outgoing: bool = False


@dataclass
class Account:
    """One document and those that replaced it."""

    contract: Contract
    documents: list[DocumentIssued] = field(default_factory=list)
    steps: dict[tuple[str, str], DocumentStep] = field(default_factory=dict)
    cash: list[Movement] = field(default_factory=list)

    def notified_on(self, document: DocumentIssued) -> date:
        notice = self.steps.get((document.number, "notice"))
        return notice.on if notice else document.on

    def due_on(self, document: DocumentIssued) -> date:
        """A notice later than the document's date, or a late claim, moves it."""
        contract, notified, due = self.contract, self.notified_on(document), document.due_on
        if notified != document.on:
            due = contract.next_payment_on(notified) if document.reason else contract.due_on(document.month, notified)
        claim = self.steps.get((document.number, "claim"))
        return due + contract.form.payment.days_claimed_late(notified, claim.on) * DAY if claim else due

    def deemed_agreed_on(self, document: DocumentIssued) -> date | None:
        """The day after the period of silence ends, unless an objection came within it."""
        days = self.contract.form.payment.agreed_after_days
        if days is None or self.contract.form.document_kinds.get(document.category) != "self_billed_invoice":
            return None
        last, objection = self.notified_on(document) + days * DAY, self.steps.get((document.number, "objection"))
        return None if objection and objection.on <= last else last + DAY

    def as_of(self, day: date) -> "Standing":
        return Standing(self, day)


class Standing:
    """An account at the end of a day. A negative `principal` is a credit that the payee holds."""

    def __init__(self, account: Account, day: date) -> None:
        self.account, self.day = account, day
        self.documents = [document for document in account.documents if document.on <= day]
        self.movements: list[Movement] = []
        self.unpaid_interest = 0
        self._credit = 0
        # Unpaid principal by due date.
        self._unpaid: defaultdict[date, int] = defaultdict(int)
        self._yen_days = Fraction(0)
        self._since = date.min
        self._current: DocumentIssued | None = None
        by_number, issued, tax_before = {each.number: each for each in self.documents}, [], 0
        for each in self.documents:
            issued.append(Movement(each.on, "issued", each.difference, each.number, each.consumption_tax - tax_before))
            tax_before = each.consumption_tax
        for movement in sorted([*issued, *account.cash], key=lambda each: (each.on, _ORDER.index(each.kind))):
            if movement.on <= day:
                self._run_to(movement.on, charge=movement.kind in ("paid", "set_off"))
                self._current = by_number[movement.reference] if movement.kind == "issued" else self._current
                self._apply(movement)
        self._run_to(day, charge=True)

    def _run_to(self, day: date, charge: bool) -> None:
        """Interest runs from the day after the due date through the day of payment, and is truncated when charged."""
        contract, current, share = self.account.contract, self._current, Fraction(1)
        if contract.form.payment.interest_excludes_taxes and current and current.total:
            share = Fraction(sum(line.amount for line in current.lines), current.total)
        self._yen_days += share * sum(
            yen * max(0, (day - max(due, self._since)).days) for due, yen in self._unpaid.items()
        )
        self._since = day
        if charge:
            if yen := late_interest(self._yen_days, contract.payment(self.account.documents[0].month).interest_rate, 1):
                self.unpaid_interest += yen
                self.movements.append(Movement(day, "interest", yen, current.number if current else ""))
            self._yen_days = Fraction(0)

    def _apply(self, movement: Movement) -> None:
        self.movements.append(movement)
        if movement.yen > 0:
            covered = min(self._credit, movement.yen)
            self._credit -= covered
            self._unpaid[self.account.due_on(self._current or self.account.documents[0])] += movement.yen - covered
            return
        left, is_cash = -movement.yen, movement.kind in ("paid", "set_off")
        if is_cash and not movement.principal_first:
            left = self._pay_interest(left)
        # Cash goes to the oldest debt. A lower re-issue or a carry takes back the newest.
        for due in sorted(self._unpaid, reverse=not is_cash):
            taken = min(left, self._unpaid[due])
            self._unpaid[due] -= taken
            left -= taken
        self._credit += self._pay_interest(left)

    def _pay_interest(self, yen: int) -> int:
        taken = min(yen, self.unpaid_interest)
        self.unpaid_interest -= taken
        return yen - taken

    def sum_of(self, kind: MovementKind) -> int:
        return sum(movement.yen for movement in self.movements if movement.kind == kind)

    def unpaid(self) -> list[tuple[date, int]]:
        """Principal by due date."""
        return sorted((due, yen) for due, yen in self._unpaid.items() if yen)

    def principal_due_by(self, day: date) -> int:
        return sum(yen for due, yen in self._unpaid.items() if due <= day)

    @property
    def principal(self) -> int:
        return sum(self._unpaid.values()) - self._credit

    @property
    def owed(self) -> int:
        return self.principal + self.unpaid_interest

    @property
    def next_due_on(self) -> date | None:
        return min((due for due, yen in self._unpaid.items() if yen), default=None)


def accounts_of(facts: FactsAsOf, contract: Contract, pending: Sequence[DocumentIssued] = ()) -> list[Account]:
    """`pending` are documents about to be recorded."""
    months = closed_months(facts, contract.id)
    issued = [each.event for month in months for each in facts.events(DocumentIssued, contract.id, month)]
    facts.preload([document.number for document in issued], [])
    accounts: dict[tuple[str, str, str], Account] = {}
    by_number: dict[str, Account] = {}
    for document in [*issued, *pending]:
        by_number[document.number] = accounts.setdefault(
            (document.month, document.category, document.payer), Account(contract)
        )
        by_number[document.number].documents.append(document)
    for document in issued:
        for number, movement in _cash(facts, document.number):
            by_number[number].cash.append(movement)
        steps = facts.records(DocumentStep, document.number)
        by_number[document.number].steps.update({(document.number, each.event.step): each.event for each in steps})
    return list(accounts.values())


def _cash(facts: FactsAsOf, number: str) -> Iterator[tuple[str, Movement]]:
    for paid in (recorded.event for recorded in facts.records(Payment, number)):
        yield (
            number,
            Movement(
                paid.paid_on, "paid", paid.yen if paid.refund else -paid.yen, paid.payment_id, 0, paid.principal_first
            ),
        )
    for set_off in (recorded.event for recorded in facts.records(SetOff, number)):
        yield number, Movement(set_off.on, "set_off", -set_off.yen, set_off.against)
        yield set_off.against, Movement(set_off.on, "set_off", -set_off.yen, number)
    for carry in (recorded.event for recorded in facts.records(Carry, number)):
        yield number, Movement(carry.on, "carried", -carry.yen, carry.carried_to, is_outgoing=True)
        yield carry.carried_to, Movement(carry.on, "carried", carry.yen, number)
