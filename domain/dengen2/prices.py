"""Which registration prices each slot (Chugoku art. 16, Kyushu art. 13)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import cache
from typing import NamedTuple

import numpy as np

from domain.basics.exact import Ints
from domain.basics.messages import Message
from domain.basics.time import SLOT_SECONDS, SLOTS_A_DAY, Month, at, seconds, slot_at
from domain.dengen2.bands import Bands
from domain.events.balancing import PriceRegistration
from domain.events.base import Recorded
from domain.settlement.contract import Contract
from domain.settlement.price_week import saturdays, tuesday_before_week_of
from domain.settlement.sheet import Findings, Sheet

NO_PRICE = -1
_WEEK = 7 * SLOTS_A_DAY
_A_SATURDAY = slot_at(datetime(2000, 1, 1))
# From Tuesday 14:00 to Saturday 00:00.
_DEADLINE_LEAD = 3 * SLOTS_A_DAY + 20
_FOR_EVER = 2**40


class _Offer(NamedTuple):
    """A registration in slots: those it covers, the first it was in time to change, the first week it was due for."""

    rank: tuple[int, int, int]
    start: int
    stop: int
    changes_from: int
    on_time_from: int
    recorded: Recorded[PriceRegistration]


class InForce(NamedTuple):
    """For each slot of a month, an index into `registrations`, or NO_PRICE."""

    registrations: list[Recorded[PriceRegistration]]
    bands: Bands
    chosen: Ints


@cache
def _unpriced(count: int) -> Ints:
    return np.full(count, NO_PRICE)


class PriceBook:
    def __init__(
        self, registrations: Sequence[Recorded[PriceRegistration]], change_minutes: int, late_counts: bool, article: str
    ) -> None:
        self._late_counts, self._article = late_counts, article
        self._offers: defaultdict[str, list[_Offer]] = defaultdict(list)
        self._kinds: dict[str, tuple[list[Recorded[PriceRegistration]], Bands]] = {}
        for recorded in registrations:
            event = recorded.event
            made = seconds(event.registered_at)
            start, stop = -_FOR_EVER, _FOR_EVER
            if event.valid_from and event.valid_to:
                start, stop = -(-seconds(event.valid_from) // SLOT_SECONDS), slot_at(event.valid_to)
            earliest = -(-made // SLOT_SECONDS) + _DEADLINE_LEAD
            saturday = earliest + (_A_SATURDAY - earliest) % _WEEK
            changes_from = -(-(made + 60 * change_minutes) // SLOT_SECONDS)
            # Of two made at the same moment, the narrower one is taken as the later.
            rank = made, start - stop, start
            self._offers[event.price].append(_Offer(rank, start, stop, changes_from, saturday, recorded))
        for offers in self._offers.values():
            offers.sort(key=lambda offer: offer.rank)

    def _of_kind(self, kind: str) -> tuple[list[Recorded[PriceRegistration]], Bands]:
        if kind not in self._kinds:
            registrations = [offer.recorded for offer in self._offers[kind]]
            self._kinds[kind] = registrations, Bands([each.event for each in registrations])
        return self._kinds[kind]

    def in_force(self, kind: str, month: Month, findings: Findings) -> InForce:
        first, stop = month.slots.start, month.slots.stop
        offers = [(n, offer) for n, offer in enumerate(self._offers[kind]) if offer[1] < stop and offer[2] > first]
        (registrations, bands), chosen = self._of_kind(kind), _unpriced(stop - first)
        if not offers:
            return InForce(registrations, bands, chosen)
        chosen, weekly, on_time = chosen.copy(), chosen.copy(), np.zeros(stop - first, bool)
        for index, (_, start, end, changes_from, on_time_from, _) in offers:
            if end == _FOR_EVER:
                chosen[max(0, on_time_from - first) :] = index
            else:
                weekly[max(0, start - first, min(changes_from, on_time_from) - first) : end - first] = index
                on_time[max(0, start - first, on_time_from - first) : end - first] = True
        np.copyto(chosen, weekly, where=weekly != NO_PRICE if self._late_counts else on_time)
        for index, offer in offers:
            if offer.stop != _FOR_EVER:
                covered = chosen[max(0, offer.start - first) : offer.stop - first]
                if (count := int(np.count_nonzero(covered == index))) < len(covered):
                    self._notice(offer, count, month, on_time, findings)
        return InForce(registrations, bands, chosen)

    def _notice(self, offer: _Offer, priced: int, month: Month, on_time: Ints, findings: Findings) -> None:
        first, event = month.slots.start, offer.recorded.event
        start = max(first, offer.start)
        if not self._late_counts and not on_time[start - first : offer.stop - first].all():
            why = "price_after_deadline"
        elif min(offer.changes_from, offer.on_time_from) > start:
            why = "price_after_gate_closure"
        elif not priced:
            why = "price_replaced"
        else:
            return
        notice = Message(
            f"rule.{why}", unit=event.unit, price=event.price, at=event.registered_at, valid_from=event.valid_from
        )
        findings.pass_over(notice, self._article, offer.recorded.source, unit=event.unit)


def price_book(contract: Contract, sheet: Sheet, unit: str, change_minutes: int) -> PriceBook:
    """Of the sheet's fiscal year, read once for all its months."""
    year, late_counts = sheet.month.fiscal_year, sheet.reading("late_first_registration") == "counts_as_change"

    def read() -> PriceBook:
        registrations = contract.facts.of_year(PriceRegistration, unit, year)
        return PriceBook(registrations, change_minutes, late_counts, contract.article("prices"))

    return contract.remember(("prices", unit, year, change_minutes), read)


def price_deadlines(contract: Contract, month: Month) -> Iterator[tuple[datetime, Message]]:
    for saturday in saturdays(month):
        if saturday <= contract.last_day_of(None):
            yield at(tuesday_before_week_of(saturday), 14), Message("cash.due_prices", week=saturday)
