"""Each correction, and each fact that came after an issue, with what it did to some months' amounts.

After a month's first issue, an effect is the amount just after the recording less that just before. Before it, much
of the month was often not there yet. So those corrections are taken out of the ledger as it stood at the issue, and
put back in their order.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import groupby
from typing import NamedTuple

from domain.basics.time import Month
from domain.contract_terms import Amendment, ContractTerms
from domain.events.base import AnyRecorded, Stamp, holds
from domain.events.documents import MonthClosed
from domain.own_forms import OwnForm
from domain.settlement.contract import Contract
from projections.audit.cap_years import CapMonth, CapYear
from projections.audit.month_states import MonthStates, View
from projections.audit.replaced import RecordChange, Replacement, replacements
from projections.settlement.monthly_charges import Amounts, LineChange, line_changes


class CapShift(NamedTuple):
    """A month that is charged otherwise because more or less of the cap is left for it."""

    unit: str | None
    before: CapMonth
    after: CapMonth
    # The earlier months that changed, before and after.
    earlier: tuple[tuple[CapMonth, CapMonth], ...]


class TotalChange(NamedTuple):
    """Of one document, with its taxes."""

    category: str
    payer: str
    before: int
    after: int


@dataclass(frozen=True)
class Effect:
    """On one month. `unknown` are the categories that had no amount on one side, for a gap."""

    month: Month
    lines: tuple[LineChange, ...]
    totals: tuple[TotalChange, ...]
    shifts: tuple[CapShift, ...]
    unknown: tuple[str, ...]
    after_issue: bool

    @property
    def yen(self) -> int:
        return sum(line.yen for line in self.lines)


@dataclass(frozen=True)
class Correction:
    """Facts that were recorded together. A month that it left alone has no effect."""

    facts: tuple[Replacement, ...]
    effects: tuple[Effect, ...]

    @property
    def stamp(self) -> Stamp:
        return self.facts[0].recorded.stamp

    @property
    def files(self) -> list[str]:
        return list(dict.fromkeys(each.recorded.origin.file for each in self.facts if each.recorded.origin))

    @property
    def corrects(self) -> bool:
        return any(each.corrects for each in self.facts)

    @property
    def has_terms(self) -> bool:
        return any(map(_is_terms, self.facts))

    def effect_on(self, month: Month) -> Effect | None:
        return next((each for each in self.effects if each.month == month), None)


def _steps(facts: Sequence[Replacement]) -> Iterator[list[Replacement]]:
    """A file with corrections is a step. New facts that came together are one, since each may need the others.

    So is all of a command with forms, and of an undo.
    """
    whole = {
        each.recorded.stamp.command
        for each in facts
        if each.recorded.stamp.undoes or each.change.event.TYPE == OwnForm.TYPE
    }
    correcting = {(each.recorded.stamp.command, each.recorded.source.file) for each in facts if each.corrects}

    def step_of(fact: Replacement) -> tuple[int, str | None]:
        command, file = fact.recorded.stamp.command, fact.recorded.source.file
        return command, file if (command, file) in correcting and command not in whole else None

    return (list(step) for _, step in groupby(facts, step_of))


def _is_terms(fact: Replacement) -> bool:
    return fact.change.event.TYPE in (ContractTerms.TYPE, Amendment.TYPE, OwnForm.TYPE)


def _first_day(fact: Replacement) -> date:
    change = fact.change
    old = change.old if isinstance(change, RecordChange) else None
    return min(each.first_day or date.min for each in (change.event, old) if each)


def _shifts(month: Month, before: Sequence[CapYear], after: Sequence[CapYear]) -> Iterator[CapShift]:
    was = {year.unit: year for year in before}
    for year in (each for each in after if each.unit in was):
        pairs = {
            new.month: (old, new) for new in year.months for old in was[year.unit].months if old.month == new.month
        }
        if month not in pairs:
            continue
        old, new = pairs[month]
        if min(new.arisen, old.room) != new.charged:
            earlier = [pair for each, pair in pairs.items() if each < month and pair[0].charged != pair[1].charged]
            yield CapShift(year.unit, old, new, tuple(earlier))


def _total_changes(category: str, old: Amounts, new: Amounts) -> Iterator[TotalChange]:
    for payer in sorted({line.payer for line in line_changes(old, new)}):
        before, after = (sum(yen for key, yen in each.items() if key.payer == payer) for each in (old, new))
        yield TotalChange(category, payer, before, after)


class _MonthEffects:
    """Takes the steps in their order."""

    def __init__(self, contract: Contract, month: Month, states: MonthStates, issued_at: int) -> None:
        self._categories, self._month, self._states = contract.form.categories, month, states
        self._issued_at = issued_at
        # The last amounts of what a withdrawal left unknown, to set against those that fill the gap.
        self._before_gap: dict[str, Amounts] = {}

    def of(self, step: Sequence[Replacement], later: frozenset[int]) -> Effect | None:
        """`later` are the positions of the corrections that follow."""
        first, last = step[0].recorded.position, step[-1].recorded.position
        own, after_issue = {each.recorded.position for each in step if each.corrects}, first > self._issued_at
        if self._month.last_day < min(map(_first_day, step)) or not (own or after_issue):
            return None
        if not after_issue and not any(map(_is_terms, step)):
            effect = self._between(View(self._issued_at, later | own), View(self._issued_at, later), False)
            # Taking out a file that also brought new values leaves a gap.
            if effect is None or not effect.unknown:
                return effect
        return self._between(View(first - 1), View(last), after_issue)

    def _between(self, earlier: View, later: View, after_issue: bool) -> Effect | None:
        before, after = self._states.at(self._month, earlier), self._states.at(self._month, later)
        if before is after:
            return None
        lines, totals, unknown = list[LineChange](), list[TotalChange](), list[str]()
        for category in self._categories:
            old, new = before.amounts(category), after.amounts(category)
            if old is None and after_issue:
                old = self._before_gap.get(category)
            if old is None or new is None:
                unknown.append(category)
            else:
                lines += line_changes(old, new)
                totals += _total_changes(category, old, new)
            if old is not None and after_issue:
                self._before_gap[category] = old if new is None else new
        if not lines and not unknown:
            return None
        moves_penalty = any(line.charge == "penalty" for line in lines)
        shifts = tuple(_shifts(self._month, before.caps, after.caps)) if moves_penalty else ()
        return Effect(self._month, tuple(lines), tuple(totals), shifts, tuple(unknown), after_issue)


def _first_issues(events: Sequence[AnyRecorded], contract: str) -> dict[Month, int]:
    closings = (each.event for each in reversed(events) if holds(each, MonthClosed))
    return {each.month: each.computed_at for each in closings if each.contract == contract}


def corrections(
    contract: Contract, months: Sequence[Month], events: Sequence[AnyRecorded], states: MonthStates
) -> Iterator[Correction]:
    facts, issues = replacements(events), _first_issues(events, contract.id)
    of_months = [_MonthEffects(contract, month, states, issues.get(month, events[-1].position)) for month in months]
    later = frozenset(each.recorded.position for each in facts if each.corrects and not _is_terms(each))
    for step in _steps(facts):
        later = later.difference(each.recorded.position for each in step)
        effects = tuple(filter(None, (each.of(step, later) for each in of_months)))
        correction = Correction(tuple(step), effects)
        if correction.corrects or effects:
            yield correction
