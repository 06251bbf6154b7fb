"""When each form's charges are notified and paid, and what lateness costs."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction
from typing import Annotated, ClassVar

from domain.basics.exact import Exact, truncate
from domain.basics.time import Month
from domain.settlement.calendar import DAY, Calendar
from domain.settlement.marks import (
    SHARE,
    UNDATED,
    AnyKey,
    Within,
)

# It moves no statement, so it is set like any reading but never priced beside them.
INTEREST_AFTER_REDUCTION = {"interest_after_reduction": ("on_corrected", "as_billed")}

Days = Annotated[int, Within(0, 366)]
MonthsLater = Annotated[int, Within(0, 12)]
# One that every month has.
DayOfMonth = Annotated[int, Within(1, 28)]


@dataclass(frozen=True, kw_only=True)
class PaymentRule(ABC):
    """`is_last` says that the month is the contract's last. A form chooses a subclass by its `KIND`."""

    KIND: ClassVar[str]

    article: str
    interest_rate: Annotated[Fraction, SHARE] = Fraction(1, 10)
    interest_excludes_taxes: bool = False
    # Days of silence after which a 仕入明細書 counts as agreed.
    agreed_after_days: Annotated[int | None, Within(1, 366)] = None
    # The operator's claims that it may set off against what it owes.
    set_off_charges: Annotated[frozenset[str], UNDATED] = frozenset()

    @property
    def categories_named(self) -> Collection[str]:
        return ()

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
    """The operator notifies, the payee claims within some days, and payment follows at that month's end."""

    KIND = "claim_after_notice"

    claim_days: Days = 6
    notice_day: DayOfMonth = 15
    notice_months: MonthsLater = 2
    # For the categories that are notified at another time.
    notice_months_after: Annotated[Mapping[str, MonthsLater], AnyKey] = field(default_factory=dict)

    @property
    def categories_named(self) -> Collection[str]:
        return self.notice_months_after

    def notice_due_on(self, month: Month, category: str, is_last: bool) -> date:
        return month.shifted(self.notice_months_after.get(category, self.notice_months)).day(self.notice_day)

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
    """An invoice received by `invoice_day` is due on `due_day`, and a later one `late_days` after receipt."""

    KIND = "invoice_by_day"

    invoice_day: DayOfMonth = 15
    due_day: DayOfMonth = 22
    late_days: Days = 10
    months_after: MonthsLater = 1
    last_months_after: MonthsLater = 2

    def notice_due_on(self, month: Month, category: str, is_last: bool) -> date:
        return month.shifted(self.last_months_after if is_last else self.months_after).day(self.invoice_day)

    def due_on(self, calendar: Calendar, month: Month, notified_on: date, is_last: bool) -> date:
        limit = self.notice_due_on(month, "", is_last)
        due = self._due_after(Month.of(limit)) if notified_on <= limit else notified_on + self.late_days * DAY
        return calendar.bank_day_on_or_after(due)

    def next_payment_on(self, calendar: Calendar, day: date) -> date:
        return calendar.bank_day_on_or_after(self._due_after(Month.of(day).shifted(day.day > self.invoice_day)))

    def _due_after(self, invoiced_in: Month) -> date:
        return invoiced_in.shifted(self.due_day < self.invoice_day).day(self.due_day)


@dataclass(frozen=True, kw_only=True)
class AsAgreed(PaymentRule):
    """The due date and interest are terms of each contract. Without a `day`, it is the month's last bank day."""

    KIND = "as_agreed"

    months_after: MonthsLater = 1
    day: DayOfMonth | None = None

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
