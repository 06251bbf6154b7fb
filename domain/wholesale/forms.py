"""The wholesale form: its tender, and the year that is built in."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction as F

from domain.basics.messages import Message
from domain.events.base import Event
from domain.events.series import Schedule, Undelivered
from domain.settlement.form import DAMAGES, Form, Readings
from domain.settlement.payment import INTEREST_AFTER_REDUCTION, AsAgreed
from domain.settlement.terms import Terms
from domain.wholesale.adjustments import FuelFormula, MarketFormula
from domain.wholesale.events import CertificateAward, CertificateDelivery, Fixing
from domain.wholesale.products import BuyerPattern, Tender
from domain.wholesale.terms import WholesaleTerms, terms_faults


@dataclass(frozen=True, kw_only=True, eq=False)
class WholesaleForm(Form):
    tender: Tender
    auction_readings: Readings

    @property
    def fact_kinds(self) -> set[type[Event]]:
        return super().fact_kinds | {Schedule, Undelivered, Fixing, CertificateAward, CertificateDelivery}

    def faults(self, terms: Terms) -> Iterator[Message]:
        assert isinstance(terms, WholesaleTerms)
        yield from super().faults(terms)
        yield from terms_faults(self.tender, terms, terms.fiscal_year or self.fiscal_year)


CHUGOKU_WHOLESALE = WholesaleForm(
    name="chugoku-wholesale-2025",
    title="中国電力 電力卸販売に係る募集要項（単年卸）2025年度",
    fiscal_year=2025,
    terms=WholesaleTerms,
    readings={
        "mean_price_rounding": ("sen", "none"),
        "damages_taxable": ("false", "true"),
        "annual_exclusion": ("same_kind", "both"),
        "annual_excess_price": ("first_month", "each_month"),
        **INTEREST_AFTER_REDUCTION,
    },
    auction_readings={"low_utilisation_basis": ("bid_kw", "peak_kw"), "freed_volume": ("passed_on", "unsold")},
    categories=("supply", DAMAGES),
    supplier="seller",
    customer="buyer",
    agreed_charges=frozenset({"management_fee", "tracking_fee", "ending_damages"}),
    demand_days=None,
    may_lapse=True,
    default_article="§10",
    articles={
        "basic": "§2",
        "energy": "§2",
        "fuel_adjustment": "appendix",
        "market_adjustment": "appendix",
        "certificates": "§2(2)",
        "management_fee": "§2",
        "tracking_fee": "§2(2)",
        # The tender says nothing on either: they are ours.
        "consumption_tax": "",
        "rounding": "",
    },
    payment=AsAgreed(article="§10"),
    tender=Tender(
        trade_unit_kw={
            **dict.fromkeys(("base", "middle", "notice_alpha", "notice_beta"), 100),
            **dict.fromkeys(("shaped_seller", "shaped_buyer_1", "shaped_buyer_2"), 2000),
            "base_market": 1000,
        },
        closed_days=frozenset({(1, 2), (1, 3), (1, 4), (5, 1), (5, 2), (12, 30), (12, 31)}),
        least_window_hours=6,
        buyer_patterns={
            "shaped_buyer_1": BuyerPattern(F("1.56"), F("0.16"), (F("0.3"), F("0.4"))),
            "shaped_buyer_2": BuyerPattern(F("1.60"), F("0.25"), (F("0.3"), F("0.6"))),
        },
        peak_months=frozenset({7, 8, 9, 12, 1, 2}),
        pattern_step_kwh=50,
        alpha_monthly=(F("0.3"), F("0.6")),
        alpha_annual=(F("0.4"), F("0.5")),
        beta_least_kw_share=F("0.6"),
        beta_least_utilisation=F("0.5"),
        fixing_kw=range(5000, 10001, 1000),
        most_fixings=2,
        fuel={
            1: FuelFormula(F("0.0406"), F("0.0982"), F("1.2015"), 41_900, F("0.154")),
            2: FuelFormula(F("0.0616"), F("0.1462"), F("1.0700"), 45_000, F("0.191")),
        },
        market={1: MarketFormula(F("0.4861"), F("0.5139"), F("9.45"), F("0.230"))},
        area="chugoku",
        emergency_share=F("0.03"),
        termination_share=F(5, 12),
        non_conclusion_share=F(3, 12),
        confirmation_days=7,
    ),
)
