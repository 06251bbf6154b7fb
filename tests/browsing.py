"""Real headless Chromium, and servers for it to visit. conftest.py offers these fixtures to every test."""

import os
import re
import shutil
import socket
import subprocess
import sys
from contextlib import ExitStack
from threading import Thread

import pytest

NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome")
CHROMIUM = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, NAMES)), None)
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
]
PASSWORD = "correct horse battery"
needs_chromium = pytest.mark.skipif(not CHROMIUM, reason="no Chromium on PATH or in $CHROMIUM")


@pytest.fixture(scope="module")
def chromium():
    """Not for the whole session: Playwright keeps an event loop running, which other tests trip over."""
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET) as browser:
        yield browser


@pytest.fixture
def tab(chromium):
    """Opens an address in a browser of its own, the size of an office laptop's. A script's error fails the test."""
    contexts, errors = [], []

    def opened(address, locale="ja-JP"):
        contexts.append(chromium.new_context(locale=locale, viewport={"width": 1366, "height": 768}))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: errors.append(error))
        page.goto(address)
        return page

    yield opened
    for context in contexts:
        context.close()
    assert errors == []


@pytest.fixture
def pages_of(tmp_path):
    """Serves a `Ledger` from a thread, which is quick to start. Gives the address."""
    import uvicorn

    from adapters.accounts import Accounts
    from komacho.web.server import create_app
    from komacho.web.site import Site

    with ExitStack() as running:

        def start(ledger, accounts=None):
            site = running.enter_context(Site(ledger, accounts or Accounts(tmp_path / "accounts.json")))
            listener = running.enter_context(socket.create_server(("127.0.0.1", 0)))
            server = uvicorn.Server(uvicorn.Config(create_app(site), log_level="warning", timeout_graceful_shutdown=2))
            thread = Thread(target=server.run, args=([listener],))
            thread.start()
            running.callback(thread.join)
            running.callback(setattr, server, "should_exit", True)
            return f"http://127.0.0.1:{listener.getsockname()[1]}/"

        yield start


@pytest.fixture
def served():
    """Runs `komacho serve` itself, after `komacho account add` for each account named. Gives the address."""
    command = [sys.executable, "-m", "komacho"]
    with ExitStack() as running:

        def start(ledger, **accounts):
            for name, options in accounts.items():
                adding = [*command, "account", "add", name, *options, "--ledger", ledger]
                subprocess.run(adding, input=PASSWORD.encode(), check=True)
            serving = [*command, "serve", "--port", "0", "--ledger", ledger]
            server = running.enter_context(subprocess.Popen(serving, stderr=subprocess.PIPE, text=True))
            running.callback(server.terminate)
            return re.search(r"http://[\w.:]+/", server.stderr.readline())[0]

        yield start


def axe(page):
    """The serious and critical faults that axe-core finds on the page."""
    from axe_playwright_python.sync_playwright import Axe

    found = Axe().run(page).response["violations"]
    serious = [each for each in found if each["impact"] in ("serious", "critical")]
    return [(each["id"], node["html"][:200]) for each in serious for node in each["nodes"]]
