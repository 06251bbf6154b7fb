"""The ledger as the tables that a clerk fills in: what stands in each, and what is missing."""

from typing import TYPE_CHECKING

from komacho.on_demand import modules_of

__all__ = ["gaps", "records", "usage", "wording"]

if TYPE_CHECKING:
    from komacho.queries.tables import gaps, records, usage, wording
else:
    __getattr__ = modules_of(__name__)
