"""Whether approvals are switched on, and the requests."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from domain.basics.messages import Message, Refusal
from domain.basics.names import fold_id
from domain.events.approvals import ApprovalRequest, ProposedTransfer
from domain.events.base import Recorded
from komacho.session import Session
from projections.audit.approvals import Request, in_full, is_approval_required, requests_of, undecided
from projections.facts.as_of import FactsAsOf

_NUMBERS_TOLD = 8


@dataclass(frozen=True)
class Approvals:
    """Newest first: all that wait, and the latest of the others."""

    required: bool
    waiting: int
    requests: tuple[Request, ...]


def asked_for(facts: FactsAsOf, name: str) -> Recorded[ApprovalRequest]:
    for each in facts.events(ApprovalRequest, ""):
        if each.event.request == fold_id(name).upper():
            return each
    raise Refusal(Message("approval.unknown_request", request=name))


def approval(session: Session, name: str) -> Request:
    facts = session.facts()
    return in_full(facts, [asked_for(facts, name)])[0]


def approvals(session: Session, contract: str | None, limit: int | None) -> Approvals:
    if not session.application.store.exists():
        return Approvals(False, 0, ())
    facts = session.facts()
    if contract is not None:
        own = requests_of(facts, fold_id(contract))[::-1]
        waits = [each for each in own if each.state == "waiting"]
        decided = [each for each in own if each.state != "waiting"]
        return Approvals(is_approval_required(facts), len(waits), (*waits, *decided[:limit]))
    waiting = {each.position: each for each in undecided(facts)}
    others = [each for each in reversed(facts.events(ApprovalRequest, "")) if each.position not in waiting]
    listed = [*reversed(waiting.values()), *others[:limit]]
    return Approvals(is_approval_required(facts), len(waiting), tuple(in_full(facts, listed)))


def transfers_in(request: Request) -> list[ProposedTransfer]:
    return [each for proposal in request.proposals for each in proposal.transfers]


def approved_before(requests: Iterable[Request], due: Mapping[str, int]) -> Iterator[Message]:
    """Approved transfers for documents of which no less is due now. A file that needed no approval leaves no trace."""
    for request in (each for each in requests if each.state == "approved"):
        if again := [each for each in transfers_in(request) if due.get(each.number, 0) >= each.yen]:
            named = [each.number for each in again[:_NUMBERS_TOLD]] + ["…"] * (len(again) > _NUMBERS_TOLD)
            yield Message("approval.transferred_before", request=request.id, on=again[0].on, numbers=named)
