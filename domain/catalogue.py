"""Every event type by its stored name. Importing a module of events registers them."""

from domain.events import auction, balancing, cash, contract, documents, series, terms, wholesale
from domain.events.base import EVENT_TYPES

__all__ = ["EVENT_TYPES", "auction", "balancing", "cash", "contract", "documents", "series", "terms", "wholesale"]
