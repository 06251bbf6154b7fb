"""When each form's charges are notified and paid, and what lateness costs."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction

from domain.basics.exact import Exact, truncate
from domain.basics.time import Month
from domain.settlement.calendar import DAY, Calendar

# It moves no statement, so it is set like any reading but never priced beside them.
INTEREST_AFTER_REDUCTION = {"interest_after_reduction": ("on_corrected", "as_billed")}


@dataclass(frozen=True, kw_only=True)
class PaymentRule(ABC):
    """`is_last` says that the month is the contract's last."""

    article: str
    interest_rate: Fraction = Fraction(1, 10)
    interest_excludes_taxes: bool = False
    # Days of silence after which a 仕入明細書 counts as agreed.
    agreed_after_days: int | None = None
    # The operator's claims that it may set off against what it owes.
    set_off_charges: frozenset[str] = frozenset()

    def notice_due_on(self, month: Month, category: str, is_last: bool) -> date | None:
        return None

    def claim_due_on(self, notified_on: date) -> date | None:
        return None

    @abstractmethod
    def due_on(self, calendar: Calendar, month: Month, notified_on: date, is_last: bool) -> date:
        """Assumes a claim in time."""

    @abstractmethod
    def next_payment_on(self, calendar: Calendar, day: date) -> date:
        """When a recalculation's difference is settled: with the first regular payment that can still take it."""

    def due_after_claim(self, calendar: Calendar, due: date, notified_on: date, claimed_on: date) -> date:
        """`due` is what it would be with no claim recorded."""
        return due


@dataclass(frozen=True, kw_only=True)
class ClaimAfterNotice(PaymentRule):
    """The operator notifies, the payee claims within six days, and payment follows at that month's end."""

    claim_days: int = 6
    notice_months_after: dict[str, int] = field(default_factory=dict)

    def notice_due_on(self, month: Month, category: str, is_last: bool) -> date:
        return month.shifted(self.notice_months_after.get(category, 2)).day(15)

    def claim_due_on(self, notified_on: date) -> date:
        return notified_on + self.claim_days * DAY

    def due_on(self, calendar: Calendar, month: Month, notified_on: date, is_last: bool) -> date:
        return self.next_payment_on(calendar, notified_on)

    def next_payment_on(self, calendar: Calendar, day: date) -> date:
        return calendar.bank_day_on_or_before(Month.of(self.claim_due_on(day)).last_day)

    def due_after_claim(self, calendar: Calendar, due: date, notified_on: date, claimed_on: date) -> date:
        """同月末日 is the end of the claim's month. A late claim moves the date by as many days."""
        if (late := claimed_on - self.claim_due_on(notified_on)).days > 0:
            return due + late
        return calendar.bank_day_on_or_before(Month.of(claimed_on).last_day)


@dataclass(frozen=True, kw_only=True)
class InvoiceByThe15th(PaymentRule):
    """An invoice received by the 15th is due on the 22nd, and a later one ten days after receipt."""

    def notice_due_on(self, month: Month, category: str, is_last: bool) -> date:
        return month.shifted(2 if is_last else 1).day(15)

    def due_on(self, calendar: Calendar, month: Month, notified_on: date, is_last: bool) -> date:
        limit = self.notice_due_on(month, "", is_last)
        due = limit.replace(day=22) if notified_on <= limit else notified_on + 10 * DAY
        return calendar.bank_day_on_or_after(due)

    def next_payment_on(self, calendar: Calendar, day: date) -> date:
        return calendar.bank_day_on_or_after(Month.of(day).shifted(day.day > 15).day(22))


@dataclass(frozen=True, kw_only=True)
class AsAgreed(PaymentRule):
    """The due date and interest are terms of each contract. Without a `day`, it is the month's last bank day."""

    months_after: int = 1
    day: int | None = None

    def due_on(self, calendar: Calendar, month: Month, notified_on: date, is_last: bool) -> date:
        later = month.shifted(self.months_after)
        return calendar.bank_day_on_or_before(later.day(self.day) if self.day else later.last_day)

    def next_payment_on(self, calendar: Calendar, day: date) -> date:
        month = Month.of(day).shifted(-self.months_after)
        while (due := self.due_on(calendar, month, day, False)) <= day:
            month = month.shifted(1)
        return due


def late_interest(unpaid: Exact, rate: Fraction, days: int) -> int:
    """延滞利息, on 365 days also in a leap year."""
    return truncate(Fraction(unpaid) * rate * days / 365)
