"""Writes into new documents what is owed on them, so that each prints its account as it stood at its issue."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import get_args

from domain.events.documents import LAYOUT, AccountEntry, DocumentIssued, EntryKind, Payable
from domain.settlement.contract import Contract
from projections.cash.accounts import accounts_of
from projections.cash.balances import dues_of
from projections.cash.dealings import standings_of
from projections.cash.movements import Movement
from projections.cash.standing import Standing
from projections.facts.as_of import FactsAsOf


def _kind_of(movement: Movement) -> EntryKind | None:
    """None for what the document's own total already holds."""
    match movement.kind:
        case "billed" | "issued" | "cancelled":
            return None
        case "carried" if movement.is_outgoing:
            return "credit_out" if movement.yen > 0 else "carried_out"
        case "carried":
            return "carried_in" if movement.yen > 0 else "credit_in"
        case "paid" if movement.yen > 0:
            return "refunded"
        case _:
            return movement.kind


def _entries(standing: Standing) -> Iterator[AccountEntry]:
    sums = Counter[tuple[EntryKind, str | None]]()
    for movement in standing.movements:
        if kind := _kind_of(movement):
            sums[kind, movement.reference if movement.kind in ("carried", "set_off") else None] += movement.yen
    for kind, number in sorted(sums, key=lambda each: get_args(EntryKind).index(each[0])):
        yield AccountEntry(kind=kind, number=number, yen=sums[kind, number])


def standings_after(facts: FactsAsOf, contract: Contract, documents: Sequence[DocumentIssued]) -> list[Standing]:
    """At the end of the day of these documents, which are about to be recorded."""
    return standings_of(accounts_of(facts, contract, documents), documents[0].on) if documents else []


def with_payables(documents: Sequence[DocumentIssued], standings: Sequence[Standing]) -> list[DocumentIssued]:
    by_number = {each.number: standing for standing in standings for each in standing.account.documents}
    completed = []
    for document in documents:
        standing = by_number[document.number]
        entries, dues = tuple(_entries(standing)), dues_of(standing)
        payable = Payable(entries=entries, dues=dues, unpaid_interest=standing.unpaid_interest)
        completed.append(document.model_copy(update={"layout": LAYOUT, "payable": payable}))
    return completed
