"""What every request passes before any route sees it, or any of its body is read."""

from base64 import b64decode
from contextlib import suppress
from urllib.parse import quote, urlsplit

from fastapi import Request, Response
from fastapi.responses import RedirectResponse
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.types import Message as AsgiMessage

from domain.basics.messages import Message, Refusal
from komacho.web.sessions import TooManyAttempts
from komacho.web.site import Site
from komacho.web.submissions import Submission
from komacho.web.visit import SESSION_COOKIE, Visit

_OPEN_PATHS = ("/login", "/start/account")
_LOOPBACK_NAMES = ("localhost", "127.0.0.1", "::1")
_FORM_BYTES = 2**16
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:;"
        " form-action 'self'; frame-ancestors 'none'; base-uri 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class Gate:
    def __init__(self, app: ASGIApp, site: Site) -> None:
        self._app, self._site = app, site

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send) if scope["type"] == "lifespan" else None
        request = Request(scope)
        visit = request.state.visit = Visit(self._site, request)
        try:
            refusal = await run_in_threadpool(self._refusal, request, visit)
        except Refusal as error:
            refusal = visit.refuse(500, *error.messages)
        room = self._site.max_upload_mb * 2**20 if visit.account else _FORM_BYTES
        stated = request.headers.get("content-length", "0")
        if not refusal and (not stated.isdecimal() or len(stated) > 18 or int(stated) > room):
            refusal = visit.refuse(413, Message("web.too_large", mb=self._site.max_upload_mb))

        async def limited() -> AsgiMessage:
            nonlocal room
            message = await receive()
            if (room := room - len(message.get("body", b""))) < 0:
                raise HTTPException(413)
            return message

        async def with_headers(message: AsgiMessage) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.update(_HEADERS)
                for cookie in visit.cookies:
                    headers.append("set-cookie", cookie)
            # With its cookies, so that a double click on the first account's form is signed in too.
            if visit.submission:
                visit.submission.note(message)
            await send(message)

        try:
            return await (refusal or self._app)(scope, limited, with_headers)
        finally:
            if visit.submission:
                await self._end(visit.submission)

    async def _end(self, submission: Submission) -> None:
        submissions, has_recorded = self._site.submissions, False
        try:
            with suppress(Refusal):
                is_done = submission.status < 400
                has_recorded = is_done and await run_in_threadpool(submissions.state) != submission.before
        finally:
            submissions.end(submission, has_recorded)

    def _refusal(self, request: Request, visit: Visit) -> Response | None:
        site, headers, host = self._site, request.headers, request.headers.get("host", "").lower()
        is_open, name = not site.needs_sign_in(), None
        with suppress(ValueError):
            name = urlsplit(f"//{host}").hostname
        allowed = [*_LOOPBACK_NAMES, *([site.public.hostname] if site.public else [])]
        # Without this, any web page could reach a loopback server by pointing its own name at 127.0.0.1.
        if ((is_open or site.public) and name not in allowed) or (
            is_open and any("forwarded" in key for key in headers)
        ):
            return visit.refuse(400, Message("web.wrong_host"))
        if request.method not in ("GET", "HEAD"):
            origins = [
                f"http://{host}",
                f"https://{host}",
                *([site.public.geturl().rstrip("/")] if site.public else []),
            ]
            is_foreign = headers.get("sec-fetch-site", "none") not in ("same-origin", "none")
            if is_foreign or headers.get("origin", origins[0]).lower() not in origins:
                return visit.refuse(403, Message("web.cross_site"))
        try:
            self._identify(request, visit, is_open)
        except TooManyAttempts:
            return visit.refuse(429, Message("web.too_many_attempts"))
        if visit.account or request.scope["path"] in _OPEN_PATHS or request.scope["path"].startswith("/static/"):
            return None
        if request.method == "GET" and not visit.wants_json:
            return RedirectResponse(f"/login?next={quote(visit.address, safe='')}", 303)
        refusal = visit.refuse(401, Message("web.sign_in_first"))
        refusal.headers.update(
            {"WWW-Authenticate": 'Basic realm="komacho", charset="UTF-8"'} if visit.wants_json else {}
        )
        return refusal

    def _identify(self, request: Request, visit: Visit, is_open: bool) -> None:
        scheme, _, credentials = request.headers.get("authorization", "").partition(" ")
        if is_open:
            visit.admit_local_user()
        elif scheme.lower() == "basic" and visit.wants_json:
            with suppress(ValueError):
                name, _, password = b64decode(credentials).decode().partition(":")
                visit.account = self._site.sessions.check(name, password, visit.client)
        else:
            visit.account = self._site.sessions.account_of(request.cookies.get(SESSION_COOKIE, ""))
