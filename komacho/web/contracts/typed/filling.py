"""Lays what was typed over the terms with which a form opened.

Only an input whose text changed touches the terms, so whatever a form does not show, or cannot spell, stays as it is.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from dataclasses import field as attribute
from datetime import date
from typing import Any

from pydantic import BaseModel

from adapters.files.clauses.labels import answer_of, choice_of, inherited_word, label_of, question_of
from adapters.files.clauses.shapes import default_of, entry_of, is_mapping, is_table, stated_fields
from adapters.files.fields import Field
from domain.basics.messages import Message, Refusal, term, verbatim
from domain.events.base import Model
from domain.settlement.form import Readings
from komacho.web.contracts.typed.inputs import Group, Input, Option, Rows
from komacho.web.contracts.typed.often import often_needed
from komacho.web.contracts.typed.texts import normalised, text_of, value_of

Stated = dict[str, Any]
ROOT = "t"
# A request takes 1,000 fields, of a megabyte each.
_ROWS_AT_FIRST, _MOST_ROWS, _MOST_LINES = 12, 50, 20_000
_UNITS = {"yen": Message("typed.yen"), "kW": verbatim("kW"), "kWh": verbatim("kWh")}
_YES_OR_NO = Option("false", term("no")), Option("true", term("yes"))


@dataclass(frozen=True)
class Layout:
    """What a form has beyond its model. Each name is that of a field at the model's top."""

    model: type[BaseModel]
    # What is asked above the terms, such as the reason.
    heading: type[BaseModel] = Model
    readings: Readings = attribute(default_factory=dict)
    hidden: Collection[str] = ()
    # The choices of a field, or the entries of a mapping.
    options: Mapping[str, Sequence[Option]] = attribute(default_factory=dict)


def _put(stated: Stated, key: str, value: Any) -> None:
    if value is None:
        stated.pop(key, None)
    else:
        stated[key] = value


def _options_of(field: Field, default: object) -> Sequence[Option]:
    if field.type is bool:
        return _YES_OR_NO
    options = [Option(code, choice_of(code, field.name)) for code in field.choices]
    return [Option("", Message("typed.choose")), *options] if options and default is None else options


class Filling:
    """`top` is the form to show, and `heading` and `stated` what it comes to if no input has a fault."""

    def __init__(self, layout: Layout, opened: Stated, typed: Mapping[str, str]) -> None:
        self._layout, self._typed, self._often = layout, typed, often_needed(layout.model)
        self.top = Group(ROOT, verbatim(""))
        above = {name: opened[name] for name in layout.heading.model_fields if name in opened}
        self.heading = self._fill(self.top, layout.heading, above)
        self.stated = self._fill(self.top, layout.model, {key: opened[key] for key in opened if key not in above})

    def _fill(self, group: Group, model: type[BaseModel], opened: Stated) -> Stated:
        stated, is_top = dict(opened), group is self.top
        for field in stated_fields(model):
            if is_top and field.name in self._layout.hidden:
                continue
            name, old = f"{group.name}.{field.name}", opened.get(field.name)
            label, hint = label_of(model, field), inherited_word("hint", model, field.name)
            is_folded = not (field.required or field.name in self._often or old)
            options = self._layout.options.get(field.name, ()) if is_top else ()
            if is_table(field) or field.name == "readings" or (is_mapping(field) and options):
                group.groups.append(Group(name, label, hint, is_folded))
                value = self._inner(group.groups[-1], field, old, options)
            else:
                default = default_of(model, field)
                options = options or _options_of(field, default)
                group.inputs.append(Input(name, label, hint, "text", "", options, is_folded=is_folded))
                value = self._take(group.inputs[-1], field, old, default)
            _put(stated, field.name, value)
        return stated

    def _inner(self, group: Group, field: Field, old: Any, entries: Sequence[Option]) -> Any:
        if field.name == "readings":
            return self._readings(group, field, old or {}) or None
        if is_mapping(field):
            return self._entries(group, field, old or {}, entries) or None
        if field.many:
            return self._rows(group, field.type, old or ()) or None
        stated = self._fill(group, field.type, old or {})
        return stated if field.required else self._if_filled(group, old, stated)

    def _if_filled(self, group: Group, old: Stated | None, stated: Stated) -> Stated | None:
        """An optional group that is left blank needs none of its inputs."""
        inputs = group.all_inputs
        if not all(each.is_blank for each in inputs):
            return stated
        for each in inputs:
            each.faults.clear()
        return None if any(each.is_changed for each in inputs) else old

    def _readings(self, group: Group, field: Field, old: Stated) -> Stated:
        stated = dict(old)
        for reading, answers in self._layout.readings.items():
            options = [Option(answer, answer_of(answer)) for answer in answers]
            group.inputs.append(Input(f"{group.name}.{reading}", question_of(reading), None, "text", "", options))
            _put(stated, reading, self._take(group.inputs[-1], entry_of(field), old.get(reading), answers[0]))
        return stated

    def _entries(self, group: Group, field: Field, old: Stated, entries: Sequence[Option]) -> Stated:
        stated = dict(old)
        for code, label in entries:
            group.inputs.append(Input(f"{group.name}.{code}", label, None, "text", ""))
            _put(stated, code, self._take(group.inputs[-1], entry_of(field), old.get(code), None))
        return stated

    def _row_states(self, name: str, count: int) -> dict[int, str]:
        """By index. Those below `count` are of the rows with which the form opened."""
        if name not in self._typed:
            return dict.fromkeys(range(max(count, 1)) if count <= _ROWS_AT_FIRST else (), "shown")
        asked = {**self._typed, self._typed[name]: "shown"}
        indexes = {key.removeprefix(f"{name}."): state for key, state in asked.items() if key.startswith(f"{name}.")}
        return {int(index): state for index, state in indexes.items() if index.isdecimal() and len(index) < 7}

    def _rows(self, group: Group, model: type[BaseModel], opened: Sequence[Stated]) -> tuple[Stated, ...]:
        states, stated = self._row_states(group.name, len(opened)), list[Stated | None]()
        indexes = sorted({*range(len(opened)), *states})
        group.is_folded, group.rows = False, Rows([], [], None)
        for index in indexes:
            old, name = opened[index] if index < len(opened) else None, f"{group.name}.{index}"
            if states.get(index) == "shown":
                row = Group(name, group.label)
                filled = self._fill(row, model, old or {})
                stated.append(filled if old else self._if_filled(row, None, filled))
                named = Message("clause.named", label=group.label, name=filled.get("id", Message("typed.new_row")))
                group.groups.append(replace(row, label=named))
            elif old and index in states:
                group.rows.removed.append(Option(name, verbatim(old["id"])))
            elif old:
                group.rows.not_shown.append(Option(name, verbatim(old["id"])))
                stated.append(old)
        if len(group.groups) < _MOST_ROWS:
            group.rows.next_name = f"{group.name}.{max(indexes, default=-1) + 1}"
        return tuple(filter(None, stated))

    def _take(self, input_: Input, field: Field, old: Any, default: object) -> Any:
        """Completes the input, and gives its value. None: the terms say nothing on it."""
        blank = text_of(field, default) if input_.options else ""
        opened = blank if old is None else text_of(field, old)
        if opened.count("\n") >= _MOST_LINES:
            input_.kind, input_.text, input_.is_blank = "kept", f"{len(old):,}", False
            return old
        input_.text = normalised(self._typed.get(input_.name, opened))
        input_.is_changed, input_.is_blank = input_.text != opened, input_.text == blank
        input_.is_required, input_.unit = field.required, _UNITS.get(field.measure) if field.is_number else None
        _give_kind(input_, field)
        try:
            value = _read(input_, field, old) if input_.is_changed else old
        except Refusal as refusal:
            input_.faults += refusal.messages
            return old
        if value is None and field.required:
            input_.faults.append(Message("typed.required"))
        return value


def _give_kind(input_: Input, field: Field) -> None:
    if input_.options:
        input_.kind = "choice"
    elif field.many or is_mapping(field) or "\n" in input_.text:
        input_.kind = "lines"
    elif field.type is date:
        input_.kind = "date"
    elif field.is_number:
        input_.kind = "number"


def _read(input_: Input, field: Field, old: Any) -> Any:
    if input_.is_blank:
        return None
    if not input_.options:
        return value_of(field, input_.text, old)
    if input_.text not in {each.code for each in input_.options}:
        raise Refusal(Message("typed.not_an_option"))
    return input_.text == "true" if field.type is bool else input_.text
