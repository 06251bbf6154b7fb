"""Who asked for each document, transfer and change of account, and who approved it."""

from collections.abc import Iterator

from domain.basics.messages import Message
from domain.events.documents import DocumentIssued
from projections.audit.approvals import Request
from projections.audit.evidence import Evidence


def requests_shown(evidence: Evidence) -> Iterator[tuple[Request, list[Message]]]:
    """Those about the bundle's months and documents, and every change of an account, each with only that part."""
    numbers = {each.event.number for each in evidence.documents}
    for request in evidence.requests:
        (proposal,) = request.proposals
        own = {
            "months": tuple(month for month in proposal.months if month in evidence.months),
            "documents": tuple(each for each in proposal.documents if each.month in evidence.months),
            "transfers": tuple(each for each in proposal.transfers if each.number in numbers),
        }
        lines = list(proposal.model_copy(update=own).told())
        if lines:
            yield request, lines


def approver_of(evidence: Evidence, document: DocumentIssued) -> str | None:
    approved = (each for each in evidence.requests if each.state == "approved" and each.action != "cancel")
    return next((each.decided_by for each in approved if document.number in each.numbers), None)
