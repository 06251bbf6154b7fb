"""When each form's charges are notified and paid, and what lateness costs."""

from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction
from typing import TYPE_CHECKING

from domain.basics.exact import Exact, truncate
from domain.basics.time import Month
from domain.settlement.calendar import DAY

if TYPE_CHECKING:
    from domain.settlement.contract import Contract


@dataclass(frozen=True, kw_only=True)
class PaymentRule:
    article: str
    interest_excludes_taxes: bool = False
    # Days of silence after which a 仕入明細書 counts as agreed.
    agreed_after_days: int | None = None
    # The operator's claims that it may set off against what it owes.
    set_off_charges: frozenset[str] = frozenset()

    def notice_due_on(self, contract: "Contract", month: Month, category: str) -> date | None:
        raise NotImplementedError

    def claim_due_on(self, notified_on: date) -> date | None:
        return None

    def due_on(self, contract: "Contract", month: Month, notified_on: date) -> date:
        """Assumes a claim in time."""
        raise NotImplementedError

    def next_payment_on(self, contract: "Contract", day: date) -> date:
        """When a recalculation's difference is settled: with the first regular payment that can still take it."""
        return self.due_on(contract, Month.of(day), day)

    def days_claimed_late(self, notified_on: date, claimed_on: date) -> int:
        limit = self.claim_due_on(notified_on)
        return max(0, (claimed_on - limit).days) if limit else 0

    def interest_rate(self, contract: "Contract") -> Fraction:
        return Fraction(1, 10)


@dataclass(frozen=True, kw_only=True)
class ClaimAfterNotice(PaymentRule):
    """The operator notifies, the payee claims within six days, and payment follows at that month's end."""

    claim_days: int = 6
    notice_months_after: dict[str, int] = field(default_factory=dict)

    def notice_due_on(self, contract: "Contract", month: Month, category: str) -> date:
        return month.shifted(self.notice_months_after.get(category, 2)).day(15)

    def claim_due_on(self, notified_on: date) -> date:
        return notified_on + self.claim_days * DAY

    def due_on(self, contract: "Contract", month: Month, notified_on: date) -> date:
        return contract.calendar.bank_day_on_or_before(Month.of(self.claim_due_on(notified_on)).last_day)


@dataclass(frozen=True, kw_only=True)
class InvoiceByThe15th(PaymentRule):
    """An invoice received by the 15th is due on the 22nd, and a later one ten days after receipt."""

    def notice_due_on(self, contract: "Contract", month: Month, category: str) -> date:
        return month.shifted(2 if month == contract.last_month else 1).day(15)

    def due_on(self, contract: "Contract", month: Month, notified_on: date) -> date:
        limit = self.notice_due_on(contract, month, "")
        due = limit.replace(day=22) if notified_on <= limit else notified_on + 10 * DAY
        return contract.calendar.bank_day_on_or_after(due)

    def next_payment_on(self, contract: "Contract", day: date) -> date:
        return contract.calendar.bank_day_on_or_after(Month.of(day).shifted(day.day > 15).day(22))


def late_interest(unpaid: Exact, rate: Fraction, days: int) -> int:
    """延滞利息, on 365 days also in a leap year."""
    return truncate(Fraction(unpaid) * rate * days / 365)
