"""One unit's month, slot by slot, for a chart."""

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction

from domain.basics.time import Month, overlap, slot_at
from domain.basics.workings import Working
from domain.settlement.contract import Contract, SlotValues
from domain.settlement.operations import dispatches_of, stops_of
from domain.settlement.statement import Statement


@dataclass(frozen=True)
class Stretch:
    """Of the month's slots, from 0. `stop` is exclusive."""

    name: str
    start: int
    stop: int


@dataclass(frozen=True)
class Profile:
    """Each series has an item for every slot of the month, None where there is no value."""

    contract: str
    month: Month
    unit: str | None
    units: tuple[str, ...]
    # plan or baseline, and meter; of a wholesale contract, schedule and delivered.
    kwh: dict[str, SlotValues]
    # What the provider or seller gains by the slot, before taxes.
    yen: SlotValues
    dispatches: tuple[Stretch, ...]
    outages: tuple[Stretch, ...]
    gaps: tuple[Stretch, ...]


def _stretch(name: str, slots: range, month: Month) -> list[Stretch]:
    inside = overlap(slots, month.slots)
    return [Stretch(name, inside.start - month.slots.start, inside.stop - month.slots.start)] if inside else []


def profile_of(contract: Contract, statement: Statement, unit: str | None) -> Profile:
    month, units = statement.month, tuple(contract.unit_ids)
    yen: defaultdict[int, Fraction] = defaultdict(Fraction)
    present = (each.id for each in contract.units if each.within(month.slots))
    unit = unit or next(present, units[0] if units else None)

    def gather(working: Working, sign: int) -> None:
        if working.slot is not None and working.yen is not None:
            yen[working.slot] += sign * working.yen
        for part in working.parts:
            if part.unit in (None, unit):
                gather(part, sign)

    for line in statement.lines:
        gather(line.working, -1 if line.payer == contract.form.supplier else 1)
    orders = dispatches_of(contract, unit, month.fiscal_year) if unit else []
    stops = stops_of(contract, unit, month.fiscal_year, month.slots) if unit else []
    gaps = [gap for gap in statement.gaps if gap.subject == unit or gap.subject not in units]
    return Profile(
        contract.id,
        month,
        unit,
        units,
        contract.kwh_by_slot(month, unit),
        tuple(yen.get(slot) for slot in month.slots),
        tuple(s for each in orders for s in _stretch(each.event.dispatch_id, each.event.slots, month)),
        tuple(s for each in stops for s in _stretch(each.event.id, each.event.slots, month)),
        tuple(s for gap in gaps for s in _stretch(gap.kind, range(slot_at(gap.start), slot_at(gap.end)), month)),
    )
