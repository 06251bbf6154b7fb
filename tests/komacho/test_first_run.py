"""`komacho serve --open` where there is nothing yet."""

import os
import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest

from tests.browsing import PASSWORD, axe, needs_chromium


@pytest.fixture
def opened(tmp_path):
    """The address that the server gives the browser, which here is a script that writes it down."""
    script, noted = tmp_path / "browser.py", tmp_path / "opened.txt"
    script.write_text(f"import os, sys\nopen('part', 'w').write(sys.argv[1])\nos.replace('part', {str(noted)!r})\n")
    settings = os.environ | {"BROWSER": f'"{sys.executable}" "{script}" %s'}
    with subprocess.Popen([sys.executable, "-m", "komacho", "serve", "--open", "--port", "0"], env=settings) as server:
        try:
            deadline = time.monotonic() + 60
            while not noted.exists() and server.poll() is None and time.monotonic() < deadline:
                time.sleep(0.05)
            yield noted.read_text()
        finally:
            server.terminate()


@needs_chromium
def test_the_browser_opens_on_the_first_account_and_goes_on_to_the_guide(opened, tab):
    from playwright.sync_api import expect

    page = tab(opened)
    expect(page.get_by_role("heading", level=1)).to_have_text("コマ帳へようこそ")
    assert axe(page) == []
    page.get_by_label("アカウント名").fill("経理")
    page.locator("[name=password]").fill(PASSWORD)
    page.get_by_label("パスワード（確認）").fill(PASSWORD)
    page.get_by_role("button", name="最初のアカウントを作成する").dblclick()
    expect(page.get_by_role("status")).to_contain_text("経理 としてサインインしました")
    expect(page.locator("[aria-current=step] a")).to_have_attribute("href", "/contract/new")
    expect(page.get_by_text(str(Path("komacho.db").absolute()), exact=True)).to_be_visible()
    assert axe(page) == []
    expect(tab(opened).get_by_role("heading", level=1)).to_have_text("サインイン")


def test_a_port_that_is_taken_says_what_to_do(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        ran = cli("serve", "--port", port)
    assert ran.status == 1 and f"open http://127.0.0.1:{port}/" in ran.err and f"--port {port + 1}" in ran.err
