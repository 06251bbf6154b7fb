"""Confirming a clock that is far from the ledger's last event."""

from fastapi import APIRouter, Response
from fastapi.responses import RedirectResponse

from domain.basics.messages import Message
from komacho.web.templating import own_page
from komacho.web.visit import CLOCK_COOKIE, Clerk, Field

router = APIRouter()


@router.post("/clock")
def confirm(visit: Clerk, back: Field = "/") -> Response:
    visit.set_cookie(CLOCK_COOKIE, "right; Max-Age=900")
    visit.tell(Message("web.clock_confirmed"))
    return RedirectResponse(own_page(back), 303)
