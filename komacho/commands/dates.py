"""Dates that can be true, and are more often a slip."""

from collections.abc import Iterable, Iterator
from datetime import date, datetime, timedelta
from itertools import islice

from domain.basics.messages import Message
from domain.basics.time import Month
from domain.events.balancing import Spell
from domain.events.base import Record
from domain.events.cash import DocumentStep
from komacho.arguments import day_of

_YEAR = timedelta(days=365)


def after_today(day: date) -> Iterator[Message]:
    if day > day_of(None):
        yield Message("record.after_today", day=day)


def far_from(day: date, month: Month) -> Iterator[Message]:
    if day - month.last_day >= _YEAR or month.first_day - day >= _YEAR:
        yield Message("record.far_from_month", day=day, month=month)


def unlikely(day: date, months: Iterable[Month]) -> list[Message]:
    """Of a command's date. Of the months that it is far from, the first says all."""
    far = (notice for month in months for notice in far_from(day, month))
    return [*after_today(day), *islice(far, 1)]


def unlikely_dates(record: Record) -> Iterator[Message]:
    if isinstance(record, Spell) and (notice := record.overlong()):
        yield notice
        return
    if isinstance(record, DocumentStep) and record.step == "due":
        return
    dates = (value for name, value in record if isinstance(value, date) and name not in record.AHEAD)
    first_day = record.first_day
    for day in dict.fromkeys(each.date() if isinstance(each, datetime) else each for each in dates):
        yield from after_today(day)
        if first_day and abs(day - first_day) >= _YEAR:
            yield from far_from(day, Month.of(first_day))
