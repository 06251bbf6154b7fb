"""A month of the capacity market: the fee, and the penalty within and beyond the annual fee."""

from collections.abc import Sequence
from datetime import date
from functools import cached_property

from domain.basics.messages import Message, term
from domain.basics.time import Month
from domain.capacity.assessment import AssessedYear
from domain.capacity.forms import CapacityForm
from domain.capacity.penalty import penalty_of
from domain.capacity.terms import CapacityTerms, DispatchableUnit
from domain.dengen1p.fees import capacity_fees
from domain.dengen1p.rebates import notice_overlong_spells
from domain.events.balancing import EXCUSED, Stop
from domain.events.base import Event
from domain.settlement.amendments import ListedUnit, Period, listed_units, period_on
from domain.settlement.balancing import BalancingContract
from domain.settlement.deviation import notice_oddities
from domain.settlement.form import DAMAGES
from domain.settlement.operations import dispatches_of
from domain.settlement.payment import PaymentRule
from domain.settlement.sheet import Sheet


class CapacityContract(BalancingContract):
    form: CapacityForm
    periods: Sequence[Period[CapacityTerms]]

    @cached_property
    def units(self) -> Sequence[ListedUnit[DispatchableUnit]]:
        return listed_units(self.periods, lambda terms: terms.units)

    @cached_property
    def _years(self) -> list[AssessedYear]:
        return [AssessedYear(self, unit, lambda day: self.form.on(day).duty) for unit in self.units]

    def preload(self, months: Sequence[Month]) -> None:
        super().preload(self.first_month.through(max(months)))

    def settle(self, sheet: Sheet) -> None:
        sheet.charge("capacity", "capacity", "operator", capacity_fees(self, sheet.month, self.units))
        years = [year for year in self._years if year.unit.last_by(sheet.month)]
        for year in years:
            self._notice(sheet, year)
        penalties = [penalty_of(sheet, year, self.form.annual_cap) for year in years]
        sheet.charge("penalty", "penalty", "provider", [each.taxed for each in penalties if each.taxed])
        sheet.charge(DAMAGES, "penalty", "provider", [each.untaxed for each in penalties if each.untaxed], "untaxed")
        for role, party in self.parties(sheet.month).items():
            if party.business_tax_rate:
                sheet.notices.append(Message("rule.business_tax_unused", party=term(role)))

    def _notice(self, sheet: Sheet, year: AssessedYear) -> None:
        month, unit = sheet.month, year.unit
        notice_overlong_spells(self, sheet, unit)
        notice_oddities(self, unit, (slot for slot in year.owners if slot in month.slots), sheet)
        # An earlier month's dispatch bears on this one too, through the year's limit and cap.
        so_far = (
            each for each in dispatches_of(self, unit.id, self.fiscal_year) if Month.of(each.event.start) <= month
        )
        if any(map(year.runs_past_service, so_far)):
            sheet.reading("late_dispatch")

    def has_business_tax(self, sheet: Sheet, charge: str, payer: str) -> bool:
        return False

    def payment_on(self, day: date) -> PaymentRule:
        return self.form.on(day).payment.as_agreed(period_on(self.periods, day).terms.payment)

    def unused(self, unit: str, event: Event) -> Message | None:
        if isinstance(event, Stop) and event.excused not in EXCUSED:
            return Message("record.outage_not_used", unit=unit, contract=self.id)
        return super().unused(unit, event)
