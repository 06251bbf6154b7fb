"""A month of 電源Ⅰ´ for demand response: the fee, less the year's rebates in the last month (art. 9, 12)."""

from dataclasses import dataclass
from typing import cast

from domain.basics.exact import truncate
from domain.basics.time import Month
from domain.basics.workings import Working, adjusted, formula, summed
from domain.dengen1p.aggregator_rebates import AggregatorDuty, AggregatorRebates
from domain.dengen1p.rebates import capacity_fees
from domain.dengen1p.terms import AggregatorTerms, AggregatorUnit
from domain.messages import Message, term
from domain.settlement.contract import Contract
from domain.settlement.form import Form
from domain.settlement.sheet import Cap, Sheet


@dataclass(frozen=True, kw_only=True, eq=False)
class AggregatorForm(Form):
    duty: AggregatorDuty

    def preload(self, contract: Contract, months: list[Month]) -> None:
        super().preload(contract, contract.first_month.through(max(months)))

    def settle(self, sheet: Sheet) -> None:
        contract = sheet.contract
        units = cast(AggregatorTerms, contract.terms).units
        fees, is_last = capacity_fees(sheet, units), sheet.month == contract.last_month
        accrued = [rebates for unit in units if (rebates := self._accrued(sheet, unit, is_last))]
        if not is_last or not accrued:
            sheet.charge("capacity", "capacity", "operator", fees)
            return
        fee = summed(term("monthly_fee"), fees, article=contract.article("capacity"))
        rebates = summed(term("rebates"), accrued, article=contract.article("penalty"))
        if fee.amount >= rebates.amount:
            sheet.charge("capacity", "capacity", "operator", [fee, rebates.negated()])
        else:
            sheet.charge("penalty", "penalty", "provider", [rebates, fee.negated()])

    def _accrued(self, sheet: Sheet, unit: AggregatorUnit, is_last: bool) -> Working | None:
        year = AggregatorRebates(sheet.contract, unit, self.duty, sheet.month)
        rebates = year.working()
        due = truncate(rebates.amount)
        capped = min(due, unit.annual_fee)
        if not year.findings.missing:
            sheet.caps.append(Cap(unit.id, due, capped, unit.annual_fee))
        if is_last:
            sheet.reading("short_notice")
            sheet.reading("outage_rebate_base")
            sheet.depends_on(year.findings, "capacity", "penalty")
        elif year.findings.missing:
            # Earlier months only report the rebates, so a gap in them holds up nothing yet.
            sheet.notices.append(Message("rule.accrual_unknown", unit=unit.id, gap=year.findings.gaps()[0].message))
        elif due:
            sheet.notices.append(Message("rule.accrued", unit=unit.id, yen=capped))
        written = formula("min({}, {})", due, unit.annual_fee)
        limited = adjusted(rebates, capped, Message("rule.annual_cap"), sheet.contract.article("cap"), written)
        return limited if rebates.detail else None
