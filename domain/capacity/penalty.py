"""A unit's penalty under its annual cap (§4-2(4)ア), parted where the year passes the annual fee (§6(2))."""

from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from domain.basics.exact import truncate
from domain.basics.messages import Message, verbatim
from domain.basics.time import Month
from domain.basics.workings import Working, adjusted, formula
from domain.capacity.assessment import AssessedYear
from domain.dengen1p.fees import annual_cap
from domain.dengen1p.running_cap import Running, under_cap
from domain.settlement.form import DAMAGES
from domain.settlement.sheet import Sheet


class Penalty(NamedTuple):
    """The slots stand under just one of the two, so that none is counted twice."""

    taxed: Working | None = None
    untaxed: Working | None = None


def penalty_of(sheet: Sheet, year: AssessedYear, cap_share: Fraction) -> Penalty:
    contract, unit = year.contract, year.unit

    def cap_of(month: Month) -> int:
        return truncate(annual_cap(contract, sheet, unit, month) * cap_share)

    running = under_cap(contract, sheet, [year], unit.id, cap_of, "penalty", DAMAGES)
    if not running.parts or not running.is_known:
        return Penalty()
    label, article = Message("rule.annual_cap"), contract.article("cap")
    capped = adjusted(running.parts[0], running.charged, label, article, running.formula)
    if running.charged < running.due:
        sheet.notices.append(Message("rule.penalty_capped", unit=unit.id, due=running.due, charged=running.charged))
    return _parted(sheet, unit.id, capped, running, annual_cap(contract, sheet, unit, sheet.month))


def _parted(sheet: Sheet, unit: str, capped: Working, running: Running, annual_fee: int) -> Penalty:
    before, charged, article = running.charged_before, running.charged, sheet.form.article("untaxed")
    beyond = min(charged, before + charged - annual_fee)
    if beyond <= 0:
        return Penalty(taxed=capped)
    sheet.notices.append(Message("rule.penalty_untaxed", unit=unit, fee=annual_fee, yen=beyond))
    if beyond == charged:
        written = formula("; {} ≥ {}", before, annual_fee)
        return Penalty(untaxed=replace(capped, formula=capped.formula + written))
    written = formula("{} + {} − {} = {}", before, charged, annual_fee, beyond)
    return Penalty(
        adjusted(capped, charged - beyond, Message("rule.beyond_annual_fee"), article, written),
        Working(verbatim(unit), beyond, article, written, capped.sources, unit=unit),
    )
