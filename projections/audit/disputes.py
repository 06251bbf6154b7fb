"""Where the dispute over a month stands."""

from dataclasses import dataclass
from datetime import date

from domain.basics.time import Month
from domain.events.documents import DisputeStep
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
