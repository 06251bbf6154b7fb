"""調整電力量料金 of a resource's awarded slots (art. 43, 46(2))."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from math import lcm
from typing import NamedTuple

import numpy as np

from domain.basics.exact import Ints, times
from domain.basics.messages import Message, verbatim
from domain.basics.time import slot_day, slot_start
from domain.basics.workings import Place, Quantity, Working, at_slot, by_day, formula, not_applied, only_price
from domain.dengen2.bands import stretches
from domain.dengen2.prices import NO_PRICE, PriceBook
from domain.eprx.assessments import Assessed
from domain.eprx.forms import MarketForm
from domain.eprx.terms import MarketResource
from domain.events.balancing import PriceRegistration
from domain.events.base import Recorded
from domain.settlement.amendments import Listing
from domain.settlement.deviation import Deviation, Movement
from domain.settlement.sheet import Findings


def _why_unsettled(resource: MarketResource, assessed: Assessed) -> str | None:
    """Art. 43.3."""
    if assessed.recorded.event.unsettled:
        return "marked"
    if assessed.suppliable_kw <= 0 and not resource.offers_spare_down:
        return "nothing_suppliable"
    if resource.spare == "none" and assessed.products == {"primary"}:
        return "primary_only"
    return None


def _price_kind(resource: MarketResource, assessed: Assessed, is_up: bool) -> str:
    if is_up:
        return "V2" if resource.spare == "down" and assessed.suppliable_kw <= 0 else "V1"
    return "V2" if resource.offers_spare_down else "V1"


class _Path(NamedTuple):
    """A settled slot. `low` and `high` are kWh × the scale, and `amount` is sen × the scale."""

    assessed: Assessed
    price: Recorded[PriceRegistration]
    low: int
    high: int
    amount: int


class Energy:
    def __init__(
        self,
        form: MarketForm,
        listing: Listing[MarketResource],
        slots: Sequence[Assessed],
        movement: Movement,
        book: PriceBook,
        findings: Findings,
    ) -> None:
        self._form, self._listing, self._movement, self._findings = form, listing, movement, findings
        self._unmetered: list[int] = []
        self._unit, month = listing.unit.id, movement.month
        self._prices = {kind: book.in_force(kind, month, findings) for kind in ("V1", "V2")}
        # A single generator's bands are of its output. A list's are of its adjustment (art. 18.7).
        plan = movement.reference if isinstance(movement, Deviation) and listing.unit.kind == "generator" else None
        self._scale = lcm(*(prices.bands.scale for prices in self._prices.values()), plan.scale if plan else 1)
        starts = times(plan.values, self._scale // plan.scale) if plan else np.zeros(len(month.slots), np.int64)
        ends = starts + times(movement.rounded, self._scale)
        groups: defaultdict[tuple[str, str], list[Assessed]] = defaultdict(list)
        for each in self._settled(slots):
            if kwh := movement.rounded_kwh(each.slot):
                groups["up_energy" if kwh > 0 else "down_energy", _price_kind(listing.unit, each, kwh > 0)].append(each)
        self._paths: defaultdict[str, list[_Path]] = defaultdict(list)
        for (charge, kind), group in groups.items():
            self._paths[charge] += self._priced(kind, group, np.minimum(starts, ends), np.maximum(starts, ends))

    def _settled(self, slots: Sequence[Assessed]) -> list[Assessed]:
        counted, article = [], self._form.article("unsettled")
        for each in slots:
            if why := _why_unsettled(self._listing.unit, each):
                label = Message(f"rule.unsettled_{why}", unit=self._unit, at=slot_start(each.slot))
                place = Place(unit=self._unit, day=slot_day(each.slot), slot=each.slot)
                self._findings.remarks.append(not_applied(label, article, each.recorded.source, **place))
            else:
                counted.append(each)
        known = set(self._movement.known_slots(self._findings, [each.slot for each in counted]))
        self._unmetered = [each.slot for each in counted if each.slot not in known]
        return [each for each in counted if each.slot in known]

    def look_ahead(self, unassessed: Sequence[int], ahead: Findings) -> None:
        """Most slots are settled once they are assessed, and one without a meter may have gone either way."""
        resource, first = self._listing.unit, self._movement.month.slots.start
        self._movement.known_slots(ahead, unassessed)
        for kind in ("V1", "V2") if resource.offers_spare_down else ("V1",):
            chosen = self._prices[kind].chosen
            ahead.gap(kind, self._unit, [s for s in (*unassessed, *self._unmetered) if chosen[s - first] == NO_PRICE])

    def _priced(self, kind: str, slots: Sequence[Assessed], low: Ints, high: Ints) -> list[_Path]:
        (registrations, bands, chosen), first = self._prices[kind], self._movement.month.slots.start
        self._findings.gap(kind, self._unit, [each.slot for each in slots if chosen[each.slot - first] == NO_PRICE])
        slots = [each for each in slots if chosen[each.slot - first] != NO_PRICE]
        if not slots:
            return []
        at = np.array([each.slot - first for each in slots])
        amounts = bands.integrals(chosen[at], low[at], high[at], self._scale)
        columns = (column.tolist() for column in (chosen[at], low[at], high[at], amounts))
        return [_Path(each, registrations[index], *rest) for each, index, *rest in zip(slots, *columns, strict=True)]

    def working(self, charge: str, sign: int) -> Working:
        """The slots whose amount has this sign. One that came to nothing counts as positive."""
        paths = sorted((each for each in self._paths[charge] if (each.amount < 0) == (sign < 0)), key=_slot_of)
        yen = Fraction(sum(each.amount for each in paths), 100 * self._scale)

        def days() -> list[Working]:
            return by_day(self._step(charge, each) for each in paths)

        def quantities() -> list[Quantity]:
            bands = [band for each in paths for band in self._bands(each)]
            kwh = sum((kwh for kwh, _ in bands), Fraction(0))
            return [Quantity(charge, kwh, "kWh", only_price(price for _, price in bands), yen)] if bands else []

        return Working(verbatim(self._unit), yen, unit=self._unit, detail=days if paths else (), quantities=quantities)

    def _bands(self, path: _Path) -> list[tuple[Fraction, Fraction]]:
        return stretches(path.price.event, Fraction(path.low, self._scale), Fraction(path.high, self._scale))

    def _step(self, charge: str, path: _Path) -> Working:
        slot, movement = path.assessed.slot, self._movement
        terms = (formula(f"{{}} × {path.price.event.price} {{}}", *band) for band in self._bands(path))
        return at_slot(
            slot,
            Fraction(path.amount, 100 * self._scale),
            self._unit,
            article=f"{self._form.article('adjustment')}, {self._form.article(charge)}",
            formula=f"{movement.formula(slot)}; {' + '.join(terms)}",
            sources=[*movement.sources(slot), path.price.source, *path.assessed.sources, *self._listing.amended_by],
            values={**movement.values(slot), "adjustment_kwh": movement.rounded_kwh(slot)},
        )


def _slot_of(path: _Path) -> int:
    return path.assessed.slot
