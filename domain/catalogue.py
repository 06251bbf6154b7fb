"""Every event type by its stored name. Importing a module of events registers them."""

from domain import contract_terms
from domain.events import balancing, cash, contract, documents, series
from domain.events.base import EVENT_TYPES
from domain.wholesale import auction
from domain.wholesale import events as wholesale

__all__ = [
    "EVENT_TYPES",
    "auction",
    "balancing",
    "cash",
    "contract",
    "contract_terms",
    "documents",
    "series",
    "wholesale",
]
