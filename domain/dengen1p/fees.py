"""The capacity fee, and the cap that it sets on a year's rebates."""

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from functools import partial

from domain.basics.time import Month, fiscal_months
from domain.basics.workings import Quantity, Working
from domain.dengen1p.terms import CapacityUnit
from domain.settlement.amendments import ListedUnit
from domain.settlement.contract import Contract
from domain.settlement.fees import Fee, fee_by_days, monthly_fee
from domain.settlement.sheet import Sheet


def _fees(unit: ListedUnit[CapacityUnit], slots: range) -> list[Fee]:
    return [Fee(each.unit.annual_fee, each.unit.monthly_fee, each) for each in unit.within(slots)]


def _contract_kw(unit: ListedUnit[CapacityUnit], month: Month, slots: range) -> list[Quantity]:
    """The fee is agreed as a sum, so there is no price a kW."""
    yen: defaultdict[int, Fraction] = defaultdict(Fraction)
    for listing, fee in zip(unit.within(slots), _fees(unit, slots), strict=True):
        yen[listing.unit.contract_kw] += Fraction(fee.of(month)[0] * listing.days, month.day_count)
    return [Quantity("monthly_fee", kw, "kW", None, own) for kw, own in yen.items()]


def capacity_fees(contract: Contract, month: Month, units: Iterable[ListedUnit[CapacityUnit]]) -> list[Working]:
    workings = []
    for unit in units:
        slots = contract.slots(month, unit.id)
        if fees := _fees(unit, slots):
            working = monthly_fee(contract, unit.id, month, fees, "capacity")
            working.quantities = partial(_contract_kw, unit, month, slots)
            workings.append(working)
    return workings


def annual_cap(contract: Contract, sheet: Sheet, unit: ListedUnit[CapacityUnit], month: Month) -> int:
    """As it stands for `month`, which is the sheet's or an earlier one."""
    if contract.is_amended and sheet.reading("cap_after_amendment") == "year_total":
        return sum(fee_by_days(each, _fees(unit, each.slots))[0] for each in fiscal_months(contract.fiscal_year))
    listing = unit.last_by(month)
    return listing.unit.annual_fee if listing else 0
