"""What the balancing families have in common: units that are metered against a plan or baseline."""

from collections import defaultdict
from fractions import Fraction
from functools import cached_property

from domain.basics.messages import Message, term
from domain.basics.time import Month
from domain.events.base import Event
from domain.events.series import Baseline, Meter, Plan
from domain.settlement.contract import Contract, SlotValues
from domain.settlement.deviation import deviation_at
from domain.settlement.terms import Metering


class BalancingContract(Contract):
    def kwh_by_slot(self, month: Month, unit: str | None) -> dict[str, SlotValues]:
        listed = next(each for each in self.units if each.id == unit)
        shown = listed.last_by(month) or listed.listings[0]
        reference: list[Fraction | None] = [None] * len(month.slots)
        meter = reference.copy()
        for listing in listed.within(month.slots):
            deviation = deviation_at(self, listed, listing.slots.start)
            own = slice(listing.slots.start - month.slots.start, listing.slots.stop - month.slots.start)
            reference[own] = map(deviation.reference_kwh, listing.slots)
            meter[own] = map(deviation.meter_kwh, listing.slots)
        return {(Baseline if shown.unit.metering.is_dr else Plan).TYPE: tuple(reference), Meter.TYPE: tuple(meter)}

    @cached_property
    def _meterings(self) -> dict[str, list[Metering]]:
        """By the id that meters and plans are recorded under."""
        found: defaultdict[str, list[Metering]] = defaultdict(list)
        for unit in (listing.unit for listed in self.units for listing in listed.listings):
            for name, metering in unit.metering.sides(unit.id).items():
                found[name].append(metering)
        return dict(found)

    def unused(self, unit: str, event: Event) -> Message | None:
        meterings = self._meterings.get(unit, [])
        if isinstance(event, Meter | Plan | Baseline):
            if not meterings:
                return Message("record.needs_meter_id", kind=term(event.TYPE), unit=unit, contract=self.id)
            if isinstance(event, Meter) and all(each.sites and event.part not in each.sites for each in meterings):
                return Message("record.site_not_listed", unit=unit, site=event.part, contract=self.id)
        elif unit not in self.unit_ids:
            return Message("record.needs_unit_id", kind=term(event.TYPE), unit=unit, contract=self.id)
        is_other_reference = isinstance(event, Plan | Baseline) and all(
            each.is_dr == isinstance(event, Plan) for each in meterings
        )
        if is_other_reference or isinstance(event, self.form.idle_facts):
            return Message("record.kind_not_used", kind=term(event.TYPE), unit=unit, contract=self.id)
        return None
