"""Puts the application together, and serves it."""

import errno
import os
import socket
import webbrowser
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from threading import Thread
from typing import Any
from urllib.parse import urlsplit

import uvicorn
from fastapi import FastAPI
from fastapi.exceptions import RequestValidationError
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException

from adapters.accounts import Accounts
from domain.basics.messages import Lang, Message, Refusal
from komacho.ledger import Ledger
from komacho.web import routes
from komacho.web.api_shapes import COMPONENTS, refusals
from komacho.web.gate import Gate
from komacho.web.refusals import refused
from komacho.web.site import Site, is_loopback
from komacho.web.submissions import Repeated


class _Application(FastAPI):
    def openapi(self) -> dict[str, Any]:
        """Built when it is first asked for, since that takes longer than the rest of the start."""
        description = super().openapi()
        description["components"]["schemas"].update(COMPONENTS)
        description["components"]["securitySchemes"] = {"account": {"type": "http", "scheme": "basic"}}
        description["security"] = [{"account": []}, {}]
        return description


def create_app(site: Site) -> FastAPI:
    app = _Application(
        title="komacho",
        version="1",
        description=routes.__doc__ or "",
        openapi_url="/api/openapi.json",
        docs_url=None,
        redoc_url=None,
    )
    app.state.menu = routes.MENU
    app.mount("/static", StaticFiles(directory=Path(__file__).with_name("static")))
    for router in routes.PAGES:
        app.include_router(router, include_in_schema=False)
    for router in routes.API:
        app.include_router(router, responses=refusals())
    for kind in Refusal, Repeated, RequestValidationError, HTTPException:
        app.add_exception_handler(kind, refused)
    app.add_middleware(Gate, site=site)
    return app


def _address(host: str, port: int) -> str:
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"


def _to_visit(host: str, port: int) -> str:
    return _address({"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host), port)


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        detail = os.strerror(error.errno) if error.errno and error.errno in errno.errorcode else error.strerror
        faults = [Message("web.cannot_listen", host=host, port=port, detail=detail)]
        if error.errno == errno.EADDRINUSE:
            faults.append(Message("start.port_taken", url=_to_visit(host, port), other=port % 65535 + 1))
        raise Refusal(*faults) from None


def first_page(site: Site) -> str:
    if not site.needs_sign_in() and not site.ledger.exists():
        return "start/account"
    return "start" if site.is_starting() else ""


def _open_browser(url: str, tell: Callable[[Message], None]) -> None:
    def show() -> None:
        if not webbrowser.open(url):
            tell(Message("start.no_browser", url=url))

    # Some browsers hold their caller until they are closed. The port listens already, so none comes too early.
    Thread(target=show, daemon=True).start()


def run_server(
    ledger: Ledger,
    accounts: Accounts,
    host: str,
    port: int,
    public_url: str | None,
    max_upload_mb: int,
    lang: Lang,
    tell: Callable[[Message], None],
    opens_browser: bool = False,
) -> None:
    if (public_url or not is_loopback(host)) and not accounts.all():
        raise Refusal(Message("web.needs_accounts"))
    if public_url and (urlsplit(public_url).scheme not in ("http", "https") or urlsplit(public_url).path.strip("/")):
        raise Refusal(Message("web.bad_public_url", url=public_url))
    ledger.exists()
    with _listen(host, port) as listener, Site(ledger, accounts, public_url, max_upload_mb, lang) as site:
        port = listener.getsockname()[1]
        tell(Message("web.serving", url=_address(host, port)))
        if not is_loopback(host) and not (public_url or "").startswith("https"):
            tell(Message("web.no_tls"))
        if opens_browser:
            home = f"{public_url.rstrip('/')}/" if public_url else _to_visit(host, port)
            _open_browser(home + first_page(site), tell)
        with suppress(KeyboardInterrupt):
            uvicorn.Server(uvicorn.Config(create_app(site), log_level="warning", server_header=False)).run([listener])
