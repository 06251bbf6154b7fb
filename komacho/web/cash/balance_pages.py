"""What is open: balances, their ages, and what could be set off."""

from dataclasses import astuple

from fastapi import APIRouter, Response

from domain.basics.messages import Message, term
from komacho.arguments import day_of
from komacho.queries.books import AGED_COLUMNS
from komacho.web.visit import Visitor, download, given
from projections.cash.ageing import Aged
from projections.cash.balances import Balance

router = APIRouter()
_DOCUMENT_COLUMNS = "number contract month category payer payee due_on total carried interest paid set_off waived owed"
_SET_OFF_COLUMNS = "claim", "claim_contract", "claim_owed", "debt", "debt_contract", "debt_owed", "most"


@router.get("/settlement")
def settlement_file(visit: Visitor, contract: str, month: str, on: str | None = None) -> Response:
    content = visit.ledger.render_settlement_notice(visit.contract(contract), month, on=on)
    return download(content, "settlement_notice.pdf")


@router.get("/balance")
def balance(visit: Visitor, on: str = "", contract: str = "", counterparty: str = "", of: str = "") -> Response:
    names, day = visit.contracts(contract), day_of(given(on))
    found = visit.ledger.balance(*names, on=day, counterparty=given(counterparty)) if names else Balance(day, (), ())
    documents = sorted((each for each in found.documents if each.owed), key=lambda each: (each.due_on, each.number))
    title = Message("money.balance_on", on=day)
    if visit.wants_xlsx and of == "parties":
        sums = [
            (e.contract, e.payer_name, e.payee_name, e.owed, e.overdue, e.interest, e.credit) for e in found.balances
        ]
        return visit.workbook(title, "contract payer payee owed overdue interest credit", sums)
    if visit.wants_xlsx:
        rows = [
            (
                *(e.number, e.contract, e.month, term(e.category), e.payer_name, e.payee_name, e.due_on),
                *(e.total, e.carried, e.interest, e.paid, e.set_off, e.waived, e.owed),
            )
            for e in documents
        ]
        return visit.workbook(title, _DOCUMENT_COLUMNS, rows)
    return visit.page("cash/balance", balance=found, documents=documents, counterparty=counterparty)


@router.get("/aged")
def aged(visit: Visitor, on: str = "", contract: str = "", payee: str = "") -> Response:
    names, day = visit.contracts(contract), day_of(given(on))
    found = visit.ledger.aged(*names, on=day, payee=given(payee)) if names else Aged(day, ())
    if visit.wants_xlsx:
        return visit.workbook(Message("money.aged_on", on=day), AGED_COLUMNS, map(astuple, found.rows))
    parties = visit.ledger.parties(*visit.contracts()) if names else []
    return visit.page("cash/aged", aged=found, parties=parties, payee=payee)


@router.get("/set-offs")
def set_offs(visit: Visitor, on: str = "", contract: str = "") -> Response:
    names, day = visit.contracts(contract), day_of(given(on))
    found = visit.ledger.set_offs(*names, on=day) if names else []
    if visit.wants_xlsx:
        rows = [
            (e.claim.number, e.claim.contract, e.claim.owed, e.debt.number, e.debt.contract, e.debt.owed, e.yen)
            for e in found
        ]
        headings = [Message(f"money.{name}") for name in _SET_OFF_COLUMNS]
        return visit.workbook(Message("money.set_offs_on", on=day), headings, rows)
    return visit.page("cash/set_offs", set_offs=found, on=day)
