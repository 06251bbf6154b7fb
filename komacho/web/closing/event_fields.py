"""Any event as labelled fields. A table's column brings its own words; any other field has one under `field`."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel

from adapters.files.clauses.labels import path_of, word_in
from adapters.files.clauses.rows import logged_rows
from domain.basics.messages import Message, term, verbatim
from domain.basics.time import jst
from domain.basics.workings import cite
from domain.catalogue import EVENT_TYPES
from domain.events.approvals import ApprovalRequest, Decision, Proposal
from domain.events.balancing import PriceRegistration
from domain.events.base import Column, Withdrawal
from domain.events.books import AccountName
from domain.events.mappings import RememberedMapping
from domain.events.series import SeriesEvent
from komacho.queries.imports.wording import mapping_fields, usual_name
from komacho.queries.tables.wording import cell_text, column_label
from projections.facts.log import LogEntry
from projections.facts.rounds import why_of

# Text that is a word of the trade, though its type does not list the words.
_TERMS = {"category", "categories", "charge", "payer", "payee", "product", "of", "area"}
_POSITIONS = {"computed_at", "parties_at", "withdraws", "positions", "checkpoint_position", "undoes"}
_OF_APPROVALS = (ApprovalRequest.TYPE, Decision.TYPE)
# Where the name of a field means something else in other events.
_LABELS = {
    "bank_line.name": "payer_as_banked",
    "bank_name.name": "payer_as_banked",
}
# For programs only: a proof in base64, and how things are filed or laid out.
UNSHOWN = {
    "time_stamp.checkpoint",
    "time_stamp.reply",
    "document.layout",
    "document.holidays",
    "approval_request.options",
}

WORDED_APART = (PriceRegistration.TYPE, Proposal.TYPE, RememberedMapping.TYPE, AccountName.TYPE)


@dataclass(frozen=True)
class Table:
    title: Message
    headings: list[Message]
    rows: list[list[object]]


@dataclass
class Fields:
    pairs: list[tuple[Message, object]] = field(default_factory=list)
    # Other events that it points to.
    references: list[tuple[Message, list[int]]] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)


def label_of(kind: str, model: type[BaseModel], name: str) -> Message:
    is_column = any(isinstance(each, Column) for each in model.model_fields[name].metadata)
    if is_column:
        return column_label(kind, name)
    return word_in(_LABELS.get(f"{kind}.{name}", name), "field") or term(name)


def _is_coded(annotation: object) -> bool:
    return get_origin(annotation) is Literal or any(map(_is_coded, get_args(annotation)))


def code_of(kind: str, name: str, code: str) -> Message:
    if name == "why":
        return why_of(code)
    worded = cell_text(kind, name, code)
    if isinstance(worded, Message) and worded != term(code):
        return worded
    if kind in _OF_APPROVALS:
        return word_in(f"action_{code}", "approval") or word_in(f"state_{code}", "approval") or term(code)
    return word_in(f"cause_{code}", "word") or word_in(code, "word", "field") or term(code)


def _value(kind: str, model: type[BaseModel], name: str, value: object) -> object:
    """In one cell, however much it holds."""
    if isinstance(value, BaseModel):
        inner = (Message("closing.pair", label=label, value=shown) for label, shown in _cells(kind, value) if shown)
        return Message("closing.bracketed", items=list(inner))
    if isinstance(value, tuple):
        return verbatim([_value(kind, model, name, each) for each in value]) if value else None
    if isinstance(value, bool):
        return term("yes" if value else "no")
    if isinstance(value, datetime):
        return jst(value).replace(tzinfo=None)
    if isinstance(value, str) and (name in {*_TERMS, "why"} or _is_coded(model.model_fields[name].annotation)):
        return code_of(kind, name, value)
    if name == "article":
        return Message("column.either", english=cite(str(value), "en"), japanese=cite(str(value), "ja"))
    return Decimal(value) if isinstance(value, int) and not name.endswith("year") else value


def _cells(kind: str, model: BaseModel) -> Iterator[tuple[Message, object]]:
    for name, value in model:
        if name not in _POSITIONS:
            yield label_of(kind, type(model), name), _value(kind, type(model), name, value)


def _table(kind: str, title: Message, items: Sequence[BaseModel]) -> Table:
    """Without the columns that every row leaves empty."""
    rows = [dict(_cells(kind, each)) for each in items]
    headings = [label for label in rows[0] if any(row[label] is not None for row in rows)]
    return Table(title, headings, [[row[label] for label in headings] for row in rows])


def _gather(fields: Fields, kind: str, model: BaseModel, place: tuple[Message, ...] = ()) -> None:
    for name, value in model:
        if value in (None, "", ()) or f"{kind}.{name}" in UNSHOWN:
            continue
        path = (*place, label_of(kind, type(model), name))
        if name in _POSITIONS:
            fields.references += [(path_of(path), [value])] if value else []
        elif isinstance(value, BaseModel):
            _gather(fields, kind, value, path)
        elif isinstance(value, tuple) and isinstance(value[0], BaseModel):
            fields.tables.append(_table(kind, path_of(path), value))
            pointed = [each for item in value for each in dict(item).get("positions", ())]
            fields.references += [(path_of(path), pointed)] if pointed else []
        else:
            fields.pairs.append((path_of(path), _value(kind, type(model), name, value)))


def _of_price(price: PriceRegistration) -> Fields:
    """Its bands are stored as two lists, in sen, and were imported as rows, in yen."""
    fields, kind = Fields(), price.TYPE
    _gather(fields, kind, price.model_copy(update={"band_from": (), "sen": ()}))
    rows: list[list[object]] = [
        [Decimal(start), Fraction(sen, 100)] for start, sen in zip(price.band_from, price.sen, strict=True)
    ]
    fields.tables.append(Table(term(kind), [column_label(kind, "band_from"), column_label(kind, "yen")], rows))
    return fields


def _of_proposal(proposal: Proposal) -> Fields:
    about = [(Message("field.request"), proposal.request), (term("contract"), proposal.contract)]
    action = Message("field.action"), Message(f"approval.action_{proposal.action}")
    return Fields(
        [*about, action], tables=[Table(term(proposal.TYPE), [term("event")], [[e] for e in proposal.told()])]
    )


def _of_series(kind: type[SeriesEvent], data: Mapping[str, Any]) -> Fields:
    """Its values are a page of their own."""
    pairs = [(column_label(kind.TYPE, kind.SUBJECT), cell_text(kind.TYPE, kind.SUBJECT, data["subject"]))]
    pairs.append((term("month"), data["month"]))
    if "part" in data:
        pairs.append((Message("field.part"), cell_text(kind.TYPE, "cause", data["part"])))
    if "method" in data:
        pairs.append((Message("field.method"), data["method"]))
    return Fields(pairs)


def fields_of(entry: LogEntry) -> Fields:
    data, kind = entry.data or {}, EVENT_TYPES[entry.kind]
    if "withdraws" in data:
        return Fields(references=[(Message("field.withdraws"), [Withdrawal.model_validate(data).withdraws])])
    if issubclass(kind, SeriesEvent):
        return _of_series(kind, data)
    if (rows := logged_rows(entry.kind, data)) is not None:
        return Fields([(row.title, verbatim(row.items) if row.items else row.value) for row in rows])
    event, fields = kind.model_validate(data), Fields()
    if isinstance(event, PriceRegistration):
        return _of_price(event)
    if isinstance(event, Proposal):
        return _of_proposal(event)
    if isinstance(event, RememberedMapping):
        return Fields([(term("name"), event.layout), *mapping_fields(event).items()])
    if isinstance(event, AccountName):
        named = (Message("field.journal_account"), usual_name(event)), (term("name"), event.name)
        return Fields([(Message("field.party"), term(event.party)), *named])
    _gather(fields, entry.kind, event)
    return fields
