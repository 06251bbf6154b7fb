"""How a year's penalties used up their cap, month by month, and the dispatches and outages that did it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from domain.basics.messages import term
from domain.basics.time import Month
from domain.basics.workings import Working
from domain.settlement.contract import Contract
from domain.settlement.sheet import Cap
from domain.settlement.statement import Statement, settle

CAPPED, BEYOND_FEE = "rule.annual_cap", "rule.beyond_annual_fee"


@dataclass(frozen=True)
class CapMonth:
    month: Month
    # Through this month.
    cap: Cap
    arisen: int
    charged: int
    # The step that the cap limits. None where nothing arose.
    step: Working | None

    @property
    def charged_before(self) -> int:
        return self.cap.charged - self.charged

    @property
    def room(self) -> int:
        """What the earlier months left for this one."""
        return max(0, self.cap.cap - self.charged_before)

    @property
    def rebates(self) -> list[Working]:
        """The step's parts before any cap."""
        return [part for part in self.step.parts if part.label.key not in (CAPPED, BEYOND_FEE)] if self.step else []


@dataclass(frozen=True)
class CapYear:
    """Of one unit, or of the whole contract. Rebates that are settled once a year have only that month."""

    unit: str | None
    months: tuple[CapMonth, ...]

    def of(self, month: Month) -> CapMonth | None:
        return next((each for each in self.months if each.month == month), None)


def _penalties(statement: Statement) -> Iterator[Working]:
    """With those that the cap brought to nothing, which are no line."""
    for working in (*(line.working for line in statement.lines), *statement.remarks):
        for step in (working, *working.parts):
            if step.label == term("rebates") or (step is working and step.label == term("penalty")):
                yield step


def _limited_step(statement: Statement, unit: str | None, once_a_year: bool) -> Working | None:
    for penalty in _penalties(statement):
        if once_a_year and penalty.label != term("rebates"):
            continue
        if unit is None:
            return penalty
        for part in penalty.parts:
            if part.unit == unit and part.detail:
                return part
    return None


def cap_years(contract: Contract, settled: Sequence[Statement]) -> list[CapYear]:
    """Through the last of these statements. The months before it that they lack are settled here."""
    capped = {statement.month: statement for statement in settled if statement.caps}
    once_a_year = contract.form.rebates_once_a_year
    if once_a_year:
        months = [month for month in capped if month == contract.last_month]
    else:
        months = contract.first_month.through(max(capped)) if capped else []
    years: dict[str | None, list[CapMonth]] = {}
    for month in months:
        statement = capped.get(month) or settle(contract, month)
        for cap in statement.caps:
            year = years.setdefault(cap.unit, [])
            before = year[-1].cap if year else Cap(cap.unit, 0, 0, cap.cap)
            step = _limited_step(statement, cap.unit, once_a_year)
            year.append(CapMonth(month, cap, cap.accrued - before.accrued, cap.charged - before.charged, step))
    return [CapYear(unit, tuple(year)) for unit, year in years.items()]
