"""How one value of a form is written. Each reader raises a `Refusal` that says what it expected.

Values come as they are stored: a decimal, a date or a time is text, so that no float ever holds one.
"""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from domain.basics.exact import spell
from domain.basics.messages import Message, Refusal
from domain.basics.names import fold_width
from domain.basics.time import FIRST_YEAR, LAST_YEAR, Month
from domain.settlement.marks import Changes, ReadBy, Within

NONE = "none"
_NUMBER = re.compile(r"-?[0-9]{1,15}(\.[0-9]{1,12}|/[1-9][0-9]{0,8})?")


@dataclass(frozen=True)
class Shape:
    """A type, with the marks on it and those that it inherits."""

    type: Any
    within: Within = Within()  # noqa: RUF009 - frozen
    changes: Changes = Changes()  # noqa: RUF009
    marks: tuple[Any, ...] = ()

    def inner(self, hint: Any) -> "Shape":
        kind, *marks = get_args(hint) if get_origin(hint) is Annotated else (hint,)
        shape = Shape(kind, self.within, self.changes, tuple(marks))
        return replace(shape, within=shape.mark(Within) or self.within, changes=shape.mark(Changes) or self.changes)

    def mark(self, kind: Any) -> Any:
        return next((each for each in reversed(self.marks) if each is kind or type(each) is kind), None)


def number(written: Any) -> Fraction:
    text = fold_width(str(written)).strip()
    if re.fullmatch(r"-?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]+)?", text):
        text = text.replace(",", "")
    if not _NUMBER.fullmatch(text):
        raise Refusal(Message("form.needs_number"))
    return Fraction(text)


def day(written: Any) -> date:
    with suppress(ValueError):
        if FIRST_YEAR <= (found := date.fromisoformat(str(written))).year <= LAST_YEAR:
            return found
    raise Refusal(Message("form.needs_date"))


def hour_of_day(written: Any) -> Fraction:
    """`09:30` is 9.5."""
    found = re.fullmatch("([0-9]{1,2}):(00|30)(:00)?", fold_width(str(written)))
    if not found or (hour := int(found[1]) + Fraction(int(found[2]), 60)) > 24:
        raise Refusal(Message("form.needs_time"))
    return hour


def _month_and_day(written: Any) -> tuple[int, int]:
    if not (found := re.fullmatch("([0-9]{1,2})[-/]([0-9]{1,2})", fold_width(str(written)))):
        raise ValueError(written)
    return int(found[1]), int(found[2])


def days_of_every_year(written: Any) -> frozenset[tuple[int, int]]:
    with suppress(ValueError):
        # In a leap year, so that 02-29 is a day.
        days = [date(2000, *_month_and_day(each)) for each in items(written)]
        return frozenset((each.month, each.day) for each in days)
    raise Refusal(Message("form.needs_month_days"))


def items(written: Any, count: int | None = None) -> list[Any]:
    if not isinstance(written, list) or count not in (None, len(written)):
        raise Refusal(Message("form.needs_list") if count is None else Message("form.needs_items", count=count))
    return written


def read(shape: Shape, written: Any) -> Any:
    kind, origin, parts = shape.type, get_origin(shape.type), get_args(shape.type)
    if own := shape.mark(ReadBy):
        return own.read(written)
    if origin in (Union, UnionType):
        (other,) = (part for part in parts if part is not NoneType)
        return None if written == NONE else read(shape.inner(other), written)
    if origin is frozenset or (origin is tuple and parts[-1] is ...):
        return origin(read(shape.inner(parts[0]), each) for each in items(written))
    if origin is tuple:
        pairs = zip(parts, items(written, len(parts)), strict=True)
        return tuple(read(shape.inner(part), each) for part, each in pairs)
    if origin is Literal:
        return choice(written, parts)
    if kind in (int, Fraction, Decimal):
        return _bounded(shape, number(written))
    if kind is date:
        return day(written)
    if kind is Month:
        with suppress(ValueError):
            return Month(str(written))
        raise Refusal(Message("form.needs_month"))
    if kind is bool:
        if not isinstance(written, bool):
            raise Refusal(Message("form.needs_one_of", known=["true", "false"]))
        return written
    if kind is str:
        if isinstance(written, bool | list | dict) or not str(written).replace("\u3000", " ").isprintable():
            raise Refusal(Message("form.needs_text"))
        return str(written)
    raise TypeError(f"a form cannot hold {kind}")


def choice(written: Any, known: tuple[Any, ...]) -> Any:
    text = str(written).lower() if isinstance(written, bool) else str(written)
    for each in known:
        if str(each) == text:
            return each
    raise Refusal(Message("form.needs_one_of", known=known))


def _bounded(shape: Shape, value: Fraction) -> int | Fraction | Decimal:
    low, high = shape.within.low, shape.within.high
    if not low <= value <= high:
        raise Refusal(Message("form.needs_within", low=low, high=high))
    if shape.type is Fraction:
        return value
    if shape.type is Decimal and "/" not in spell(value):
        return Decimal(spell(value))
    if value.denominator != 1:
        raise Refusal(Message("form.needs_whole"))
    return int(value)


def is_dated(written: Any) -> bool:
    return isinstance(written, list) and any(isinstance(each, dict) for each in written)


def steps(shape: Shape, written: Any) -> tuple[tuple[date, Any], ...]:
    """A value without dates has always held."""
    if not is_dated(written):
        return ((date.min, read(shape, written)),)
    if not all(isinstance(each, dict) and set(each) == {"from", "value"} for each in written):
        raise Refusal(Message("form.needs_steps"))
    found = sorted(((day(each["from"]), read(shape, each["value"])) for each in written), key=lambda step: step[0])
    if len({start for start, _ in found}) < len(found):
        raise Refusal(Message("form.needs_steps"))
    return tuple(found)
