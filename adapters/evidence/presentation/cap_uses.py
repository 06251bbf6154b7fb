"""The dispatches and outages that used up a cap, each with its slots or days."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from itertools import accumulate

from adapters.evidence.presentation.wording import day_name, hours_of
from domain.basics.messages import Message, term
from domain.basics.workings import Working
from domain.events.balancing import Spell
from domain.settlement.sheet import slot_ranges
from projections.audit.cap_years import CapYear
from projections.audit.evidence import Evidence


@dataclass(frozen=True)
class CapUse:
    """`steps` are a dispatch's slots that fell short, or an outage's days."""

    unit: str | None
    spell: Spell | None
    steps: tuple[Working, ...]
    # Of the year's uses, through this one.
    running: Fraction

    @property
    def name(self) -> Message:
        if self.spell is None:
            return Message("cover.no_value")
        return Message("cover.spell", kind=term(self.spell.TYPE), id=self.spell.id)

    @property
    def extent(self) -> Message:
        runs = slot_ranges([step.slot for step in self.steps if step.slot is not None])
        if not runs and len(self.steps) == 1:
            return Message("cover.one_day_out")
        if not runs:
            return Message("cover.days_out", count=len(self.steps), last=day_name(self.steps[-1].day or date.min))
        return Message("cover.slots_at", count=len(self.steps), hours=[hours_of(run[0], run[-1]) for run in runs])

    @property
    def yen(self) -> Fraction:
        return _yen(self.steps)


def _yen(steps: tuple[Working, ...]) -> Fraction:
    return sum((Fraction(step.amount) for step in steps), Fraction(0))


def _charged_steps(year: CapYear) -> Iterator[Working]:
    for month in year.months:
        for rebate in month.rebates:
            # An aggregator's rebates are taken off its fee, and so may stand negated.
            for step in (rebate.negated() if rebate.amount < 0 else rebate).walk():
                if step.yen and (step.slot is not None or "outage_days" in step.values):
                    yield step


def cap_uses(year: CapYear, spells: Mapping[int, Spell]) -> list[CapUse]:
    groups: dict[tuple[str | None, int | None], list[Working]] = {}
    for step in sorted(_charged_steps(year), key=lambda each: (each.day or date.min, each.slot or 0)):
        # A slot names its dispatch before any outage that lowered what was owed.
        position = next((source.position for source in step.sources if source.position in spells), None)
        groups.setdefault((step.unit, position), []).append(step)
    totals = accumulate(_yen(tuple(steps)) for steps in groups.values())
    return [
        CapUse(unit, spells.get(position or 0), tuple(steps), running)
        for ((unit, position), steps), running in zip(groups.items(), totals, strict=True)
    ]


def spells_of(evidence: Evidence) -> dict[int, Spell]:
    return {each.position: each.event for each in evidence.events() if isinstance(each.event, Spell)}
