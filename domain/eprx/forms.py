"""What sets one form of the 需給調整市場 apart from another."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction
from typing import Annotated

from domain.basics.messages import Message
from domain.basics.time import Month
from domain.eprx.events import PRODUCT_NAMES
from domain.eprx.terms import MarketTerms
from domain.events.balancing import Dispatch, Outage, Pumping, Start, StopPlan
from domain.events.base import Event
from domain.settlement.dated import Dated
from domain.settlement.form import DAMAGES, Form, Readings, unknown_names
from domain.settlement.marks import MONTHLY, SHARE, AnyKey, Within
from domain.settlement.payment import INTEREST_AFTER_REDUCTION
from domain.settlement.terms import Terms

_READINGS = {
    "late_first_registration": ("void", "counts_as_change"),
    "business_tax_scope": ("all_lines", "listed"),
    **INTEREST_AFTER_REDUCTION,
}
Multiplier = Annotated[Fraction, Within(0, 100)]


@dataclass(frozen=True, kw_only=True)
class Penalties:
    # Of assessment Ⅰ, and its two lower ones.
    multiplier: Multiplier
    grid_multiplier: Multiplier
    test_multiplier: Multiplier
    # Of assessment Ⅱ.
    unfollowed_multiplier: Multiplier
    tolerance: Annotated[Fraction, SHARE]
    failures_to_stop: Annotated[int, Within(1, 10_000)]


@dataclass(frozen=True, kw_only=True, eq=False)
class MarketForm(Form):
    CHARGES = ("delta_kw", "up_energy", "down_energy", "penalty", "fee", "spare", "ending_damages")

    terms: type[Terms] = MarketTerms
    readings: Readings = field(default_factory=_READINGS.copy)
    categories: tuple[str, ...] = ("operator_pays", "penalty", "provider_pays", "fee", DAMAGES)
    idle_facts: tuple[type[Event], ...] = (Dispatch, Outage, StopPlan, Start, Pumping)

    # Yen a kW and slot. A product that is not listed has no cap.
    price_caps: Annotated[Mapping[str, Dated[Fraction]], AnyKey]
    fee: Dated[Fraction]
    penalties: Annotated[Penalties, MONTHLY]
    price_change_minutes: Annotated[int, Within(0, 14 * 24 * 60)]

    def fee_on(self, day: date) -> Fraction | None:
        """Each fiscal year sets its own (art. 66.2), so a dated fee does not run on into the next."""
        april = date(Month.of(day).fiscal_year, 4, 1)
        return Dated(tuple(step for step in self.fee.steps if step[0] >= april or step[0] == date.min)).on(day)

    def faults(self, terms: Terms) -> Iterator[Message]:
        yield from super().faults(terms)
        year = terms.fiscal_year or self.fiscal_year
        if self.fee_on(date(year + 1, 3, 31)) is None:
            yield Message("terms.no_fee", year=year, form=self.name)

    def own_faults(self) -> Iterator[Message]:
        yield from super().own_faults()
        yield from self.assumed(renews=False, rebates_once_a_year=False)
        yield from unknown_names("price_caps", self.price_caps, PRODUCT_NAMES)
        yield from unknown_names("agreed_charges", self.agreed_charges, ["spare", "ending_damages"])
