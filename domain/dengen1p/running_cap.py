"""A cap on a year's penalties, which each month uses up in turn."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from domain.basics.exact import truncate
from domain.basics.time import Month
from domain.basics.workings import Working, formula
from domain.dengen1p.generator_rebates import DispatchDuty, DispatchYear
from domain.dengen1p.terms import CapacityUnit
from domain.settlement.contract import Contract
from domain.settlement.sheet import Cap, Findings, Sheet


@dataclass(frozen=True)
class Running:
    """A month's penalties, against what the earlier months left of the cap."""

    parts: list[Working]
    due: int
    charged_before: int
    cap: int
    # False where a gap leaves the month's charge open.
    is_known: bool

    @property
    def left(self) -> int:
        return max(0, self.cap - self.charged_before)

    @property
    def charged(self) -> int:
        return min(self.due, self.left)

    @property
    def formula(self) -> str:
        room = "{1} − {2}" if self.charged_before <= self.cap else "max(0, {1} − {2})"
        return formula(f"min({{0}}, {room}) = {{3}}", self.due, self.cap, self.charged_before, self.charged)


def under_cap(
    contract: Contract,
    sheet: Sheet,
    years: Sequence[DispatchYear[CapacityUnit, DispatchDuty]],
    unit: str | None,
    cap_of: Callable[[Month], int],
    *categories: str,
) -> Running:
    """Notes the cap on the sheet, and the gaps that withhold these categories."""
    own, earlier_gaps, accrued, charged = Findings(), Findings(), 0, 0
    for month in contract.first_month.through(sheet.month)[:-1]:
        arisen = sum(truncate(year.rebates(month)[0].amount) for year in years)
        accrued += arisen
        charged += min(arisen, max(0, cap_of(month) - charged)) if arisen else 0
        for year in years:
            earlier_gaps.take_gaps(year.rebates(month)[1])
    parts = []
    for year in years:
        rebates, findings = year.rebates(sheet.month)
        own.take(findings)
        parts += [rebates] if rebates.detail else []
    due = truncate(sum(part.amount for part in parts))
    if due:
        # With no rebate of its own, a month is charged nothing whatever came before.
        own.take_gaps(earlier_gaps)
    elif own.missing:
        own.foresee(lambda ahead: ahead.take_gaps(earlier_gaps))
    sheet.depends_on(own, *categories)
    running = Running(parts, due, charged, cap_of(sheet.month), not own.missing)
    if not own.missing and not earlier_gaps.missing:
        sheet.caps.append(Cap(unit, accrued + due, charged + running.charged, running.cap))
    return running
