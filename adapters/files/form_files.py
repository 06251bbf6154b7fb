"""Reads a form file. Its values are judged later, against the forms that it is based on."""

from collections.abc import Iterator
from datetime import date, time
from decimal import Decimal
from typing import Annotated, Any

from adapters.files.fields import fields_of, word
from adapters.files.kinds import VOID
from adapters.files.offers import OfferedRecord
from adapters.files.toml_files import TomlModels
from domain.basics.messages import Message, Refusal
from domain.basics.names import Id, fold_width
from domain.events.base import Model, Origin, Stream
from domain.forms import FORMS
from domain.own_forms import OwnForm
from domain.settlement.form_builder import by_key

_DEEPEST = 8


class _Heading(Model):
    form_id: Id
    based_on: Id | None = None
    title: str | None = None
    void: Annotated[bool, VOID.column] = False


def is_form(data: dict[str, Any]) -> bool:
    return any(word(key) in (word("form_id"), word("based_on")) for key in data)


def built_in_name(name: str) -> str | None:
    return next((each for each in FORMS if word(each) == word(name)), None)


def _stored(value: Any, depth: int = 0) -> Any:
    """JSON without floats."""
    if depth > _DEEPEST:
        raise Refusal(Message("form.too_deep"))
    if isinstance(value, dict):
        return {name: _stored(each, depth + 1) for name, each in value.items()}
    if isinstance(value, list):
        return [_stored(each, depth + 1) for each in value]
    if isinstance(value, Decimal):
        return f"{value:f}" if value.is_finite() and abs(value.adjusted()) < 15 else str(value)
    return value.isoformat() if isinstance(value, date | time) else value


def _values(data: dict[str, Any], models: TomlModels) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for written, value in by_key(_stored(data)):
        if (key := fold_width(written)) in values:
            models.faults.append((0, Message("terms.key_twice", key=key)))
        values[key] = value
    return values


def _heading_faults(heading: _Heading) -> Iterator[Message]:
    if taken := built_in_name(heading.form_id):
        yield Message("form.id_built_in", form=taken)
    if not heading.void and not heading.based_on:
        yield Message("form.needs_base", form=heading.form_id, known=sorted(FORMS))
    if not heading.void and not heading.title:
        yield Message("form.missing_key", key="title")


def form_offer(data: dict[str, Any], models: TomlModels, origin: Origin) -> tuple[Stream, OfferedRecord] | None:
    """The form's own file, with `void = true` added, withdraws it."""
    own = {each for field in fields_of(_Heading).values() for each in field.words}
    heading = models.build(_Heading, {key: data.pop(key) for key in list(data) if word(key) in own})
    if heading is None:
        return None
    models.faults += [(0, fault) for fault in _heading_faults(heading)]
    form = None
    if not heading.void and heading.based_on and heading.title:
        base = built_in_name(heading.based_on) or heading.based_on
        form = OwnForm(form_id=heading.form_id, based_on=base, title=heading.title, values=_values(data, models))
    offer = OfferedRecord((heading.form_id,), form, origin)
    return None if models.faults else (Stream(OwnForm.TYPE, heading.form_id), offer)
