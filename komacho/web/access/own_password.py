"""One's own password, and what others have done to one's account."""

from fastapi import APIRouter, Response
from fastapi.responses import RedirectResponse

from adapters.accounts import LEAST_CHARACTERS
from domain.basics.messages import Message
from komacho.web.access import rights
from komacho.web.visit import Field, Poster, Visitor

router = APIRouter()


@router.get("/password")
def form(visit: Visitor) -> Response:
    return visit.page("access/password", faults=[], least=LEAST_CHARACTERS)


@router.post("/password")
def change(visit: Poster, present: Field = "", password: Field = "", again: Field = "") -> Response:
    with visit.attempt() as faults:
        rights.change_own_password(visit, present, rights.confirmed(password, again))
    if faults:
        return visit.page("access/password", 400, faults=faults, least=LEAST_CHARACTERS)
    visit.tell(Message("accounts.password_changed"))
    return RedirectResponse("/password", 303)
