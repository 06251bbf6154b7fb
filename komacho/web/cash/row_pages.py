"""The rows of a document's life: as a workbook, and the undoing of one."""

from collections.abc import Sequence
from typing import Annotated

from fastapi import APIRouter, Form, Response
from fastapi.responses import RedirectResponse

from domain.basics.messages import Message, term
from komacho.web.templating import link
from komacho.web.visit import Clerk, Field, Visit, Visitor
from projections.cash.balances import Happening

router = APIRouter()


def _name(row: Happening) -> Message:
    return Message("money.refund_name") if row.is_refund else term(f"step_{row.step}")


@router.get("/life.xlsx")
def life_workbook(visit: Visitor, number: str) -> Response:
    life = visit.life(number)
    rows = [(each.on, _name(each), each.yen, each.reference) for each in life.happenings]
    return visit.workbook(Message("money.life_of", number=life.balance.number), "date event amount reference", rows)


def _row(visit: Visit, number: str, position: int) -> Happening | None:
    return next((each for each in visit.ledger.life(number).happenings if each.position == position), None)


def _elsewhere(visit: Visit, row: Happening, position: int) -> str | None:
    """What was recorded together with more is undone where all of that is shown."""
    if row.step == "paid" and any(each.line == row.reference for each in visit.ledger.bank_book().lines):
        return link("/match", line=row.reference)
    (recorded,) = visit.ledger.log(position=position).events
    if recorded.file or visit.ledger.undo(position, reason="preview", dry_run=True).would_record > 1:
        return link("/imported", position=position)
    return None


def _page(visit: Visit, number: str, position: int, reason: str = "", faults: Sequence[Message] = ()) -> Response:
    values = {"life": visit.ledger.life(number), "row": _row(visit, number, position), "reason": reason}
    return visit.page("cash/undo", 400 if faults else 200, faults=faults, **values)


@router.get("/undo-cash")
def undo_page(visit: Visitor, number: str, position: int) -> Response:
    visit.writer()
    row = _row(visit, number, position)
    if row and (address := _elsewhere(visit, row, position)):
        return RedirectResponse(address, 303)
    return _page(visit, number, position)


@router.post("/undo-cash")
def undo(visit: Clerk, number: Field, position: Annotated[int, Form()], reason: Field = "") -> Response:
    row = _row(visit, number, position)
    if row is None or _elsewhere(visit, row, position):
        return RedirectResponse(link("/undo-cash", number=number, position=position), 303)
    with visit.attempt() as faults:
        visit.ledger.undo(position, reason=reason)
        visit.tell(Message("money.undone", what=_name(row), on=row.on))
        return RedirectResponse(link("/document", number=number), 303)
    return _page(visit, number, position, reason, faults)
