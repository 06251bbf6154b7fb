"""What an import changed, the imports of a ledger, and the mappings that it remembers."""

from typing import TYPE_CHECKING

from komacho.on_demand import modules_of

__all__ = ["mappings", "past", "values"]

if TYPE_CHECKING:
    from komacho.queries.imports import mappings, past, values
else:
    __getattr__ = modules_of(__name__)
