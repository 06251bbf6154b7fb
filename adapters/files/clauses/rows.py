"""Terms, an auction's terms or a user's form as labelled rows, and the difference of two."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel

from adapters.files.clauses.form_values import form_labels, form_value
from adapters.files.clauses.labels import answer_of, label_of, path_of, question_of, value_of
from adapters.files.clauses.shapes import default_of, entry_of, is_mapping, is_table, stated_fields
from adapters.files.fields import Field
from domain.basics.messages import Message, term, verbatim
from domain.catalogue import EVENT_TYPES
from domain.contract_terms import Amendment, ContractTerms, TermsRecord
from domain.forms import FORMS
from domain.own_forms import OwnForm
from domain.settlement.terms import Terms
from domain.wholesale.auction import Auction

WORDED_KINDS = (ContractTerms.TYPE, Amendment.TYPE, Auction.TYPE, OwnForm.TYPE)
_ITEMS_TOLD = 12


@dataclass(frozen=True)
class TermRow:
    """`key` is as in `provider.bank.account_number` or `units.GT1.annual_fee`, and `place` names what holds it."""

    key: str
    place: tuple[Message, ...]
    label: Message
    value: Message
    # All of a list whose order does not matter. `value` tells only the first few.
    items: tuple[Message, ...] = ()
    is_figure: bool = False

    @property
    def title(self) -> Message:
        return path_of([*self.place, self.label])


@dataclass(frozen=True)
class TermChange:
    """`old` is None for what is new, and `new` for what is gone. Of a long list, they are what left and what came."""

    key: str
    title: Message
    old: Message | None
    new: Message | None


def _some(items: Sequence[Message]) -> Message:
    if len(items) <= _ITEMS_TOLD:
        return verbatim(tuple(items))
    return Message("clause.first_of", first=tuple(items[:3]), count=len(items))


def _mapping_rows(
    field: Field, label: Message, table: Mapping[str, Any], key: str, place: tuple[Message, ...]
) -> Iterator[TermRow]:
    entry = entry_of(field)
    if field.name == "readings":
        for name, answer in table.items():
            yield TermRow(f"{key}.{name}", (*place, label), question_of(name), answer_of(answer))
    elif table:
        items = tuple(Message("clause.pair", name=term(name), value=value_of(entry, table[name])) for name in table)
        yield TermRow(key, place, label, _some(items), items)


def _model_rows(
    kind: type[BaseModel], stated: Mapping[str, Any], prefix: str = "", place: tuple[Message, ...] = ()
) -> Iterator[TermRow]:
    """Of what is stated. A choice is told also where it is left at its default."""
    for field in stated_fields(kind):
        value, key = stated.get(field.name, default_of(kind, field) if field.choices else None), prefix + field.name
        if value is None or value == ():
            continue
        label = label_of(kind, field)
        if is_table(field) and field.many:
            for each in value:
                named = Message("clause.named", label=label, name=each["id"])
                yield from _model_rows(field.type, each, f"{key}.{each['id']}.", (*place, named))
        elif is_table(field):
            yield from _model_rows(field.type, value, f"{key}.", (*place, label))
        elif is_mapping(field):
            yield from _mapping_rows(field, label, value, key, place)
        elif field.many:
            items = tuple(value_of(field, each) for each in value)
            yield TermRow(key, place, label, _some(items), () if field.is_number else items)
        elif key == "form":
            yield TermRow(key, place, label, verbatim(FORMS[value].title if value in FORMS else value))
        else:
            yield TermRow(key, place, label, value_of(field, value), is_figure=field.is_number)


def _form_rows(form: OwnForm) -> Iterator[TermRow]:
    base = FORMS[form.based_on].title if form.based_on in FORMS else form.based_on
    yield TermRow("form_id", (), term("contract_form"), verbatim(form.form_id))
    yield TermRow("title", (), term("form_title"), verbatim(form.title))
    yield TermRow("based_on", (), term("form_base"), verbatim(base))
    for key, written in form.values.items():
        *place, label = form_labels(key)
        yield TermRow(key, tuple(place), label, form_value(key, written))


def _rows(record: BaseModel | None) -> Iterator[TermRow]:
    if isinstance(record, Amendment):
        yield TermRow("effective_from", (), Message("clause.effective_from"), verbatim(record.effective_from))
    if isinstance(record, TermsRecord):
        yield from _rows(record.terms)
    elif isinstance(record, Terms):
        yield from _model_rows(type(record), record.as_stated())
    elif isinstance(record, OwnForm):
        yield from _form_rows(record)
    elif record:
        yield from _model_rows(type(record), record.model_dump(by_alias=True, exclude_defaults=True))


def term_rows(record: BaseModel) -> list[TermRow]:
    """Of `Terms`, or of an event of one of the `WORDED_KINDS`."""
    return list(_rows(record))


def logged_rows(kind: str, data: Mapping[str, Any]) -> list[TermRow] | None:
    """From a log entry's `kind` and `data`. None for any other kind, and for a withdrawal."""
    if kind not in WORDED_KINDS or "withdraws" in data:
        return None
    return term_rows(EVENT_TYPES[kind].model_validate(data))


def _change(old: TermRow, new: TermRow) -> TermChange | None:
    if max(len(old.items), len(new.items)) <= _ITEMS_TOLD:
        return None if old.value == new.value else TermChange(new.key, new.title, old.value, new.value)
    was, now = set(old.items), set(new.items)
    left, came = [each for each in old.items if each not in now], [each for each in new.items if each not in was]
    if not left and not came:
        return None

    def told(row: TermRow, only_here: list[Message]) -> Message:
        key = "clause.count_with" if only_here else "clause.count"
        return Message(key, count=len(row.items), items=_some(only_here))

    return TermChange(new.key, new.title, told(old, left), told(new, came))


def _names_unit(row: TermRow) -> bool:
    return row.key.startswith("units.") and row.key.endswith(".id")


def term_changes(old: BaseModel | None, new: BaseModel | None) -> list[TermChange]:
    """Of two things that `term_rows` takes. None stands for nothing recorded."""
    before, after = ({row.key: row for row in _rows(each)} for each in (old, new))
    units_left = {row.place for key, row in before.items() if new and _names_unit(row) and key not in after}
    changes = []
    for key, row in (before | after).items():
        if key in before and key in after:
            changes.append(_change(before[key], row))
        elif old and new and _names_unit(row):
            listed, unlisted = Message("clause.listed"), Message("clause.unlisted")
            changes.append(TermChange(key, row.place[0], *((unlisted, listed) if key in after else (listed, unlisted))))
        elif key in after:
            changes.append(TermChange(key, row.title, None, row.value))
        elif row.place not in units_left:
            changes.append(TermChange(key, row.title, row.value, None))
    return list(filter(None, changes))
