"""The invoice register: what stands issued for a month."""

from dataclasses import dataclass

from domain.basics.time import Month
from domain.events.base import Recorded
from domain.events.documents import DocumentIssued, MonthClosed
from projections.facts.as_of import FactsAsOf


@dataclass(frozen=True)
class MonthRegister:
    closings: dict[str, MonthClosed]
    history: list[Recorded[DocumentIssued]]

    @classmethod
    def of(cls, facts: FactsAsOf, contract: str, month: Month) -> "MonthRegister":
        closings = [recorded.event for recorded in facts.events(MonthClosed, contract, month)]
        by_category = {category: closing for closing in closings for category in closing.categories}
        return cls(by_category, facts.events(DocumentIssued, contract, month))

    @property
    def current(self) -> dict[tuple[str, str], DocumentIssued]:
        """By category and payer."""
        return {(each.event.category, each.event.payer): each.event for each in self.history}

    def basis(self, category: str) -> MonthClosed | DocumentIssued:
        """The latest event that found the category's documents right."""
        documents = [each.event for each in self.history if each.event.category == category]
        return documents[-1] if documents else self.closings[category]
