"""Which issued documents the facts no longer give, and so are to be re-issued."""

from collections.abc import Iterator

from domain.basics.messages import Message
from domain.events.base import Recorded
from domain.events.documents import DocumentCancelled, DocumentIssued
from domain.settlement.statement import Document, Statement
from projections.invoices.register import MonthRegister
from projections.settlement.monthly_charges import AnyDocument

Reissue = tuple[DocumentIssued | None, Document | None]


def figures(document: AnyDocument | None) -> object:
    """What must be equal for two documents to be the same. One re-issued as 0 equals none at all."""
    if document is None or not document.lines:
        return None
    lines = sorted((line.charge, line.amount, line.business_tax) for line in document.lines)
    return document.payee, lines, document.net, document.consumption_tax, document.total


def reissues_due(register: MonthRegister, statement: Statement) -> Iterator[Reissue]:
    """Issued and recomputed, for each document of an issued category that is no longer the same."""
    issued, now = register.current, {(each.category, each.payer): each for each in statement.documents}
    for category, payer in dict.fromkeys([*now, *issued]):
        old, new = issued.get((category, payer)), now.get((category, payer))
        is_closed = category in register.closings and (category, payer) not in register.reopened
        if is_closed and figures(old) != figures(new):
            yield old, new


def is_stale(register: MonthRegister, statement: Statement) -> bool:
    has_gap_since = not register.closings.keys().isdisjoint(statement.withheld)
    return has_gap_since or any(reissues_due(register, statement))


def mendings(register: MonthRegister, after: int = 0, number: str | None = None) -> Iterator[Message]:
    """Cancellations, and re-issues that moved no yen: of one document, or of all."""
    every: list[Recorded[DocumentIssued | DocumentCancelled]] = [*register.history, *register.cancellations.values()]
    for recorded in sorted(every, key=lambda each: each.position):
        event = recorded.event
        if recorded.position <= after or number not in (None, event.number):
            continue
        told: dict[str, object] = {"number": event.number, "on": event.on, "reason": event.reason}
        told |= {"actor": recorded.stamp.actor, "position": recorded.position}
        if isinstance(event, DocumentCancelled):
            yield Message("ledger.was_cancelled", **told)
        elif event.parties_at:
            yield Message("ledger.was_reissued", old=event.replaces, **told)
