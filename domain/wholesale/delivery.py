"""A month's scheduled, delivered and undelivered energy (§2, §10)."""

from collections.abc import Callable
from fractions import Fraction
from functools import reduce
from math import lcm

import numpy as np

from domain.basics.exact import Ints, Mask, plus, times, total
from domain.basics.messages import Message
from domain.basics.source import Source
from domain.basics.time import SLOT_SECONDS, SLOTS_A_DAY, Month, moment_of, slot_day, slot_start
from domain.basics.workings import Working, at_slot, by_day, not_applied
from domain.events.series import Schedule, Undelivered
from domain.settlement.contract import Contract
from domain.settlement.facts import Facts
from domain.settlement.series import Series
from domain.settlement.sheet import Findings
from domain.wholesale.forms import WholesaleForm
from domain.wholesale.products import NOTICE, SHAPED, Window, hours
from domain.wholesale.terms import WholesaleTerms

# 14:00 two days before, counted back from the day's midnight.
_NOMINATION_LEAD_SLOTS = 68


class Lacking(Exception):
    """A figure cannot be worked out, because of these gaps."""

    def __init__(self, findings: Findings) -> None:
        self.findings = findings


def stop_at_gaps(findings: Findings) -> None:
    if findings.missing:
        raise Lacking(findings)


def schedule_of(facts: Facts, subject: str, month: Month) -> Series:
    midnights = np.arange(month.slots.start, month.slots.stop) // SLOTS_A_DAY * SLOTS_A_DAY
    deadlines = (midnights - _NOMINATION_LEAD_SLOTS) * SLOT_SECONDS
    return Series.fold(month, facts.history(Schedule, subject, month).get(None, ()), deadlines)


class Delivery:
    """Arrays of kWh × `scale`, over the month's slots that count. Raises Lacking where the schedule has gaps."""

    def __init__(self, contract: Contract, terms: WholesaleTerms, form: WholesaleForm, month: Month) -> None:
        self._contract, self._terms, self._tender, self.month = contract, terms, form.tender, month
        self.slots = contract.slots(month)
        count, self._schedule = len(self.slots), None
        if terms.product in SHAPED | NOTICE:
            self._schedule, findings = schedule_of(contract.facts, contract.id, month), Findings()
            findings.require(self._schedule, Schedule.TYPE, contract.id, np.arange(count))
            stop_at_gaps(findings)
            values, scale = self._schedule.values, self._schedule.scale
        else:
            values, scale = times(self._supplied_slots(), terms.kw), 2
        recorded = contract.facts.history(Undelivered, contract.id, month)
        self._causes = {
            cause: Series.fold(month, recorded.get(cause, ())) for cause in ("seller", "buyer", "emergency", "no_fault")
        }
        shares = self._emergency_shares(form)
        parts = lcm(*(share.denominator for share in shares))
        self.scale = lcm(scale, *(series.scale for series in self._causes.values())) * parts
        self.scheduled = times(values[:count], self.scale // scale)
        # Only what went undelivered is recorded, so here no row does mean none.
        seller, self.by_buyer, emergency, no_fault = (
            times(series.values[:count], self.scale // series.scale) for series in self._causes.values()
        )
        self._free = {
            share: np.where(
                days[:count], np.minimum(emergency, self.scheduled // share.denominator * share.numerator), 0
            )
            for share, days in shares.items()
        }
        self.by_seller = plus(seller, emergency - sum(self._free.values()))
        self.delivered = plus(self.scheduled, -reduce(plus, (seller, emergency, self.by_buyer, no_fault)))
        self._no_fault_kwh = self.kwh(no_fault)
        self.delivered_kwh = self.kwh(self.delivered)
        self.credited_kwh = self.kwh(self.scheduled) - self.kwh(self.by_buyer)

    def _emergency_shares(self, form: WholesaleForm) -> dict[Fraction, Mask]:
        """Each share, with the slots of the month for which it holds."""
        key, findings = "damages.emergency_share", Findings()
        if key not in form.dating.first_days:
            return {form.tender.emergency_share: np.ones(len(self.month.slots), bool)}
        for index in np.flatnonzero(self._causes["emergency"].values[: len(self.slots)]).tolist():
            findings.require_form(form, self.slots[index : index + 1], key)
        stop_at_gaps(findings)
        daily = [form.on(day).tender.emergency_share for day in self.month.days()]
        return {share: np.repeat([each == share for each in daily], SLOTS_A_DAY) for share in daily}

    def _supplied_slots(self) -> Ints:
        supplied = np.ones((self.month.day_count, SLOTS_A_DAY), np.int64)
        if self._terms.product == "middle":
            window = self._terms.window or Window()
            days = [self._tender.supplies_on(window, day, self._contract.calendar) for day in self.month.days()]
            supplied *= np.outer(days, [slot in window.slots for slot in range(SLOTS_A_DAY)])
        return supplied.ravel()

    def kwh(self, values: Ints) -> Fraction:
        return Fraction(total(values), self.scale)

    def days(self, values: Ints, price: Callable[[int, Fraction], tuple[Fraction, str, list[Source]]]) -> list[Working]:
        """A step for each slot with kWh in `values`. `price` gives its yen, formula and further sources."""
        steps = []
        for index in np.flatnonzero(values).tolist():
            slot, kwh = self.slots.start + index, Fraction(int(values[index]), self.scale)
            yen, written, sources = price(slot, kwh)
            own = [
                series.source(slot)
                for series in (self._schedule, *self._causes.values())
                if series and series.has(slot)
            ]
            shown = {
                "scheduled_kwh": Fraction(int(self.scheduled[index]), self.scale),
                "delivered_kwh": Fraction(int(self.delivered[index]), self.scale),
            }
            steps.append(
                at_slot(
                    slot, yen, None, formula=written, sources=(own or [self._contract.source]) + sources, values=shown
                )
            )
        return by_day(steps)

    def notice_oddities(self, findings: Findings) -> None:
        def notice(name: str, slots: Ints, **values: object) -> None:
            if len(found := np.flatnonzero(slots)):
                first = slot_start(self.slots.start + int(found[0]))
                findings.notices.append(Message(f"tender.{name}", count=len(found), first=first, **values))

        notice("undelivered_above_schedule", self.delivered < 0)
        for share, values in self._free.items():
            if free := self.kwh(values):
                why = Message("tender.emergency_free", kwh=free, percent=100 * share)
                findings.remarks.append(
                    not_applied(why, self._contract.article("damages"), *self._causes["emergency"].sources())
                )
        if self._no_fault_kwh:
            why = Message("tender.no_fault", kwh=self._no_fault_kwh)
            findings.remarks.append(
                not_applied(why, self._contract.article("damages"), *self._causes["no_fault"].sources())
            )
        if self._schedule is None:
            return
        late = self._schedule.late_submissions()
        if late:
            findings.notices.append(Message("tender.late_nominations", count=len(late), first=slot_start(min(late)[0])))
        for slot, kwh, submitted, source in late:
            why = Message("tender.late_nomination", slot=slot_start(slot), kwh=kwh, at=moment_of(submitted))
            findings.remarks.append(
                not_applied(why, self._contract.article("supply"), source, day=slot_day(slot), slot=slot)
            )
        terms, tender = self._terms, self._tender
        ceiling = Fraction(terms.monthly_kw[self.month.months_since_april] if terms.monthly_kw else terms.kw)
        if pattern := tender.buyer_patterns.get(terms.product):
            ceiling *= pattern.peak_ratio if self.month.number in tender.peak_months else 1
            least = terms.kw * pattern.peak_ratio * pattern.least_share
            notice("pattern_step", self.scheduled % (tender.pattern_step_kwh * self.scale), kwh=tender.pattern_step_kwh)
            notice("pattern_floor", self.scheduled < -(-least * self.scale // 2), kw=least)
            (low, high), used = pattern.utilisation, self.kwh(self.scheduled) / (ceiling * hours([self.month]))
            if self.slots == self.month.slots and not low <= used <= high:
                findings.notices.append(
                    Message("tender.pattern_utilisation", percent=100 * used, low=100 * low, high=100 * high)
                )
        notice("above_kw", self.scheduled > ceiling * self.scale // 2, kw=ceiling)
