"""The invoice register: what stands issued for a month, and how today's statement differs from it."""

from collections.abc import Iterator
from dataclasses import dataclass

from domain.basics.time import Month
from domain.events.base import Recorded
from domain.events.documents import DocumentIssued, MonthClosed
from domain.settlement.statement import Document, Statement
from projections.facts.as_of import FactsAsOf
from projections.settlement.monthly_charges import AnyDocument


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

    def changes(self, statement: Statement) -> Iterator[tuple[DocumentIssued | None, Document | None]]:
        """Issued and recomputed, for each document of an issued category that is no longer the same."""
        issued, now = self.current, {(each.category, each.payer): each for each in statement.documents}
        for key in dict.fromkeys([*now, *issued]):
            if key[0] in self.closings and figures(issued.get(key)) != figures(now.get(key)):
                yield issued.get(key), now.get(key)

    def is_stale(self, statement: Statement) -> bool:
        return any(self.changes(statement)) or not self.closings.keys().isdisjoint(statement.withheld)


def figures(document: AnyDocument | None) -> object:
    """What must be equal for two documents to be the same. One re-issued as 0 equals none at all."""
    if document is None or not document.lines:
        return None
    lines = sorted((line.charge, line.amount, line.business_tax) for line in document.lines)
    return document.payee, lines, document.net, document.consumption_tax, document.total
