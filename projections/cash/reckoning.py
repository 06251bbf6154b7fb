"""Runs one account's movements in order: what is unpaid by due date, and the interest that it bears."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date
from fractions import Fraction

from domain.settlement.payment import late_interest
from projections.cash.movements import Movement


class Reckoning:
    """At the end of `day`. `shares` gives, from each day on, the part of the debt that bears interest."""

    def __init__(
        self, movements: Iterable[Movement], shares: Mapping[date, Fraction], rate: Fraction, day: date
    ) -> None:
        self.unpaid: defaultdict[date, int] = defaultdict(int)
        self.unpaid_interest = self.credit = 0
        # With the interest that was charged, and each waiver cut to what there was to waive.
        self.movements: list[Movement] = []
        self._shares, self._rate = shares, rate
        self._yen_days, self._since = Fraction(0), date.min
        self._waivable = self._written_off = 0
        for movement in sorted(movements, key=lambda each: each.order):
            self._run_to(movement.on)
            if movement.is_cash or movement.kind in ("waived", "written_off"):
                self._charge_interest()
            self._apply(movement)
        self._run_to(day)
        self._charge_interest()

    @property
    def principal(self) -> int:
        return sum(self.unpaid.values()) - self.credit

    @property
    def waivable(self) -> int:
        """Interest that a payment has absorbed can be given up too, as long as as much is still owed."""
        return max(0, min(self._waivable, self.principal + self.unpaid_interest))

    def _run_to(self, day: date) -> None:
        """Interest runs from the day after the due date through the day of payment."""
        if yen_days := sum(yen * max(0, (day - max(due, self._since)).days) for due, yen in self.unpaid.items()):
            self._yen_days += yen_days * self._shares[max(since for since in self._shares if since <= self._since)]
        self._since = day

    def _charge_interest(self) -> None:
        if self._yen_days and (yen := late_interest(self._yen_days, self._rate, 1)):
            self.unpaid_interest += yen
            self._waivable += yen
            self.movements.append(Movement(self._since, "interest", yen, ""))
            # A reduction can leave a credit while interest is still running.
            self.credit = self._pay_interest(self.credit)
        self._yen_days = Fraction(0)

    def _apply(self, movement: Movement) -> None:
        if movement.kind == "waived":
            # It still holds where a later reduction shows that the cash had covered the interest.
            movement = replace(movement, yen=max(movement.yen, -self._waivable))
            self._waivable += movement.yen
        elif movement.kind == "written_off":
            movement = replace(movement, yen=max(movement.yen, -max(0, self.principal + self.unpaid_interest)))
            self._written_off -= movement.yen
        self.movements.append(movement)
        if movement.yen > 0:
            covered = min(self.credit, movement.yen)
            self.credit -= covered
            self.unpaid[movement.due or movement.on] += movement.yen - covered
            return
        left = -movement.yen
        if movement.kind == "waived" or (movement.is_cash and not movement.principal_first):
            left = self._pay_interest(left)
        # Cash goes to the oldest debt. A lower re-issue or a carry takes back the newest.
        for due in sorted(self.unpaid, reverse=movement.kind in ("billed", "carried") and not movement.is_cash):
            taken = min(left, self.unpaid[due])
            self.unpaid[due] -= taken
            left -= taken
        if movement.kind == "billed" and (unpaid := min(left, self._written_off)):
            # What was written off was never paid, so a reduction does not pay it back.
            self.movements.append(Movement(movement.on, "written_off", unpaid, movement.reference))
            self._written_off, left = self._written_off - unpaid, left - unpaid
        self.credit += self._pay_interest(left)

    def _pay_interest(self, yen: int) -> int:
        taken = min(yen, self.unpaid_interest)
        self.unpaid_interest -= taken
        return yen - taken
