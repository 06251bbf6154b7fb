"""厳気象対応調整力料金: energy at V1, or at the imbalance price (Kansai art. 14, 20, 21)."""

from collections.abc import Sequence
from datetime import date, datetime
from fractions import Fraction
from functools import partial
from itertools import groupby

from domain.basics.messages import Message, verbatim
from domain.basics.source import Source
from domain.basics.time import at, covered_slots, slot_day, slot_start
from domain.basics.workings import Quantity, Working, at_slot, by_day, formula, only_price, summed
from domain.dengen1p.generator_rebates import GeneratorYear
from domain.dengen1p.terms import GeneratorTerms
from domain.events.balancing import PriceRegistration
from domain.events.base import Recorded
from domain.events.series import ImbalancePrice, Mark
from domain.settlement.amendments import Period, period_on
from domain.settlement.calendar import DAY
from domain.settlement.contract import Contract
from domain.settlement.deviation import deviation_at, known_slots
from domain.settlement.price_week import tuesday_before_week_of
from domain.settlement.series import Series
from domain.settlement.sheet import Findings, Sheet
from domain.settlement.tax import consumption_tax_rate

Price = tuple[Fraction, str, Source]


def price_deadline(contract: Contract, day: date) -> datetime:
    """12:00 on the Tuesday before the week, or on the business day before a holiday."""
    due = tuesday_before_week_of(day)
    while not contract.calendar.is_weekday(due):
        due -= DAY
    return at(due, 12)


def _of_unit(unit: str, charge: str, steps: Sequence[Working]) -> Working:
    working = summed(verbatim(unit), by_day(steps), unit=unit)
    yen = working.amount

    def quantities() -> list[Quantity]:
        kwh = abs(sum((Fraction(step.values["adjustment_kwh"]) for step in steps), Fraction(0)))
        return [Quantity(charge, kwh, "kWh", only_price(step.values["price_yen"] for step in steps), yen)]

    working.quantities = quantities
    return working


class DispatchedEnergy:
    def __init__(
        self, sheet: Sheet, year: GeneratorYear, periods: Sequence[Period[GeneratorTerms]], findings: Findings
    ) -> None:
        self._sheet, self._year, self._periods, self._findings = sheet, year, periods, findings
        self._contract, self._unit = year.contract, year.unit

    def up_and_down(self) -> tuple[Working, Working]:
        month, owners, unit = self._sheet.month, self._year.owners, self._unit.id
        self._year.require_owners(month, self._findings)
        own = (slot for slot in owners if slot in month.slots)
        slots = sorted(slot for slot in own if not self._unit.at(slot).unit.energy_settled_under)
        up: list[Working] = []
        down: list[Working] = []
        if slots:
            known = known_slots(self._contract, self._unit, slots, self._findings)
            per_slot = self._sheet.reading("energy_netting") == "per_slot"
            for _, group in groupby(slots, lambda slot: slot if per_slot else id(owners[slot])):
                netted = list(group)
                if not known.issuperset(netted):
                    self._findings.foresee(partial(self._look_ahead, netted))
                elif net := sum(map(self._kwh, netted)):
                    steps = (self._slot(slot, net > 0) for slot in netted if self._kwh(slot))
                    (up if net > 0 else down).extend(step for step in steps if step)
        return _of_unit(unit, "up_energy", up), _of_unit(unit, "down_energy", down)

    def _look_ahead(self, slots: Sequence[int], ahead: Findings) -> None:
        """Without its meter and plan, energy may have gone either way."""
        energy = DispatchedEnergy(self._sheet, self._year, self._periods, ahead)
        for slot in slots:
            energy._v1(slot)
            energy._imbalance(slot)

    def _kwh(self, slot: int) -> int:
        return deviation_at(self._contract, self._unit, slot).rounded_kwh(slot)

    def _slot(self, slot: int, is_up: bool) -> Working | None:
        price = self._v1(slot) if is_up else self._imbalance(slot)
        if price is None:
            return None
        deviation = deviation_at(self._contract, self._unit, slot)
        kwh = deviation.rounded_kwh(slot)
        billed = kwh if is_up else -kwh
        return at_slot(
            slot,
            billed * price[0],
            self._unit.id,
            article=f"{self._contract.article('adjustment')}, {self._contract.article('energy')}",
            formula=f"{deviation.formula(slot)}; {formula('{}', billed)} × {price[1]}",
            sources=[
                *deviation.sources(slot),
                self._year.owners[slot].source,
                price[2],
                *self._unit.at(slot).amended_by,
            ],
            values={**deviation.values(slot), "adjustment_kwh": kwh, "price_yen": price[0]},
        )

    def _imbalance(self, slot: int) -> Price | None:
        month, contract = self._sheet.month, self._contract
        area = period_on(self._periods, slot_day(slot)).terms.area
        prices = contract.remember(
            ("imbalance", area, month),
            lambda: Series.fold(month, contract.facts.history(ImbalancePrice, area, month).get(None, ())),
        )
        if not prices.has(slot):
            self._findings.gap(ImbalancePrice.TYPE, area, [slot])
            return None
        if prices.mark(slot) is Mark.WITHOUT_TAX:
            return prices.at(slot), formula("{}", prices.at(slot)), prices.source(slot)
        with_tax = 1 + consumption_tax_rate(month)
        return prices.at(slot) / with_tax, formula("{} / {}", prices.at(slot), with_tax), prices.source(slot)

    def _v1(self, slot: int) -> Price | None:
        made = []
        for recorded in self._contract.facts.of_year(PriceRegistration, self._unit.id, self._contract.fiscal_year):
            event = recorded.event
            if event.price != "V1" or not (event.valid_from and event.valid_to):
                continue
            if slot in (covered := covered_slots(event.valid_from, event.valid_to)):
                if event.registered_at <= slot_start(slot):
                    made.append(((event.registered_at, -len(covered), covered.start), recorded))
                else:
                    self._notice("price_not_retroactive", recorded, passed_over=True)
        if not made:
            self._findings.gap("V1", self._unit.id, [slot])
            return None
        chosen = max(made, key=lambda each: each[0])[1]
        offered, ceiling = Fraction(chosen.event.sen[0], 100), self._unit.at(slot).unit.max_price
        if chosen.event.registered_at > price_deadline(self._contract, slot_day(slot)):
            self._notice("price_late_but_applied", chosen)
        if chosen.event.registered_at > self._year.owners[slot].event.ordered_at:
            self._notice("price_after_order", chosen)
        if len(chosen.event.sen) > 1:
            self._notice("price_not_flat", chosen)
        if ceiling is not None and offered > ceiling:
            self._notice("price_capped", chosen)
            return Fraction(ceiling), formula("min(V1 {}, {})", offered, ceiling), chosen.source
        return offered, formula("V1 {}", offered), chosen.source

    def _notice(self, name: str, price: Recorded[PriceRegistration], passed_over: bool = False) -> None:
        event = price.event
        notice = Message(f"rule.{name}", unit=event.unit, at=event.registered_at, valid_from=event.valid_from)
        if notice in self._findings.notices:
            return
        if passed_over:
            self._findings.pass_over(notice, self._contract.article("prices"), price.source, unit=event.unit)
        else:
            self._findings.notices.append(notice)
