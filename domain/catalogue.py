"""Every event type by its stored name."""

from collections.abc import Iterator
from types import ModuleType

from domain import contract_terms, own_forms
from domain.events import (
    approvals,
    balancing,
    bank,
    base,
    books,
    cash,
    contract,
    documents,
    mappings,
    series,
    time_stamps,
)
from domain.events.base import Event
from domain.forms import FAMILY_TABLES
from domain.wholesale import auction


def _types_in(module: ModuleType) -> Iterator[type[Event]]:
    for each in vars(module).values():
        if isinstance(each, type) and issubclass(each, Event) and "TYPE" in vars(each):
            yield each


_MODULES = (
    base,
    own_forms,
    contract_terms,
    contract,
    balancing,
    series,
    documents,
    mappings,
    cash,
    bank,
    books,
    auction,
    time_stamps,
    approvals,
)
_TYPES = *(kind for module in _MODULES for kind in _types_in(module)), *FAMILY_TABLES
EVENT_TYPES = {kind.TYPE: kind for kind in _TYPES}
