"""適用期間: prices are registered by the week, from Saturday to Friday."""

from datetime import date

from domain.basics.time import Month
from domain.settlement.calendar import DAY

_SATURDAY = 5


def tuesday_before_week_of(day: date) -> date:
    return day - ((day.weekday() - _SATURDAY) % 7 + 4) * DAY


def saturdays(month: Month) -> list[date]:
    return [day for day in month.days() if day.weekday() == _SATURDAY]
