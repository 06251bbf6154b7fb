"""The 電源Ⅰ´ forms: what sets one apart. Those that are built in lie beside this module, as TOML."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction

from domain.basics.messages import Message
from domain.dengen1p.aggregator_rebates import AggregatorDuty
from domain.dengen1p.generator_rebates import GeneratorDuty
from domain.dengen1p.service import Service
from domain.dengen1p.terms import AggregatorTerms, GeneratorTerms
from domain.events.balancing import PriceRegistration, Pumping, Start
from domain.events.base import Event
from domain.settlement.amendments import CAP_AFTER_AMENDMENT
from domain.settlement.form import DAMAGES, Form, Readings, unknown_names
from domain.settlement.payment import INTEREST_AFTER_REDUCTION
from domain.settlement.tax import BUSINESS_TAX_FORMULA
from domain.settlement.terms import Terms

_READINGS = {**CAP_AFTER_AMENDMENT, **INTEREST_AFTER_REDUCTION}
_GENERATOR_READINGS = {
    "threshold_order": ("test_first", "round_first"),
    "penalty_cap": ("per_unit", "per_contract"),
    "energy_netting": ("per_dispatch", "per_slot"),
    "energy_tax_base": ("net", "gross"),
    **_READINGS,
}
_AGGREGATOR_READINGS = {
    "short_notice": ("judged_later", "not_binding"),
    "outage_rebate_base": ("fee", "fee_with_tax"),
    **BUSINESS_TAX_FORMULA,
    **_READINGS,
}


def duty_faults(service: Service, run_hours: Fraction) -> Iterator[Message]:
    if not service.months:
        yield Message("form.no_season")
    if service.from_hour >= service.to_hour:
        yield Message("form.no_hours")
    if not run_hours or (2 * run_hours).denominator != 1:
        yield Message("form.bad_value", key="duty.run_hours", expected=Message("form.needs_half_hours"))


def _faults(form: "GeneratorForm | AggregatorForm") -> Iterator[Message]:
    yield from duty_faults(form.duty.service, form.duty.run_hours)
    yield from unknown_names("agreed_charges", form.agreed_charges, ["ending_damages"])


@dataclass(frozen=True, kw_only=True, eq=False)
class GeneratorForm(Form):
    CHARGES = ("capacity", "energy", "penalty", "ending_damages")

    terms: type[Terms] = GeneratorTerms
    readings: Readings = field(default_factory=_GENERATOR_READINGS.copy)
    categories: tuple[str, ...] = ("capacity", "energy", "penalty", DAMAGES)
    idle_facts: tuple[type[Event], ...] = (Start, Pumping)

    duty: GeneratorDuty

    def own_faults(self) -> Iterator[Message]:
        yield from super().own_faults()
        yield from self.assumed(renews=False, rebates_once_a_year=False)
        yield from _faults(self)


@dataclass(frozen=True, kw_only=True, eq=False)
class AggregatorForm(Form):
    CHARGES = ("capacity", "penalty", "ending_damages")

    terms: type[Terms] = AggregatorTerms
    readings: Readings = field(default_factory=_AGGREGATOR_READINGS.copy)
    categories: tuple[str, ...] = ("capacity", "penalty", DAMAGES)
    idle_facts: tuple[type[Event], ...] = (Start, Pumping, PriceRegistration)

    duty: AggregatorDuty

    def own_faults(self) -> Iterator[Message]:
        yield from super().own_faults()
        yield from self.assumed(renews=False, rebates_once_a_year=True)
        yield from _faults(self)
