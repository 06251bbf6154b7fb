"""What is odd in a new fact but can be true. It is recorded, with a notice."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from domain.basics.messages import Message, term
from domain.basics.time import SLOTS_A_DAY, slot_day, slot_start
from domain.events.balancing import Outage, PriceRegistration
from domain.events.base import Event, Record
from domain.events.series import Baseline, Mark, Meter, Plan, SeriesEvent, Undelivered
from domain.forms import FAMILIES
from domain.settlement.contract import Contract
from komacho.commands.dates import after_today
from projections.facts.fleet import Fleet

_ZERO_RUN = SLOTS_A_DAY
# A unit may well run above what one contract reserves of it, but hardly at a hundred times that.
_FAR_ABOVE = 100


def _why_unused(contract: Contract, unit: str, event: Event) -> Message | None:
    if any(type(event) in family.tables and family.form is not type(contract.form) for family in FAMILIES):
        return Message("record.kind_not_used", kind=term(event.TYPE), unit=unit, contract=contract.id)
    return contract.unused(unit, event)


def _unused(event: Event, unit: str, fleet: Fleet) -> list[Message]:
    """Only where no contract of the unit has a use for it."""
    whys = [
        _why_unused(contract, unit, event) for contract, _ in fleet.listings.get(unit, ()) if event.SUBJECT == "unit"
    ]
    return [why for why in whys[:1] if why and all(whys)]


def record_oddities(record: Record, fleet: Fleet) -> Iterator[Message]:
    yield from _unused(record, record.subject_id, fleet)
    if isinstance(record, PriceRegistration) and record.valid_to and record.registered_at >= record.valid_to:
        yield Message("record.price_after_validity", unit=record.unit, at=record.registered_at)
    if isinstance(record, Outage) and record.declared_at > record.start:
        yield Message("record.declared_late", id=record.outage_id)
    ended = fleet.ended_on(record.SUBJECT, record.subject_id)
    if ended and (record.first_day or ended) > ended:
        yield Message("record.after_ending", subject=record.subject_id, ended=ended)


def series_oddities(event: SeriesEvent, fleet: Fleet) -> Iterator[tuple[int, Message]]:
    """Each with its first row."""
    entries, first, subject = event.entries(), event.month.slots.start, event.subject
    last_day, last_row = slot_day(first + int(entries.slots.max())), int(entries.rows[entries.slots.argmax()])
    yield from ((int(entries.rows[0]), why) for why in _unused(event, subject, fleet))
    if isinstance(event, Meter | Undelivered):
        yield from ((last_row, notice) for notice in after_today(last_day))
    ended = fleet.ended_on(event.SUBJECT, subject)
    if ended and last_day > ended:
        yield last_row, Message("record.after_ending", subject=subject, ended=ended)
    if not isinstance(event, Meter | Plan | Baseline):
        return
    peak, scale = int(np.abs(entries.values).argmax()), 10**entries.decimals
    kw, row = 2 * Fraction(abs(int(entries.values[peak])), scale), int(entries.rows[peak])
    slot, listings = first + int(entries.slots[peak]), fleet.listings.get(subject, [])
    # An earlier year's contract may have rated it otherwise.
    in_term = [listed for contract, listed in listings if slot in contract.term_slots()]
    for listed in in_term or [listed for _, listed in listings]:
        unit = (listed.at(slot) if listed.is_listed(slot) else listed.listings[-1]).unit
        rated, size = unit.rated_output_kw, unit.rated_output_kw or unit.reserved_kw
        values = {"unit": subject, "at": slot_start(slot)}
        if size and kw > (10 if rated else _FAR_ABOVE) * size:
            yield row, Message("record.far_above_rated", kw=kw, rated=size, **values)
        elif rated and kw > rated:
            yield row, Message("record.above_rated", kw=kw, rated=rated, **values)
    zeros = np.flatnonzero((entries.values == 0) & (entries.all_marks != Mark.VOID)) if isinstance(event, Meter) else ()
    if len(zeros) >= _ZERO_RUN:
        run = max(np.split(zeros, np.flatnonzero(np.diff(entries.slots[zeros]) != 1) + 1), key=len)
        if len(run) >= _ZERO_RUN:
            start = slot_start(first + int(entries.slots[run[0]]))
            yield int(entries.rows[run[0]]), Message("record.zero_run", unit=subject, count=len(run), start=start)
