"""What both forms share: the judged slots, and the shape of the two rebates."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from itertools import groupby

from domain.basics.messages import Message, term, verbatim
from domain.basics.source import Source
from domain.basics.time import day_slots, overlap, slot_day, slot_start
from domain.basics.workings import Place, Quantity, Working, by_day, formula, not_applied, summed, truncated
from domain.dengen1p.service import Service
from domain.dengen1p.terms import CapacityUnit
from domain.events.balancing import EXCUSED, Dispatch, Stop
from domain.events.base import Recorded
from domain.settlement.amendments import ListedUnit
from domain.settlement.contract import Contract
from domain.settlement.operations import Order, notice_overlong, stops_of
from domain.settlement.sheet import Findings, Sheet

Stops = Sequence[Recorded[Stop]]


@dataclass(frozen=True)
class Judged:
    """A slot in which the unit owed its output, with P: the kW that it had promised by the time of the order."""

    slot: int
    unit: CapacityUnit
    promised_kw: Fraction
    sources: list[Source]


def judge(
    contract: Contract,
    unit: ListedUnit[CapacityUnit],
    order: Order,
    slots: Iterable[int],
    stops: Stops,
    findings: Findings,
) -> Iterator[Judged]:
    article, dispatch = contract.article("shortfall"), order.event
    for slot in slots:
        if dispatch.excused in EXCUSED:
            why = Message("rule.dispatch_excused", unit=unit.id, id=dispatch.dispatch_id, excuse=excuse(order))
            findings.pass_over(why, article, order.source, unit=unit.id, day=slot_day(slot))
            return
        during = [stop for stop in stops if slot in stop.event.slots]
        if excused := next((stop for stop in during if stop.event.excused in EXCUSED), None):
            why = Message("rule.slot_excused", unit=unit.id, slot=slot_start(slot), excuse=excuse(excused))
            findings.remarks.append(
                not_applied(why, article, excused.source, unit=unit.id, day=slot_day(slot), slot=slot)
            )
            continue
        declared = [stop for stop in during if stop.event.declared_at <= dispatch.ordered_at]
        lowest = min(declared, key=lambda stop: stop.event.available_kw, default=None)
        listing = unit.at(slot)
        promised, sources = Fraction(listing.unit.contract_kw), [order.source, *listing.amended_by]
        if lowest and 0 < lowest.event.available_kw < promised:
            promised, sources = Fraction(lowest.event.available_kw), [*sources, lowest.source]
        yield Judged(slot, listing.unit, promised, sources)


def valued(contract: Contract, judged: Judged, findings: Findings) -> bool:
    """Whether the form has the numbers of its duty on the slot's day. If not, that is a gap."""
    return findings.require_form(contract.form, range(judged.slot, judged.slot + 1), "duty")


def excuse(recorded: Order | Recorded[Stop]) -> Message:
    return term(f"excused_{recorded.event.excused}")


def _by_fee(unit: ListedUnit[CapacityUnit], steps: Iterable[Working], name: str, share: Fraction = Fraction(1)) -> str:
    """Each annual fee, times the counts or weights of its own days."""
    sums: defaultdict[Fraction, Fraction] = defaultdict(Fraction)
    for step in steps:
        listing = unit.at(day_slots(step.day or date.min).start)
        sums[listing.unit.annual_fee * share] += Fraction(step.values[name])
    written = " + ".join(formula("{} × {}", *pair) for pair in sums.items())
    return f"({written})" if len(sums) > 1 else written


def _counted(rebate: str, steps: Iterable[Working], name: str, measure: str) -> list[Quantity]:
    """Slots or days, at the rebate of a whole one."""
    counts = [(Fraction(step.values[name]), step.amount) for step in steps]
    return [Quantity.at(rebate, count, measure, yen / count) for count, yen in counts if count]


def shortfall_rebate(
    contract: Contract, unit: ListedUnit[CapacityUnit], slots: Sequence[Working], per_slot: Callable[[date], str]
) -> Working:
    """`per_slot` is the formula that takes a fee to one slot's rebate, on a day."""
    ordered = sorted(slots, key=lambda step: step.slot or 0)
    alike = groupby(ordered, lambda step: per_slot(step.day or date.min))
    rebate = summed(
        term("shortfall"),
        by_day(ordered),
        article=contract.article("shortfall"),
        formula=" + ".join(_by_fee(unit, steps, "shortfall_slots") + written for written, steps in alike),
        sources=list(dict.fromkeys(unit.at(step.slot or 0).period.source for step in ordered)),
        unit=unit.id,
    )
    rebate.quantities = lambda: _counted("shortfall", ordered, "shortfall_slots", "slots")
    return truncated(rebate, contract.article("rounding"))


def outage_rebate(
    contract: Contract,
    unit: ListedUnit[CapacityUnit],
    service: Service,
    within: range,
    stops: Stops,
    short_days: Collection[date | None],
    weigh: Callable[[CapacityUnit, Stop, date], tuple[Fraction, str] | None],
    share: Fraction,
    findings: Findings,
) -> Working:
    """停止割戻料金. `weigh` gives an outage's weight on a day and its formula, or None where it is excused.

    The rebate is on the annual fee times `share`.
    """
    article, year, days = contract.article("outage"), service.days(contract), []
    for day in year:
        hours, weighed = overlap(service.slots(day), within), []
        if not hours or not unit.is_listed(hours.start):
            continue
        listing = unit.at(hours.start)
        for stop in stops:
            if not overlap(stop.event.slots, hours):
                continue
            place = Place(unit=unit.id, day=day)
            if (weight := weigh(listing.unit, stop.event, day)) is None:
                why = Message("rule.outage_excused", id=stop.event.id, excuse=excuse(stop), **place)
                findings.remarks.append(not_applied(why, article, stop.source, **place))
            elif day in short_days:
                why = Message("rule.outage_on_short_day", id=stop.event.id, **place)
                findings.remarks.append(not_applied(why, article, stop.source, **place))
            else:
                weighed.append((max(Fraction(0), weight[0]), weight[1], stop.source))
        if weighed:
            fee = listing.unit.annual_fee * share
            heaviest, written, source = max(weighed, key=lambda each: each[0])
            written += formula(" = {0}; {1} × {0} / {2}", heaviest, fee, len(year))
            yen, values = fee * heaviest / len(year), {"outage_days": heaviest}
            days.append(
                Working(verbatim(day), yen, article, written, [source, *listing.amended_by], values, unit.id, day)
            )
    written = f"{_by_fee(unit, days, 'outage_days', share)} / {len(year)}"
    rebate = summed(term("outage_rebate"), days, article=article, formula=written, unit=unit.id)
    rebate.quantities = lambda: _counted("outage_rebate", days, "outage_days", "days")
    return truncated(rebate, contract.article("rounding"))


def both_rebates(unit: ListedUnit[CapacityUnit], *rebates: Working) -> Working:
    return summed(verbatim(unit.id), [rebate for rebate in rebates if rebate.detail], unit=unit.id)


def notice_overlong_spells(contract: Contract, sheet: Sheet, unit: ListedUnit[CapacityUnit]) -> None:
    for listing in unit.within(contract.slots(sheet.month, unit.id)):
        orders = contract.facts.of_year(Dispatch, unit.id, contract.fiscal_year)
        stops = stops_of(contract, unit.id, contract.fiscal_year, listing.slots)
        notice_overlong([*orders, *stops], listing.slots, sheet)
