"""The capacity fee, and the cap that it sets on a year's rebates."""

from collections.abc import Iterable

from domain.basics.time import Month, fiscal_months
from domain.basics.workings import Working
from domain.dengen1p.terms import CapacityUnit
from domain.settlement.amendments import ListedUnit
from domain.settlement.contract import Contract
from domain.settlement.fees import Fee, fee_by_days, monthly_fee
from domain.settlement.sheet import Sheet


def _fees(unit: ListedUnit[CapacityUnit], slots: range) -> list[Fee]:
    return [Fee(each.unit.annual_fee, each.unit.monthly_fee, each) for each in unit.within(slots)]


def capacity_fees(contract: Contract, month: Month, units: Iterable[ListedUnit[CapacityUnit]]) -> list[Working]:
    fees = {unit.id: _fees(unit, contract.slots(month, unit.id)) for unit in units}
    return [monthly_fee(contract, unit, month, own, "capacity") for unit, own in fees.items() if own]


def annual_cap(contract: Contract, sheet: Sheet, unit: ListedUnit[CapacityUnit], month: Month) -> int:
    """As it stands for `month`, which is the sheet's or an earlier one."""
    if contract.is_amended and sheet.reading("cap_after_amendment") == "year_total":
        return sum(fee_by_days(each, _fees(unit, each.slots))[0] for each in fiscal_months(contract.fiscal_year))
    listing = unit.last_by(month)
    return listing.unit.annual_fee if listing else 0
