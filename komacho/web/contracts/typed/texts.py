"""A value as the text of an input, and back. Text is read as a file's cell would be, so decimals stay exact."""

import re
from datetime import datetime
from fractions import Fraction
from typing import Any

from adapters.files.clauses.labels import is_percent
from adapters.files.clauses.shapes import entry_of, is_mapping
from adapters.files.fields import Field, cleaned, read_id
from domain.basics.exact import spell
from domain.basics.messages import Message, Refusal
from domain.basics.time import jst

_PAIR = re.compile(r"(?P<name>.*\S)[\s,:=：＝、]+(?P<value>\S+)")


def normalised(text: str) -> str:
    """Browsers send every line end as CR LF."""
    return re.sub("\r\n?", "\n", text).strip()


def _one_text(field: Field, value: Any) -> str:
    if field.type is bool:
        return str(value).lower()
    if field.type is datetime:
        return jst(value).replace(tzinfo=None).isoformat(" ").removesuffix(":00")
    if not field.is_number:
        return str(value)
    if is_percent(field):
        return f"{spell(Fraction(value) * 100)}%"
    return f"{value:,}" if field.type is int and field.measure else spell(value)


def text_of(field: Field, value: Any) -> str:
    if value is None:
        return ""
    if is_mapping(field):
        return "\n".join(f"{name} {_one_text(entry_of(field), each)}" for name, each in value.items())
    if field.many:
        return "\n".join(_one_text(field, each) for each in value)
    return normalised(_one_text(field, value))


def _pairs(field: Field, text: str) -> dict[str, Any]:
    entry, pairs = entry_of(field), {}
    for line in filter(None, map(cleaned, text.split("\n"))):
        pair = _PAIR.fullmatch(line)
        if pair is None:
            raise Refusal(Message("typed.needs_pair", line=line))
        name = read_id(pair["name"].rstrip(",:=：＝、 "))
        if name in pairs:
            raise Refusal(Message("typed_fault.repeated", id=name))
        pairs[name] = entry.one(pair["value"])
    return pairs


def _items(field: Field, text: str, old: Any) -> tuple[Any, ...]:
    """A line that was there before stays whole, although a name may have a comma in it."""
    kept, items = set(old or ()), list[Any]()
    for line in re.split("[\n\t]", text):
        items += [line] if line in kept else field.read(line) or ()
    return tuple(items)


def value_of(field: Field, text: str, old: Any) -> Any:
    """None for no text. Raises a `Refusal` where it cannot be read."""
    if is_mapping(field):
        return _pairs(field, text) or None
    if field.many:
        return _items(field, text, old) or None
    return field.read(text)
