"""A contract form is a value: its numbers, articles and choices."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from domain.basics.messages import Message
from domain.basics.names import suggestion
from domain.basics.time import Month
from domain.events.base import Event
from domain.events.contract import AgreedCost, Demand, Ending, NonRenewal
from domain.events.documents import DocumentKind
from domain.settlement.payment import PaymentRule
from domain.settlement.terms import Terms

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
    # Facts about a unit that none of the form's rules read.
    idle_facts: tuple[type[Event], ...] = ()
    renews: bool = False
    # Whether an award can end as a contract not concluded.
    may_lapse: bool = False
    rebates_once_a_year: bool = False
    # Whether a month's documents are always set off, and paid as one sum.
    paid_as_one_sum: bool = False
    demand_days: int | None = 30
    taxes_each_line_before: Month | None = None
    # The contract's own words for a charge or category, where documents should not use the usual ones.
    names: Mapping[str, str] = field(default_factory=dict)
    # Which categories are not ordinary 適格請求書.
    document_kinds: Mapping[str, DocumentKind] = field(default_factory=dict)

    @property
    def fact_kinds(self) -> set[type[Event]]:
        """What can be recorded about a contract of this form."""
        return {AgreedCost, Ending, Demand, NonRenewal} if self.renews else {AgreedCost, Ending, Demand}

    def article(self, rule: str) -> str:
        return self.articles.get(rule, self.default_article)

    def is_self_billed(self, category: str) -> bool:
        """Whether the buyer writes its document: a 仕入明細書, or a return of consideration on one."""
        kinds = self.document_kinds
        return (
            kinds.get(category) in ("self_billed_invoice", "return_invoice") and "self_billed_invoice" in kinds.values()
        )

    def other_party(self, role: str) -> str:
        return self.customer if role == self.supplier else self.supplier

    def faults(self, terms: Terms) -> Iterator[Message]:
        yield from terms.faults()
        yield from reading_faults(terms.readings, self.readings)
