"""A generator's binding dispatches and its monthly rebates (Kansai art. 8, 17, 18)."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from typing import Annotated, Generic, TypeVar

from domain.basics.exact import round_half_up
from domain.basics.messages import Message
from domain.basics.time import Month, covered_slots, overlap, slot_day
from domain.basics.workings import Working, at_slot, formula
from domain.dengen1p.rebates import Judged, Stops, both_rebates, judge, outage_rebate, shortfall_rebate, valued
from domain.dengen1p.service import Dispatches, Hours, Multiplier, Service, lasting
from domain.dengen1p.terms import CapacityUnit, GeneratorUnit
from domain.events.balancing import Stop
from domain.settlement.amendments import ListedUnit
from domain.settlement.contract import Contract
from domain.settlement.deviation import deviation_at, known_slots
from domain.settlement.marks import (
    DAILY,
    SHARE,
    Key,
)
from domain.settlement.operations import Order, dispatches_of, slot_owners, starts_in, stops_of
from domain.settlement.sheet import Findings


@dataclass(frozen=True)
class DispatchDuty:
    service: Annotated[Service, Key("service", at_top=True)]
    notice_hours: Hours
    run_hours: Hours
    dispatch_limit: Dispatches


@dataclass(frozen=True)
class GeneratorDuty(DispatchDuty):
    # A shortfall above this share counts as a whole slot.
    tolerance: Annotated[Fraction, SHARE, DAILY]
    multiplier: Multiplier


_BINDING = "duty.notice_hours", "duty.dispatch_limit"


U = TypeVar("U", bound=CapacityUnit, covariant=True)
D = TypeVar("D", bound=DispatchDuty, covariant=True)


class DispatchYear(ABC, Generic[U, D]):
    """One unit's dispatches over the year: which of them bind, and the slots that they have judged."""

    def __init__(self, contract: Contract, unit: ListedUnit[U], duty_on: Callable[[date], D]) -> None:
        self.contract, self.unit, self._duty_on = contract, unit, duty_on
        # Dispatches on a day for which the form does not yet say what binds.
        self._unsorted: list[Order] = []
        self._binding: list[Order] = []
        self._free: list[tuple[Order, Message]] = []
        counted = []
        self._orders = list(dispatches_of(contract, unit.id, contract.fiscal_year))
        for order in self._orders:
            if contract.form.lacking(order.event.start.date(), *_BINDING):
                self._unsorted.append(order)
            if why := self._why_not_binding(order):
                self._free.append((order, why))
            else:
                self._binding.append(order)
            if not (why and order.event.excused == "declined"):
                counted.append(order)
        owners = slot_owners(counted, contract.term_slots(unit.id))
        self.owners = {slot: order for slot, order in owners.items() if unit.is_listed(slot)}

    def _why_not_binding(self, order: Order) -> Message | None:
        dispatch, duty = order.event, self._duty_on(order.event.start.date())
        if not self.unit.is_listed(dispatch.slots.start):
            return Message("rule.not_listed")
        if dispatch.start - dispatch.ordered_at < lasting(duty.notice_hours):
            return Message("rule.short_notice", hours=duty.notice_hours)
        if not duty.service.includes(self.contract, dispatch.start):
            return Message("rule.outside_service")
        if len(self._binding) >= duty.dispatch_limit:
            return Message("rule.beyond_limit", limit=duty.dispatch_limit)
        return None

    def rebates(self, month: Month) -> tuple[Working, Findings]:
        return self.contract.remember(("rebates", self.unit.id, month), lambda: self._rebates(month))

    @abstractmethod
    def _rebates(self, month: Month) -> tuple[Working, Findings]:
        """What the month costs the unit, before any cap."""

    def _judged(self, slots: range, stops: Stops, findings: Findings) -> list[Judged]:
        """Those whose deviation and numbers are known. The others are gaps."""
        contract, unit, service = self.contract, self.unit, self._duty_on(self.contract.first_day).service
        self._require_sorted(slots, findings)
        for order, why in self._free:
            if starts_in(order, slots) and unit.within(slots):
                notice = Message("rule.not_binding", unit=unit.id, id=order.event.dispatch_id, why=why)
                day = order.event.start.date()
                findings.pass_over(notice, contract.article("dispatch"), order.source, unit=unit.id, day=day)
        judged: list[Judged] = []
        for order in self._binding:
            start = order.event.start
            if starts_in(order, slots):
                findings.require_form(contract.form, order.event.slots, "duty.run_hours")
            owed = covered_slots(start, min(order.event.end, start + lasting(self._duty_on(start.date()).run_hours)))
            owed = overlap(overlap(owed, service.slots(start.date())), slots)
            judged += judge(contract, unit, order, (s for s in owed if self.owners.get(s) is order), stops, findings)
        known = known_slots(contract, unit, (each.slot for each in judged), findings)
        return [each for each in judged if valued(contract, each, findings) and each.slot in known]

    def _require_sorted(self, slots: range, findings: Findings) -> None:
        """Whether a dispatch binds bears on every later one, through the limit."""
        if any(starts_in(order, slots) for order in self._orders):
            for order in (each for each in self._unsorted if each.event.slots.start < slots.stop):
                findings.require_form(self.contract.form, order.event.slots, *_BINDING)


class GeneratorYear(DispatchYear[GeneratorUnit, GeneratorDuty]):
    """A generator's two rebates, month by month."""

    def require_owners(self, month: Month, findings: Findings) -> None:
        """A declined dispatch has energy only if it binds."""
        if any(order.event.excused == "declined" and starts_in(order, month.slots) for order in self._orders):
            self._require_sorted(month.slots, findings)

    def _rebates(self, month: Month) -> tuple[Working, Findings]:
        contract, unit, findings = self.contract, self.unit, Findings()
        slots, service = contract.slots(month, unit.id), self._duty_on(contract.first_day).service
        stops = stops_of(contract, unit.id, contract.fiscal_year, slots)
        steps = [self._count(each) for each in self._judged(slots, stops, findings)]
        short_days = {step.day for step in steps if step.values["shortfall_slots"]}
        outage = outage_rebate(contract, unit, service, slots, stops, short_days, _weigh, Fraction(1), findings)
        return both_rebates(unit, shortfall_rebate(contract, unit, steps, self._per_slot), outage), findings

    def _per_slot(self, day: date) -> str:
        duty = self._duty_on(day)
        return formula(" / ({} × {}) × {}", duty.dispatch_limit, 2 * duty.run_hours, duty.multiplier)

    def _count(self, judged: Judged) -> Working:
        """契約電力未達コマ数 of one slot."""
        unit, duty, slot = judged.unit, self._duty_on(slot_day(judged.slot)), judged.slot
        deviation = deviation_at(self.contract, self.unit, slot)
        full, promised, delivered = unit.contract_kw, judged.promised_kw, deviation.rounded_kwh(slot)
        if 2 * delivered >= full:
            count, written = Fraction(0), formula("{} ≥ {} / 2 → 0", delivered, full)
        else:
            missed = tested = (promised / 2 - delivered) / (promised / 2)
            if self.contract.reading("threshold_order") == "round_first":
                tested = round_half_up(missed, 2)
            ratio = Fraction(1) if tested > duty.tolerance else round_half_up(max(tested, Fraction(0)), 2)
            count = (full - promised) / full + promised / full * ratio
            written = formula("({0} − {1}) / {0} = {2} → {3}", promised / 2, delivered, missed, ratio)
            if promised != full:
                written += formula("; ({0} − {1}) / {0} + {1} / {0} × {2} = {3}", full, promised, ratio, count)
        per_slot = Fraction(unit.annual_fee) / (duty.dispatch_limit * 2 * duty.run_hours) * duty.multiplier
        return at_slot(
            slot,
            per_slot * count,
            unit.id,
            article=self.contract.article("shortfall"),
            formula=f"{deviation.formula(slot)}; {written}" + (formula("; {} × {}", count, per_slot) if count else ""),
            sources=deviation.sources(slot) + judged.sources,
            values={**deviation.values(slot), "adjustment_kwh": delivered, "shortfall_slots": count},
        )


def _weigh(unit: CapacityUnit, stop: Stop, day: date) -> tuple[Fraction, str] | None:
    if stop.excused:
        return None
    full = unit.contract_kw
    available = Fraction(stop.available_kw if stop.declared_at <= stop.start else 0)
    return (full - available) / full, formula("({0} − {1}) / {0}", full, available)
