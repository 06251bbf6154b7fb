"""Where one account stands at the end of a day."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from fractions import Fraction

from domain.events.documents import DocumentIssued
from projections.cash.accounts import Account, Change, Debt
from projections.cash.movements import Movement, MovementKind
from projections.cash.reckoning import Reckoning


class Standing:
    """It is moved forward a day at a time, together with the other accounts of its payer and payee.

    A negative `principal` is a credit, which the payee owes.
    """

    def __init__(self, account: Account) -> None:
        self.account, self.day = account, date.min
        # Those that count by now. The last of them stands.
        self.documents: tuple[DocumentIssued, ...] = ()
        self.debts: list[Debt] = []
        # Own increases that are paid with another document, and others' that are paid with this one.
        self.joined_to: dict[str, Standing] = {}
        self._joined: dict[str, Debt] = {}
        self._cash: list[Movement] = []
        # Movements that the debts already take into account.
        self._shown: list[Movement] = []
        self._shares: dict[date, Fraction] = {date.min: Fraction(1)}
        self._refunds: list[tuple[date, int]] = []
        self._reckoned: tuple[date, Reckoning] | None = None

    @property
    def document(self) -> DocumentIssued:
        """The one that stands, or else one that names the parties."""
        return self.documents[-1] if self.documents else self.account.latest

    @property
    def total(self) -> int:
        return self.documents[-1].total if self.documents else 0

    @property
    def is_collected(self) -> bool:
        return self.account.contract.form.is_collected(self.document.payee)

    @property
    def paid_to(self) -> str:
        return self.account.contract.form.customer if self.is_collected else self.document.payee

    @property
    def is_waiting(self) -> bool:
        """For its first document, which is dated later. What was paid ahead is kept for that."""
        return any(first.on > self.day for first in self.account.changes[:1])

    @property
    def issued_again_on(self) -> date | None:
        """While it is cancelled, the date of the document that follows."""
        return None if self.documents else next((each.on for each in self.account.changes if each.on > self.day), None)

    @property
    def _tax(self) -> int:
        return self.documents[-1].consumption_tax if self.documents else 0

    def change(self, change: Change) -> None:
        total, tax = self.total, self._tax
        self.documents, self._reckoned = change.documents, None
        self._shown.append(Movement(change.on, change.kind, self.total - total, change.number, self._tax - tax))
        if change.kind == "cancelled" or (self.total < total and self.account.restates):
            self._shares = {date.min: self._interest_share()}
        else:
            self._shares[change.on] = self._interest_share()
        self.debts = self.account.debts(self.documents)
        for number, target in self.joined_to.items():
            joined = target._joined[number]
            debt = next((debt for debt in self.debts if debt.number == number), joined._replace(yen=0))
            self._move(debt._replace(since=joined.since), target, change.on)

    def _interest_share(self) -> Fraction:
        """A document of 0 yen has no share of its own, and yet it can hold what was carried into it."""
        billed = [each for each in self.documents if each.total] or self.account.documents[:1]
        if not (billed[-1].total and self.account.contract.form.payment.interest_excludes_taxes):
            return Fraction(1)
        return Fraction(sum(line.amount for line in billed[-1].lines), billed[-1].total)

    def add(self, movement: Movement) -> None:
        if movement.yen > 0 and movement.due is None:
            # A carry joins the document's payment. Anything else is owed only if the credit behind it is gone.
            is_carried_in = movement.kind == "carried" and not movement.is_outgoing and self.debts
            due = self.debts[-1].due if is_carried_in else self.account.contract.next_payment_on(movement.on)
            movement = replace(movement, due=due)
        self._cash.append(movement)
        self._reckoned = None

    def join(self, debt: Debt, target: "Standing") -> None:
        self.joined_to[debt.number] = target
        self._move(debt._replace(since=self.day), target, self.day)

    def leave_cancelled(self) -> None:
        """An increase comes home from a cancelled document, unless it was paid there."""
        for number, target in list(self.joined_to.items()):
            if not target.documents and not any(each.is_cash for each in target._cash):
                self._move(target._joined[number]._replace(yen=0), target, self.day)
                del self.joined_to[number], target._joined[number]

    def take_back_carries(self, standings: Sequence["Standing"]) -> list["Standing"]:
        """What was carried away and then proves never to have been owed bears no interest where it went."""
        targets: list[Standing] = []
        if any(each.is_outflow and each.on >= self.day for each in self.account.cash):
            return targets
        for carry in [each for each in reversed(self._cash) if each.is_outgoing and each.yen < 0]:
            if yen := min(-carry.yen, self.reckoning.credit):
                target = next(each for each in standings if each.account.has(carry.reference))
                arrivals = (each for each in target._cash if (each.on, each.yen) == (carry.on, -carry.yen))
                self._lessen(carry, -yen)
                target._lessen(next(each for each in arrivals if self.account.has(each.reference)), yen)
                targets.append(target)
        return targets

    def _lessen(self, movement: Movement, yen: int) -> None:
        self._cash[self._cash.index(movement)] = replace(movement, yen=movement.yen - yen)
        self._reckoned = None

    def _move(self, debt: Debt, target: "Standing", on: date) -> None:
        before = target._joined.get(debt.number)
        if yen := debt.yen - (before.yen if before else 0):
            self._shown.append(Movement(on, "carried", -yen, target.document.number, is_outgoing=True))
            target._shown.append(Movement(on, "carried", yen, self.document.number))
        target._joined[debt.number] = debt
        self._reckoned = target._reckoned = None

    @property
    def reckoning(self) -> Reckoning:
        # Time changes nothing on an account with no principal unpaid, and most accounts are such.
        if self._reckoned is None or (self._reckoned[0] != self.day and any(self._reckoned[1].unpaid.values())):
            held = [*(debt for debt in self.debts if debt.number not in self.joined_to), *self._joined.values()]
            billed = [Movement(debt.since, "billed", debt.yen, debt.number, due=debt.due) for debt in held]
            rate = self.account.contract.payment(self.document.month).interest_rate
            self._reckoned = self.day, Reckoning([*billed, *self._cash], self._shares, rate, self.day)
        return self._reckoned[1]

    @property
    def movements(self) -> list[Movement]:
        reckoned = [each for each in self.reckoning.movements if each.kind != "billed" and each.yen]
        # Interest is filed under the document that stands.
        named = [replace(each, reference=each.reference or self._number_on(each.on)) for each in reckoned]
        return sorted([*self._shown, *named], key=lambda each: each.on)

    def _number_on(self, day: date) -> str:
        standing = [each.documents[-1] for each in self.account.changes if each.on <= day and each.documents]
        return (standing[-1] if standing else self.document).number

    def sum_of(self, *kinds: MovementKind) -> int:
        return sum(each.yen for each in (*self._shown, *self.reckoning.movements) if each.kind in kinds)

    @property
    def principal(self) -> int:
        return self.reckoning.principal

    @property
    def unpaid_interest(self) -> int:
        return self.reckoning.unpaid_interest

    @property
    def owed(self) -> int:
        return self.principal + self.unpaid_interest

    def unpaid(self) -> list[tuple[date, int]]:
        """Principal by due date."""
        return sorted((due, yen) for due, yen in self.reckoning.unpaid.items() if yen)

    def principal_due_by(self, day: date) -> int:
        return sum(yen for due, yen in self.unpaid() if due <= day)

    @property
    def next_due_on(self) -> date | None:
        return next((due for due, _ in self.unpaid()), None)

    def owed_by(self, day: date) -> int:
        """What a payment on time has to cover. Interest is due at once."""
        return self.principal_due_by(day) + self.unpaid_interest

    @property
    def free_credit(self) -> int:
        return 0 if self.is_waiting else self.reckoning.credit

    def credit_used(self) -> Counter[date]:
        """What has met the debts of other accounts by itself, by day."""
        used = Counter[date]()
        for each in self._cash:
            if each.is_credit and each.is_outgoing:
                used[each.on] += each.yen
        return used

    def schedule_refunds(self) -> None:
        """A new credit is to be paid back with the next regular payment. The oldest is used first."""
        surplus = sum(yen for _, yen in self._refunds) - self.free_credit
        if surplus < 0:
            self._refunds.append((self.account.contract.next_payment_on(self.day), -surplus))
        while surplus > 0:
            due, yen = self._refunds.pop(0)
            self._refunds[:0] = [(due, yen - surplus)] if yen > surplus else []
            surplus -= yen

    def refunds(self) -> list[tuple[date, int]]:
        """What the payee has to pay back, by due date."""
        days = sorted({due for due, _ in self._refunds})
        return [(day, sum(yen for due, yen in self._refunds if due == day)) for day in days]
