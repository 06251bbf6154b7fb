"""Signing in and out."""

from fastapi import APIRouter, Response
from fastapi.responses import RedirectResponse

from domain.basics.messages import Message
from komacho.web.sessions import TooManyAttempts
from komacho.web.templating import own_page
from komacho.web.visit import SESSION_COOKIE, Field, Poster, Visitor

router = APIRouter()


@router.get("/login")
def form(visit: Visitor, next: str = "/") -> Response:
    return RedirectResponse(own_page(next), 303) if visit.account else visit.page("access/login", next=next, fault=None)


@router.post("/login")
def sign_in(visit: Poster, name: Field = "", password: Field = "", next: Field = "/") -> Response:
    try:
        account = visit.site.sessions.check(name.strip(), password, visit.client)
    except TooManyAttempts:
        return visit.page("access/login", 429, next=next, fault=Message("web.too_many_attempts"))
    if account is None:
        return visit.page("access/login", 401, next=next, fault=Message("web.wrong_password"))
    visit.set_cookie(SESSION_COOKIE, visit.site.sessions.open(account))
    return RedirectResponse(own_page(next), 303)


@router.post("/logout")
def sign_out(visit: Poster) -> Response:
    visit.site.sessions.close(visit.request.cookies.get(SESSION_COOKIE, ""))
    visit.set_cookie(SESSION_COOKIE, "; Max-Age=0")
    return RedirectResponse("/login", 303)
