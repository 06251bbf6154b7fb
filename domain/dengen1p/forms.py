"""The 電源Ⅰ´ forms: what sets one apart, and those that are built in."""

from dataclasses import dataclass
from fractions import Fraction as F

from domain.dengen1p.aggregator_rebates import AggregatorDuty
from domain.dengen1p.generator_rebates import GeneratorDuty
from domain.dengen1p.service import Service
from domain.dengen1p.terms import AggregatorTerms, GeneratorTerms
from domain.events.balancing import PriceRegistration, Pumping, Start
from domain.settlement.amendments import CAP_AFTER_AMENDMENT
from domain.settlement.form import DAMAGES, Form
from domain.settlement.payment import INTEREST_AFTER_REDUCTION, ClaimAfterNotice, InvoiceByThe15th
from domain.settlement.tax import BUSINESS_TAX_FORMULA


@dataclass(frozen=True, kw_only=True, eq=False)
class GeneratorForm(Form):
    duty: GeneratorDuty


@dataclass(frozen=True, kw_only=True, eq=False)
class AggregatorForm(Form):
    duty: AggregatorDuty


KANSAI_DENGEN1P = GeneratorForm(
    name="kansai-dengen1p-2021",
    title="関西電力送配電 電源Ⅰ´厳気象対応調整力契約書（2021年度）",
    fiscal_year=2021,
    terms=GeneratorTerms,
    readings={
        "threshold_order": ("test_first", "round_first"),
        "penalty_cap": ("per_unit", "per_contract"),
        "energy_netting": ("per_dispatch", "per_slot"),
        "energy_tax_base": ("net", "gross"),
        **CAP_AFTER_AMENDMENT,
        **INTEREST_AFTER_REDUCTION,
    },
    categories=("capacity", "energy", "penalty", DAMAGES),
    idle_facts=(Start, Pumping),
    names={"capacity": "厳気象対応調整力契約電力料金", "energy": "厳気象対応調整力料金"},
    document_kinds={"penalty": "return_invoice"},
    articles={
        "dispatch": "8",
        "adjustment": "14",
        "capacity": "16",
        "shortfall": "17",
        "outage": "18",
        "penalty": "19",
        "cap": "19.2",
        "energy": "20",
        "prices": "21",
        "ending_damages": "26",
        "business_tax": "30.2",
        "consumption_tax": "31",
        "rounding": "32(2)",
    },
    payment=ClaimAfterNotice(
        article="22", notice_months_after={"capacity": 1}, set_off_charges=frozenset({"penalty", "energy"})
    ),
    duty=GeneratorDuty(
        service=Service(frozenset({7, 8, 9, 12, 1, 2}), frozenset({(12, 29), (12, 30), (12, 31), (1, 3)}), 9, 20),
        notice_hours=3,
        run_hours=3,
        dispatch_limit=12,
        tolerance=F("0.1"),
        multiplier=F("1.5"),
    ),
)


HOKKAIDO_DENGEN1P = AggregatorForm(
    name="hokkaido-dengen1p-2020",
    title="北海道電力 2020年度 電源Ⅰ´厳気象対応調整力（kW）の提供に関する契約書（DR用）",
    fiscal_year=2020,
    terms=AggregatorTerms,
    readings={
        "short_notice": ("judged_later", "not_binding"),
        "outage_rebate_base": ("fee", "fee_with_tax"),
        **BUSINESS_TAX_FORMULA,
        **CAP_AFTER_AMENDMENT,
        **INTEREST_AFTER_REDUCTION,
    },
    categories=("capacity", "penalty", DAMAGES),
    document_kinds={"penalty": "return_invoice"},
    idle_facts=(Start, Pumping, PriceRegistration),
    demand_days=10,
    rebates_once_a_year=True,
    articles={
        "dispatch": "7",
        "adjustment": "10",
        "capacity": "9",
        "shortfall": "10",
        "outage": "11",
        "penalty": "12.3",
        "cap": "12.3",
        "ending_damages": "16",
        "business_tax": "20",
        "consumption_tax": "20",
        "rounding": "21",
    },
    payment=InvoiceByThe15th(article="12"),
    duty=AggregatorDuty(
        service=Service(frozenset({12, 1, 2}), frozenset({(12, 30), (12, 31), (1, 2), (1, 3)}), 0, 24),
        notice_hours=3,
        run_hours=3,
        least_dispatches=6,
        credit_floor=F("0.9"),
        multiplier=F("1.5"),
    ),
)
