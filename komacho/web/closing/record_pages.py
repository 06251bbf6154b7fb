"""Documents, deadlines and events."""

import json
from datetime import UTC, datetime

from fastapi import APIRouter, Response

from adapters.documents.ical import calendar_of
from domain.basics.messages import Message, Refusal
from domain.catalogue import EVENT_TYPES
from komacho.arguments import day_of
from komacho.queries.documents import SUFFIXES, Format
from komacho.web.visit import Denied, Visitor, download, given, whole_yen

router = APIRouter()
_PAGE = 100


@router.get("/documents")
def documents(
    visit: Visitor,
    contract: str = "",
    start: str = "",
    end: str = "",
    min_yen: str = "",
    max_yen: str = "",
    counterparty: str = "",
    page: int = 1,
) -> Response:
    found, low, high = [], whole_yen(min_yen), whole_yen(max_yen)
    if names := visit.contracts(contract):
        found = visit.ledger.search(
            contracts=names,
            issued_from=given(start),
            issued_to=given(end),
            min_yen=low,
            max_yen=high,
            counterparty=counterparty,
        )
    shown = found[::-1][max(0, page - 1) * _PAGE :]
    return visit.page(
        "closing/documents", found=shown[:_PAGE], count=len(found), next_page=page + 1 if shown[_PAGE:] else None
    )


@router.get("/document")
def document(visit: Visitor, number: str) -> Response:
    ledger, number = visit.ledger, visit.number(number)
    return visit.page(
        "closing/document", document=ledger.document(number), life=ledger.life(number), today=day_of(None)
    )


@router.get("/download")
def document_file(visit: Visitor, number: str, format: Format = "pdf") -> Response:
    number = visit.number(number)
    return download(visit.ledger.render(number, format=format), f"{number}.{SUFFIXES[format]}")


@router.get("/deadlines.ics")
def calendar(visit: Visitor) -> Response:
    found = visit.ledger.deadlines(*names, weeks=12) if (names := visit.contracts()) else []
    return download(calendar_of(found, visit.lang, datetime.now(UTC)), "deadlines.ics")


@router.get("/events")
def events(visit: Visitor, contract: str = "", unit: str = "", kind: str = "", until: str = "") -> Response:
    log = (
        visit.log(contract, unit=given(unit), kind=given(kind), until=given(until), limit=_PAGE)
        if visit.ledger.exists()
        else None
    )
    return visit.page("closing/events", log=log, kinds=[name for name in EVENT_TYPES if name != "withdrawal"])


@router.get("/event")
def event(visit: Visitor, position: int, row: int | None = None) -> Response:
    found = visit.log(None, position=position).events
    if not found:
        raise Denied(Message("web.not_yours")) if visit.is_limited else Refusal(Message("web.no_page"))
    data = dict(found[0].data or {})
    values = data.pop("values", [])
    shown = [each for each in values if row is None or each["row"] == row]
    return visit.page(
        "closing/event",
        entry=found[0],
        text=json.dumps(data, ensure_ascii=False, indent=2),
        values=shown,
        row=row,
        count=len(values),
    )
