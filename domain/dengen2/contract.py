"""A 電源Ⅱ month: which party pays each charge."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import cast

from domain.basics.time import Month, at
from domain.basics.workings import Working
from domain.dengen2.energy import Energy
from domain.dengen2.prices import PriceBook
from domain.dengen2.running_costs import black_start, pumping, start_ups
from domain.dengen2.terms import Dengen2Terms, Dengen2Unit
from domain.events.balancing import PriceRegistration
from domain.messages import Message
from domain.settlement.contract import Contract
from domain.settlement.form import Form
from domain.settlement.price_week import saturdays, tuesday_before_week_of
from domain.settlement.sheet import Findings, Sheet
from domain.settlement.terms import Terms

_TAXED_WHERE_LISTED = {
    "operator": {"up_energy", "start_up", "pumping", "condenser", "black_start"},
    "provider": {"down_energy", "start_up", "pumping"},
}


@dataclass(frozen=True, kw_only=True, eq=False)
class Dengen2Form(Form):
    has_dr: bool
    has_dengen1_only: bool
    emergency_modes: frozenset[str]
    # Whether emergency energy joins the down amount where the adjustment is negative.
    emergency_follows_adjustment: bool
    # Whether a negative price is netted over the month, rather than put on the other payer's document.
    nets_negative_prices: bool
    pumping_against_plan: bool
    # Quantities are notified this many months later, on this day (None: the last).
    quantities_due: tuple[int, int | None]

    def settle(self, sheet: Sheet) -> None:
        contract, findings = sheet.contract, Findings()
        units = [unit for unit in cast(Dengen2Terms, contract.terms).units if contract.slots(sheet.month, unit.id)]
        books = {unit.id: _price_book(sheet, unit) for unit in units}
        energies = [
            Energy(sheet, unit, books[unit.id], findings, self.emergency_modes, self.emergency_follows_adjustment)
            for unit in units
        ]
        for charge, payer in ("up_energy", "operator"), ("down_energy", "provider"):
            if self.nets_negative_prices:
                _netted(sheet, charge, payer, [energy.working(charge) for energy in energies])
            else:
                _netted(sheet, charge, payer, [energy.working(charge, +1) for energy in energies])
                _netted(sheet, charge, payer, [energy.working(charge, -1) for energy in energies])
        starts = [start_ups(sheet, unit, books[unit.id], findings) for unit in units if unit.kind == "generator"]
        if any(unit.detail for unit in starts) and sheet.reading("start_netting") == "per_unit":
            _unit_by_unit(sheet, "start_up", starts)
        else:
            _netted(sheet, "start_up", "operator", starts)
        pumped = [pumping(sheet, unit, self.pumping_against_plan, findings) for unit in units]
        _unit_by_unit(sheet, "pumping", [working for working in pumped if working])
        _netted(sheet, "black_start", "operator", [fee for unit in units if (fee := black_start(sheet, unit))])
        sheet.depends_on(findings, "operator_pays", "provider_pays")

    def has_business_tax(self, sheet: Sheet, charge: str, payer: str) -> bool:
        if charge in _TAXED_WHERE_LISTED[payer]:
            return True
        return charge != "market" and sheet.reading("business_tax_scope") == "all_lines"

    def deadlines(self, contract: Contract, month: Month) -> Iterator[tuple[datetime, Message]]:
        for saturday in saturdays(month):
            if saturday <= contract.last_day_of(None):
                yield at(tuesday_before_week_of(saturday), 14), Message("cash.due_prices", week=saturday)
        later, day = month.shifted(self.quantities_due[0]), self.quantities_due[1]
        yield at(later.day(day) if day else later.last_day), Message("cash.due_quantities", month=month)
        if any(unit.kind == "dr" for unit in cast(Dengen2Terms, contract.terms).units):
            yield at(month.shifted(1).last_day), Message("cash.due_baselines", month=month)

    def faults(self, terms: Terms) -> Iterator[Message]:
        yield from super().faults(terms)
        for unit in cast(Dengen2Terms, terms).units:
            if unit.kind == "dr" and not self.has_dr:
                yield Message("terms.not_in_form", unit=unit.id, key='kind = "dr"', form=self.name)
            if unit.dengen1_only and not self.has_dengen1_only:
                yield Message("terms.not_in_form", unit=unit.id, key="dengen1_only", form=self.name)


def _price_book(sheet: Sheet, unit: Dengen2Unit) -> PriceBook:
    contract, late_counts = sheet.contract, sheet.reading("late_first_registration") == "counts_as_change"

    def read() -> PriceBook:
        registrations = contract.facts.of_year(PriceRegistration, unit.id, sheet.month.fiscal_year)
        return PriceBook(registrations, unit.price_change_minutes, late_counts, contract.article("prices"))

    return contract.remember(("prices", unit.id, sheet.month.fiscal_year), read)


def _netted(sheet: Sheet, charge: str, payer: str, parts: Sequence[Working]) -> None:
    """One line. `payer` pays a positive sum, and the other party a negative one."""
    parts = [part for part in parts if part.amount or part.detail]
    if sum(part.amount for part in parts) < 0:
        payer, parts = sheet.other_party(payer), [part.negated() for part in parts]
    if parts:
        sheet.charge(f"{payer}_pays", charge, payer, parts)


def _unit_by_unit(sheet: Sheet, charge: str, parts: Sequence[Working]) -> None:
    _netted(sheet, charge, "operator", [part for part in parts if part.amount > 0])
    _netted(sheet, charge, "operator", [part for part in parts if part.amount < 0])
