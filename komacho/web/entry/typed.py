"""What was typed, on its way to becoming a file, and an import's faults on their way back to the form."""

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Annotated, NamedTuple

from fastapi import Depends, Request, Response

from adapters.documents.tables import Cell, csv_of
from adapters.files.fields import Field
from domain.basics.messages import Lang, Message, Refusal, term
from komacho.queries.tables.rows import Cells, Value
from komacho.queries.tables.wording import code_label, column_name
from komacho.web.entry.inputs import text_of
from komacho.web.importing.preview import preview_typed
from komacho.web.visit import Visit

# An import drops it. It keeps a spreadsheet that opens the original from taking text for a formula.
_NO_FORMULA = "\u200b"
# The import's words speak of rows, cells and options.
_FOR_A_FORM = {
    "file.not_a_number": "entry.not_a_number",
    "file.not_a_date": "entry.not_a_date",
    "file.not_a_time": "entry.not_a_date",
    "file.error_cell": "entry.error_value",
    "file.total_as_id": "entry.total_as_id",
    "file.two_values": "entry.typed_twice",
    "record.half_a_validity": "entry.half_a_validity",
}
# The field at fault, where a message does not name it.
_ABOUT = {
    "record.half_a_validity": "valid_to",
    "record.v3_whole_yen": "yen",
    "record.alias_taken": "alias",
    "file.few_holidays": "holiday",
    "file.not_national": "holiday",
    "record.charge_not_in_form": "charge",
    "record.payer_not_in_form": "payer",
    "record.kind_not_in_form": "contract",
    "record.unit_not_in_contract": "unit",
    "record.ending_after_term": "ended_on",
    "record.unreplaced_above": "unreplaced_kw",
    "record.returned_above": "returned_yen",
    "ledger.outside_term": "month",
    "ledger.unknown_contract": "contract",
    "ledger.unknown_document": "number",
    "tender.unknown_auction": "auction",
    "tender.fixing_kw": "kw",
}
# The values of a message that may name a field, the one at fault first.
_FIELD_NAMES = ("second", "column", "key", "field", "first")
_CODES = ("value", "payer", "product", "known")
_HEADER_ROWS = 1


async def _posted_fields(request: Request) -> dict[str, list[str]]:
    form = await request.form()
    return {name: [each for each in form.getlist(name) if isinstance(each, str)] for name in form}


Posted = Annotated[dict[str, list[str]], Depends(_posted_fields)]


def first_of(posted: Mapping[str, Sequence[str]], name: str) -> str:
    return next(iter(posted.get(name, ())), "").strip()


class Fault(NamedTuple):
    """`row` counts the rows that were sent, from 0."""

    row: int | None
    field: str | None
    why: Message


def for_a_form(why: Message) -> Message:
    return Message(_FOR_A_FORM.get(why.key, why.key), **why.values)


def read_field(field: Field, text: str, is_required: bool) -> Value:
    try:
        value: Value = field.read(text)
    except Refusal as refusal:
        raise Refusal(for_a_form(refusal.messages[0])) from None
    if value is None and is_required:
        raise Refusal(Message("entry.required"))
    return value


def _cell(value: Value) -> Cell:
    if isinstance(value, str):
        return _NO_FORMULA + value if value.startswith(tuple("=+-@＝＋－＠")) else value
    # A negative number is no formula.
    return value if isinstance(value, int | Decimal) and not isinstance(value, bool) else text_of(value)


class TypedTable:
    def __init__(self, kind: str, fields: Sequence[Field], lang: Lang) -> None:
        self._kind, self._fields, self._lang = kind, {each.name: each for each in fields}, lang

    def _heading(self, field: Field) -> str:
        return field.heading.text(self._lang)

    def file(self, rows: Sequence[Cells]) -> dict[str, bytes]:
        used = [
            each
            for each in self._fields.values()
            if each.required or any(row.get(each.name) is not None for row in rows)
        ]
        lines = ([_cell(row.get(each.name)) for each in used] for row in rows)
        name = Message("entry.file_name", kind=term(self._kind)).text(self._lang)
        return {f"{name}.csv": csv_of([[self._heading(each) for each in used], *lines])}

    def preview(
        self,
        visit: Visit,
        rows: Sequence[Cells],
        reason: str,
        back: str,
        posted: Mapping[str, Sequence[str]] | None = None,
    ) -> Response:
        """With `posted`, the preview leads back to the form as it was filled in."""
        revise = None
        if posted:
            kept = {name: list(values) for name, values in posted.items() if name != "csrf"}
            revise = visit.request.scope["path"], kept | {"action": ["revise"]}
        why = reason or Message("entry.reason", kind=term(self._kind)).text(self._lang)
        return preview_typed(visit, self.file(rows), why, back=back, revise=revise)

    def _code(self, value: object) -> object:
        if isinstance(value, list | tuple):
            return [self._code(each) for each in value]
        coded = (each for each in self._fields.values() if value in each.choices)
        return next((code_label(each, str(value)) for each in coded), value)

    def _placed(self, row: int | None, heading: object, why: Message) -> Fault:
        named = {key: str(why.values[key]) for key in _FIELD_NAMES if str(why.values.get(key)) in self._fields}
        labels = {key: column_name(self._kind, self._fields[name]) for key, name in named.items()}
        codes = {key: self._code(why.values[key]) for key in _CODES if key in why.values}
        of_column = (name for name, each in self._fields.items() if self._heading(each) == heading)
        suspects = *of_column, _ABOUT.get(why.key), *named.values()
        field = next((name for name in suspects if name in self._fields), None)
        return Fault(row, field, for_a_form(Message(why.key, **why.values | labels | codes)))

    def faults(self, messages: Iterable[Message]) -> list[Fault]:
        found = []
        for message in messages:
            why, row = message.values.get("why"), message.values.get("row")
            if message.key.startswith("file.at_") and isinstance(why, Message):
                index = row - _HEADER_ROWS - 1 if isinstance(row, int) and row > _HEADER_ROWS else None
                found.append(self._placed(index, message.values["column"], why))
            elif message.key != "file.nothing_recorded":
                found.append(Fault(None, None, message))
        return found
