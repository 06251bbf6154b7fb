"""From no ledger to the first invoice: the first account, then a guide."""

from fastapi import APIRouter, Response
from fastapi.responses import RedirectResponse

from adapters.accounts import LEAST_CHARACTERS, Account
from domain.basics.messages import Message
from komacho.web.access import rights
from komacho.web.access.guide import progress_of
from komacho.web.site import is_loopback
from komacho.web.visit import SESSION_COOKIE, Denied, Field, Poster, Visit, Visitor

router = APIRouter(prefix="/start")
_SIGN_IN = "/login?next=/start"


@router.get("")
def guide(visit: Visitor) -> Response:
    progress = progress_of(visit.unlimited())
    return visit.page("access/guide", progress=progress, accounts=visit.site.accounts.all())


def _form(visit: Visit, name: str, faults: list[Message]) -> Response:
    return visit.page("access/first_account", 400 if faults else 200, name=name, faults=faults, least=LEAST_CHARACTERS)


@router.get("/account")
def first_account(visit: Visitor) -> Response:
    if visit.is_local:
        return _form(visit, "", [])
    return RedirectResponse("/start" if visit.account else _SIGN_IN, 303)


def _signed_in(visit: Visit, account: Account) -> Response:
    visit.set_cookie(SESSION_COOKIE, visit.site.sessions.open(account))
    visit.tell(Message("start.signed_in", name=account.name))
    return RedirectResponse("/start", 303)


@router.post("/account")
def make_first_account(visit: Poster, name: Field = "", password: Field = "", again: Field = "") -> Response:
    if visit.account is None:
        # The second half of a double click comes when the account is there, and the first half's answer is lost.
        account = rights.checked(visit, name.strip(), password)
        return _signed_in(visit, account) if account else RedirectResponse(_SIGN_IN, 303)
    if not visit.is_local:
        raise Denied(Message("accounts.not_first"))
    if not is_loopback(visit.client):
        raise Denied(Message("start.only_here"))
    with visit.attempt() as faults:
        return _signed_in(visit, visit.site.accounts.add_first(name.strip(), rights.confirmed(password, again)))
    return _form(visit, name, faults)
