"""Picking the columns of a table whose headings are not known."""

from dataclasses import replace
from typing import Annotated

from fastapi import APIRouter, Depends, Request, Response
from pydantic import ValidationError

from adapters.files.first_rows import FirstRows, first_rows
from adapters.files.headings import heading_of, matched
from adapters.files.kinds import KINDS
from adapters.files.mapping import applying, is_for_same_tables
from adapters.files.templates import table_groups
from domain.basics.messages import Message, Refusal
from domain.events.mappings import Mapping
from komacho.web.importing.picker import Picker, Typed
from komacho.web.importing.preview import check, show_refusal
from komacho.web.importing.waiting import Posted, Upload
from komacho.web.visit import Clerk, Visit, given

router = APIRouter()


async def _typed(request: Request) -> Typed:
    return {name: value for name, value in (await request.form()).items() if isinstance(value, str)}


def _likely_kind(cells: list[str]) -> str:
    """The one with most of its columns there. A meter's, where nothing tells."""
    headings = [heading_of(cell) for cell in cells]
    return max(KINDS, key=lambda kind: max(1, len(matched(headings, KINDS[kind].fields))))


def _opened(visit: Visit, waiting: Upload, table: FirstRows) -> tuple[Picker, Typed]:
    """As it was picked before, in this upload or an earlier one, or else as its headings suggest."""
    known: list[Mapping] = [*waiting.picks.values(), *(each.mapping for each in visit.ledger.mappings())]
    for number, cells in table.rows.items():
        for mapping in (each for each in applying(known, table.name, cells) if each.kind in KINDS):
            picker = Picker(table, number, mapping.kind)
            return picker, picker.as_typed(mapping)
    picker = Picker(table, table.likely_header, _likely_kind(table.rows[table.likely_header]))
    return picker, picker.guessed()


def _page(visit: Visit, waiting: Upload, picker: Picker, typed: Typed, faults: list[Message]) -> Response:
    return visit.page(
        "importing/columns",
        400 if faults else 200,
        waiting=waiting,
        picker=picker,
        typed=typed,
        faults=faults,
        groups=table_groups(),
        known={"unit": visit.ledger.tables().units, "contract": visit.contracts()},
    )


def _apply(visit: Visit, waiting: Upload, picker: Picker, typed: Typed) -> Response:
    try:
        mapping = picker.mapping(typed)
    except ValidationError:
        raise Refusal(Message("web.bad_request")) from None
    if faults := list(picker.faults(mapping)):
        return _page(visit, waiting, picker, typed, faults)
    others = {name: each for name, each in waiting.picks.items() if not is_for_same_tables(each, mapping)}
    return check(visit, replace(waiting, picks=others | {picker.table.name: mapping}))


@router.post("/import/columns")
def pick_columns(visit: Clerk, waiting: Posted, typed: Annotated[Typed, Depends(_typed)]) -> Response:
    """The form says which sheet, row and kind it was `shown_` for. If one of them has changed, it is shown anew."""
    with visit.attempt() as faults:
        table = first_rows(waiting.paths(visit), typed.get("table", ""), given(waiting.choices.encoding))
    if faults:
        return show_refusal(visit, waiting, faults)
    rows, kind = {str(number): number for number in table.rows}, typed.get("kind", "")
    if typed.get("shown_table") != table.name or typed.get("header_row") not in rows or kind not in KINDS:
        return _page(visit, waiting, *_opened(visit, waiting, table), [])
    picker = Picker(table, rows[typed["header_row"]], kind)
    if (typed.get("shown_row"), typed.get("shown_kind")) != (typed["header_row"], kind):
        kept = {name: typed.get(name, "") for name in ("layout", "name_contains", "remember", "fixed-unit")}
        return _page(visit, waiting, picker, picker.guessed() | kept, [])
    return _apply(visit, waiting, picker, typed) if "apply" in typed else _page(visit, waiting, picker, typed, [])
