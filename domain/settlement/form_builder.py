"""Builds a family's `Form` from values by key, led by the types and marks of its dataclass.

A field's key is its name. A part that is a dataclass or a mapping is a table, so `duty.multiplier` is one key.
"""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import MISSING, Field, fields, is_dataclass
from datetime import date
from functools import cache
from inspect import isabstract
from typing import Any, NamedTuple, get_args, get_origin, get_type_hints

from domain.basics.messages import Message, Refusal, refuse_if
from domain.basics.names import suggestion
from domain.settlement import notation
from domain.settlement.dated import Dated
from domain.settlement.form import Dating, Form
from domain.settlement.marks import UNDATED, AnyKey, Changes, Key, Offered, ReadBy
from domain.settlement.notation import Shape

# As they are written and stored, by key.
Values = Mapping[str, Any]
Steps = tuple[tuple[date, Any], ...]


class Built(NamedTuple):
    form: Form
    # Every value that the form took, as it was read. One without dates has a single step, from `date.min`.
    steps: Mapping[str, Steps]


def by_key(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in table.items():
        if isinstance(value, dict):
            yield from by_key(value, f"{prefix}{name}.")
        else:
            yield f"{prefix}{name}", value


def build(kind: type[Form], name: str, title: str, inherited: Values, own: Values) -> Built:
    """Raises a `Refusal` with every fault. With nothing inherited, as for a built-in form, any entry is known."""
    builder = _Builder(inherited, own)
    given = {"name": name, "title": title, "dating": builder.dating}
    # The first pass reads every value, and so finds the days on which any changes.
    first = builder.form(kind, date.min, given)
    refuse_if([*builder.faults.values(), *builder.unknown_keys()])
    later = [(day, builder.form(kind, day, given)) for day in sorted(builder.change_days)]
    if builder.dating.first_days:
        builder.dating.versions += [(date.min, first), *later]
    refuse_if(dict.fromkeys(fault for form in (first, *(form for _, form in later)) for fault in form.own_faults()))
    return Built(first, builder.steps)


@cache
def _hints(kind: type) -> dict[str, Any]:
    return get_type_hints(kind, include_extras=True)


def _default(field: Field[Any]) -> Any:
    return field.default if field.default_factory is MISSING else field.default_factory()


def _kinds_of(kind: Any) -> dict[str, type]:
    found = {vars(kind)["KIND"]: kind} if "KIND" in vars(kind) else {}
    return found | {name: each for subclass in kind.__subclasses__() for name, each in _kinds_of(subclass).items()}


def _can_change_on(changes: Changes, day: date) -> bool:
    return changes.each == "day" or (day.day == 1 and (changes.each == "month" or day.month == 4))


class _Builder:
    def __init__(self, inherited: Values, own: Values) -> None:
        self._inherited, self._own, self._values = inherited, own, {**inherited, **own}
        self._day = date.min
        self._known: set[str] = set()
        self.steps: dict[str, Steps] = {}
        self.faults: dict[str, Message] = {}
        self.change_days: set[date] = set()
        self.dating = Dating()

    def form(self, kind: type[Form], day: date, given: Mapping[str, Any]) -> Form:
        self._day = day
        form: Form = self._part(Shape(kind), "", given, kind.OF_THE_RULES)
        return form

    def unknown_keys(self) -> Iterator[Message]:
        for key in (key for key in self._own if key not in self._known):
            if any(key.startswith(f"{known}.") for known in self._known):
                yield Message("form.not_a_table", key=key)
            else:
                yield Message("terms.unknown_key", key=key, hint=suggestion(key, self._known))

    def _part(self, shape: Shape, prefix: str, given: Mapping[str, Any], left: Collection[str] = ()) -> Any:
        kind, values = shape.type, dict(given)
        if isabstract(kind):
            kinds = _kinds_of(kind)
            kind = kinds.get(self._choice(f"{prefix}kind", tuple(kinds)))
            if kind is None:
                return None
        for field in (each for each in fields(kind) if each.name not in given and each.name not in left):
            inner = shape.inner(_hints(kind)[field.name])
            named = inner.mark(Key) or Key(field.name)
            values[field.name] = self._value(inner, named.name if named.at_top else prefix + named.name, field)
        return None if self.faults else kind(**values)

    def _value(self, shape: Shape, key: str, field: Field[Any] | None = None) -> Any:
        default: Any = _default(field) if field else MISSING
        origin = get_origin(shape.type)
        if shape.mark(Offered):
            return self._readings(key, default)
        if origin is Dated:
            inner = shape.inner(get_args(shape.type)[0])
            steps = self._steps(Shape(inner.type, inner.within, marks=(*shape.marks, *inner.marks)), key, default)
            return Dated(steps) if steps else default
        if origin in (Mapping, dict):
            return self._table(shape, key)
        if is_dataclass(shape.type) and not shape.mark(ReadBy):
            return self._part(shape, f"{key}.", {})
        return self._plain(shape, key, default)

    def _entries(self, values: Values, key: str) -> list[str]:
        below = (each.removeprefix(f"{key}.") for each in values if each.startswith(f"{key}."))
        return list(dict.fromkeys(each.partition(".")[0] for each in below))

    def _table(self, shape: Shape, key: str) -> dict[Any, Any]:
        of_names, of_values = get_args(shape.type)
        is_open, table = shape.mark(AnyKey) or not self._inherited, {}
        for entry in self._entries(self._values if is_open else self._inherited, key):
            # Another spelling of a number, such as 01, would hide an entry. It is left to be an unknown key.
            if of_names is not int or (entry.isascii() and entry.isdigit() and entry[0] != "0" and len(entry) < 9):
                table[int(entry) if of_names is int else entry] = self._value(shape.inner(of_values), f"{key}.{entry}")
        return table

    def _readings(self, key: str, offered: Mapping[str, tuple[str, ...]]) -> dict[str, tuple[str, ...]]:
        self._known |= {f"{key}.{name}" for name in offered}
        named = (name for name in self._entries(self._values, key) if name in offered)
        first = {name: self._choice(f"{key}.{name}", offered[name]) for name in named}
        return {name: (answer, *(each for each in offered[name] if each != answer)) for name, answer in first.items()}

    def _choice(self, key: str, known: tuple[str, ...]) -> Any:
        reader = ReadBy(lambda written: notation.choice(written, known))
        return self._plain(Shape(str, changes=UNDATED, marks=(reader,)), key, MISSING)

    def _plain(self, shape: Shape, key: str, default: Any) -> Any:
        if not (steps := self._steps(shape, key, default)):
            return default
        if steps[0][0] != date.min and key not in self.dating.first_days:
            self._note_dates(shape, key, [start for start, _ in steps])
        # Before the first date its first value stands in, for `Form.lacking` to hold back what rests on it.
        return next((value for start, value in reversed(steps) if start <= self._day), steps[0][1])

    def _note_dates(self, shape: Shape, key: str, days: list[date]) -> None:
        changes = shape.changes
        if changes.each == "never" or shape.type in (bool, str):
            self.faults[key] = Message("form.not_dated", key=key)
        elif odd := [day for day in days[1:] if not _can_change_on(changes, day)]:
            self.faults[key] = Message(f"form.changes_by_{changes.each}", key=key, day=odd[0])
        self.change_days.update(days[1:])
        self.dating.first_days[key], self.dating.changes[key] = days[0], changes

    def _steps(self, shape: Shape, key: str, default: Any) -> Steps | None:
        self._known.add(key)
        if key not in self._values:
            if default is MISSING:
                self.faults[key] = Message("form.missing_key", key=key)
        elif key not in self.steps:
            try:
                self.steps[key] = notation.steps(shape, self._values[key])
            except Refusal as refusal:
                self.faults[key] = Message("form.bad_value", key=key, expected=refusal.messages[0])
        return self.steps.get(key)
