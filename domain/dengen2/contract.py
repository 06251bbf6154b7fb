"""A 電源Ⅱ month: which party pays each charge."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import cached_property

from domain.basics.messages import Message, verbatim
from domain.basics.time import Month, at
from domain.basics.workings import Working, summed
from domain.dengen2.energy import Energy
from domain.dengen2.forms import Dengen2Form
from domain.dengen2.payers import netted
from domain.dengen2.prices import PriceBook, price_book, price_deadlines
from domain.dengen2.running_costs import black_start, pumping, start_ups
from domain.dengen2.terms import Dengen2Terms, Dengen2Unit
from domain.settlement.amendments import ListedUnit, Listing, Period, listed_units
from domain.settlement.balancing import BalancingContract
from domain.settlement.sheet import Findings, Sheet

_TAXED_WHERE_LISTED = {
    "operator": {"up_energy", "start_up", "pumping", "condenser", "black_start"},
    "provider": {"down_energy", "start_up", "pumping"},
}


class Dengen2Contract(BalancingContract):
    SETTLES_MONTHS_APART = True

    form: Dengen2Form
    periods: Sequence[Period[Dengen2Terms]]

    @cached_property
    def units(self) -> Sequence[ListedUnit[Dengen2Unit]]:
        return listed_units(self.periods, lambda terms: terms.units)

    def settle(self, sheet: Sheet) -> None:
        form, month, findings = self.form, sheet.month, Findings()
        listed = {unit.id: unit.within(self.slots(month, unit.id)) for unit in self.units}
        energies = [
            Energy(self, form, sheet, listing, self._price_book(sheet, listing.unit), findings)
            for listings in listed.values()
            for listing in listings
        ]
        starts = [self._start_ups(sheet, unit, listings, findings) for unit, listings in listed.items()]
        pumped = [
            pumping(self, sheet, each[-1], form.pumping_against_plan, findings) for each in listed.values() if each
        ]
        for charge, payer in ("up_energy", "operator"), ("down_energy", "provider"):
            if form.nets_negative_prices:
                netted(sheet, charge, payer, [energy.working(charge) for energy in energies])
            else:
                netted(sheet, charge, payer, [energy.working(charge, +1) for energy in energies])
                netted(sheet, charge, payer, [energy.working(charge, -1) for energy in energies])
        if any(unit.detail for unit in starts) and sheet.reading("start_netting") == "per_unit":
            _unit_by_unit(sheet, "start_up", starts)
        else:
            netted(sheet, "start_up", "operator", starts)
        _unit_by_unit(sheet, "pumping", [working for working in pumped if working])
        fees = [black_start(self, month, unit) for unit in self.units]
        netted(sheet, "black_start", "operator", [fee for fee in fees if fee])
        sheet.depends_on(findings, "operator_pays", "provider_pays")

    def _start_ups(
        self, sheet: Sheet, unit: str, listings: Sequence[Listing[Dengen2Unit]], findings: Findings
    ) -> Working:
        parts: list[Working] = []
        for listing in (each for each in listings if each.unit.kind == "generator"):
            parts += start_ups(self, sheet, listing, self._price_book(sheet, listing.unit), findings)
        return summed(verbatim(unit), parts, unit=unit)

    def _price_book(self, sheet: Sheet, unit: Dengen2Unit) -> PriceBook:
        return price_book(self, sheet, unit.id, unit.price_change_minutes)

    def has_business_tax(self, sheet: Sheet, charge: str, payer: str) -> bool:
        if charge in _TAXED_WHERE_LISTED[payer]:
            return True
        return charge != "market" and sheet.reading("business_tax_scope") == "all_lines"

    def deadlines(self, month: Month) -> Iterator[tuple[datetime, Message]]:
        yield from price_deadlines(self, month)
        months_later, day = self.form.on(month.last_day).quantities_due
        later = month.shifted(months_later)
        yield at(later.day(day) if day else later.last_day), Message("cash.due_quantities", month=month)
        if any(each.unit.kind == "dr" for unit in self.units for each in unit.within(month.slots)):
            yield at(month.shifted(1).last_day), Message("cash.due_baselines", month=month)


def _unit_by_unit(sheet: Sheet, charge: str, parts: Sequence[Working]) -> None:
    netted(sheet, charge, "operator", [part for part in parts if part.amount > 0])
    netted(sheet, charge, "operator", [part for part in parts if part.amount < 0])
