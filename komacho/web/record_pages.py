"""Documents, balances, events and auctions."""

import json
from datetime import UTC, datetime
from typing import Annotated

from fastapi import APIRouter, Form, Response
from fastapi.responses import RedirectResponse

from adapters.documents.ical import calendar_of
from domain.basics.messages import Message, Refusal
from domain.catalogue import EVENT_TYPES
from domain.events.cash import StepName
from komacho.arguments import day_of
from komacho.queries.documents import SUFFIXES, Format
from komacho.web.templating import link
from komacho.web.visit import Denied, Field, Poster, Visitor, download, given, whole_yen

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
    return visit.page("documents", found=shown[:_PAGE], count=len(found), next_page=page + 1 if shown[_PAGE:] else None)


@router.get("/document")
def document(visit: Visitor, number: str) -> Response:
    ledger, number = visit.ledger, visit.number(number)
    return visit.page("document", document=ledger.document(number), life=ledger.life(number), today=day_of(None))


@router.get("/download")
def document_file(visit: Visitor, number: str, format: Format = "pdf") -> Response:
    number = visit.number(number)
    return download(visit.ledger.render(number, format=format), f"{number}.{SUFFIXES[format]}")


@router.get("/settlement")
def settlement_file(visit: Visitor, contract: str, month: str, on: str | None = None) -> Response:
    content = visit.ledger.render_settlement_notice(visit.contract(contract), month, on=on)
    return download(content, "settlement_notice.pdf")


@router.post("/pay")
def pay(visit: Poster, number: Field, on: Field, yen: Field = "", payment_id: Field = "") -> Response:
    visit.writer().pay(number, on=on, yen=whole_yen(yen), payment_id=given(payment_id))
    return RedirectResponse(link("/document", number=number), 303)


@router.post("/step")
def step(visit: Poster, number: Field, on: Field, step: Annotated[StepName, Form()], note: Field = "") -> Response:
    visit.writer().record_step(number, step, on=on, note=given(note))
    return RedirectResponse(link("/document", number=number), 303)


@router.get("/balance")
def balance(visit: Visitor, on: str = "") -> Response:
    names = visit.contracts()
    return visit.page(
        "balance", balance=visit.ledger.balance(*names, on=given(on)) if names else None, on=day_of(given(on))
    )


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
    return visit.page("events", log=log, kinds=[name for name in EVENT_TYPES if name != "withdrawal"])


@router.get("/event")
def event(visit: Visitor, position: int, row: int | None = None) -> Response:
    found = visit.log(None, position=position).events
    if not found:
        raise Denied(Message("web.not_yours")) if visit.is_limited else Refusal(Message("web.no_page"))
    data = dict(found[0].data or {})
    values = data.pop("values", [])
    shown = [each for each in values if row is None or each["row"] == row]
    return visit.page(
        "event",
        entry=found[0],
        text=json.dumps(data, ensure_ascii=False, indent=2),
        values=shown,
        row=row,
        count=len(values),
    )


@router.get("/auctions")
def auctions(visit: Visitor, auction: str = "") -> Response:
    ledger, result, fault = visit.unlimited(), None, None
    names = ledger.auctions()
    if chosen := auction or next(reversed(names), ""):
        try:
            result = ledger.auction_result(chosen)
        except Refusal as refusal:
            fault = refusal.messages[0]
    return visit.page("auctions", names=names, chosen=chosen, result=result, fault=fault)
