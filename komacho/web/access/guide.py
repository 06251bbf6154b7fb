"""How far a new ledger has come on the way to its first invoice. Nothing is stored: the ledger itself says."""

from dataclasses import dataclass

from domain.basics.time import Month
from komacho.ledger import Ledger
from komacho.queries.history import PUBLIC_KINDS, kinds_about


@dataclass(frozen=True)
class Progress:
    has_contract: bool = False
    has_facts: bool = False
    # The contract and month to work on: one that is over and complete, or else the first.
    contract: str | None = None
    month: Month | None = None
    is_complete: bool = False
    first_invoice: str | None = None


def progress_of(ledger: Ledger) -> Progress:
    contracts = ledger.contracts()
    if not contracts:
        return Progress()
    if documents := ledger.search():
        first = min(documents, key=lambda each: each.number)
        return Progress(True, True, first.contract, first.month, True, first.number)
    has_facts = any(ledger.log(kind=kind, limit=1).events for kind in (*kinds_about("unit"), *PUBLIC_KINDS))
    months = ((name, month) for name in contracts for month in ledger.status(name).contracts[0].months)
    first_found = None
    for name, month in months:
        if month.stage == "ready":
            return Progress(True, has_facts, name, month.month, is_complete=True)
        first_found = first_found or Progress(True, has_facts, name, month.month)
    return first_found or Progress(True, has_facts)
