"""High 4 of 5: a DR unit's baseline from its own meter history, for parties who agreed on that method."""

from collections.abc import Iterator, Sequence
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from domain.basics.exact import round_half_up
from domain.basics.messages import Message, Refusal
from domain.basics.time import SLOTS_A_DAY, Month, overlap, slot_day
from domain.events.columns import KWH_PLACES
from domain.settlement.amendments import Listing
from domain.settlement.calendar import DAY
from domain.settlement.contract import Contract
from domain.settlement.deviation import Deviation
from domain.settlement.operations import Order, dispatches_of, slot_owners
from domain.settlement.sheet import Findings
from domain.settlement.terms import Unit

_LOOK_BACK_DAYS = 30
_LEAST_SHARE = Fraction(1, 4)
# The six slots from five hours to two hours before the dispatch.
_ADJUSTMENT_SLOTS = range(-10, -4)


class DispatchBaseline(NamedTuple):
    """kWh by slot, grossed up for losses, and how they came about."""

    dispatch_id: str
    kwh: dict[int, Fraction]
    days: tuple[date, ...]
    method: str


class HighOfRecent:
    """`side` is the id that the demand is metered under: the unit's own, unless it is mixed."""

    def __init__(self, contract: Contract, listing: Listing[Unit], side: str, same_day_adjustment: bool) -> None:
        self._contract, self._side, self._adjusts = contract, side, same_day_adjustment
        self._metering = listing.unit.metering.sides(listing.unit.id)[side]
        self._listed = listing.slots
        self._orders = dispatches_of(contract, listing.unit.id, contract.fiscal_year)
        answered = [order for order in self._orders if order.event.excused != "declined"]
        self._dispatch_days = {slot_day(slot) for order in answered for slot in order.event.slots}
        self._months: dict[Month, Deviation] = {}

    def _meter(self, month: Month) -> Deviation:
        """Each site's use, grossed up at its own loss rate."""
        if month not in self._months:
            self._months[month] = Deviation(self._contract, self._side, month, self._metering, planned=False)
        return self._months[month]

    def _use(self, slots: Sequence[int], days_ago: int) -> list[Fraction]:
        findings, found = Findings(), []
        for slot in (each - days_ago * SLOTS_A_DAY for each in slots):
            meter = self._meter(Month.of(slot_day(slot)))
            found += [meter.kwh(slot)] if meter.known_slots(findings, [slot]) else []
        if findings.missing:
            raise Refusal(Message("rule.baseline_gap", day=slot_day(slots[0]), gap=findings.gaps()[0].message))
        return found

    def _days(self, order: Order, window: range) -> tuple[list[int], str]:
        """How many days ago each of the days to average was, and the method's name."""
        day, is_weekday = order.event.start.date(), self._contract.calendar.is_weekday
        kept, looked_at = (4, 5) if is_weekday(day) else (2, 3)
        waiting = (
            ago
            for ago in range(1, _LOOK_BACK_DAYS + 1)
            if is_weekday(day - ago * DAY) == is_weekday(day)
            and self._dispatch_days.isdisjoint(slot_day(slot) - ago * DAY for slot in window)
        )
        use: dict[int, Fraction] = {}
        while True:
            while len(use) < looked_at and (ago := next(waiting, None)):
                use[ago] = sum(self._use(window, ago), Fraction(0))
            low = [ago for ago in use if use[ago] * len(use) < _LEAST_SHARE * sum(use.values())]
            if not low:
                break
            use = {ago: kwh for ago, kwh in use.items() if ago not in low}
        if len(use) < kept:
            raise Refusal(Message("rule.baseline_few_days", id=order.event.dispatch_id, count=len(use), needed=kept))
        # Of two days alike, the earlier is left out.
        return sorted(sorted(use, key=lambda ago: (-use[ago], ago))[:kept]), f"High {kept} of {looked_at}"

    def _mean(self, slots: Sequence[int], days: Sequence[int]) -> list[Fraction]:
        return [Fraction(sum(same), len(days)) for same in zip(*(self._use(slots, ago) for ago in days), strict=True)]

    def baselines(self, months: Sequence[Month]) -> Iterator[DispatchBaseline]:
        """For each dispatch that touches the months."""
        ranked = sorted(self._orders, key=lambda order: order.event.excused == "declined")
        owners = slot_owners(ranked, overlap(self._listed, range(months[0].slots.start, months[-1].slots.stop)))
        for order in self._orders:
            window = order.event.slots
            if not any(owners.get(slot) is order for slot in window):
                continue
            (days, name), adjustment = self._days(order, window), Fraction(0)
            dates = tuple(order.event.start.date() - ago * DAY for ago in days)
            method = f"{name} ({order.event.dispatch_id}: {', '.join(map(str, dates))})"
            if self._adjusts:
                before = [window.start + offset for offset in _ADJUSTMENT_SLOTS]
                adjustment = Fraction(sum(self._use(before, 0)) - sum(self._mean(before, days)), len(before))
                method += " + same-day adjustment"
            means = zip(window, self._mean(window, days), strict=True)
            kwh = {
                slot: round_half_up(max(Fraction(0), mean + adjustment), KWH_PLACES)
                for slot, mean in means
                if owners.get(slot) is order
            }
            yield DispatchBaseline(order.event.dispatch_id, kwh, dates, method)
