"""提供時間: the days and hours on which a unit must stand by."""

from dataclasses import dataclass
from datetime import date, datetime

from domain.basics.time import Month, day_slots, fiscal_months
from domain.settlement.calendar import MonthDay
from domain.settlement.contract import Contract


@dataclass(frozen=True)
class Service:
    months: frozenset[int]
    closed: frozenset[MonthDay]
    from_hour: int
    to_hour: int

    def is_day(self, contract: Contract, day: date) -> bool:
        in_season = day.month in self.months and Month.of(day).fiscal_year == contract.fiscal_year
        return in_season and contract.calendar.is_weekday(day, self.closed)

    def includes(self, contract: Contract, moment: datetime) -> bool:
        return self.from_hour <= moment.hour < self.to_hour and self.is_day(contract, moment.date())

    def slots(self, day: date) -> range:
        return day_slots(day)[2 * self.from_hour : 2 * self.to_hour]

    def season(self, contract: Contract) -> list[Month]:
        return [month for month in fiscal_months(contract.fiscal_year) if month.number in self.months]

    def days(self, contract: Contract) -> list[date]:
        """Of the whole year: an ending does not change a rebate's denominator."""
        return contract.remember(
            "service days",
            lambda: [day for month in self.season(contract) for day in month.days() if self.is_day(contract, day)],
        )
