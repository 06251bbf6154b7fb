"""From a month's gap to its form, or to a sheet with all the missing keys."""

from fastapi import APIRouter, Response
from fastapi.responses import RedirectResponse

from adapters.files.kinds import DATE, PRICES, RECORD_KINDS, SERIES_KINDS, RecordKind
from domain.basics.messages import Message
from domain.settlement.sheet import Gap
from komacho.queries.tables.gaps import key_of, keys_of, lacks_a_cell, table_of
from komacho.web.entry.form_pages import form_page, new_form
from komacho.web.entry.gap_month import GapMonth
from komacho.web.entry.inputs import text_of
from komacho.web.entry.record_form import RecordForm
from komacho.web.templating import link
from komacho.web.visit import Visit, Visitor, download, given

router = APIRouter()


def _form_for(visit: Visit, kind: RecordKind, gap: Gap, alike: list[Gap]) -> RecordForm:
    """A form holds one price, or one day's slots."""
    keys = keys_of(gap)[:1] if kind is PRICES else keys_of(gap)
    day = keys[0].get(DATE.name)
    if day:
        keys = [cells for each in alike for cells in keys_of(each) if cells[DATE.name] == day]
    corrects = []
    if lacks_a_cell(gap.kind):
        wanted = {key_of(kind, cells) for cells in keys}
        standing = visit.ledger.records(kind.name, subject=gap.subject, day=text_of(day)).rows
        corrects = [row.position for row in standing if key_of(kind, row.cells) in wanted]
    form = new_form(visit.ledger, kind, corrects)
    stands = {key_of(kind, row.cells): row.cells for row in form.corrects}
    form.fill_with(stands.get(key_of(kind, cells), cells) for cells in keys)
    return form


@router.get("/entry/gap")
def gap_form(
    visit: Visitor, contract: str, month: str, kind: str = "", subject: str = "", site: str = "", day: str = ""
) -> Response:
    ledger, gap_month, table = visit.writer(), GapMonth(contract, month), table_of(kind)
    if table in SERIES_KINDS:
        address = link("/entry/day", kind=table, subject=subject, part=site, day=day, **gap_month._asdict())
        return RedirectResponse(address, 303)
    found = ledger.gaps(contract, month)
    alike = [gap for gap in (*found.gaps, *found.foreseen) if (gap.kind, gap.subject) == (kind, subject)]
    gap = next((each for each in alike if (each.site or "", str(each.start.date())) == (site, day)), None)
    if gap is None or table is None:
        visit.tell(Message("entry.gap_is_filled"))
        return RedirectResponse(gap_month.address, 303)
    return form_page(visit, _form_for(visit, RECORD_KINDS[table], gap, alike), gap_month)


def sheet_download(visit: Visit, contract: str, month: str, kind: str | None, subject: str | None) -> Response:
    name = visit.contract(contract)
    content = visit.ledger.gap_sheet(name, month, kind=kind, subject=subject, lang=visit.lang)
    return download(content, Message("entry.sheet_name", contract=name, month=month).text(visit.lang) + ".xlsx")


@router.get("/entry/gap-sheet")
def gap_sheet(visit: Visitor, contract: str, month: str, kind: str = "", subject: str = "") -> Response:
    return sheet_download(visit, contract, month, given(kind), given(subject))
