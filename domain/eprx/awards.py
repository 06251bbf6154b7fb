"""A resource's awards in one month, at their prices: 約定料金 and 売買手数料 (art. 44, 46(1), 46(4))."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from domain.basics.messages import verbatim
from domain.basics.time import SLOTS_A_DAY, Month, day_slots, overlap, slot_day
from domain.basics.workings import Quantity, Working, at_slot, by_day, formula, only_price
from domain.eprx.events import DeltaKwAward
from domain.eprx.forms import MarketForm
from domain.events.base import Recorded
from domain.settlement.contract import Contract
from domain.settlement.sheet import Findings


class Priced(NamedTuple):
    """An award on one day. `price` is after the return and the cap."""

    price: Fraction
    award: Recorded[DeltaKwAward]

    @property
    def written(self) -> str:
        event = self.award.event
        bid, returned = event.delta_kw_yen, event.returned_yen
        net = formula("{} − {}" if returned else "{}", bid, returned)
        if self.price < bid - returned:
            return f"min({net}, {formula('{}', self.price)})"
        return f"({net})" if returned else net


def awards_of(contract: Contract, unit: str, month: Month) -> list[Recorded[DeltaKwAward]]:
    """Those that touch the month. Ties never depend on the order of import."""
    facts = contract.facts
    filed = [*facts.of_year(DeltaKwAward, unit, month.fiscal_year), *facts.records(DeltaKwAward, unit, month)]
    touching = (each for each in filed if overlap(each.event.slots, month.slots))
    return sorted(touching, key=lambda each: (each.event.start, each.event.award_id))


def _days(slots: range) -> Iterator[tuple[date, range]]:
    for start in range(slots.start - slots.start % SLOTS_A_DAY, slots.stop, SLOTS_A_DAY) if slots else ():
        day = slot_day(start)
        yield day, overlap(day_slots(day), slots)


def _billed(of: str, kw_slots: Counter[Fraction]) -> tuple[Fraction, list[Quantity]]:
    yen = sum((price * kw for price, kw in kw_slots.items()), Fraction(0))
    return yen, [Quantity(of, kw_slots.total(), "kW_slots", only_price(kw_slots), yen)] if kw_slots else []


class Awarded:
    """Over the slots for which one listing of the resource stands."""

    def __init__(self, form: MarketForm, unit: str, awards: Iterable[Recorded[DeltaKwAward]], within: range) -> None:
        self._form, self.unit = form, unit
        self.price_gaps, self.fee_gaps = Findings(), Findings()
        self._kw_at_price, self._kw_on_day = Counter[Fraction](), Counter[date]()
        stacked: defaultdict[int, list[Priced]] = defaultdict(list)
        for award in awards:
            for day, slots in _days(overlap(award.event.slots, within)):
                priced, kw = Priced(self._price(award.event, day, slots), award), award.event.awarded_kw * len(slots)
                self._kw_at_price[priced.price] += kw
                self._kw_on_day[day] += kw
                for slot in slots:
                    stacked[slot].append(priced)
        # Each slot's awards, by rising price.
        self.by_slot = {slot: sorted(stacked[slot], key=lambda each: each.price) for slot in sorted(stacked)}

    def _price(self, award: DeltaKwAward, day: date, slots: range) -> Fraction:
        price = Fraction(award.delta_kw_yen - award.returned_yen)
        if award.product not in self._form.price_caps:
            return price
        cap = self._form.price_caps[award.product].on(day)
        if cap is None:
            self.price_gaps.gap("price_cap", self.unit, slots)
            return price
        return min(price, cap)

    def delta_kw(self) -> Working:
        def days() -> list[Working]:
            return by_day(self._delta_kw_at(slot, stack) for slot, stack in self.by_slot.items())

        return self._working("delta_kw", self._kw_at_price, days)

    def _delta_kw_at(self, slot: int, stack: Sequence[Priced]) -> Working:
        is_capped = any(each.price < each.award.event.delta_kw_yen for each in stack)
        return at_slot(
            slot,
            sum(each.price * each.award.event.awarded_kw for each in stack),
            self.unit,
            article=self._form.article("price_cap" if is_capped else "delta_kw"),
            formula=" + ".join(each.written + formula(" × {} kW", each.award.event.awarded_kw) for each in stack),
            sources=[each.award.source for each in stack],
            values={"awarded_kw": sum(each.award.event.awarded_kw for each in stack)},
        )

    def fee(self) -> Working:
        fees, kw_at_fee = {day: self._form.fee_on(day) for day in self._kw_on_day}, Counter[Fraction]()
        for day, fee in fees.items():
            if fee is None:
                self.fee_gaps.gap("fee", self.unit, [slot for slot in day_slots(day) if slot in self.by_slot])
            else:
                kw_at_fee[fee] += self._kw_on_day[day]

        def days() -> list[Working]:
            known = ((slot, fees[slot_day(slot)]) for slot in self.by_slot)
            return by_day(self._fee_at(slot, fee) for slot, fee in known if fee is not None)

        return self._working("fee", kw_at_fee, days)

    def _fee_at(self, slot: int, fee: Fraction) -> Working:
        awards = [each.award for each in self.by_slot[slot]]
        kw = sum(each.event.awarded_kw for each in awards)
        return at_slot(
            slot,
            fee * kw,
            self.unit,
            article=self._form.article("fee"),
            formula=formula("{} × {} kW", fee, kw),
            sources=[each.source for each in awards],
            values={"awarded_kw": kw},
        )

    def _working(self, charge: str, kw_slots: Counter[Fraction], days: Callable[[], list[Working]]) -> Working:
        yen, quantities = _billed(charge, kw_slots)
        return Working(verbatim(self.unit), yen, unit=self.unit, detail=days, quantities=quantities)
