"""A contract form is a value: its numbers, articles and choices."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Annotated, Any, ClassVar, Literal, Self

from domain.basics.exact import Exact
from domain.basics.messages import Message
from domain.basics.names import suggestion
from domain.basics.time import FIRST_YEAR, LAST_YEAR, Month
from domain.events.base import Event
from domain.events.contract import AgreedCost, Demand, Ending, NonRenewal
from domain.settlement.marks import (
    MONTHLY,
    UNDATED,
    AnyKey,
    Changes,
    Offered,
    Within,
)
from domain.settlement.payment import PaymentRule
from domain.settlement.terms import Terms

# Where a text allows more than one answer: the name of the setting, and its answers with the default first.
Readings = Annotated[Mapping[str, tuple[str, ...]], Offered]

DAMAGES = "damages"
# The other kinds follow from the tax and the parties.
StatedKind = Literal["qualified_invoice", "self_billed_invoice", "return_invoice"]


def reading_faults(chosen: Mapping[str, str], offered: Readings) -> Iterator[Message]:
    for name, answer in chosen.items():
        if name not in offered:
            yield Message("terms.unknown_key", key=f"readings.{name}", hint=suggestion(name, offered))
        elif answer not in offered[name]:
            yield Message("terms.unknown_value", key=f"readings.{name}", value=answer, known=offered[name])


def unknown_names(key: str, names: Iterable[str], known: Collection[str]) -> Iterator[Message]:
    for name in sorted(set(names) - set(known)):
        yield Message("terms.unknown_value", key=key, value=name, known=sorted(known))


@dataclass(eq=False)
class Dating:
    """The dates in a form's plain fields, which all its versions share. A `Dated` field keeps its own."""

    # The form as it stands from each day, in order.
    versions: list[tuple[date, Any]] = field(default_factory=list)
    # Both by key.
    first_days: dict[str, date] = field(default_factory=dict)
    changes: dict[str, Changes] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True, eq=False)
class Form:
    """Each field is a key of the form's TOML, other than `OF_THE_RULES`: a family gives those as its defaults."""

    OF_THE_RULES: ClassVar[tuple[str, ...]] = (
        "rule_version",
        "terms",
        "categories",
        "supplier",
        "customer",
        "idle_facts",
    )
    # The lines that its statements can have, the agreed ones too.
    CHARGES: ClassVar[tuple[str, ...]]

    name: str
    title: str
    fiscal_year: Annotated[int, Within(FIRST_YEAR, LAST_YEAR - 1), UNDATED]
    # Raise this with any change that can move a figure: verify and recalc then name the rule as the cause.
    rule_version: int = 1
    terms: type[Terms]
    readings: Readings
    categories: tuple[str, ...]
    articles: Mapping[str, str]
    default_article: str = ""
    payment: Annotated[PaymentRule, MONTHLY]
    # The party whose takings a net figure describes, and the other one.
    supplier: str = "provider"
    customer: str = "operator"
    agreed_charges: Annotated[frozenset[str], UNDATED] = frozenset({"ending_damages"})
    # Facts about a unit that none of the form's rules read.
    idle_facts: tuple[type[Event], ...] = ()
    renews: bool = False
    # Whether an award can end as a contract not concluded.
    may_lapse: bool = False
    rebates_once_a_year: bool = False
    # Whether a month's documents are always set off, and paid as one sum.
    paid_as_one_sum: bool = False
    demand_days: Annotated[int | None, Within(1, 366), MONTHLY] = 30
    taxes_each_line_before: Annotated[Month | None, UNDATED] = None
    # The contract's own words for a charge or category, where documents should not use the usual ones.
    names: Annotated[Mapping[str, str], AnyKey] = field(default_factory=dict)
    # Which categories are not ordinary 適格請求書.
    document_kinds: Annotated[Mapping[str, StatedKind], AnyKey, UNDATED] = field(default_factory=dict)
    dating: Dating = field(default_factory=Dating, repr=False)

    def on(self, day: date) -> Self:
        """With the values of that day. Ask `lacking` too: one that has none yet shows its first."""
        return next((form for start, form in reversed(self.dating.versions) if start <= day), self)

    def of_year(self, fiscal_year: int | None) -> Self:
        return self.on(date(fiscal_year or self.fiscal_year, 4, 1))

    def lacking(self, day: date, *keys: str) -> list[str]:
        """Those of the keys, or of the keys of these tables, whose first date is after the day."""
        late = (key for key, first in self.dating.first_days.items() if day < first)
        return [key for key in late if any(key == each or key.startswith(f"{each}.") for each in keys)]

    def lacking_for_all(self, day: date) -> list[str]:
        """The values missing on the day whose gaps no rule notes for itself."""
        return self.lacking(day, *(key for key, changes in self.dating.changes.items() if not changes.own_gaps))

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

    def is_collected(self, payee: str) -> bool:
        """Whether the operator collects for this party, as it does the exchange's fee."""
        return self.paid_as_one_sum and payee not in (self.supplier, self.customer)

    def other_party(self, role: str) -> str:
        return self.customer if role == self.supplier else self.supplier

    def faults(self, terms: Terms) -> Iterator[Message]:
        yield from terms.faults()
        yield from reading_faults(terms.readings, self.readings)

    def own_faults(self) -> Iterator[Message]:
        """Values that are each of their type, but make no sense together or for the family's rules."""
        yield from unknown_names("agreed_charges", self.agreed_charges, {*self.articles, "ending_damages"})
        yield from unknown_names("names", self.names, {*self.articles, *self.categories, "original_supply"})
        yield from unknown_names("document_kinds", self.document_kinds, self.categories)
        yield from unknown_names("payment.set_off_charges", self.payment.set_off_charges, self.articles)
        yield from unknown_names("payment.notice_months_after", self.payment.categories_named, self.categories)
        if self.renews:
            # Such a contract outlasts the year whose values it holds.
            yearly = (key for key, changes in self.dating.changes.items() if changes.each == "year")
            yield from (Message("form.not_dated", key=key) for key in yearly)

    def assumed(self, **switches: bool) -> Iterator[Message]:
        """Switches that the family's rules can honour only one way."""
        for key, value in switches.items():
            if getattr(self, key) != value:
                yield Message("form.assumed", key=key, value=str(value).lower())


def in_order(key: str, low: Exact, high: Exact) -> Iterator[Message]:
    if low > high:
        yield Message("form.out_of_order", key=key)
