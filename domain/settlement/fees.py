"""Monthly fees from an annual one."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from domain.basics.exact import truncate
from domain.basics.messages import verbatim
from domain.basics.time import Month
from domain.basics.workings import Working, formula
from domain.settlement.amendments import Listing
from domain.settlement.contract import Contract
from domain.settlement.terms import Unit


class Fee(NamedTuple):
    """A unit's fee under one listing. `agreed` is the monthly fee, where the terms state one."""

    annual: int
    agreed: int | None
    listing: Listing[Unit]

    def of(self, month: Month) -> tuple[int, str]:
        """Eleven equal months, and the rest in March, whatever was paid before."""
        usual = self.annual // 12 if self.agreed is None else self.agreed
        if month.number == 3:
            return self.annual - 11 * usual, formula("({} − 11 × {})", self.annual, usual)
        return usual, formula("⌊{} / 12⌋", self.annual) if self.agreed is None else formula("{}", usual)


def fee_by_days(month: Month, fees: Sequence[Fee]) -> tuple[int, str]:
    """Each fee for its own days of the month."""
    if len(fees) == 1 and fees[0].listing.days == month.day_count:
        return fees[0].of(month)
    yen_days = sum(fee.of(month)[0] * fee.listing.days for fee in fees)
    written = " + ".join(f"{fee.of(month)[1]} × {fee.listing.days}" for fee in fees)
    bracketed = f"({written})" if len(fees) > 1 else written
    return truncate(Fraction(yen_days, month.day_count)), f"⌊{bracketed} / {month.day_count}⌋"


def monthly_fee(contract: Contract, unit: str, month: Month, fees: Sequence[Fee], rule: str) -> Working:
    """`fees` are those of the month's days that count."""
    yen, written = fee_by_days(month, fees)
    sources = [fee.listing.period.source for fee in fees]
    if (ending := contract.ending_of(unit)) and Month.of(ending.event.ended_on) == month:
        sources.append(ending.source)
    return Working(verbatim(unit), yen, contract.article(rule), written, sources, unit=unit)
