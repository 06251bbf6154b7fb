"""Recording a DR unit's baselines from its own meter history."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime
from fractions import Fraction
from typing import Any

import numpy as np

from adapters.files.faults import Faults
from adapters.files.offers import OfferedSeries
from domain.basics.messages import Message, Refusal
from domain.basics.names import fold_id
from domain.basics.time import Month, slot_day, slot_start
from domain.events.base import Stream
from domain.events.columns import KWH_PLACES
from domain.events.series import Baseline, Entries
from domain.settlement.amendments import Listing
from domain.settlement.baseline import HighOfRecent
from domain.settlement.contract import Contract
from domain.settlement.terms import Unit
from komacho.arguments import contract_months
from komacho.commands.importing import Imported, take
from komacho.commands.intake.intake import Intake
from komacho.commands.intake.old_files import OldFiles
from komacho.session import Session


class _Computed:
    """Offers that come from no file."""

    def __init__(self) -> None:
        self._offers: defaultdict[Stream, list[Any]] = defaultdict(list)

    def streams(self) -> Iterable[Stream]:
        return self._offers.keys()

    def items(self, stream: Stream) -> list[Any]:
        return self._offers[stream]

    def add(self, subject: str, kwh: dict[int, Fraction], method: str) -> None:
        for month in dict.fromkeys(Month.of(slot_day(slot)) for slot in kwh):
            slots = np.array([slot for slot in kwh if slot in month.slots])
            values = np.array([int(kwh[slot] * 10**KWH_PLACES) for slot in slots.tolist()])
            entries = Entries(slots - month.slots.start, values, KWH_PLACES, np.zeros(len(slots), np.int64))
            self._offers[Stream(Baseline.TYPE, subject, month)].append(OfferedSeries(None, entries, None, method))


@dataclass(frozen=True)
class WorkedOut:
    """The baseline of one dispatch. `unit` is the id that it is recorded under."""

    unit: str
    dispatch_id: str
    start: datetime
    # The days whose use was averaged.
    days: tuple[date, ...]
    # For each slot from `start` on. None where another dispatch has the slot.
    kwh: tuple[Fraction | None, ...]


@dataclass(frozen=True)
class Baselined(Imported):
    baselines: tuple[WorkedOut, ...] = ()


def _demand_sides(contract: Contract, unit: str | None) -> list[tuple[Listing[Unit], str]]:
    """A DR unit is its own, and a mixed unit has one. Either id chooses it."""
    found = [
        (listing, name)
        for listed in contract.units
        for listing in listed.listings
        for name, metering in listing.unit.metering.sides(listed.id).items()
        if metering.is_dr
    ]
    chosen = [(listing, name) for listing, name in found if unit is None or fold_id(unit) in (listing.unit.id, name)]
    if not chosen:
        known = list(dict.fromkeys(listing.unit.id for listing, _ in found))
        raise Refusal(Message("rule.no_dr_unit", contract=contract.id, known=known or None))
    return chosen


def record(
    session: Session, contract: str, months: str, unit: str | None, same_day_adjustment: bool, dry_run: bool
) -> Baselined:
    with session.book("baseline: High 4 of 5", dry_run) as book:
        found, listed = contract_months(book.facts(), contract, months)
        offers, worked_out = _Computed(), []
        for listing, side in _demand_sides(found, unit):
            for each in HighOfRecent(found, listing, side, same_day_adjustment).baselines(listed):
                offers.add(side, each.kwh, each.method)
                slots = range(min(each.kwh), max(each.kwh) + 1)
                kwh = tuple(each.kwh.get(slot) for slot in slots)
                worked_out.append(WorkedOut(side, each.dispatch_id, slot_start(slots.start), each.days, kwh))
        taken = take(session, Intake(book, Faults(), Faults(in_full=20), OldFiles(book, {}, again=True)), offers)
        return Baselined(**vars(taken), baselines=tuple(worked_out))
