"""An amount with the steps that gave it. The rules build these, so an explanation is the calculation itself."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple, TypedDict, Unpack

from domain.basics.exact import Exact, show, truncate
from domain.basics.messages import Lang, Message, verbatim
from domain.basics.source import Source
from domain.basics.time import slot_day, slot_label

Yen = int | Fraction


class Quantity(NamedTuple):
    """What a step bills, for its document. `of` is a word, and `price` is None unless there is just one."""

    of: str
    amount: Exact
    # kWh, kW, kW_slots, slots or days.
    measure: str
    price: Fraction | None
    yen: Yen

    @classmethod
    def at(cls, of: str, amount: Exact, measure: str, price: Exact) -> "Quantity":
        return cls(of, amount, measure, Fraction(price), Fraction(amount) * Fraction(price))

    def negated(self) -> "Quantity":
        return self._replace(price=None if self.price is None else -self.price, yen=-self.yen)


def only_price(prices: Iterable[Exact]) -> Fraction | None:
    distinct = set(prices)
    return Fraction(distinct.pop()) if len(distinct) == 1 else None


@dataclass(slots=True)
class Working:
    """The `yen` of the parts add up to `yen` exactly: a rounding or a cap is a part of its own.

    A step without `yen` is an input, or, where `applied` is false, something that did not count and why.
    """

    label: Message
    yen: Yen | None = None
    article: str = ""
    formula: str = ""
    sources: Sequence[Source] = ()
    values: Mapping[str, Exact] = field(default_factory=dict)
    unit: str | None = None
    day: date | None = None
    slot: int | None = None
    applied: bool = True
    # A function where there are many, so that slots are worked out only when asked for.
    detail: "Sequence[Working] | Callable[[], Sequence[Working]]" = ()
    # They stand for the step and all its parts. A function where they take work, which only an issue needs.
    quantities: Sequence[Quantity] | Callable[[], Sequence[Quantity]] = ()

    @property
    def stated(self) -> Sequence[Quantity]:
        return self.quantities() if callable(self.quantities) else self.quantities

    @property
    def parts(self) -> Sequence["Working"]:
        if callable(self.detail):
            self.detail = self.detail()
        return self.detail

    @property
    def amount(self) -> Yen:
        return self.yen or 0

    def negated(self) -> "Working":
        """The same steps, seen from the other payer's side."""
        return replace(
            self,
            yen=None if self.yen is None else -self.yen,
            detail=lambda: [part.negated() for part in self.parts],
            quantities=(lambda: [each.negated() for each in self.stated]) if self.quantities else (),
        )

    def walk(self) -> Iterator["Working"]:
        yield self
        for part in self.parts:
            yield from part.walk()


class Place(TypedDict, total=False):
    unit: str | None
    day: date | None
    slot: int | None


def summed(
    label: Message,
    parts: Sequence[Working],
    *,
    article: str = "",
    formula: str = "",
    sources: Sequence[Source] = (),
    **place: Unpack[Place],
) -> Working:
    return Working(label, sum(part.amount for part in parts), article, formula, sources, detail=parts, **place)


def adjusted(working: Working, yen: Yen, label: Message, article: str, formula: str = "") -> Working:
    """Brings a sum to `yen` by one more part, such as a rounding or a cap."""
    if yen == working.amount:
        return working
    change = Working(label, yen - working.amount, article, formula or f"{show(working.amount)} → {show(yen)}")
    if working.detail:
        return replace(working, yen=yen, detail=lambda: [*working.parts, change])
    return replace(working, yen=yen, formula="", sources=(), detail=[working, change])


def truncated(working: Working, article: str) -> Working:
    return adjusted(working, truncate(working.amount), Message("rule.truncated"), article)


def not_applied(label: Message, article: str, *sources: Source, **place: Unpack[Place]) -> Working:
    return Working(label, article=article, sources=sources, applied=False, **place)


def at_slot(
    slot: int,
    yen: Yen,
    unit: str | None,
    *,
    article: str = "",
    formula: str,
    sources: Sequence[Source],
    values: Mapping[str, Exact],
) -> Working:
    return Working(verbatim(slot_label(slot)), yen, article, formula, sources, values, unit, slot_day(slot), slot)


def by_day(steps: Iterable[Working]) -> list[Working]:
    """Groups the steps of one unit's slots, which come in order."""
    days = [(day, list(group)) for day, group in groupby(steps, lambda step: step.day)]
    return [summed(verbatim(day), group, day=day, unit=group[0].unit) for day, group in days]


def formula(template: str, *numbers: Exact) -> str:
    return template.format(*(f"({show(number)})" if number < 0 else show(number) for number in numbers))


def cite(article: str, lang: Lang) -> str:
    """`18.2` is art. 18.2, or 第18条第2項. The tender has sections (§) and an appendix instead."""
    if not article or article[0] == "§":
        return article
    if article == "appendix":
        return "別紙" if lang == "ja" else article
    if lang == "en":
        return f"art. {article}"
    return re.sub(
        r"(?<![(\d])(\d+)(?:\.(\d+))?", lambda m: f"第{m[1]}条" + (f"第{m[2]}項" if m[2] else ""), article
    ).replace(", ", "、")
