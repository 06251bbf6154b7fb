"""電力量料金 of one unit and month (Chugoku art. 14(1), 18; Kyushu art. 11, 12)."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial
from math import lcm

import numpy as np

from domain.basics.exact import Ints, Mask, peak, times, total, widened
from domain.basics.messages import Message, verbatim
from domain.basics.time import SLOTS_A_DAY, slot_day, slot_start
from domain.basics.workings import Quantity, Working, at_slot, formula
from domain.dengen2.bands import stretches
from domain.dengen2.forms import Dengen2Form
from domain.dengen2.prices import NO_PRICE, InForce, PriceBook
from domain.dengen2.terms import Dengen2Unit
from domain.events.balancing import PriceRegistration
from domain.events.base import Recorded
from domain.settlement.amendments import Listing
from domain.settlement.contract import Contract
from domain.settlement.deviation import Deviation
from domain.settlement.operations import Order, dispatches_of, notice_overlong, slot_owners, starts_in
from domain.settlement.sheet import Findings, Sheet


def _look_ahead(
    unit: str, first: int, prices: Mapping[str, InForce], unsettled: Ints, emergency: Sequence[int], ahead: Findings
) -> None:
    """A slot whose meter or plan is missing may have gone either way.

    It is no method of `Energy`, which would then keep a year's events in memory until a collection.
    """
    for kind, in_force in prices.items():
        indexes = unsettled[np.isin(unsettled, emergency)] if kind == "V4" else unsettled
        ahead.gap(kind, unit, indexes[in_force.chosen[indexes] == NO_PRICE] + first)


class Energy:
    """`amounts[charge][i] / (100 × scale)` is the yen of the month's slot i, which is 0 outside the listing."""

    def __init__(
        self,
        contract: Contract,
        form: Dengen2Form,
        sheet: Sheet,
        listing: Listing[Dengen2Unit],
        book: PriceBook,
        findings: Findings,
    ) -> None:
        # The sheet holds this through its workings. Holding the sheet in turn would keep both until a collection.
        unit, slots = listing.unit, listing.slots
        self._contract, self._unit, self._findings, self._listing = contract, unit, findings, listing
        self._first = sheet.month.slots.start
        is_dr = unit.kind == "dr"
        self._deviation = Deviation(contract, unit.id, sheet.month, unit.metering, planned=not unit.dengen1_only)
        self._deviation.notice_oddities(findings, slots)
        self._owners = self._dispatched(slots, sheet.month.fiscal_year)
        wanted = np.array(sorted(self._owners), np.int64) if is_dr else np.arange(slots.start, slots.stop)
        settled = self._deviation.require(findings, wanted - self._first)
        emergency = [
            slot - self._first for slot, order in self._owners.items() if order.event.mode in form.emergency_modes
        ]
        self._prices = {kind: book.in_force(kind, sheet.month, findings) for kind in ("V1", "V2", "V4")}
        if len(settled) < len(wanted):
            unsettled = np.setdiff1d(wanted - self._first, settled, assume_unique=True)
            findings.foresee(
                partial(_look_ahead, unit.id, self._first, self._prices, unsettled, [] if is_dr else emergency)
            )
        self._lay_paths(is_dr)
        adjustment = self._deviation.rounded[settled]
        # The V1 integral runs from `_floor` to `_ceiling`: the path, less what is emergency energy.
        self._floor, self._ceiling = self._plan, self._output
        self._emergency: dict[int, tuple[str, int]] = {}
        if emergency and not is_dr:
            within = sheet.reading("emergency_energy") == "within_adjustment"
            indexes = self._priced("V4", np.intersect1d(emergency, settled))
            self._find_emergency(indexes, form.emergency_follows_adjustment, within)
        rising = settled[adjustment > 0]
        up = self._priced("V1", rising[self._ceiling[rising] > self._floor[rising]] if self._emergency else rising)
        down = self._priced("V2", settled[adjustment < 0])
        self._paths = {
            "up_energy": ("V1", up, self._floor, self._ceiling),
            "down_energy": ("V2", down, self._output, self._plan),
        }
        self.amounts = {charge: self._integral(*path) for charge, path in self._paths.items()}
        for index, (charge, kwh) in self._emergency.items():
            extra = kwh * self._registration("V4", index).event.sen[0]
            self.amounts[charge] = widened(self.amounts[charge], peak(self.amounts[charge]) + abs(extra))
            self.amounts[charge][index] += extra
        self._notice_output(settled)

    def _dispatched(self, slots: range, year: int) -> dict[int, Order]:
        """The provider is free to refuse, so a declined dispatch is ignored."""
        contract, unit = self._contract, self._unit.id
        orders = contract.remember(("dispatches", unit, year), lambda: dispatches_of(contract, unit, year))
        notice_overlong(orders, slots, self._findings)
        for order in orders:
            if order.event.excused == "declined" and starts_in(order, slots):
                why = Message("rule.declined", unit=unit, id=order.event.dispatch_id)
                self._findings.pass_over(why, contract.article("dispatch"), order.source, unit=unit)
        return slot_owners((order for order in orders if order.event.excused != "declined"), slots)

    def _lay_paths(self, is_dr: bool) -> None:
        plan = None if is_dr else self._deviation.reference
        self.scale = lcm(*(prices.bands.scale for prices in self._prices.values()), plan.scale if plan else 1)
        moved = times(self._deviation.rounded, self.scale)
        self._plan = times(plan.values, self.scale // plan.scale) if plan else np.zeros(len(moved), np.int64)
        self._output = self._plan + moved

    def _priced(self, kind: str, indexes: Ints) -> Ints:
        unpriced = self._prices[kind].chosen[indexes] == NO_PRICE
        if not unpriced.any():
            return indexes
        self._findings.gap(kind, self._unit.id, indexes[unpriced] + self._first)
        priced: Ints = indexes[~unpriced]
        return priced

    def _registration(self, kind: str, index: int) -> Recorded[PriceRegistration]:
        prices: InForce = self._prices[kind]
        return prices.registrations[int(prices.chosen[index])]

    def _find_emergency(self, indexes: Ints, follows_adjustment: bool, within: bool) -> None:
        """需給ひっ迫対応電力量: the output above V4's threshold."""
        self._floor, self._ceiling = self._plan.copy(), self._output.copy()
        for index in indexes.tolist():
            threshold = int(Fraction(self._registration("V4", index).event.band_from[0]) * self.scale / 2)
            plan, output = int(self._plan[index]), int(self._output[index])
            self._floor[index], self._ceiling[index] = min(plan, threshold), min(output, threshold)
            above = output - (max(plan, threshold) if within else threshold)
            if above > 0 and not (follows_adjustment and output == plan):
                self._emergency[index] = "down_energy" if follows_adjustment and output < plan else "up_energy", above

    def _integral(self, kind: str, indexes: Ints, low: Ints, high: Ints) -> Ints:
        if not len(indexes):
            return np.zeros(len(low), np.int64)
        _, bands, chosen = self._prices[kind]
        found = bands.integrals(chosen[indexes], low[indexes], high[indexes], self.scale)
        amounts = np.zeros(len(low), found.dtype)
        amounts[indexes] = found
        return amounts

    def _notice_output(self, settled: Ints) -> None:
        if rated := self._unit.rated_kw:
            meter, scale = self._deviation.metered
            above = settled[meter[settled] > rated * scale // 2]
            if len(above):
                first = slot_start(self._first + int(above[0]))
                notice = Message("rule.above_rated", unit=self._unit.id, kw=rated, count=len(above), first=first)
                self._findings.notices.append(notice)

    def working(self, charge: str, sign: int = 0) -> Working:
        """All slots, or only those whose amount has this sign."""
        amounts = self.amounts[charge]
        if sign and amounts.min() < 0:
            amounts = np.maximum(amounts, 0) if sign > 0 else np.minimum(amounts, 0)
        elif sign < 0:
            return Working(verbatim(self._unit.id), 0, unit=self._unit.id)

        def days() -> list[Working]:
            by_day = enumerate(amounts.reshape(-1, SLOTS_A_DAY))
            return [self._day(charge, number * SLOTS_A_DAY, own) for number, own in by_day if own.any()]

        def quantities() -> list[Quantity]:
            counted = amounts == self.amounts[charge] if sign >= 0 else amounts < 0
            return [*self._banded_quantity(charge, counted), *self._emergency_quantities(charge, counted)]

        unit, yen = self._unit.id, Fraction(total(amounts), 100 * self.scale)
        detail = days if yen or amounts.any() else ()
        return Working(verbatim(unit), yen, unit=unit, detail=detail, quantities=quantities)

    def _day(self, charge: str, start: int, amounts: Ints) -> Working:
        def slots() -> list[Working]:
            return [self._slot(charge, start + index) for index in np.flatnonzero(amounts).tolist()]

        day, yen = slot_day(self._first + start), Fraction(total(amounts), 100 * self.scale)
        return Working(verbatim(day), yen, unit=self._unit.id, day=day, detail=slots)

    def _banded_quantity(self, charge: str, counted: Mask) -> list[Quantity]:
        kind, indexes, low, high = self._paths[charge]
        indexes = indexes[counted[indexes] & (high[indexes] > low[indexes])]
        if not len(indexes):
            return []
        amounts = self._integral(kind, indexes, low, high) if self._emergency else self.amounts[charge]
        kwh, sen = high[indexes] - low[indexes], amounts[indexes]
        # A path across bands has a mean price, which nobody registered.
        first = int(sen[0]) // int(kwh[0])
        is_flat = first in self._registration(kind, indexes[0]).event.sen and np.array_equal(times(kwh, first), sen)
        price = Fraction(first, 100) if is_flat else None
        yen = Fraction(total(sen), 100 * self.scale)
        return [Quantity(charge, Fraction(total(kwh), self.scale), "kWh", price, yen)]

    def _emergency_quantities(self, charge: str, counted: Mask) -> Iterator[Quantity]:
        for index, (billed_as, kwh) in self._emergency.items():
            if billed_as == charge and counted[index]:
                price = Fraction(self._registration("V4", index).event.sen[0], 100)
                yield Quantity.at("emergency_output", Fraction(kwh, self.scale), "kWh", price)

    def _slot(self, charge: str, index: int) -> Working:
        slot, deviation, contract = self._first + index, self._deviation, self._contract
        adjustment = deviation.rounded_kwh(slot)
        values = {**deviation.values(slot), "adjustment_kwh": adjustment}
        sources, terms = deviation.sources(slot), []
        kind, low, high = ("V1", self._floor, self._ceiling) if adjustment > 0 else ("V2", self._output, self._plan)
        # A slot of emergency energy alone needs no V1.
        is_priced = self._prices[kind].chosen[index] != NO_PRICE
        if adjustment and is_priced and (kind == "V1") == (charge == "up_energy"):
            price = self._registration(kind, index)
            path = Fraction(int(low[index]), self.scale), Fraction(int(high[index]), self.scale)
            terms = [formula(f"{{}} × {kind} {{}}", *band) for band in stretches(price.event, *path)]
            sources.append(price.source)
        if (emergency := self._emergency.get(index)) and emergency[0] == charge:
            price = self._registration("V4", index)
            values["emergency_kwh"] = Fraction(emergency[1], self.scale)
            terms.append(formula("{} × V4 {}", values["emergency_kwh"], Fraction(price.event.sen[0], 100)))
            sources += [price.source, self._owners[slot].source]
        return at_slot(
            slot,
            Fraction(int(self.amounts[charge][index]), 100 * self.scale),
            self._unit.id,
            article=f"{contract.article('adjustment')}, {contract.article(charge)}",
            formula=f"{deviation.formula(slot)}; {' + '.join(terms)}",
            sources=sources + self._listing.amended_by,
            values=values,
        )
