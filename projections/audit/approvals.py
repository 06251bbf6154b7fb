"""Requests for approval, each with its decision."""

from dataclasses import dataclass, replace
from datetime import datetime
from typing import Literal

from domain.basics.messages import Message
from domain.basics.time import Month
from domain.events.approvals import Action, ApprovalRequest, ApprovalSetting, Decision, Order, Outcome, Proposal
from domain.events.base import AnyRecorded, Recorded
from projections.facts.as_of import FactsAsOf

State = Outcome | Literal["waiting"]


@dataclass(frozen=True)
class Request:
    id: str
    action: Action
    what: Message
    state: State
    position: int
    asked_by: str
    asked_at: datetime
    reason: str
    decided_by: str | None
    decided_at: datetime | None
    note: str
    # The documents that its approval issued.
    numbers: tuple[str, ...]
    proposals: tuple[Proposal, ...]
    # None in one contract's part of it.
    order: Order | None = None

    @property
    def months(self) -> list[Month]:
        return sorted({month for each in self.proposals for month in each.months})

    @property
    def files(self) -> list[str]:
        return [each.name for each in self.order.files] if self.order else []


def is_approval_required(facts: FactsAsOf) -> bool:
    settings = facts.events(ApprovalSetting, "")
    return bool(settings) and settings[-1].event.required


def _request(
    name: str, action: Action, asked: AnyRecorded, decided: Recorded[Decision] | None, proposals: tuple[Proposal, ...]
) -> Request:
    return Request(
        id=name,
        action=action,
        what=Message(f"approval.action_{action}"),
        state=decided.event.outcome if decided else "waiting",
        position=asked.position,
        asked_by=asked.stamp.actor,
        asked_at=asked.stamp.recorded_at,
        reason=asked.stamp.reason,
        decided_by=decided.stamp.actor if decided else None,
        decided_at=decided.stamp.recorded_at if decided else None,
        note=decided.event.note if decided else "",
        numbers=decided.event.numbers if decided else (),
        proposals=proposals,
    )


def _decisions(facts: FactsAsOf, contract: str) -> dict[str, Recorded[Decision]]:
    return {each.event.request: each for each in facts.events(Decision, contract)}


def requests_of(facts: FactsAsOf, contract: str) -> list[Request]:
    """From that contract's own streams alone, and with only its part of each."""
    decided = _decisions(facts, contract)
    return [
        _request(each.event.request, each.event.action, each, decided.get(each.event.request), (each.event,))
        for each in facts.events(Proposal, contract)
    ]


def undecided(facts: FactsAsOf) -> list[Recorded[ApprovalRequest]]:
    decided = _decisions(facts, "")
    return [each for each in facts.events(ApprovalRequest, "") if each.event.request not in decided]


def in_full(facts: FactsAsOf, asked: list[Recorded[ApprovalRequest]]) -> list[Request]:
    decided, contracts = _decisions(facts, ""), {name for each in asked for name in each.event.contracts}
    proposals = {(each.event.request, name): each.event for name in contracts for each in facts.events(Proposal, name)}
    found = []
    for each in asked:
        name = each.event.request
        own = tuple(proposals[name, contract] for contract in each.event.contracts)
        order = each.event.order
        found.append(replace(_request(name, order.action, each, decided.get(name), own), order=order))
    return found
