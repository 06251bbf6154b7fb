"""The capacity market's form, and the one that is built in."""

from dataclasses import dataclass
from fractions import Fraction as F

from domain.capacity.assessment import Requirement
from domain.capacity.payment import AfterAssessment
from domain.capacity.terms import CapacityTerms
from domain.dengen1p.service import Service
from domain.events.balancing import PriceRegistration, Pumping, Start
from domain.settlement.amendments import CAP_AFTER_AMENDMENT
from domain.settlement.form import DAMAGES, Form
from domain.settlement.payment import INTEREST_AFTER_REDUCTION


@dataclass(frozen=True, kw_only=True, eq=False)
class CapacityForm(Form):
    payment: AfterAssessment
    requirement: Requirement
    # 年間上限額, as a share of the annual fee.
    annual_cap: F


OCCTO_CAPACITY = CapacityForm(
    name="occto-capacity-2026",
    title="容量市場 メインオークション募集要綱（対象実需給年度：2026年度）第7章 発動指令電源",
    fiscal_year=2026,
    terms=CapacityTerms,
    readings={
        "late_dispatch": ("judged_until_close", "not_binding"),
        **CAP_AFTER_AMENDMENT,
        **INTEREST_AFTER_REDUCTION,
    },
    categories=("capacity", "penalty", DAMAGES),
    idle_facts=(Start, Pumping, PriceRegistration),
    names={
        "original_supply": "供給力の提供",
        "capacity": "容量確保契約金額",
        "penalty": "経済的ペナルティ",
        DAMAGES: "経済的ペナルティ（不課税）",
    },
    document_kinds={"penalty": "return_invoice"},
    paid_as_one_sum=True,
    articles={
        "capacity": "§1",
        "ending_damages": "§3",
        "dispatch": "§4-2(1)ウ",
        "adjustment": "§4-2(2)ウ",
        "shortfall": "§4-2(2)ウ",
        "penalty": "§4-2(3)ウ",
        "cap": "§4-2(4)ア",
        "rounding": "§4-2(4)イ",
        "consumption_tax": "§6",
        "untaxed": "§6(2)",
    },
    payment=AfterAssessment(
        article="§5",
        months_after=5,
        reissue_months_after=1,
        interest_rate=F(0),
        set_off_charges=frozenset({"penalty"}),
    ),
    requirement=Requirement(
        service=Service(frozenset(range(1, 13)), frozenset(), 9, 20),
        notice_hours=3,
        run_hours=3,
        dispatch_limit=12,
        daily_limit=1,
        multiplier=F("1.1"),
    ),
    annual_cap=F("1.1"),
)
