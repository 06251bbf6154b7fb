"""Typing a record, correcting one, and withdrawing one."""

from collections.abc import Mapping, Sequence
from typing import Annotated

from fastapi import APIRouter, Form, Query, Response

from adapters.files.kinds import DATE, PRICES, RECORD_KINDS, VOID, RecordKind
from domain.basics.messages import Message, Refusal, term
from domain.basics.names import suggestion
from komacho.ledger import Ledger
from komacho.queries.tables.rows import Cells, Row
from komacho.web.entry.gap_month import GapMonth, gap_month_of
from komacho.web.entry.inputs import text_of
from komacho.web.entry.record_form import RecordForm, subject_of
from komacho.web.entry.typed import Posted, TypedTable, first_of
from komacho.web.templating import link
from komacho.web.visit import Clerk, Field, Visit, Visitor

router = APIRouter()
_DOCUMENT_FIELDS = ("number", "against", "carried_to")
_BANDS_TO_START_WITH = 3
_IDS_LOOKED_AT = 2000


def _record_kind(name: str) -> RecordKind:
    if name not in RECORD_KINDS:
        raise Refusal(Message("ledger.unknown_kind", kind=name, hint=suggestion(name, RECORD_KINDS)))
    return RECORD_KINDS[name]


def _names(ledger: Ledger, kind: RecordKind) -> dict[str, Sequence[str]]:
    """The ids to choose from, by the field that holds them."""
    tables = ledger.tables()
    names: dict[str, Sequence[str]] = {"unit": tables.units, "contract": ledger.contracts()}
    if subjects := tables.of(kind.name).subjects:
        names[kind.event.SUBJECT] = subjects
    if kind.event.SUBJECT == "number" and ledger.exists():
        names |= dict.fromkeys(_DOCUMENT_FIELDS, tuple(each.number for each in reversed(ledger.search())))
    return names


def _standing(ledger: Ledger, kind: RecordKind, positions: Sequence[int]) -> Sequence[Row]:
    rows = ledger.records(kind.name, positions=positions).rows if positions else ()
    if {row.position for row in rows} != set(positions):
        raise Refusal(Message("entry.no_longer_stands"))
    return rows


def new_form(ledger: Ledger, kind: RecordKind, corrects: Sequence[int] = ()) -> RecordForm:
    return RecordForm(kind, _names(ledger, kind), _standing(ledger, kind, corrects))


def form_page(
    visit: Visit, form: RecordForm, gap_month: GapMonth, reason: str = "", taken: Sequence[Row] = ()
) -> Response:
    if form.id_name and not form.corrects:
        latest = visit.ledger.records(form.kind.name, limit=_IDS_LOOKED_AT).rows if visit.ledger.exists() else ()
        form.suggest_ids([str(row.cells[form.id_name]) for row in latest])
    while form.kind is PRICES and len(form.rows) < _BANDS_TO_START_WITH:
        form.add_row()
    positions = list(dict.fromkeys(row.position for row in taken))
    status = 400 if form.faults else 200
    return visit.page("entry/form", status, form=form, gap_month=gap_month, reason=reason, taken=positions)


@router.get("/entry/form")
def show_form(
    visit: Visitor, kind: str = "dispatch", corrects: Annotated[list[int] | None, Query()] = None
) -> Response:
    """Any other parameter that is named after a field fills it in."""
    form = new_form(visit.writer(), _record_kind(kind), corrects or ())
    if form.corrects:
        form.fill_with(row.cells for row in form.corrects)
    else:
        form.fill([{"band_from": "0", **visit.request.query_params}])
    return form_page(visit, form, GapMonth())


def _rivals(ledger: Ledger, kind: RecordKind, rows: Sequence[Cells]) -> list[Row]:
    """All that could have the key of one of these rows."""
    if not ledger.exists():
        return []
    places = {
        (subject_of(kind, cells), text_of(cells.get(DATE.name)) if DATE.name in kind.key else "") for cells in rows
    }
    return [row for subject, day in places for row in ledger.records(kind.name, subject=subject, day=day).rows]


def _list_address(kind: RecordKind) -> str:
    return link("/entry/records", kind=kind.name)


def _submit(visit: Visit, form: RecordForm, gap_month: GapMonth, posted: Mapping[str, Sequence[str]]) -> Response:
    kind, rows, reason = form.kind, form.read(), first_of(posted, "reason")
    taken = [] if form.faults else form.refuse_taken(rows, _rivals(visit.ledger, kind, rows))
    if not form.faults:
        table, back = TypedTable(kind.name, kind.fields, visit.lang), gap_month.address or _list_address(kind)
        with visit.attempt() as faults:
            return table.preview(visit, [*rows, *form.withdrawals(rows)], reason, back, posted)
        form.place(table.faults(faults))
    return form_page(visit, form, gap_month, reason, taken)


@router.post("/entry/form")
def post_form(
    visit: Clerk,
    posted: Posted,
    kind: Field = "dispatch",
    corrects: Annotated[list[int] | None, Form()] = None,
    action: Field = "",
) -> Response:
    form, gap_month = new_form(visit.ledger, _record_kind(kind), corrects or ()), gap_month_of(posted)
    form.take(posted)
    if not action:
        return _submit(visit, form, gap_month, posted)
    if action == "add" and form.may_grow:
        form.add_row()
    return form_page(visit, form, gap_month, first_of(posted, "reason"))


@router.post("/entry/withdraw")
def withdraw(visit: Clerk, position: Annotated[int, Form()], kind: Field = "dispatch") -> Response:
    """It only shows the preview."""
    found = _record_kind(kind)
    if VOID not in found.fields:
        raise Refusal(Message("entry.cannot_withdraw"))
    rows = [row.cells | {VOID.name: True} for row in _standing(visit.ledger, found, [position])]
    table = TypedTable(kind, found.fields, visit.lang)
    reason = Message("entry.reason_to_withdraw", kind=term(kind)).text(visit.lang)
    with visit.attempt() as faults:
        return table.preview(visit, rows, reason, _list_address(found))
    raise Refusal(*(fault.why for fault in table.faults(faults)))
