"""The 電源Ⅱ forms: what sets one apart, and those that are built in."""

from collections.abc import Iterator
from dataclasses import dataclass

from domain.basics.messages import Message
from domain.dengen2.terms import Dengen2Terms
from domain.events.balancing import Outage, StopPlan
from domain.settlement.form import DAMAGES, Form
from domain.settlement.payment import INTEREST_AFTER_REDUCTION, ClaimAfterNotice
from domain.settlement.tax import BUSINESS_TAX_FORMULA, QUALIFIED_INVOICES_FROM
from domain.settlement.terms import Terms


@dataclass(frozen=True, kw_only=True, eq=False)
class Dengen2Form(Form):
    has_dr: bool
    has_dengen1_only: bool
    emergency_modes: frozenset[str]
    # Whether emergency energy joins the down amount where the adjustment is negative.
    emergency_follows_adjustment: bool
    # Whether a negative price is netted over the month, rather than put on the other payer's document.
    nets_negative_prices: bool
    pumping_against_plan: bool
    # Quantities are notified this many months later, on this day (None: the last).
    quantities_due: tuple[int, int | None]

    def faults(self, terms: Terms) -> Iterator[Message]:
        assert isinstance(terms, Dengen2Terms)
        yield from super().faults(terms)
        for unit in terms.units:
            if unit.kind == "dr" and not self.has_dr:
                yield Message("terms.not_in_form", unit=unit.id, key='kind = "dr"', form=self.name)
            if unit.dengen1_only and not self.has_dengen1_only:
                yield Message("terms.not_in_form", unit=unit.id, key="dengen1_only", form=self.name)


_READINGS = {
    "late_first_registration": ("void", "counts_as_change"),
    "emergency_energy": ("above_threshold", "within_adjustment"),
    "start_netting": ("per_contract", "per_unit"),
    "business_tax_scope": ("all_lines", "listed"),
    **INTEREST_AFTER_REDUCTION,
}


_COSTS = frozenset({"condenser", "black_start_run", "market", "ending_damages"})


CHUGOKU_DENGEN2 = Dengen2Form(
    name="chugoku-dengen2-2023",
    title="中国電力ネットワーク 2023年度 電源Ⅱ需給バランス調整力 標準契約書",
    fiscal_year=2023,
    terms=Dengen2Terms,
    readings={**_READINGS, "pumping_basis": ("all_pumped", "beyond_plan")},
    categories=("operator_pays", "provider_pays", DAMAGES),
    document_kinds={"operator_pays": "self_billed_invoice"},
    agreed_charges=_COSTS,
    idle_facts=(Outage, StopPlan),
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
    readings={**_READINGS, **BUSINESS_TAX_FORMULA},
    categories=("operator_pays", "provider_pays", DAMAGES),
    agreed_charges=_COSTS,
    idle_facts=(Outage, StopPlan),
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
