"""A month of 電源Ⅰ´ for generators: capacity, energy, and the penalty under its annual cap."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import cached_property

from domain.basics.exact import truncate
from domain.basics.messages import Message, term
from domain.basics.time import Month
from domain.basics.workings import Working, adjusted, summed, truncated
from domain.dengen1p.fees import annual_cap, capacity_fees
from domain.dengen1p.forms import GeneratorForm
from domain.dengen1p.generator_energy import DispatchedEnergy, price_deadline
from domain.dengen1p.generator_rebates import GeneratorYear
from domain.dengen1p.rebates import notice_overlong_spells
from domain.dengen1p.running_cap import under_cap
from domain.dengen1p.terms import GeneratorTerms, GeneratorUnit
from domain.events.balancing import PriceRegistration
from domain.events.base import Event
from domain.settlement.amendments import ListedUnit, Period, listed_units
from domain.settlement.balancing import BalancingContract
from domain.settlement.calendar import DAY
from domain.settlement.contract import Contract
from domain.settlement.deviation import notice_oddities
from domain.settlement.price_week import saturdays
from domain.settlement.sheet import Charge, Findings, Sheet
from domain.settlement.tax import business_tax


class GeneratorContract(BalancingContract):
    form: GeneratorForm
    periods: Sequence[Period[GeneratorTerms]]

    @cached_property
    def units(self) -> Sequence[ListedUnit[GeneratorUnit]]:
        return listed_units(self.periods, lambda terms: terms.units)

    @cached_property
    def _years(self) -> list[GeneratorYear]:
        return [GeneratorYear(self, unit, lambda day: self.form.on(day).duty) for unit in self.units]

    def preload(self, months: Sequence[Month]) -> None:
        super().preload(self.first_month.through(max(months)))

    def settle(self, sheet: Sheet) -> None:
        month, years = sheet.month, self._years
        running = [year for year in years if year.unit.within(self.slots(month, year.unit.id))]
        sheet.charge("capacity", "capacity", "operator", capacity_fees(self, month, self.units))
        for year in running:
            notice_overlong_spells(self, sheet, year.unit)
            notice_oddities(self, year.unit, (slot for slot in year.owners if slot in month.slots), sheet)
        _energy(self, sheet, running)
        per_unit = sheet.reading("penalty_cap") == "per_unit"
        groups = [[year] for year in years if year.unit.last_by(month)] if per_unit else [years]
        penalties = [_capped(self, sheet, group, group[0].unit.id if per_unit else None) for group in groups]
        sheet.charge("penalty", "penalty", "provider", [part for parts in penalties for part in parts])
        if any(year.rebates(month)[0].detail for year in running):
            sheet.reading("threshold_order")

    def unused(self, unit: str, event: Event) -> Message | None:
        if isinstance(event, PriceRegistration) and (event.price != "V1" or not event.valid_from):
            return Message("record.price_not_used", unit=unit, contract=self.id)
        return super().unused(unit, event)

    def deadlines(self, month: Month) -> Iterator[tuple[datetime, Message]]:
        season = self.form.duty.service.season(self)
        for saturday in saturdays(month):
            in_season = any(Month.of(day) in season for day in (saturday, saturday + 6 * DAY))
            if in_season and saturday <= self.last_day_of(None):
                yield price_deadline(self, saturday), Message("cash.due_prices", week=saturday)


def _capped(contract: Contract, sheet: Sheet, years: Sequence[GeneratorYear], unit: str | None) -> list[Working]:
    """A month is charged min(its rebates, the annual fee − what earlier months were charged) (art. 19)."""

    def cap_of(month: Month) -> int:
        return sum(annual_cap(contract, sheet, year.unit, month) for year in years)

    running = under_cap(contract, sheet, years, unit, cap_of, "penalty")
    parts, due, left = running.parts, running.due, running.left
    if due <= left:
        return parts
    label, article, written = Message("rule.annual_cap"), contract.article("cap"), running.formula
    if running.is_known:
        sheet.notices.append(Message("rule.cap_reached", unit=unit or contract.id, due=due, charged=left))
    if unit:
        return [adjusted(parts[0], left, label, article, written)]
    return [*parts, Working(label, left - due, article, written, [contract.source])]


def _energy(contract: GeneratorContract, sheet: Sheet, years: Sequence[GeneratorYear]) -> None:
    """The up and down charges are truncated apart, and the line is their difference (art. 20)."""
    parties, findings = contract.parties(sheet.month), Findings()
    pairs = [DispatchedEnergy(sheet, year, contract.periods, findings).up_and_down() for year in years]
    sheet.depends_on(findings, "energy")
    article, rounding = contract.article("energy"), contract.article("rounding")
    up, down = (
        truncated(summed(term(name), [pair[side] for pair in pairs if pair[side].detail], article=article), rounding)
        for side, name in enumerate(("up_energy", "down_energy"))
    )
    if not up.detail and not down.detail:
        return
    down_payee = "area_operator" if "area_operator" in parties else "operator"
    sides = [(up, "provider"), (down, down_payee)]
    if down.amount > up.amount:
        sides.reverse()
    (larger, payee), (smaller, _) = sides
    tax = None
    if sheet.reading("energy_tax_base") == "gross":
        added, taken = (
            business_tax(truncate(side.amount), parties[role].business_tax_rate, True, contract.article("business_tax"))
            for side, role in sides
        )
        tax = summed(term("business_tax"), [added, taken.negated()], article=added.article)
    line = summed(term("energy"), [larger, *([smaller.negated()] if smaller.detail else [])], article=article)
    sheet.charges.append(
        Charge("energy", "energy", "operator" if payee == "provider" else "provider", payee, line, tax)
    )
