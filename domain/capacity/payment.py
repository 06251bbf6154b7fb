"""When a month of the capacity market is paid."""

from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction
from typing import Self

from domain.basics.time import Month
from domain.capacity.terms import PaymentTerms
from domain.settlement.calendar import Calendar
from domain.settlement.payment import AsAgreed, MonthsLater


@dataclass(frozen=True, kw_only=True)
class AfterAssessment(AsAgreed):
    """A month waits for its assessment. A re-issue's difference does not, and is due at a month's last bank day."""

    reissue_months_after: MonthsLater

    def next_payment_on(self, calendar: Calendar, day: date) -> date:
        return calendar.bank_day_on_or_before(Month.of(day).shifted(self.reissue_months_after).last_day)

    def as_agreed(self, terms: PaymentTerms) -> Self:
        return replace(
            self,
            months_after=self.months_after if terms.months_after is None else terms.months_after,
            day=terms.day or self.day,
            interest_rate=self.interest_rate if terms.interest_rate is None else Fraction(terms.interest_rate),
        )
