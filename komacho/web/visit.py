"""One request: who is asking, in which language, and what they may reach."""

import hmac
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from secrets import token_hex, token_urlsafe
from typing import Annotated, Any, get_args
from urllib.parse import quote

from fastapi import Depends, Form, Request, Response
from fastapi.responses import HTMLResponse, JSONResponse
from starlette.concurrency import run_in_threadpool

from adapters.accounts import Account
from adapters.files.numbers import read_yen
from adapters.json_form import to_json
from domain.basics.messages import Lang, Message, Refusal, headings_of
from domain.basics.names import fold_id
from komacho.commands.approvals.asking import Waiting
from komacho.ledger import Ledger
from komacho.queries.approvals import Approvals
from komacho.queries.history import PUBLIC_KINDS, Log
from komacho.queries.originals import SourceFile
from komacho.queries.receivables import DocumentLife
from komacho.web.lists import Listed, list_workbook
from komacho.web.menu import Item, Section
from komacho.web.site import Site
from komacho.web.submissions import Submission, key_of
from komacho.web.templating import render
from projections.cash.balances import Happening

SESSION_COOKIE, _BROWSER_COOKIE, _LANG_COOKIE = "komacho_session", "komacho_browser", "komacho_lang"
CLOCK_COOKIE = "komacho_clock"
_MEDIA_TYPES = {"pdf": "application/pdf", "xml": "application/xml", "zip": "application/zip", "ics": "text/calendar"}


class Denied(Refusal):
    status = 403


def is_about_the_clock(refusal: Refusal) -> bool:
    return refusal.messages[0].key in ("store.clock_ahead", "store.clock_behind")


class Visit:
    def __init__(self, site: Site, request: Request) -> None:
        self.site, self.request, self.cookies = site, request, list[str]()
        self.account: Account | None = None
        self.is_local = False
        self.submission: Submission | None = None
        self.client = request.client.host if request.client else ""
        self.wants_json = request.scope["path"].startswith("/api/")
        self.address = quote(request.scope["path"]) + "?" * bool(request.query_params) + str(request.query_params)
        asked = request.query_params.get("lang")
        if asked in ("ja", "en") and not self.wants_json:
            self.set_cookie(_LANG_COOKIE, f"{asked}; Max-Age=31536000")
        chosen = asked or request.cookies.get(_LANG_COOKIE) or request.headers.get("accept-language") or site.lang
        self.lang: Lang = "ja" if chosen.startswith("ja") else "en"
        self._browser = request.cookies.get(_BROWSER_COOKIE, "")

    def admit_local_user(self) -> None:
        self.account, self.is_local = Account(self.site.ledger.actor, "clerk"), True

    def set_cookie(self, name: str, value: str) -> None:
        is_secure = self.request.scope["scheme"] == "https" or bool(
            self.site.public and self.site.public.scheme == "https"
        )
        self.cookies.append(f"{name}={value}; Path=/; HttpOnly; SameSite=Lax" + "; Secure" * is_secure)

    @property
    def browser(self) -> str:
        if not self._browser:
            self._browser = token_urlsafe(24)
            self.set_cookie(_BROWSER_COOKIE, self._browser)
        return self._browser

    @property
    def form_token(self) -> str:
        """Its tail tells one showing of a form from the next."""
        return self.browser_token + token_hex(12)

    @property
    def browser_token(self) -> str:
        """Bound to this browser and its session, so that no other site can know it."""
        bound = f"{self.browser} {self.request.cookies.get(SESSION_COOKIE, '')}"
        return hmac.new(self.site.secret, bound.encode(errors="replace"), "sha256").hexdigest()

    @property
    def name(self) -> str:
        if self.account is None:
            raise Denied(Message("web.sign_in_first"))
        return self.account.name

    @property
    def ledger(self) -> Ledger:
        return self.site.ledger.acting_as(self.name, trust_clock=CLOCK_COOKIE in self.request.cookies)

    @property
    def may_write(self) -> bool:
        return self.account is not None and self.account.may_record

    @property
    def may_approve(self) -> bool:
        return self.account is not None and self.account.may_approve

    @cached_property
    def _approvals(self) -> Approvals:
        with suppress(Refusal):
            return self.unlimited().approvals(limit=0)
        return Approvals(False, 0, ())

    @property
    def needs_approval(self) -> bool:
        return self._approvals.required

    @property
    def waiting_count(self) -> int:
        return self._approvals.waiting

    @property
    def may_administer(self) -> bool:
        return self.is_local or (self.account is not None and self.account.administrator)

    @property
    def is_limited(self) -> bool:
        return self.account is None or self.account.contracts is not None

    @property
    def is_in_demo(self) -> bool:
        """The page that tells of a ledger which cannot be opened asks this too."""
        with suppress(Refusal):
            return self.site.ledger.is_demo()
        return False

    def writer(self) -> Ledger:
        if not self.may_write:
            raise Denied(Message("web.read_only"))
        return self.ledger

    def unlimited(self) -> Ledger:
        if self.is_limited:
            raise Denied(Message("web.not_yours"))
        return self.ledger

    def contracts(self, named: str | None = None) -> list[str]:
        """The one named, or all that the visitor may see."""
        if named:
            return [self.contract(named)]
        own = self.account.contracts if self.account else ()
        return [each for each in self.ledger.contracts() if own is None or each in own]

    def contract(self, name: str) -> str:
        """Checked before the ledger is asked, whose hints would name other contracts."""
        if self.is_limited and fold_id(name) not in self.contracts():
            raise Denied(Message("web.not_yours"))
        return fold_id(name)

    def number(self, number: str) -> str:
        try:
            document = self.ledger.document(number)
        except Refusal:
            self.unlimited()
            raise
        self.contract(document.contract)
        return document.number

    def life(self, number: str, on: str | None = None) -> DocumentLife:
        """A set-off against a contract that the visitor may not see has no `reference`."""
        life = self.ledger.life(self.number(number), on=on)
        if not self.is_limited:
            return life
        own = self.contracts()

        def seen(row: Happening) -> Happening:
            is_foreign = row.step == "set_off" and self.ledger.document(row.reference).contract not in own
            return replace(row, reference="") if is_foreign else row

        return replace(life, happenings=tuple(map(seen, life.happenings)))

    def source(self, reference: int | str, out: Path | None = None) -> SourceFile:
        try:
            return self.ledger.source(reference, out, contracts=self.contracts() if self.is_limited else None)
        except Refusal as refusal:
            if refusal.messages[0].key == "source.not_all_theirs":
                raise Denied(*refusal.messages) from None
            raise

    def may_have_source(self, reference: int | str) -> bool:
        with suppress(Refusal):
            return self.source(reference).kept
        return False

    def log(self, contract: str | None, **conditions: Any) -> Log:
        if contract or not self.is_limited:
            return self.ledger.log(contract=self.contract(contract) if contract else None, **conditions)
        logs = [self.ledger.log(contract=each, **conditions) for each in self.contracts()]
        logs += [
            self.ledger.log(**{**conditions, "kind": kind})
            for kind in PUBLIC_KINDS
            if conditions.get("kind") in (None, kind)
        ]
        found = sorted({entry.position: entry for log in logs for entry in log.events}.items())
        limit = conditions.get("limit", 1)
        return Log(tuple(entry for _, entry in found[-limit:]), len(found) > limit or any(log.more for log in logs))

    def menu(self) -> dict[Section, list[Item]]:
        reaches = {
            "all": self.account is not None,
            "unlimited": not self.is_limited,
            "clerks": self.may_write,
            "administrators": self.may_administer,
        }
        items: list[Item] = [each for each in self.request.app.state.menu if reaches[each.audience]]
        sections = {section: [each for each in items if each.section == section] for section in get_args(Section)}
        return {section: own for section, own in sections.items() if own}

    def tell(self, *messages: Message) -> None:
        """On the next page that this browser is shown."""
        self.site.to_tell[self.browser] = list(messages)
        if self.submission:
            self.submission.told = list(messages)

    def told(self) -> list[Message]:
        return self.site.to_tell.pop(self.browser, [])

    def page(self, name: str, status: int = 200, /, **values: Any) -> HTMLResponse:
        return HTMLResponse(render(name, self.lang, visit=self, **values), status)

    @contextmanager
    def attempt(self) -> Iterator[list[Message]]:
        """Gathers the causes of a refusal that the visitor can mend on the form."""
        faults: list[Message] = []
        try:
            yield faults
        except (Denied, Waiting):
            raise
        except Refusal as refusal:
            if is_about_the_clock(refusal):
                raise
            faults += refusal.messages

    @property
    def wants_xlsx(self) -> bool:
        return self.request.query_params.get("download") == "xlsx"

    def workbook(self, title: Message, headings: str | Sequence[Message], rows: Iterable[Sequence[Listed]]) -> Response:
        """A list as a file."""
        name = title.text(self.lang)
        return download(list_workbook(name, [headings_of(headings), *rows], self.lang), f"{name}.xlsx")

    def json(self, result: Any, key: str | None = None) -> JSONResponse:
        return JSONResponse(to_json({key: result} if key else result, self.lang))

    def refuse(self, status: int, *faults: Message) -> Response:
        if self.wants_json:
            return JSONResponse(to_json({"ok": False, "faults": faults}, self.lang), status)
        return self.page("refusal", status, faults=faults)


def download(content: bytes, name: str) -> Response:
    disposition = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name, safe='')}"}
    return Response(
        content, headers=disposition, media_type=_MEDIA_TYPES.get(name.rpartition(".")[2], "application/octet-stream")
    )


def given(text: str | None) -> str | None:
    """An empty field of a form is no value."""
    return (text or "").strip() or None


def whole_yen(text: str | None) -> int | None:
    return read_yen(text) if (text := given(text)) else None


def _visit(request: Request) -> Visit:
    visit: Visit = request.state.visit
    return visit


Visitor = Annotated[Visit, Depends(_visit)]


async def _posted(visit: Visitor, request: Request, csrf: Annotated[str, Form()] = "") -> Visit:
    expected = visit.browser_token
    if not hmac.compare_digest(csrf[: len(expected)].encode(errors="replace"), expected.encode()):
        raise Denied(Message("web.stale_form"))
    if visit.account:
        submissions = visit.site.submissions
        visit.submission = await submissions.begin(key_of(visit.address, await request.form()))
        visit.submission.before = await run_in_threadpool(submissions.state)
    return visit


Poster = Annotated[Visit, Depends(_posted)]


def _recording(visit: Poster) -> Visit:
    visit.writer()
    return visit


Clerk = Annotated[Visit, Depends(_recording)]


def _calling_to_record(visit: Visitor) -> Visit:
    visit.writer()
    return visit


# As Clerk, for the JSON API, which has no form.
Recorder = Annotated[Visit, Depends(_calling_to_record)]
Field = Annotated[str, Form()]
