"""What sets one form of the capacity market apart from another."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Annotated

from domain.basics.messages import Message
from domain.capacity.assessment import Requirement
from domain.capacity.payment import AfterAssessment
from domain.capacity.terms import CapacityTerms
from domain.dengen1p.forms import duty_faults
from domain.events.balancing import PriceRegistration, Pumping, Start
from domain.events.base import Event
from domain.settlement.amendments import CAP_AFTER_AMENDMENT
from domain.settlement.form import DAMAGES, Form, Readings, unknown_names
from domain.settlement.marks import MONTHLY, Within
from domain.settlement.payment import INTEREST_AFTER_REDUCTION
from domain.settlement.terms import Terms

_READINGS = {"late_dispatch": ("judged_until_close", "not_binding"), **CAP_AFTER_AMENDMENT, **INTEREST_AFTER_REDUCTION}


@dataclass(frozen=True, kw_only=True, eq=False)
class CapacityForm(Form):
    CHARGES = ("capacity", "penalty", "ending_damages")

    terms: type[Terms] = CapacityTerms
    readings: Readings = field(default_factory=_READINGS.copy)
    categories: tuple[str, ...] = ("capacity", "penalty", DAMAGES)
    idle_facts: tuple[type[Event], ...] = (Start, Pumping, PriceRegistration)

    payment: Annotated[AfterAssessment, MONTHLY]
    duty: Requirement
    # 年間上限額, as a share of the annual fee.
    annual_cap: Annotated[Fraction, Within(0, 100)]

    def own_faults(self) -> Iterator[Message]:
        yield from super().own_faults()
        yield from self.assumed(renews=False, rebates_once_a_year=False)
        yield from duty_faults(self.duty.service, self.duty.run_hours)
        yield from unknown_names("agreed_charges", self.agreed_charges, ["ending_damages"])
