"""Use cases that answer from projections, and record nothing."""

from typing import TYPE_CHECKING

from komacho.on_demand import modules_of

__all__ = [
    "approvals",
    "bank",
    "bank_book",
    "books",
    "charges",
    "comparisons",
    "contracts",
    "documents",
    "evidence",
    "explanations",
    "forms",
    "history",
    "imports",
    "moments",
    "originals",
    "parties",
    "receivables",
    "rounds",
    "settlement_notices",
    "status",
    "tables",
    "templates",
]

if TYPE_CHECKING:
    from komacho.queries import (
        approvals,
        bank,
        bank_book,
        books,
        charges,
        comparisons,
        contracts,
        documents,
        evidence,
        explanations,
        forms,
        history,
        imports,
        moments,
        originals,
        parties,
        receivables,
        rounds,
        settlement_notices,
        status,
        tables,
        templates,
    )
else:
    __getattr__ = modules_of(__name__)
