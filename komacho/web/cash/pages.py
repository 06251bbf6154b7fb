"""Payments, steps and balances."""

from typing import Annotated

from fastapi import APIRouter, Form, Response
from fastapi.responses import RedirectResponse

from domain.events.cash import StepName
from komacho.arguments import day_of
from komacho.web.templating import link
from komacho.web.visit import Field, Poster, Visitor, download, given, whole_yen

router = APIRouter()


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
        "cash/balance", balance=visit.ledger.balance(*names, on=given(on)) if names else None, on=day_of(given(on))
    )
