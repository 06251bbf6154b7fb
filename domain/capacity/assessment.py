"""A unit's shortfall in its binding dispatches, and the penalty for it before any cap (§4-2)."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from domain.basics.messages import Message, verbatim
from domain.basics.time import Month, slot_day, slot_start
from domain.basics.workings import Quantity, Working, at_slot, by_day, formula, summed, truncated
from domain.capacity.terms import DispatchableUnit
from domain.dengen1p.generator_rebates import DispatchDuty, DispatchYear
from domain.dengen1p.rebates import Judged
from domain.dengen1p.service import Dispatches, Multiplier, lasting
from domain.settlement.deviation import deviation_at
from domain.settlement.operations import Order, stops_of
from domain.settlement.sheet import Findings


@dataclass(frozen=True)
class Requirement(DispatchDuty):
    """リクワイアメント, and what missing it costs."""

    daily_limit: Dispatches
    # The share of the annual fee that missing every dispatch of the year costs.
    multiplier: Multiplier


class _Rate(NamedTuple):
    """What prices a shortfall on one day."""

    annual_fee: int
    owed_kw: int
    duty: Requirement

    @property
    def yen_a_kwh(self) -> Fraction:
        duty = self.duty
        return self.annual_fee * duty.multiplier / (self.owed_kw * duty.run_hours * duty.dispatch_limit)

    def formula(self, kwh: Fraction) -> str:
        duty = self.duty
        numbers = self.annual_fee, duty.multiplier, kwh, self.owed_kw, duty.run_hours, duty.dispatch_limit
        return formula("{} × {} × {} / ({} × {} × {})", *numbers)


class AssessedYear(DispatchYear[DispatchableUnit, Requirement]):
    def _why_not_binding(self, order: Order) -> Message | None:
        if why := super()._why_not_binding(order):
            return why
        day = order.event.start.date()
        duty = self._duty_on(day)
        if self.runs_past_service(order) and self.contract.reading("late_dispatch") == "not_binding":
            return Message("rule.runs_past_service", hour=duty.service.to_hour)
        if sum(each.event.start.date() == day for each in self._binding) >= duty.daily_limit:
            return Message("rule.beyond_daily_limit", limit=duty.daily_limit)
        return None

    def runs_past_service(self, order: Order) -> bool:
        start, duty = order.event.start, self._duty_on(order.event.start.date())
        closing = slot_start(duty.service.slots(start.date()).stop)
        return start < closing < min(order.event.end, start + lasting(duty.run_hours))

    def _rebates(self, month: Month) -> tuple[Working, Findings]:
        contract, unit, findings = self.contract, self.unit, Findings()
        slots = contract.slots(month, unit.id)
        judged = self._judged(slots, stops_of(contract, unit.id, contract.fiscal_year, slots), findings)
        steps = [self._assess(each) for each in judged]
        shortfalls = self._shortfalls(steps)
        penalty = summed(
            verbatim(unit.id),
            by_day(steps),
            article=contract.article("penalty"),
            formula=" + ".join(rate.formula(kwh) for rate, kwh in shortfalls.items()),
            sources=list(dict.fromkeys(unit.at(each.slot).period.source for each in judged)),
            unit=unit.id,
        )
        penalty.quantities = [
            Quantity.at("unmet_energy", kwh, "kWh", rate.yen_a_kwh) for rate, kwh in shortfalls.items() if kwh
        ]
        return truncated(penalty, contract.article("rounding")), findings

    def _assess(self, judged: Judged) -> Working:
        """リクワイアメント未達成量 of one slot. Moving the wrong way counts as not moving."""
        slot = judged.slot
        rate, deviation = self._rate(slot), deviation_at(self.contract, self.unit, slot)
        delivered = deviation.kwh(slot)
        short = max(Fraction(0), Fraction(rate.owed_kw, 2) - max(Fraction(0), delivered))
        if short:
            counted = "{1}" if delivered >= 0 else "max(0, {1})"
            template = f"{{0}} / 2 − {counted} = {{2}} kWh; {{2}} × {{3}}"
            written = formula(template, rate.owed_kw, delivered, short, rate.yen_a_kwh)
        else:
            written = formula("{} ≥ {} / 2 → 0", delivered, rate.owed_kw)
        return at_slot(
            slot,
            short * rate.yen_a_kwh,
            self.unit.id,
            article=self.contract.article("shortfall"),
            formula=f"{deviation.formula(slot, rounded=False)}; {written}",
            sources=deviation.sources(slot) + judged.sources,
            values={**deviation.values(slot), "delivered_kwh": delivered, "shortfall_kwh": short},
        )

    def _rate(self, slot: int) -> _Rate:
        unit = self.unit.at(slot).unit
        return _Rate(unit.annual_fee, unit.owed_kw, self._duty_on(slot_day(slot)))

    def _shortfalls(self, steps: Sequence[Working]) -> dict[_Rate, Fraction]:
        """In kWh. A slot is priced by the terms and numbers of its own day."""
        sums: defaultdict[_Rate, Fraction] = defaultdict(Fraction)
        for step in steps:
            sums[self._rate(step.slot or 0)] += Fraction(step.values["shortfall_kwh"])
        return sums
