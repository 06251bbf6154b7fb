"""Months and half-hour slots. Every naive datetime in the project is Japan Standard Time."""

import re
from calendar import monthrange
from collections.abc import Iterable
from datetime import date, datetime, timedelta, timezone
from functools import cache, cached_property
from itertools import groupby
from typing import Self

from pydantic_core import core_schema

JST = timezone(timedelta(hours=9))
SLOTS_A_DAY = 48
SLOT_SECONDS = 1800
GATE_CLOSURE_SECONDS = 3600
FIRST_YEAR, LAST_YEAR = 1950, 2099

_EPOCH = datetime(1970, 1, 1)
_SECOND = timedelta(seconds=1)


def jst(moment: datetime) -> datetime:
    return moment.astimezone(JST).replace(tzinfo=None) if moment.tzinfo else moment


def at(day: date, hour: int = 0) -> datetime:
    return datetime(day.year, day.month, day.day) + timedelta(hours=hour)


def seconds(moment: datetime) -> int:
    """Since 1970-01-01 00:00 JST."""
    return (moment - _EPOCH) // _SECOND


def moment_of(second: int) -> datetime:
    return _EPOCH + timedelta(seconds=second)


# A slot is an int: the number of half hours from 1970-01-01 00:00 JST to its start.
def slot_at(moment: datetime) -> int:
    return seconds(moment) // SLOT_SECONDS


def first_slot_from(moment: datetime) -> int:
    return -(-seconds(moment) // SLOT_SECONDS)


def slot_start(slot: int) -> datetime:
    return moment_of(slot * SLOT_SECONDS)


def slot_day(slot: int) -> date:
    return slot_start(slot).date()


def slot_number(slot: int) -> int:
    """コマ番号, 1 to 48."""
    return slot % SLOTS_A_DAY + 1


def slot_label(slot: int) -> str:
    return f"{slot_start(slot):%Y-%m-%d %H:%M} (#{slot_number(slot)})"


def touched_slots(start: datetime, end: datetime) -> range:
    return range(slot_at(start), first_slot_from(end))


def covered_slots(start: datetime, end: datetime) -> range:
    return range(first_slot_from(start), slot_at(end))


def overlap(one: range, other: range) -> range:
    return range(max(one.start, other.start), min(one.stop, other.stop))


def day_slots(day: date) -> range:
    first = slot_at(at(day))
    return range(first, first + SLOTS_A_DAY)


class Month(str):
    """A calendar month, which is also its own text: `2023-10`."""

    def __new__(cls, text: str) -> "Month":
        return _month(text)

    @classmethod
    def __get_pydantic_core_schema__(cls, source: type, handler: object) -> core_schema.CoreSchema:
        return core_schema.no_info_after_validator_function(_month, core_schema.str_schema())

    @classmethod
    def of(cls, day: date) -> Self:
        return cls(f"{day.year}-{day.month:02}")

    @cached_property
    def first_day(self) -> date:
        return date(int(self[:4]), int(self[5:]), 1)

    @property
    def number(self) -> int:
        return self.first_day.month

    @cached_property
    def day_count(self) -> int:
        return monthrange(self.first_day.year, self.number)[1]

    @cached_property
    def last_day(self) -> date:
        return self.day(self.day_count)

    @cached_property
    def fiscal_year(self) -> int:
        return fiscal_year_of(self.first_day)

    @property
    def months_since_april(self) -> int:
        return (self.number - 4) % 12

    @cached_property
    def slots(self) -> range:
        first = slot_at(at(self.first_day))
        return range(first, first + self.day_count * SLOTS_A_DAY)

    def day(self, number: int) -> date:
        return self.first_day.replace(day=number)

    def days(self) -> list[date]:
        return [self.day(number + 1) for number in range(self.day_count)]

    def shifted(self, months: int) -> "Month":
        year, index = divmod(self.first_day.year * 12 + self.number - 1 + months, 12)
        return Month(f"{year}-{index + 1:02}")

    def through(self, last: "Month") -> list["Month"]:
        count = (last.first_day.year - self.first_day.year) * 12 + last.number - self.number + 1
        return [self.shifted(step) for step in range(count)]


@cache
def _month(text: str) -> Month:
    """One object for each month, so that its days and slots are worked out once."""
    if not re.fullmatch(r"[12][0-9]{3}-(0[1-9]|1[0-2])", text):
        raise ValueError(f"not a month: {text!r}")
    return str.__new__(Month, text)


def fiscal_months(year: int) -> list[Month]:
    return Month(f"{year}-04").through(Month(f"{year + 1}-03"))


def by_fiscal_year(months: Iterable[Month]) -> list[list[Month]]:
    """Of months that are in order."""
    return [list(same) for _, same in groupby(months, lambda month: month.fiscal_year)]


def fiscal_period(year: int) -> str:
    return f"FY{year}"


def fiscal_year_of(day: date) -> int:
    return day.year - (day.month < 4)


def period_of(start: datetime, end: datetime | None = None) -> str:
    """The fiscal year that holds all from `start` up to `end`, or nothing where they span two."""
    first, last = fiscal_year_of(start), fiscal_year_of(max(start, (end or start) - _SECOND))
    return fiscal_period(first) if first == last else ""
