"""A unit's shortfall in its binding dispatches, and the penalty for it before any cap (§4-2)."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from fractions import Fraction

from domain.basics.messages import Message, verbatim
from domain.basics.time import Month, slot_start
from domain.basics.workings import Quantity, Working, at_slot, by_day, formula, summed, truncated
from domain.capacity.terms import DispatchableUnit
from domain.dengen1p.generator_rebates import DispatchDuty, DispatchYear
from domain.dengen1p.rebates import Judged
from domain.settlement.deviation import deviation_at
from domain.settlement.operations import Order, stops_of
from domain.settlement.sheet import Findings


@dataclass(frozen=True)
class Requirement(DispatchDuty):
    """リクワイアメント, and what missing it costs."""

    daily_limit: int
    # The share of the annual fee that missing every dispatch of the year costs.
    multiplier: Fraction


class AssessedYear(DispatchYear[DispatchableUnit, Requirement]):
    def _why_not_binding(self, order: Order) -> Message | None:
        if why := super()._why_not_binding(order):
            return why
        duty, day = self._duty, order.event.start.date()
        if self.runs_past_service(order) and self.contract.reading("late_dispatch") == "not_binding":
            return Message("rule.runs_past_service", hour=duty.service.to_hour)
        if sum(each.event.start.date() == day for each in self._binding) >= duty.daily_limit:
            return Message("rule.beyond_daily_limit", limit=duty.daily_limit)
        return None

    def runs_past_service(self, order: Order) -> bool:
        start, duty = order.event.start, self._duty
        closing = slot_start(duty.service.slots(start.date()).stop)
        return start < closing < min(order.event.end, start + timedelta(hours=duty.run_hours))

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
            formula=" + ".join(self._formula(terms, kwh) for terms, kwh in shortfalls.items()),
            sources=list(dict.fromkeys(unit.at(each.slot).period.source for each in judged)),
            unit=unit.id,
        )
        penalty.quantities = [
            Quantity.at("unmet_energy", kwh, "kWh", self._yen_a_kwh(terms)) for terms, kwh in shortfalls.items() if kwh
        ]
        return truncated(penalty, contract.article("rounding")), findings

    def _assess(self, judged: Judged) -> Working:
        """リクワイアメント未達成量 of one slot. Moving the wrong way counts as not moving."""
        slot = judged.slot
        terms, deviation = self.unit.at(slot).unit, deviation_at(self.contract, self.unit, slot)
        delivered = deviation.kwh(slot)
        short = max(Fraction(0), Fraction(terms.owed_kw, 2) - max(Fraction(0), delivered))
        if short:
            counted = "{1}" if delivered >= 0 else "max(0, {1})"
            template = f"{{0}} / 2 − {counted} = {{2}} kWh; {{2}} × {{3}}"
            written = formula(template, terms.owed_kw, delivered, short, self._yen_a_kwh(terms))
        else:
            written = formula("{} ≥ {} / 2 → 0", delivered, terms.owed_kw)
        return at_slot(
            slot,
            short * self._yen_a_kwh(terms),
            self.unit.id,
            article=self.contract.article("shortfall"),
            formula=f"{deviation.formula(slot, rounded=False)}; {written}",
            sources=deviation.sources(slot) + judged.sources,
            values={**deviation.values(slot), "delivered_kwh": delivered, "shortfall_kwh": short},
        )

    def _shortfalls(self, steps: Sequence[Working]) -> dict[DispatchableUnit, Fraction]:
        """In kWh, under each of the unit's terms: a slot is priced by those of its own day."""
        sums: defaultdict[DispatchableUnit, Fraction] = defaultdict(Fraction)
        for step in steps:
            sums[self.unit.at(step.slot or 0).unit] += Fraction(step.values["shortfall_kwh"])
        return sums

    def _yen_a_kwh(self, terms: DispatchableUnit) -> Fraction:
        duty = self._duty
        return terms.annual_fee * duty.multiplier / (terms.owed_kw * duty.run_hours * duty.dispatch_limit)

    def _formula(self, terms: DispatchableUnit, kwh: Fraction) -> str:
        duty = self._duty
        numbers = terms.annual_fee, duty.multiplier, kwh, terms.owed_kw, duty.run_hours, duty.dispatch_limit
        return formula("{} × {} × {} / ({} × {} × {})", *numbers)
