"""The ledger knows only names. Which account may decide is a matter of the server."""

from domain.basics.messages import Message, Refusal
from domain.events.approvals import Outcome
from komacho.queries.approvals import Approvals
from komacho.web.visit import Denied, Visit
from projections.audit.approvals import Request


def decide(visit: Visit, request: str, outcome: Outcome, note: str) -> Request:
    ledger = visit.writer()
    if outcome != "withdrawn" and not visit.may_approve:
        raise Denied(Message("approval.approvers_only"))
    return ledger.decide(request, outcome, note=note)


def has_two_people(visit: Visit) -> bool:
    recording = [each for each in visit.site.accounts.all() if each.may_record]
    return len(recording) > 1 and any(each.may_approve for each in recording)


def require_approval(visit: Visit, required: bool, reason: str) -> Approvals:
    """Not without someone who could approve, or nobody could switch it off again."""
    ledger = visit.writer()
    if required and not has_two_people(visit):
        raise Refusal(Message("approval.needs_two"))
    return ledger.require_approval(required, reason=reason)
