"""Puts the application together, and serves it."""

import ipaddress
import socket
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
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
from komacho.web.site import Site
from komacho.web.submissions import Repeated


def create_app(site: Site) -> FastAPI:
    app = FastAPI(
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
    description = app.openapi()
    description["components"]["schemas"].update(COMPONENTS)
    description["components"]["securitySchemes"] = {"account": {"type": "http", "scheme": "basic"}}
    description["security"] = [{"account": []}, {}]
    return app


def _is_loopback(host: str) -> bool:
    with suppress(ValueError):
        return ipaddress.ip_address(host).is_loopback
    return host == "localhost"


def run_server(
    ledger: Ledger,
    accounts: Accounts,
    host: str,
    port: int,
    public_url: str | None,
    max_upload_mb: int,
    lang: Lang,
    tell: Callable[[Message], None],
) -> None:
    if (public_url or not _is_loopback(host)) and not accounts.all():
        raise Refusal(Message("web.needs_accounts"))
    if public_url and (urlsplit(public_url).scheme not in ("http", "https") or urlsplit(public_url).path.strip("/")):
        raise Refusal(Message("web.bad_public_url", url=public_url))
    ledger.exists()
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        raise Refusal(Message("web.cannot_listen", host=host, port=port, detail=error.strerror)) from None
    with listener, Site(ledger, accounts, public_url, max_upload_mb, lang) as site:
        tell(Message("web.serving", url=f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}/"))
        if not _is_loopback(host) and not (public_url or "").startswith("https"):
            tell(Message("web.no_tls"))
        with suppress(KeyboardInterrupt):
            uvicorn.Server(uvicorn.Config(create_app(site), log_level="warning", server_header=False)).run([listener])
