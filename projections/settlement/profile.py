"""One unit's month, slot by slot, for a chart."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from domain.basics.names import suggestion
from domain.basics.time import Month, overlap, slot_at, touched_slots
from domain.basics.workings import Working
from domain.messages import Message, Refusal
from domain.settlement.contract import Contract
from domain.settlement.deviation import Deviation
from domain.settlement.operations import dispatches_of, span, stops_of
from domain.settlement.sheet import Findings
from domain.settlement.statement import Statement
from domain.wholesale.contract import WholesaleForm
from domain.wholesale.delivery import Lacking

Values = tuple[Fraction | None, ...]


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
    kwh: dict[str, Values]
    # What the provider or seller gains by the slot, before taxes.
    yen: Values
    dispatches: tuple[Stretch, ...]
    outages: tuple[Stretch, ...]
    gaps: tuple[Stretch, ...]


def _stretch(name: str, slots: range, month: Month) -> list[Stretch]:
    inside = overlap(slots, month.slots)
    return [Stretch(name, inside.start - month.slots.start, inside.stop - month.slots.start)] if inside else []


def _unit_kwh(contract: Contract, unit: str, month: Month) -> dict[str, Values]:
    listed = next(each for each in contract.terms.unit_list if each.id == unit)
    sites, loss_rate = getattr(listed, "sites", ()), getattr(listed, "loss_rate", None) if listed.is_dr else None
    both = Deviation(contract, unit, month, sites=sites, loss_rate=loss_rate)
    known = set(Deviation(contract, unit, month, sites=sites, planned=False).known_slots(Findings(), month.slots))
    reference = both.reference
    return {
        both.kind.TYPE: tuple(
            reference.at(slot) if reference and reference.has(slot) else None for slot in month.slots
        ),
        "meter": tuple(
            Fraction(kwh, both.metered[1]) if slot in known else None
            for slot, kwh in zip(month.slots, both.metered[0].tolist(), strict=True)
        ),
    }


def _delivery_kwh(contract: Contract, form: WholesaleForm, month: Month) -> dict[str, Values]:
    with suppress(Lacking):
        delivery = form.prices(contract).delivery(month)
        rest = (None,) * (len(month.slots) - len(delivery.slots))
        series = {"schedule": delivery.scheduled, "delivered_kwh": delivery.delivered}
        return {
            name: (*(Fraction(kwh, delivery.scale) for kwh in values.tolist()), *rest)
            for name, values in series.items()
        }
    return {}


def profile_of(contract: Contract, statement: Statement, unit: str | None) -> Profile:
    month, units, yen = (
        statement.month,
        tuple(each.id for each in contract.terms.unit_list),
        defaultdict[int, Fraction](Fraction),
    )
    if unit is not None and unit not in units:
        raise Refusal(Message("ledger.not_in_statement", name="unit", value=unit, hint=suggestion(unit, units)))
    unit = unit or next(iter(units), None)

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
    form = contract.form
    return Profile(
        contract.id,
        month,
        unit,
        units,
        _delivery_kwh(contract, form, month)
        if isinstance(form, WholesaleForm)
        else _unit_kwh(contract, unit or "", month),
        tuple(yen.get(slot) for slot in month.slots),
        tuple(s for each in orders for s in _stretch(each.event.dispatch_id, touched_slots(*span(each.event)), month)),
        tuple(s for each in stops for s in _stretch(each.event.key[0], touched_slots(*span(each.event)), month)),
        tuple(s for gap in gaps for s in _stretch(gap.kind, range(slot_at(gap.start), slot_at(gap.end)), month)),
    )
