"""The 電源Ⅱ forms: what sets one apart. Those that are built in lie beside this module, as TOML."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Annotated, Literal

from domain.basics.messages import Message
from domain.dengen2.terms import Dengen2Terms
from domain.events.balancing import Outage, StopPlan
from domain.events.base import Event
from domain.settlement.form import DAMAGES, Form, Readings, unknown_names
from domain.settlement.marks import (
    MONTHLY,
    UNDATED,
)
from domain.settlement.payment import INTEREST_AFTER_REDUCTION, DayOfMonth, MonthsLater
from domain.settlement.tax import BUSINESS_TAX_FORMULA
from domain.settlement.terms import Terms

_READINGS = {
    "late_first_registration": ("void", "counts_as_change"),
    "emergency_energy": ("above_threshold", "within_adjustment"),
    "start_netting": ("per_contract", "per_unit"),
    "business_tax_scope": ("all_lines", "listed"),
    **INTEREST_AFTER_REDUCTION,
    "pumping_basis": ("all_pumped", "beyond_plan"),
    **BUSINESS_TAX_FORMULA,
}
_COSTS = "condenser", "black_start_run", "market", "ending_damages"


@dataclass(frozen=True, kw_only=True, eq=False)
class Dengen2Form(Form):
    CHARGES = (
        "up_energy",
        "down_energy",
        "start_up",
        "pumping",
        "black_start",
        "black_start_run",
        "condenser",
        "market",
        "ending_damages",
    )

    terms: type[Terms] = Dengen2Terms
    readings: Readings = field(default_factory=_READINGS.copy)
    categories: tuple[str, ...] = ("operator_pays", "provider_pays", DAMAGES)
    idle_facts: tuple[type[Event], ...] = (Outage, StopPlan)

    has_dr: bool
    has_dengen1_only: bool
    emergency_modes: Annotated[frozenset[Literal["op", "peak"]], UNDATED]
    # Whether emergency energy joins the down amount where the adjustment is negative.
    emergency_follows_adjustment: bool
    # Whether a negative price is netted over the month, rather than put on the other payer's document.
    nets_negative_prices: bool
    pumping_against_plan: bool
    # Quantities are notified this many months later, on this day (None: the last).
    quantities_due: Annotated[tuple[MonthsLater, DayOfMonth | None], MONTHLY]

    def faults(self, terms: Terms) -> Iterator[Message]:
        assert isinstance(terms, Dengen2Terms)
        yield from super().faults(terms)
        for unit in terms.units:
            if unit.kind == "dr" and not self.has_dr:
                yield Message("terms.not_in_form", unit=unit.id, key='kind = "dr"', form=self.name)
            if unit.dengen1_only and not self.has_dengen1_only:
                yield Message("terms.not_in_form", unit=unit.id, key="dengen1_only", form=self.name)

    def own_faults(self) -> Iterator[Message]:
        yield from super().own_faults()
        yield from self.assumed(rebates_once_a_year=False)
        yield from unknown_names("agreed_charges", self.agreed_charges, _COSTS)
        if self.pumping_against_plan and "pumping_basis" not in self.readings:
            yield Message("form.needs_reading", key="pumping_against_plan", reading='pumping_basis = "all_pumped"')
