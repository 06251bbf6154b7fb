"""The 需給調整市場 form."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from domain.basics.messages import Message
from domain.basics.time import Month
from domain.eprx.terms import MarketTerms
from domain.events.balancing import Dispatch, Outage, Pumping, Start, StopPlan
from domain.settlement.dated import Dated
from domain.settlement.form import DAMAGES, Form
from domain.settlement.payment import INTEREST_AFTER_REDUCTION, ClaimAfterNotice
from domain.settlement.tax import BUSINESS_TAX_FORMULA
from domain.settlement.terms import Terms


@dataclass(frozen=True, kw_only=True)
class Penalties:
    # Of assessment Ⅰ, and its two lower ones.
    multiplier: Fraction
    grid_multiplier: Fraction
    test_multiplier: Fraction
    # Of assessment Ⅱ.
    unfollowed_multiplier: Fraction
    tolerance: Fraction
    # So many failures of assessment Ⅱ in a month can stop a product's trading.
    failures_to_stop: int


@dataclass(frozen=True, kw_only=True, eq=False)
class MarketForm(Form):
    # Yen a kW and slot. A product that is not listed has no cap.
    price_caps: Mapping[str, Dated[Fraction]]
    fee: Dated[Fraction]
    penalties: Penalties
    price_change_minutes: int

    def fee_on(self, day: date) -> Fraction | None:
        """Each fiscal year sets its own (art. 66.2), so last year's does not run on."""
        year = Month.of(day).fiscal_year
        return Dated(tuple(step for step in self.fee.steps if Month.of(step[0]).fiscal_year == year)).on(day)

    def faults(self, terms: Terms) -> Iterator[Message]:
        yield from super().faults(terms)
        year = terms.fiscal_year or self.fiscal_year
        if self.fee_on(date(year + 1, 3, 31)) is None:
            yield Message("terms.no_fee", year=year, form=self.name)


def _dated(*steps: tuple[str, str]) -> Dated[Fraction]:
    return Dated(tuple((date.fromisoformat(day), Fraction(value)) for day, value in steps))


_FAST = _dated(("2024-04-01", "19.51"), ("2026-03-14", "15"), ("2026-09-01", "10"))
_SLOW = _dated(("2024-04-01", "7.21"))

EPRX_MARKET = MarketForm(
    name="eprx-market-2026",
    title="電力需給調整力取引所 取引規程（需給調整市場）第18版",
    fiscal_year=2026,
    terms=MarketTerms,
    readings={
        "late_first_registration": ("void", "counts_as_change"),
        "business_tax_scope": ("all_lines", "listed"),
        **BUSINESS_TAX_FORMULA,
        **INTEREST_AFTER_REDUCTION,
    },
    categories=("operator_pays", "penalty", "provider_pays", "fee", DAMAGES),
    document_kinds={"operator_pays": "self_billed_invoice", "penalty": "return_invoice"},
    agreed_charges=frozenset({"spare", "ending_damages"}),
    idle_facts=(Dispatch, Outage, StopPlan, Start, Pumping),
    paid_as_one_sum=True,
    demand_days=None,
    articles={
        "delta_kw": "46(1)",
        "price_cap": "44.3, 46(1)",
        "assessment_1": "39(1), 40.1(1)",
        "assessment_2": "39(2), 40.1(2)",
        "penalty": "40, 46(3)",
        "failures": "41.2",
        "adjustment": "43",
        "unsettled": "43.3",
        "prices": "18",
        "up_energy": "46(2)",
        "down_energy": "46(2)",
        "fee": "46(4), 66",
        "spare": "49.2",
        "business_tax": "48.2",
        "consumption_tax": "49.3",
        "rounding": "50",
    },
    payment=ClaimAfterNotice(article="51", interest_excludes_taxes=True, agreed_after_days=5),
    price_caps={"composite": _FAST, "primary": _FAST, "secondary_1": _FAST, "secondary_2": _SLOW, "tertiary_1": _SLOW},
    fee=_dated(("2024-04-01", "0.01"), ("2025-04-01", "0.03"), ("2026-04-01", "0.06")),
    penalties=Penalties(
        multiplier=Fraction(3, 2),
        grid_multiplier=Fraction(1),
        test_multiplier=Fraction(1),
        unfollowed_multiplier=Fraction(1),
        tolerance=Fraction(1, 10),
        failures_to_stop=3,
    ),
    price_change_minutes=60,
)
