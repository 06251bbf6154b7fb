"""Terms that change from a day, and a unit through all of them. An amendment changes nothing before its day."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise
from typing import Generic, TypeVar

from domain.basics.source import Source
from domain.basics.time import SLOTS_A_DAY, Month, day_slots, overlap
from domain.settlement.terms import Terms, Unit

T = TypeVar("T", bound=Terms, covariant=True)
U = TypeVar("U", bound=Unit, covariant=True)
ALL_TIME = range(-(2**40), 2**40)
CAP_AFTER_AMENDMENT = {"cap_after_amendment": ("fee_in_force", "year_total")}


@dataclass(frozen=True)
class Period(Generic[T]):
    """The whole terms, over the slots for which they stand. The first terms have no `effective_from`."""

    terms: T
    source: Source
    effective_from: date | None = None
    slots: range = ALL_TIME


def in_sequence(first: Period[Terms], amendments: Iterable[Period[Terms]]) -> list[Period[Terms]]:
    """Each lasts until the next begins."""
    ordered = [first, *sorted(amendments, key=lambda each: each.effective_from or date.min)]
    starts = [day_slots(each.effective_from).start for each in ordered if each.effective_from]
    edges = pairwise([ALL_TIME.start, *starts, ALL_TIME.stop])
    return [replace(period, slots=range(*slots)) for period, slots in zip(ordered, edges, strict=True)]


def period_on(periods: Sequence[Period[T]], day: date) -> Period[T]:
    return next(period for period in reversed(periods) if (period.effective_from or date.min) <= day)


@dataclass(frozen=True)
class Listing(Generic[U]):
    """A unit as some terms list it, over the slots for which it stays so."""

    unit: U
    slots: range
    period: Period[Terms]

    @property
    def days(self) -> int:
        return len(self.slots) // SLOTS_A_DAY

    @property
    def amended_by(self) -> list[Source]:
        return [self.period.source] if self.period.effective_from else []


@dataclass(frozen=True)
class ListedUnit(Generic[U]):
    id: str
    listings: Sequence[Listing[U]]

    def within(self, slots: range) -> list[Listing[U]]:
        """Each cut to these slots."""
        cut = (replace(listing, slots=overlap(listing.slots, slots)) for listing in self.listings)
        return [listing for listing in cut if listing.slots]

    def is_listed(self, slot: int) -> bool:
        return any(slot in listing.slots for listing in self.listings)

    def at(self, slot: int) -> Listing[U]:
        return next(listing for listing in self.listings if slot in listing.slots)

    def last_by(self, month: Month) -> Listing[U] | None:
        """As last listed by the month's end, also if it has left since."""
        return next((each for each in reversed(self.listings) if each.slots.start < month.slots.stop), None)


def listed_units(periods: Sequence[Period[T]], units_of: Callable[[T], Sequence[U]]) -> list[ListedUnit[U]]:
    """In the order in which they first appear."""
    found: defaultdict[str, list[Listing[U]]] = defaultdict(list)
    for period in periods:
        for unit in units_of(period.terms):
            own = found[unit.id]
            if own and own[-1].unit == unit and own[-1].slots.stop == period.slots.start:
                own[-1] = replace(own[-1], slots=range(own[-1].slots.start, period.slots.stop))
            else:
                own.append(Listing(unit, period.slots, period))
    return [ListedUnit(name, listings) for name, listings in found.items()]
