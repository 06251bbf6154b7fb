"""The forms that the ledger settles. Next year's form is one more value here."""

from fractions import Fraction as F

from domain.dengen1p.aggregator_contract import AggregatorForm
from domain.dengen1p.aggregator_rebates import AggregatorDuty
from domain.dengen1p.generator_contract import GeneratorForm
from domain.dengen1p.generator_rebates import GeneratorDuty
from domain.dengen1p.service import Service
from domain.dengen1p.terms import AggregatorTerms, GeneratorTerms
from domain.dengen2.contract import Dengen2Form
from domain.dengen2.terms import Dengen2Terms
from domain.settlement.form import DAMAGES, Form
from domain.settlement.payment import ClaimAfterNotice, InvoiceByThe15th
from domain.settlement.tax import QUALIFIED_INVOICES_FROM
from domain.wholesale.adjustments import FuelFormula, MarketFormula
from domain.wholesale.contract import AsAgreed, WholesaleForm
from domain.wholesale.products import BuyerPattern, Tender
from domain.wholesale.terms import WholesaleTerms

_DENGEN2_READINGS = {
    "late_first_registration": ("void", "counts_as_change"),
    "emergency_energy": ("above_threshold", "within_adjustment"),
    "start_netting": ("per_contract", "per_unit"),
    "business_tax_scope": ("all_lines", "listed"),
}
_DENGEN2_COSTS = frozenset({"condenser", "black_start_run", "market", "ending_damages"})
_TAX_FORMULA = {"business_tax_formula": ("gross_up", "plain")}

CHUGOKU_DENGEN2 = Dengen2Form(
    name="chugoku-dengen2-2023",
    title="中国電力ネットワーク 2023年度 電源Ⅱ需給バランス調整力 標準契約書",
    fiscal_year=2023,
    terms=Dengen2Terms,
    readings={**_DENGEN2_READINGS, "pumping_basis": ("all_pumped", "beyond_plan")},
    categories=("operator_pays", "provider_pays", DAMAGES),
    document_kinds={"operator_pays": "self_billed_invoice"},
    agreed_charges=_DENGEN2_COSTS,
    articles={
        "dispatch": "8.3",
        "adjustment": "18",
        "prices": "16",
        "up_energy": "14(1)",
        "down_energy": "14(1)",
        "start_up": "14(2), 17",
        "pumping": "14(3)",
        "black_start": "14(4)",
        "black_start_run": "14(4)",
        "condenser": "32.3",
        "market": "27.2",
        "ending_damages": "22",
        "business_tax": "26.2",
        "consumption_tax": "27.2",
        "rounding": "14, 28",
    },
    payment=ClaimAfterNotice(
        article="15",
        interest_excludes_taxes=True,
        agreed_after_days=5,
        set_off_charges=frozenset({"down_energy", "start_up", "pumping"}),
    ),
    has_dr=True,
    has_dengen1_only=False,
    emergency_modes=frozenset({"op"}),
    emergency_follows_adjustment=False,
    nets_negative_prices=False,
    pumping_against_plan=True,
    quantities_due=(2, 10),
)

KYUSHU_DENGEN2 = Dengen2Form(
    name="kyushu-dengen2-2021",
    title="九州電力送配電 電源Ⅱ周波数調整力契約書（発電設備）",
    fiscal_year=2021,
    terms=Dengen2Terms,
    readings={**_DENGEN2_READINGS, **_TAX_FORMULA},
    categories=("operator_pays", "provider_pays", DAMAGES),
    agreed_charges=_DENGEN2_COSTS,
    renews=True,
    taxes_each_line_before=QUALIFIED_INVOICES_FROM,
    articles={
        "dispatch": "5.3",
        "adjustment": "11",
        "prices": "13",
        "up_energy": "12(1)",
        "down_energy": "12(2)",
        "start_up": "7, 12(3)",
        "pumping": "12(4)",
        "condenser": "12(5)",
        "black_start": "12(6)",
        "black_start_run": "12(6)",
        "market": "15.3",
        "ending_damages": "19",
        "business_tax": "23.2",
        "consumption_tax": "24",
        "rounding": "12, 25",
    },
    payment=ClaimAfterNotice(article="15"),
    has_dr=False,
    has_dengen1_only=True,
    emergency_modes=frozenset({"op", "peak"}),
    emergency_follows_adjustment=True,
    nets_negative_prices=True,
    pumping_against_plan=False,
    quantities_due=(1, None),
)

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
    },
    categories=("capacity", "energy", "penalty", DAMAGES),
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
        **_TAX_FORMULA,
    },
    categories=("capacity", "penalty", DAMAGES),
    document_kinds={"penalty": "return_invoice"},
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
    },
    auction_readings={"low_utilisation_basis": ("bid_kw", "peak_kw"), "freed_volume": ("passed_on", "unsold")},
    categories=("supply", DAMAGES),
    supplier="seller",
    customer="buyer",
    agreed_charges=frozenset({"management_fee", "tracking_fee", "ending_damages"}),
    demand_days=None,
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

FORMS: dict[str, Form] = {
    form.name: form for form in (CHUGOKU_DENGEN2, KYUSHU_DENGEN2, KANSAI_DENGEN1P, HOKKAIDO_DENGEN1P, CHUGOKU_WHOLESALE)
}
