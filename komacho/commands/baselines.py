"""Recording a DR unit's baselines from its own meter history."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np

from adapters.files.faults import Faults
from adapters.files.offers import OfferedSeries
from domain.basics.messages import Message, Refusal
from domain.basics.names import fold_id
from domain.basics.time import Month, slot_day
from domain.events.base import Stream
from domain.events.columns import KWH_PLACES
from domain.events.series import Baseline, Entries
from domain.settlement.baseline import HighOfRecent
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


def record(
    session: Session, contract: str, months: str, unit: str | None, same_day_adjustment: bool, dry_run: bool
) -> Imported:
    with session.book("baseline: High 4 of 5", dry_run) as book:
        found, listed = contract_months(book.facts(), contract, months)
        listings = [each for listed in found.units for each in listed.listings if each.unit.metering.is_dr]
        if not (chosen := [each for each in listings if unit is None or each.unit.id == fold_id(unit)]):
            raise Refusal(
                Message(
                    "rule.no_dr_unit",
                    contract=found.id,
                    known=list(dict.fromkeys(each.unit.id for each in listings)) or None,
                )
            )
        offers = _Computed()
        for each in chosen:
            for kwh, method in HighOfRecent(found, each, same_day_adjustment).baselines(listed):
                for month in dict.fromkeys(Month.of(slot_day(slot)) for slot in kwh):
                    slots = np.array([slot for slot in kwh if slot in month.slots])
                    values = np.array([int(kwh[slot] * 10**KWH_PLACES) for slot in slots.tolist()])
                    entries = Entries(slots - month.slots.start, values, KWH_PLACES, np.zeros(len(slots), np.int64))
                    offers.items(Stream(Baseline.TYPE, each.unit.id, month)).append(
                        OfferedSeries(None, entries, None, method)
                    )
        return take(session, Intake(book, Faults(), Faults(in_full=20), OldFiles(book, {}, again=True)), offers)
