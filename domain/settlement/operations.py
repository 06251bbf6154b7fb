"""A unit's dispatches and outages, in the shape that the rules need."""

from collections.abc import Iterable

from domain.basics.time import overlap, slot_at
from domain.events.balancing import Dispatch, Outage, Spell, Stop, StopPlan
from domain.events.base import Recorded
from domain.settlement.contract import Contract
from domain.settlement.sheet import Findings

Order = Recorded[Dispatch]


def dispatches_of(contract: Contract, unit: str, year: int) -> list[Order]:
    """Those that touch the unit's term, by start. Ties never depend on the order of import."""
    term = contract.term_slots(unit)
    found = [each for each in contract.facts.of_year(Dispatch, unit, year) if overlap(each.event.slots, term)]
    return sorted(found, key=lambda each: (each.event.start, each.event.ordered_at, each.event.dispatch_id))


def slot_owners(dispatches: Iterable[Order], within: range) -> dict[int, Order]:
    """A slot that two dispatches touch belongs to the earlier."""
    owners: dict[int, Order] = {}
    for dispatch in dispatches:
        for slot in overlap(dispatch.event.slots, within):
            owners.setdefault(slot, dispatch)
    return owners


def starts_in(dispatch: Order, slots: range) -> bool:
    return slot_at(dispatch.event.start) in slots


def stops_of(contract: Contract, unit: str, year: int, within: range) -> list[Recorded[Stop]]:
    """Outages, and stop plans while they are agreed. Agreeing to a stop does not excuse it."""
    agreed = [plan for plan in contract.facts.of_year(StopPlan, unit, year) if plan.event.status == "agreed"]
    stops: list[Recorded[Stop]] = [*contract.facts.of_year(Outage, unit, year), *agreed]
    found = [stop for stop in stops if overlap(stop.event.slots, within)]
    return sorted(found, key=lambda stop: (stop.event.start, stop.event.id))


def notice_overlong(spells: Iterable[Recorded[Spell]], within: range, findings: Findings) -> None:
    notices = (each.event.overlong() for each in spells if overlap(each.event.slots, within))
    findings.notices += filter(None, notices)
