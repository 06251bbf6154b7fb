"""Dates, slots and names as the front page and the workbook write them."""

from collections.abc import Sequence
from datetime import date, datetime

from domain.basics.messages import Message, term, verbatim
from domain.basics.time import Month, jst, slot_start
from domain.settlement.form import Form

_NAMED = 3


def month_name(month: Month) -> Message:
    return Message("cover.month", year=month.first_day.year, number=month.number)


def months_name(months: Sequence[Month]) -> Message:
    if len(months) > 1 and list(months) == months[0].through(months[-1]):
        return Message("cover.span", first=month_name(months[0]), last=month_name(months[-1]))
    return verbatim([month_name(month) for month in months])


def day_name(day: date) -> Message:
    return Message("cover.day", year=day.year, month=day.month, day=day.day)


def moment_name(moment: datetime) -> Message:
    local = jst(moment)
    return Message("cover.moment", day=day_name(local.date()), time=f"{local:%H:%M}")


def hours_of(first: int, last: int) -> Message:
    """From the start of one slot to the end of another."""
    end = f"{slot_start(last + 1):%H:%M}".replace("00:00", "24:00")
    return Message("cover.span", first=f"{slot_start(first):%H:%M}", last=end)


def charge_name(form: Form, charge: str) -> Message:
    """As its documents print it. It serves for a category too."""
    return verbatim(form.names[charge]) if charge in form.names else term(charge)


def some_of(names: Sequence[Message]) -> Message:
    distinct = list(dict.fromkeys(names))
    if len(distinct) <= _NAMED:
        return verbatim(distinct)
    return Message("cover.and_more", first=distinct[:_NAMED], count=len(distinct) - _NAMED)
