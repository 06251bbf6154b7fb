"""The lines of the documents that stand, each with the state of the ledger that it is to be compared from."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

from domain.basics.time import Month
from projections.facts.as_of import FactsAsOf
from projections.invoices.register import MonthRegister
from projections.settlement.monthly_charges import Amounts, LineKey, State, amounts_of, state_of


class Basis(NamedTuple):
    """The ledger and the rules under which a document was last found right."""

    position: int
    rule_version: int


class IssuedLines:
    """The documents that stand in some months, and the basis of each line."""

    def __init__(self, facts: FactsAsOf, contract: str, months: Sequence[Month]) -> None:
        self._contract, self._amounts = contract, Amounts()
        self._of_category: dict[tuple[Month, str], Basis] = {}
        # A cancellation parts a document from the rest of its category. None: it waits to be issued again.
        self._of_document: dict[tuple[Month, str, str], Basis | None] = {}
        for month in months:
            self._add(month, MonthRegister.of(facts, contract, month))

    def _add(self, month: Month, register: MonthRegister) -> None:
        self._amounts.update(amounts_of(month, register.current.values()))
        for category in register.closings:
            latest = register.basis(category)
            self._of_category[month, category] = Basis(latest.computed_at, latest.rule_version)
        last_issued = {(each.event.category, each.event.payer): each.event for each in register.history}
        for (category, payer), document in register.current.items():
            if last_issued[category, payer] != document:
                self._of_document[month, category, payer] = Basis(document.computed_at, document.rule_version)
        for category, payer in register.reopened:
            self._of_document[month, category, payer] = None

    def categories(self) -> dict[Basis, set[tuple[Month, str]]]:
        found: defaultdict[Basis, set[tuple[Month, str]]] = defaultdict(set)
        for (month, category), latest in self._of_category.items():
            found[latest].add((month, category))
        for (month, category, _), basis in self._of_document.items():
            if basis:
                found[basis].add((month, category))
        return dict(sorted(found.items()))

    def _on(self, basis: Basis, amounts: Amounts) -> Amounts:
        def basis_of(key: LineKey) -> Basis | None:
            of_category = self._of_category.get((key.month, key.category))
            return self._of_document.get((key.month, key.category, key.payer), of_category)

        return Amounts({key: yen for key, yen in amounts.items() if basis_of(key) == basis})

    def amounts(self, basis: Basis) -> Amounts:
        return self._on(basis, self._amounts)

    def recomputed(
        self, basis: Basis, categories: Collection[tuple[Month, str]], facts: FactsAsOf, months: Sequence[Month]
    ) -> State:
        state = state_of(facts, self._contract, months, categories)
        return State(self._on(basis, state.amounts), state.withheld)
