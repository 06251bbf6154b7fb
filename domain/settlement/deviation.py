"""How far a unit moved from its plan or baseline, slot by slot."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache, cached_property, reduce
from math import lcm

import numpy as np

from domain.basics.exact import Exact, Ints, Mask, plus, round_each, times
from domain.basics.messages import Message, term
from domain.basics.source import Source
from domain.basics.time import GATE_CLOSURE_SECONDS, SLOT_SECONDS, Month, moment_of, slot_day, slot_start
from domain.basics.workings import formula, not_applied
from domain.events.series import Baseline, Mark, Meter, Plan
from domain.settlement.amendments import ListedUnit
from domain.settlement.contract import Contract
from domain.settlement.series import Series
from domain.settlement.sheet import Findings, slot_ranges
from domain.settlement.terms import Metering, Unit


@cache
def _gate_closures(month: Month) -> Ints:
    return np.arange(month.slots.start, month.slots.stop) * SLOT_SECONDS - GATE_CLOSURE_SECONDS


def _weighted_sum(terms: Sequence[tuple[Ints, Fraction]]) -> tuple[Ints, int]:
    denominator = lcm(*(weight.denominator for _, weight in terms))
    return reduce(plus, (times(values, int(weight * denominator)) for values, weight in terms)), denominator


class Movement(ABC):
    """A unit's deviation in one month, however it is metered."""

    month: Month

    @cached_property
    @abstractmethod
    def exact(self) -> tuple[Ints, int]:
        """Numerators and their denominator. Meaningless in a gap."""

    @abstractmethod
    def require(self, findings: Findings, indexes: Ints) -> Ints:
        """Notes the gaps among these slots of the month, and returns the others."""

    @abstractmethod
    def meter_kwh(self, slot: int) -> Fraction | None: ...

    @abstractmethod
    def reference_kwh(self, slot: int) -> Fraction | None: ...

    @abstractmethod
    def values(self, slot: int) -> dict[str, Exact]: ...

    @abstractmethod
    def difference(self, slot: int) -> str:
        """The formula's left side."""

    @abstractmethod
    def sources(self, slot: int) -> list[Source]: ...

    @abstractmethod
    def notice_oddities(self, findings: Findings, within: range) -> None:
        """`within` are the slots for which the unit is metered so."""

    @cached_property
    def rounded(self) -> Ints:
        """調整電力量, to 1 kWh."""
        return round_each(*self.exact)

    def kwh(self, slot: int) -> Fraction:
        numerators, denominator = self.exact
        return Fraction(int(numerators[slot - self.month.slots.start]), denominator)

    def rounded_kwh(self, slot: int) -> int:
        return int(self.rounded[slot - self.month.slots.start])

    def known_slots(self, findings: Findings, slots: Sequence[int]) -> list[int]:
        first = self.month.slots.start
        known: list[int] = (self.require(findings, np.array(slots, np.int64) - first) + first).tolist()
        return known

    def formula(self, slot: int, rounded: bool = True) -> str:
        written = self.difference(slot) + formula(" = {}", self.kwh(slot))
        if rounded and self.kwh(slot).denominator > 1:
            written += formula(" ≈ {}", self.rounded_kwh(slot))
        return written + " kWh"


class Deviation(Movement):
    """Generator: meter × sending-end factor − plan. DR: baseline − meter / (1 − loss rate)."""

    def __init__(self, contract: Contract, unit: str, month: Month, metering: Metering, planned: bool = True) -> None:
        self.contract, self.unit, self.month = contract, unit, month
        self.is_dr, self.factor = metering.is_dr, metering.factor
        recorded = contract.facts.history(Meter, unit, month)
        meters = {site: Series.fold(month, history) for site, history in recorded.items()}
        present = [site for site, meter in meters.items() if meter.known.any()]
        counted: Sequence[str | None] = metering.sites
        if not counted:
            counted = [None] if None in present or not present else present
        self._unlisted = {site or unit: meters[site] for site in set(present).difference(counted)}
        self.meters = {site: meters.get(site) or Series.fold(month, ()) for site in counted}
        self._factors = {site: metering.factor_at(site) for site in self.meters}
        self.kind = Baseline if self.is_dr else Plan
        self.reference = None
        if planned:
            history = contract.facts.history(self.kind, unit, month).get(None, ())
            self.reference = Series.fold(month, history, _gate_closures(month))

    @cached_property
    def metered(self) -> tuple[Ints, int]:
        """All sites together, and their scale."""
        scale = max(meter.scale for meter in self.meters.values())
        sites = (times(meter.values, scale // meter.scale) for meter in self.meters.values())
        return reduce(plus, sites), scale

    @property
    def _has_one_factor(self) -> bool:
        return all(factor == self.factor for factor in self._factors.values())

    @cached_property
    def exact(self) -> tuple[Ints, int]:
        if self._has_one_factor:
            terms = [(self.metered[0], self.factor / self.metered[1])]
        else:
            terms = [(meter.values, self._factors[site] / meter.scale) for site, meter in self.meters.items()]
        if self.reference is None:
            return _weighted_sum(terms)
        moved, denominator = _weighted_sum([*terms, (self.reference.values, Fraction(-1, self.reference.scale))])
        return -moved if self.is_dr else moved, denominator

    @cached_property
    def _is_metered(self) -> Mask:
        return reduce(np.logical_and, (meter.known for meter in self.meters.values()))

    def meter_kwh(self, slot: int) -> Fraction | None:
        (meter, scale), index = self.metered, slot - self.month.slots.start
        return Fraction(int(meter[index]), scale) if self._is_metered[index] else None

    def reference_kwh(self, slot: int) -> Fraction | None:
        return self.reference.at(slot) if self.reference and self.reference.has(slot) else None

    def require(self, findings: Findings, indexes: Ints) -> Ints:
        known = indexes
        needed = [(Meter.TYPE, site, meter) for site, meter in self.meters.items()]
        if self.reference:
            needed.append((self.kind.TYPE, None, self.reference))
        for kind, site, series in needed:
            if not findings.require(series, kind, self.unit, indexes, site):
                known = known[series.known[known]]
        return known

    def values(self, slot: int) -> dict[str, Exact]:
        meter, scale = self.metered
        return {
            "meter_kwh": Fraction(int(meter[slot - self.month.slots.start]), scale),
            f"{self.kind.TYPE}_kwh": self.reference.at(slot) if self.reference else 0,
        }

    def difference(self, slot: int) -> str:
        meter, reference = self.values(slot).values()
        if not self.is_dr:
            return formula("{0} − {2}" if self.factor == 1 else "{} × {} − {}", meter, self.factor, reference)
        by_factor: defaultdict[Fraction, Fraction] = defaultdict(Fraction)
        for site, series in self.meters.items():
            by_factor[self._factors[site]] += series.at(slot)
        used = (formula(" − {} / {}", kwh, 1 / factor) for factor, kwh in by_factor.items())
        return formula("{}", reference) + "".join(used)

    def sources(self, slot: int) -> list[Source]:
        return [series.source(slot) for series in (*self.meters.values(), self.reference) if series]

    def notice_oddities(self, findings: Findings, within: range) -> None:
        unit, first = self.unit, self.month.slots.start
        own = slice(max(0, within.start - first), within.stop - first)
        if unlisted := sorted(site for site, meter in self._unlisted.items() if meter.known[own].any()):
            findings.notices.append(Message("rule.unlisted_sites", unit=unit, sites=unlisted[:5]))
        for mark in Mark.ESTIMATED, Mark.AGREED:
            marked = [slot for meter in self.meters.values() for slot in meter.marked(mark)]
            for run in slot_ranges(marked) if marked else ():
                start, end = slot_start(run.start), slot_start(run.stop)
                how = term(f"{mark.name.lower()}_reading")
                findings.notices.append(Message("rule.marked", unit=unit, how=how, start=start, end=end))
        if self.reference is None:
            return
        for method in self.reference.methods() if self.is_dr else ():
            findings.notices.append(Message("rule.baseline_method", unit=unit, method=method))
        if late := self.reference.late_submissions():
            earliest = slot_start(min(slot for slot, *_ in late))
            findings.notices.append(Message("rule.late_plans", unit=unit, count=len(late), first=earliest))
            article = self.contract.article("adjustment")
            for slot, kwh, submitted, source in late:
                why = Message("rule.late_plan", unit=unit, slot=slot_start(slot), kwh=kwh, at=moment_of(submitted))
                findings.remarks.append(not_applied(why, article, source, unit=unit, day=slot_day(slot), slot=slot))


class MixedDeviation(Movement):
    """ネガポジ: the sum of both sides' deviations. Its meter and its plan are generation less demand."""

    def __init__(self, generation: Deviation, demand: Deviation) -> None:
        self.month, self._sides = generation.month, (generation, demand)

    @cached_property
    def exact(self) -> tuple[Ints, int]:
        return _weighted_sum([(side.exact[0], Fraction(1, side.exact[1])) for side in self._sides])

    def require(self, findings: Findings, indexes: Ints) -> Ints:
        return reduce(np.intersect1d, [side.require(findings, indexes) for side in self._sides])

    def meter_kwh(self, slot: int) -> Fraction | None:
        generated, used = (side.meter_kwh(slot) for side in self._sides)
        return None if generated is None or used is None else generated - used

    def reference_kwh(self, slot: int) -> Fraction | None:
        generated, used = (side.reference_kwh(slot) for side in self._sides)
        return None if generated is None or used is None else generated - used

    def values(self, slot: int) -> dict[str, Exact]:
        generation, demand = (side.values(slot) for side in self._sides)
        return {**generation, "baseline_kwh": demand["baseline_kwh"], "demand_kwh": demand["meter_kwh"]}

    def difference(self, slot: int) -> str:
        return " + ".join(f"({side.difference(slot)})" for side in self._sides)

    def sources(self, slot: int) -> list[Source]:
        return [source for side in self._sides for source in side.sources(slot)]

    def notice_oddities(self, findings: Findings, within: range) -> None:
        for side in self._sides:
            side.notice_oddities(findings, within)


def movement_of(contract: Contract, unit: str, month: Month, metering: Metering) -> Movement:
    sides = [Deviation(contract, name, month, each) for name, each in metering.sides(unit).items()]
    return sides[0] if len(sides) == 1 else MixedDeviation(*sides)


def deviation_at(contract: Contract, unit: ListedUnit[Unit], slot: int) -> Movement:
    """Of the slot's month, as the unit is metered on the slot's day."""
    month, metering = Month.of(slot_day(slot)), unit.at(slot).unit.metering
    return contract.remember(
        ("deviation", unit.id, month, metering), lambda: movement_of(contract, unit.id, month, metering)
    )


def known_slots(contract: Contract, unit: ListedUnit[Unit], slots: Iterable[int], findings: Findings) -> set[int]:
    """Notes the gaps among these slots, and returns the others."""
    groups: defaultdict[Movement, list[int]] = defaultdict(list)
    for slot in slots:
        groups[deviation_at(contract, unit, slot)].append(slot)
    return {slot for deviation, own in groups.items() for slot in deviation.known_slots(findings, own)}


def notice_oddities(contract: Contract, unit: ListedUnit[Unit], slots: Iterable[int], findings: Findings) -> None:
    """Of the meters and plans of the months that these slots lie in."""
    for deviation, within in {deviation_at(contract, unit, slot): unit.at(slot).slots for slot in slots}.items():
        deviation.notice_oddities(findings, within)
