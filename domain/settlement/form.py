"""A contract form is a value: its numbers and articles, and the rules that it uses."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import TYPE_CHECKING

from domain.basics.names import suggestion
from domain.basics.time import Month
from domain.messages import Message
from domain.settlement.payment import PaymentRule
from domain.settlement.terms import Terms

if TYPE_CHECKING:
    from domain.settlement.contract import Contract
    from domain.settlement.sheet import Sheet

# Where a text allows more than one answer: the name of the setting, and its answers with the default first.
Readings = Mapping[str, tuple[str, ...]]

DAMAGES = "damages"


def reading_faults(chosen: Mapping[str, str], offered: Readings) -> Iterator[Message]:
    for name, answer in chosen.items():
        if name not in offered:
            yield Message("terms.unknown_key", key=f"readings.{name}", hint=suggestion(name, offered))
        elif answer not in offered[name]:
            yield Message("terms.unknown_value", key=f"readings.{name}", value=answer, known=offered[name])


@dataclass(frozen=True, kw_only=True, eq=False)
class Form:
    name: str
    title: str
    fiscal_year: int
    # Raise this with any change that can move a figure: verify and recalc then name the rule as the cause.
    rule_version: int = 1
    terms: type[Terms]
    readings: Readings
    categories: tuple[str, ...]
    articles: Mapping[str, str]
    default_article: str = ""
    payment: PaymentRule
    # The party whose takings a net figure describes, and the other one.
    supplier: str = "provider"
    customer: str = "operator"
    agreed_charges: frozenset[str] = frozenset({"ending_damages"})
    renews: bool = False
    rebates_once_a_year: bool = False
    demand_days: int | None = 30
    taxes_each_line_before: Month | None = None
    # The contract's own words for a charge or category, where documents should not use the usual ones.
    names: Mapping[str, str] = field(default_factory=dict)
    # Which categories are not ordinary 適格請求書.
    document_kinds: Mapping[str, str] = field(default_factory=dict)

    def settle(self, sheet: "Sheet") -> None:
        """Writes the month's charges, gaps and notices on the sheet."""
        raise NotImplementedError

    def first_month(self, contract: "Contract") -> Month:
        return Month.of(contract.first_day)

    def preload(self, contract: "Contract", months: list[Month]) -> None:
        contract.facts.preload([contract.id, *(unit.id for unit in contract.terms.unit_list)], months)

    def has_business_tax(self, sheet: "Sheet", charge: str, payer: str) -> bool:
        return True

    def has_consumption_tax(self, sheet: "Sheet", category: str) -> bool:
        return category != DAMAGES

    def deadlines(self, contract: "Contract", month: Month) -> Iterator[tuple[datetime, Message]]:
        """What falls due because of this month, other than its documents."""
        yield from ()

    def faults(self, terms: Terms) -> Iterator[Message]:
        yield from terms.faults()
        yield from reading_faults(terms.readings, self.readings)

    def fact_faults(self, contract: "Contract") -> Iterator[tuple[int, Message]]:
        """Facts that the terms do not allow, each with its position."""
        yield from ()
