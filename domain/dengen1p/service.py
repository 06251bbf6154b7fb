"""提供時間: the days and hours on which a unit must stand by."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from fractions import Fraction
from typing import Annotated

from domain.basics.time import Month, at, day_slots, fiscal_months
from domain.settlement.calendar import MonthDay
from domain.settlement.contract import Contract
from domain.settlement.marks import (
    DAILY,
    Key,
    ReadBy,
    Within,
)
from domain.settlement.notation import days_of_every_year, hour_of_day

Hours = Annotated[Fraction, Within(0, 168), DAILY]
Multiplier = Annotated[Fraction, Within(0, 100), DAILY]
Dispatches = Annotated[int, Within(1, 10_000), DAILY]


def lasting(hours: Fraction) -> timedelta:
    return timedelta(seconds=int(hours * 3600))


@dataclass(frozen=True)
class Service:
    months: Annotated[frozenset[int], Within(1, 12)]
    closed: Annotated[frozenset[MonthDay], Key("closed_days"), ReadBy(days_of_every_year)]
    from_hour: Annotated[Fraction, Key("from"), ReadBy(hour_of_day)]
    to_hour: Annotated[Fraction, Key("to"), ReadBy(hour_of_day)]

    def is_day(self, contract: Contract, day: date) -> bool:
        in_season = day.month in self.months and Month.of(day).fiscal_year == contract.fiscal_year
        return in_season and contract.calendar.is_weekday(day, self.closed)

    def includes(self, contract: Contract, moment: datetime) -> bool:
        in_hours = lasting(self.from_hour) <= moment - at(moment.date()) < lasting(self.to_hour)
        return in_hours and self.is_day(contract, moment.date())

    def slots(self, day: date) -> range:
        return day_slots(day)[int(2 * self.from_hour) : int(2 * self.to_hour)]

    def season(self, contract: Contract) -> list[Month]:
        return [month for month in fiscal_months(contract.fiscal_year) if month.number in self.months]

    def days(self, contract: Contract) -> list[date]:
        """Of the whole year: an ending does not change a rebate's denominator."""
        return contract.remember(
            "service days",
            lambda: [day for month in self.season(contract) for day in month.days() if self.is_day(contract, day)],
        )
