"""The wholesale form: its tender. The year that is built in lies beside this module, as TOML."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Annotated

from domain.basics.messages import Message
from domain.events.base import Event
from domain.events.series import Schedule, Undelivered
from domain.settlement.form import DAMAGES, Form, Readings, in_order, unknown_names
from domain.settlement.marks import Key
from domain.settlement.payment import INTEREST_AFTER_REDUCTION, AsAgreed
from domain.settlement.terms import Terms
from domain.wholesale.events import CertificateAward, CertificateDelivery, Fixing
from domain.wholesale.products import Tender
from domain.wholesale.terms import WholesaleTerms, terms_faults

_READINGS = {
    "mean_price_rounding": ("sen", "none"),
    "damages_taxable": ("false", "true"),
    "annual_exclusion": ("same_kind", "both"),
    "annual_excess_price": ("first_month", "each_month"),
    **INTEREST_AFTER_REDUCTION,
}
_AUCTION_READINGS = {"low_utilisation_basis": ("bid_kw", "peak_kw"), "freed_volume": ("passed_on", "unsold")}
_COSTS = "management_fee", "tracking_fee", "ending_damages"


@dataclass(frozen=True, kw_only=True, eq=False)
class WholesaleForm(Form):
    CHARGES = (
        "basic",
        "energy",
        "fuel_adjustment",
        "market_adjustment",
        "excess_energy",
        "management_fee",
        "tracking_fee",
        "certificates",
        "non_delivery",
        "non_take",
        "monthly_excess",
        "monthly_shortfall",
        "annual_excess",
        "annual_shortfall",
        "termination",
        "non_conclusion",
        "certificate_non_delivery",
        "certificate_non_take",
        "certificate_non_conclusion",
        "ending_damages",
    )

    terms: type[Terms] = WholesaleTerms
    readings: Readings = field(default_factory=_READINGS.copy)
    categories: tuple[str, ...] = ("supply", DAMAGES)
    supplier: str = "seller"
    customer: str = "buyer"

    tender: Annotated[Tender, Key("products")]
    auction_readings: Readings = field(default_factory=_AUCTION_READINGS.copy)

    @property
    def fact_kinds(self) -> set[type[Event]]:
        return super().fact_kinds | {Schedule, Undelivered, Fixing, CertificateAward, CertificateDelivery}

    def faults(self, terms: Terms) -> Iterator[Message]:
        assert isinstance(terms, WholesaleTerms)
        yield from super().faults(terms)
        yield from terms_faults(self.tender, terms, terms.fiscal_year or self.fiscal_year)

    def own_faults(self) -> Iterator[Message]:
        yield from super().own_faults()
        yield from self.assumed(renews=False, rebates_once_a_year=False)
        yield from unknown_names("agreed_charges", self.agreed_charges, _COSTS)
        if not isinstance(self.payment, AsAgreed):
            yield Message("form.assumed", key="payment.kind", value=f'"{AsAgreed.KIND}"')
        tender = self.tender
        yield from in_order("products.alpha_monthly", *tender.alpha_monthly)
        yield from in_order("products.alpha_annual", *tender.alpha_annual)
        for product, pattern in tender.buyer_patterns.items():
            yield from in_order(f"products.buyer_patterns.{product}.utilisation", *pattern.utilisation)
        # A contract's `formula` is one of the fuel formulas, so any other would never apply.
        yield from unknown_names("market", map(str, tender.market), [str(each) for each in tender.fuel])
