"""A month of 電源Ⅰ´ for demand response: the fee, less the year's rebates in the last month (art. 9, 12)."""

from collections.abc import Sequence
from functools import cached_property

from domain.basics.exact import truncate
from domain.basics.messages import Message, term
from domain.basics.time import Month
from domain.basics.workings import Working, adjusted, formula, summed
from domain.dengen1p.aggregator_rebates import AggregatorRebates
from domain.dengen1p.fees import annual_cap, capacity_fees
from domain.dengen1p.forms import AggregatorForm
from domain.dengen1p.rebates import notice_overlong_spells
from domain.dengen1p.terms import AggregatorTerms, AggregatorUnit
from domain.settlement.amendments import ListedUnit, Period, listed_units
from domain.settlement.balancing import BalancingContract
from domain.settlement.sheet import Cap, Sheet


class AggregatorContract(BalancingContract):
    form: AggregatorForm
    periods: Sequence[Period[AggregatorTerms]]

    @cached_property
    def units(self) -> Sequence[ListedUnit[AggregatorUnit]]:
        return listed_units(self.periods, lambda terms: terms.units)

    def preload(self, months: Sequence[Month]) -> None:
        super().preload(self.first_month.through(max(months)))

    def settle(self, sheet: Sheet) -> None:
        fees, is_last = capacity_fees(self, sheet.month, self.units), sheet.month == self.last_month
        of_units = [self._accrued(sheet, unit, is_last) for unit in self.units if unit.last_by(sheet.month)]
        accrued = [rebates for rebates in of_units if rebates]
        if not is_last or not accrued:
            sheet.charge("capacity", "capacity", "operator", fees)
            return
        fee = summed(term("monthly_fee"), fees, article=self.article("capacity"))
        rebates = summed(term("rebates"), accrued, article=self.article("penalty"))
        if fee.amount >= rebates.amount:
            sheet.charge("capacity", "capacity", "operator", [fee, rebates.negated()])
        else:
            sheet.charge("penalty", "penalty", "provider", [rebates, fee.negated()])

    def _accrued(self, sheet: Sheet, unit: ListedUnit[AggregatorUnit], is_last: bool) -> Working | None:
        notice_overlong_spells(self, sheet, unit)
        year = AggregatorRebates(self, unit, lambda day: self.form.on(day).duty, sheet.month)
        rebates = year.working()
        due = truncate(rebates.amount)
        cap = annual_cap(self, sheet, unit, sheet.month)
        capped = min(due, cap)
        if not year.findings.missing:
            sheet.caps.append(Cap(unit.id, due, capped, cap))
        if is_last:
            sheet.reading("short_notice")
            sheet.reading("outage_rebate_base")
            sheet.depends_on(year.findings, "capacity", "penalty")
        elif year.findings.missing:
            # Earlier months only report the rebates, so a gap in them holds up nothing yet.
            sheet.notices.append(Message("rule.accrual_unknown", unit=unit.id, gap=year.findings.gaps()[0].message))
        elif due:
            sheet.notices.append(Message("rule.accrued", unit=unit.id, yen=capped))
        written = formula("min({}, {})", due, cap)
        limited = adjusted(rebates, capped, Message("rule.annual_cap"), self.article("cap"), written)
        return limited if rebates.detail else None
