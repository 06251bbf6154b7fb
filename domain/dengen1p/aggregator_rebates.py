"""An aggregator's rebates for the year (Hokkaido art. 7, 10, 11)."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from typing import Annotated

from domain.basics.messages import Message
from domain.basics.time import Month, at, covered_slots, overlap, slot_day
from domain.basics.workings import Working, at_slot, formula
from domain.dengen1p.rebates import Judged, both_rebates, judge, outage_rebate, shortfall_rebate, valued
from domain.dengen1p.service import Dispatches, Hours, Multiplier, Service, lasting
from domain.dengen1p.terms import AggregatorUnit, CapacityUnit
from domain.events.balancing import Stop
from domain.settlement.amendments import ListedUnit
from domain.settlement.calendar import DAY
from domain.settlement.contract import Contract
from domain.settlement.deviation import deviation_at, known_slots, notice_oddities
from domain.settlement.marks import (
    DAILY,
    SHARE,
    Key,
)
from domain.settlement.operations import Order, dispatches_of, slot_owners, starts_in, stops_of
from domain.settlement.sheet import Findings
from domain.settlement.tax import consumption_tax_rate


@dataclass(frozen=True)
class AggregatorDuty:
    service: Annotated[Service, Key("service", at_top=True)]
    notice_hours: Hours
    run_hours: Hours
    least_dispatches: Dispatches
    # Less than this share of the promised energy is credited as nothing.
    credit_floor: Annotated[Fraction, SHARE, DAILY]
    multiplier: Multiplier


class AggregatorRebates:
    """From April through `month`, which for the last month is the whole year."""

    def __init__(
        self,
        contract: Contract,
        unit: ListedUnit[AggregatorUnit],
        duty_on: Callable[[date], AggregatorDuty],
        month: Month,
    ) -> None:
        self._contract, self._unit, self._duty_on, self._month = contract, unit, duty_on, month
        self.findings = Findings()
        self._slots = overlap(contract.term_slots(unit.id), range(month.slots.stop))
        self._binding: list[Order] = []
        counted = [order for order in dispatches_of(contract, unit.id, contract.fiscal_year) if self._counts(order)]
        self._owners = slot_owners(counted, self._slots)

    def _counts(self, order: Order) -> bool:
        """Sorts a dispatch into binding or not, and says whether it is kept at all."""
        dispatch, is_listed = order.event, self._unit.is_listed(order.event.slots.start)
        duty = self._duty_on(dispatch.start.date())
        if is_listed and starts_in(order, self._slots) and duty.service.includes(self._contract, dispatch.start):
            self.findings.require_form(self._contract.form, dispatch.slots, "duty.notice_hours")
        limit = self._unit.at(dispatch.slots.start).unit.max_dispatches if is_listed else None
        declined = dispatch.excused == "declined"
        short = dispatch.start - dispatch.ordered_at < lasting(duty.notice_hours)
        if not is_listed:
            why = Message("rule.not_listed")
        elif not duty.service.includes(self._contract, dispatch.start):
            why = Message("rule.outside_service")
        elif short and self._contract.reading("short_notice") == "not_binding":
            why = Message("rule.short_notice", hours=duty.notice_hours)
        elif declined and limit is not None and len(self._binding) >= limit:
            why = Message("rule.beyond_limit", limit=limit)
        else:
            self._binding += [order] if starts_in(order, self._slots) else []
            return True
        if starts_in(order, self._slots):
            notice = Message("rule.not_binding", unit=self._unit.id, id=dispatch.dispatch_id, why=why)
            article = self._contract.article("dispatch")
            self.findings.pass_over(notice, article, order.source, unit=self._unit.id, day=dispatch.start.date())
        return not declined

    def working(self) -> Working:
        contract, unit, findings = self._contract, self._unit, self.findings
        service = self._duty_on(contract.first_day).service
        stops, judged = stops_of(contract, unit.id, contract.fiscal_year, self._slots), list[Judged]()
        for order in self._binding:
            notice = lasting(self._duty_on(order.event.start.date()).notice_hours)
            ready = max(order.event.start, order.event.ordered_at + notice)
            owed = [
                slot
                for slot in overlap(covered_slots(ready, order.event.end), self._slots)
                if self._owners[slot] is order and unit.is_listed(slot) and service.is_day(contract, slot_day(slot))
            ]
            judged += judge(contract, unit, order, owed, stops, findings)
        notice_oddities(contract, unit, (each.slot for each in judged), findings)
        known = known_slots(contract, unit, (each.slot for each in judged), findings)
        steps = [self._degree(each) for each in judged if valued(contract, each, findings) and each.slot in known]
        share = Fraction(1)
        if contract.reading("outage_rebate_base") == "fee_with_tax":
            share += consumption_tax_rate(self._month)
        short_days = {step.day for step in steps if step.values["shortfall_slots"]}
        outage = outage_rebate(contract, unit, service, self._slots, stops, short_days, _weigh, share, findings)
        return both_rebates(unit, shortfall_rebate(contract, unit, steps, self._per_slot), outage)

    def _dispatches(self, duty: AggregatorDuty) -> int:
        return max(duty.least_dispatches, len(self._binding))

    def _per_slot(self, day: date) -> str:
        duty = self._duty_on(day)
        return formula(" / ({} × {}) × {}", self._dispatches(duty), 2 * duty.run_hours, duty.multiplier)

    def _degree(self, judged: Judged) -> Working:
        """未達度合い of one slot. The deviation is not rounded."""
        slot, deviation = judged.slot, deviation_at(self._contract, self._unit, judged.slot)
        duty = self._duty_on(slot_day(slot))
        per_slot = Fraction(judged.unit.annual_fee) / (self._dispatches(duty) * 2 * duty.run_hours) * duty.multiplier
        full, promised, delivered = Fraction(judged.unit.contract_kw, 2), judged.promised_kw / 2, deviation.kwh(slot)
        if delivered >= full:
            degree, written = Fraction(0), formula("{} ≥ {} → 0", delivered, full)
        else:
            floor = duty.credit_floor
            credited = Fraction(0) if delivered < floor * promised else min(delivered, promised)
            degree = (full - credited) / full
            written = formula(
                f"{{}} {'≥' if credited else '<'} {{}} × {{}} → {{}}", delivered, floor, promised, credited
            )
            written += formula("; ({0} − {1}) / {0} = {2}; {2} × {3}", full, credited, degree, per_slot)
        return at_slot(
            slot,
            per_slot * degree,
            self._unit.id,
            article=self._contract.article("shortfall"),
            formula=f"{deviation.formula(slot, rounded=False)}; {written}",
            sources=deviation.sources(slot) + judged.sources,
            values={**deviation.values(slot), "adjustment_kwh": delivered, "shortfall_slots": degree},
        )


def _weigh(unit: CapacityUnit, stop: Stop, day: date) -> tuple[Fraction, str] | None:
    if stop.excused and (stop.excused != "substitute" or stop.declared_at <= at(day - DAY, 12)):
        return None
    full, available = unit.contract_kw, Fraction(stop.available_kw) * Fraction(stop.available_hours) / 24
    return (full - available) / full, formula(
        "({0} − {1} × {2} / 24) / {0}", full, stop.available_kw, stop.available_hours
    )
