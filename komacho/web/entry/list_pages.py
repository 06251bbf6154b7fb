"""The kinds of table, and the rows that stand in each."""

from fastapi import APIRouter, Response

from adapters.files.fields import Field
from adapters.files.kinds import KINDS, RECORD_KINDS, SLOT, VOID
from domain.basics.messages import Message, Refusal, term
from domain.events.balancing import PriceRegistration
from domain.events.base import Event
from domain.wholesale.auction import Bid
from komacho.queries.tables.records import Records
from komacho.queries.tables.rows import Row, columns_of, kind_named
from komacho.queries.tables.usage import Table
from komacho.queries.tables.wording import code_label, field_label
from komacho.web.entry.inputs import slot_times, text_of
from komacho.web.entry.reach import contracts_meant
from komacho.web.lists import Listed
from komacho.web.visit import Visitor, given

router = APIRouter()
_ROWS_ON_A_PAGE, _ROWS_IN_A_WORKBOOK = 200, 300_000


def _group(table: Table) -> str:
    about = KINDS[table.kind].event.SUBJECT
    if about == "number":
        return "group_cash"
    if not table.in_use:
        return "group_others"
    if table.is_series:
        return "group_series"
    return "group_units" if about == "unit" else "group_contracts"


@router.get("/entry")
def kinds(visit: Visitor) -> Response:
    tables = visit.ledger.tables(contracts=contracts_meant(visit, None))
    names = "group_series", "group_units", "group_contracts", "group_cash", "group_others"
    groups = {name: [each for each in tables.tables if _group(each) == name] for name in names}
    return visit.page("entry/kinds", groups=groups, has_baselines=tables.of("baseline").in_use)


def _has_months(kind: type[Event]) -> bool:
    """Whether its records say which month they are about. A price may bear on any."""
    is_dated = kind.of_month is not Event.of_month or kind.first_day is not Event.first_day
    return is_dated and kind is not PriceRegistration


def _shown(field: Field, row: Row) -> Listed:
    name, value = field.name, row.cells.get(field.name)
    if name == SLOT.name and isinstance(value, int):
        return slot_times(value)
    if isinstance(value, tuple) or name.endswith("year"):
        return text_of(value)
    if isinstance(value, bool):
        return term("yes") if value else None
    return code_label(field, str(value)) if value in field.choices else value


@router.get("/entry/records")
def records(visit: Visitor, kind: str = "dispatch", contract: str = "", subject: str = "", month: str = "") -> Response:
    table, ledger, contracts = kind_named(kind), visit.ledger, contracts_meant(visit, contract)
    found = Records(kind, 0, tuple(columns_of(table)), (), False)
    if ledger.exists():
        limit = _ROWS_IN_A_WORKBOOK if visit.wants_xlsx else _ROWS_ON_A_PAGE
        found = ledger.records(kind, contracts=contracts, subject=given(subject), months=given(month), limit=limit)
    fields = [each for each in table.fields if each.required or any(each.name in row.cells for row in found.rows)]
    headings = [field_label(kind, each) for each in fields]
    cells = [[_shown(each, row) for each in fields] for row in found.rows]
    if visit.wants_xlsx:
        if found.more:
            raise Refusal(Message("entry.too_many_rows", most=_ROWS_IN_A_WORKBOOK))
        return visit.workbook(term(kind), headings, cells)
    return visit.page(
        "entry/records",
        table=table,
        is_series=kind not in RECORD_KINDS,
        may_withdraw=VOID in table.fields and kind != Bid.TYPE,
        subjects=ledger.tables(contracts=contracts).of(kind).subjects,
        has_months=_has_months(table.event),
        found=found,
        fields=fields,
        headings=headings,
        cells=cells,
    )
