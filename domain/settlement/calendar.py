"""National holidays and bank days."""

from collections.abc import Collection, Mapping
from datetime import date, timedelta
from functools import cache

from domain.events.contract import HolidayList
from domain.settlement.facts import Facts

DAY = timedelta(days=1)
MonthDay = tuple[int, int]
_BANKS_CLOSED: tuple[MonthDay, ...] = ((12, 31), (1, 1), (1, 2), (1, 3))


@cache
def built_in_holidays(year: int) -> frozenset[date]:
    import jpholiday

    return frozenset(day for day, _ in jpholiday.year_holidays(year))


class Calendar:
    """An imported list overrides the built-in one. `kept` overrides both, to replay an issued document."""

    def __init__(self, facts: Facts, kept: Mapping[int, Collection[date]] | None = None) -> None:
        self._facts = facts
        self.used: dict[int, frozenset[date]] = {year: frozenset(days) for year, days in (kept or {}).items()}

    def holidays(self, year: int) -> frozenset[date]:
        if year not in self.used:
            imported = self._facts.records(HolidayList, str(year))
            self.used[year] = frozenset(imported[0].event.days) if imported else built_in_holidays(year)
        return self.used[year]

    def is_weekday(self, day: date, closed: Collection[MonthDay] = ()) -> bool:
        """平日: not a weekend, a national holiday or one of the `closed` days of every year."""
        return day.weekday() < 5 and (day.month, day.day) not in closed and day not in self.holidays(day.year)

    def bank_day_on_or_before(self, day: date) -> date:
        while not self.is_weekday(day, _BANKS_CLOSED):
            day -= DAY
        return day

    def bank_day_on_or_after(self, day: date) -> date:
        while not self.is_weekday(day, _BANKS_CLOSED):
            day += DAY
        return day
