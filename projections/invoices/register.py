"""The invoice register: what stands issued for a month."""

from dataclasses import dataclass

from domain.basics.time import Month
from domain.events.base import Recorded
from domain.events.documents import DocumentCancelled, DocumentIssued, MonthClosed
from projections.facts.as_of import FactsAsOf


@dataclass(frozen=True)
class MonthRegister:
    """A category counts as closed until its last document is cancelled."""

    closings: dict[str, MonthClosed]
    history: list[Recorded[DocumentIssued]]
    # By number.
    cancellations: dict[str, Recorded[DocumentCancelled]]
    # By category and payer.
    current: dict[tuple[str, str], DocumentIssued]
    # Those whose only document was cancelled, and that wait to be issued again.
    reopened: set[tuple[str, str]]

    @classmethod
    def of(cls, facts: FactsAsOf, contract: str, month: Month) -> "MonthRegister":
        closed = {name: each for each in facts.events(MonthClosed, contract, month) for name in each.event.categories}
        history = facts.events(DocumentIssued, contract, month)
        cancellations = {each.event.number: each for each in facts.events(DocumentCancelled, contract, month)}
        current, reopened = {}, set()
        for document in (each.event for each in history):
            place, cancellation = (document.category, document.payer), cancellations.get(document.number)
            if cancellation is None:
                current[place] = document
            elif cancellation.position > closed[document.category].position:
                reopened.add(place)
        reopened -= current.keys()
        emptied = {category for category, _ in reopened} - {category for category, _ in current}
        closings = {name: each.event for name, each in closed.items() if name not in emptied}
        return cls(closings, history, cancellations, current, reopened)

    def is_issued(self, category: str) -> bool:
        return category in self.closings and all(category != name for name, _ in self.reopened)

    def basis(self, category: str) -> MonthClosed | DocumentIssued:
        """The latest event that found the category's documents right."""
        documents = [each for each in self.current.values() if each.category == category]
        return max(documents, key=lambda each: each.computed_at) if documents else self.closings[category]
