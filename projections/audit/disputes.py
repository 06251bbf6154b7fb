"""Where the dispute over a month stands."""

from dataclasses import dataclass
from datetime import date

from domain.basics.time import Month
from domain.events.documents import DisputeStep
from domain.messages import Message, Refusal, term
from projections.facts.as_of import FactsAsOf


@dataclass(frozen=True)
class DisputeEntry:
    step: str
    on: date
    note: str
    claimed_yen: int | None
    actor: str
    position: int


@dataclass(frozen=True)
class Dispute:
    contract: str
    month: Month
    state: str
    steps: tuple[DisputeEntry, ...]


def dispute_of(facts: FactsAsOf, contract: str, month: Month) -> Dispute | None:
    steps = tuple(
        DisputeEntry(
            each.event.step, each.event.on, each.event.note, each.event.claimed_yen, each.stamp.actor, each.position
        )
        for each in facts.events(DisputeStep, contract, month)
    )
    return Dispute(contract, month, steps[-1].step, steps) if steps else None


def check_step(dispute: Dispute | None, step: DisputeStep) -> None:
    is_open = dispute is not None and dispute.state != "closed"
    if is_open == (step.step == "opened"):
        raise Refusal(Message("evidence.dispute_open" if is_open else "evidence.no_dispute", month=step.month))
    if dispute and step.on < dispute.steps[-1].on:
        raise Refusal(
            Message("evidence.dispute_order", on=step.on, step=term(dispute.state), last=dispute.steps[-1].on)
        )
