"""Holds back what needs a second person, and records the request in its place."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from adapters.store.writer import Writer
from domain.basics.messages import Message, Refusal
from domain.events.approvals import ApprovalRequest, Order, OrderedFile, Proposal
from komacho.commands.approvals.proposals import proposals_in
from komacho.session import Session
from projections.audit.approvals import Request, in_full, is_approval_required, undecided


class Waiting(Refusal):
    """What was asked waits for an approver. The request is recorded, and nothing else is."""

    def __init__(self, request: str) -> None:
        super().__init__(Message("approval.waits", request=request))
        self.request = request


class _HeldBack(Exception):
    """Takes back the transaction."""


def renamed(proposals: Sequence[Proposal], request: str) -> tuple[Proposal, ...]:
    return tuple(each.model_copy(update={"request": request}) for each in proposals)


def has_proposals(request: Request, proposals: Sequence[Proposal]) -> bool:
    return request.proposals == renamed(proposals, request.id)


def ask(writer: Writer, order: Order, proposals: Sequence[Proposal]) -> str:
    """Returns the request's id. Asking again for what is waiting already records nothing."""
    facts = writer.facts()
    for waiting in in_full(facts, [each for each in undecided(facts) if each.event.order == order]):
        if has_proposals(waiting, proposals):
            return waiting.id
    name = f"REQ-{len(facts.events(ApprovalRequest, '')) + 1}"
    request = ApprovalRequest(request=name, order=order, contracts=tuple(each.contract for each in proposals))
    writer.append([request, *renamed(proposals, name)])
    return name


@dataclass(frozen=True)
class Asking:
    """The oversight of an ordinary command. `order` says how to do it later, and is called once it has succeeded."""

    order: Callable[[], Order] | None = None

    @contextmanager
    def writer(self, session: Session, reason: str, undoes: int | None) -> Iterator[Writer]:
        try:
            with session.writer(reason, undoes) as writer:
                yield writer
                if not writer.appended or not is_approval_required(writer.facts()):
                    return
                if proposals := proposals_in(writer, "", "import"):
                    raise _HeldBack
        except _HeldBack:
            raise self._waiting(session, reason, writer, proposals) from None

    def _waiting(self, session: Session, reason: str, tried: Writer, proposals: Sequence[Proposal]) -> Refusal:
        if self.order is None:
            return Refusal(Message("approval.cannot_wait"))
        if not all(file.sha256 in tried.kept for file in tried.received):
            return Refusal(Message("approval.needs_originals"))
        files = tuple(OrderedFile(name=file.name, sha256=file.sha256) for file in tried.received)
        order = self.order().model_copy(update={"reason": reason, "files": files})
        with session.writer(reason) as writer:
            writer.keep(tried.received)
            return Waiting(ask(writer, order, [each.model_copy(update={"action": order.action}) for each in proposals]))
