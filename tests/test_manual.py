"""The Japanese manual: each command runs as it is printed, and each link and picture is there."""

import io
import os
import re
import shlex
import shutil
import subprocess
import sys
from contextlib import chdir
from pathlib import Path
from urllib.request import urlopen

import pytest

from adapters.accounts import Accounts
from komacho.main import app_for
from tests.authority import Authority
from tests.browsing import PASSWORD
from tests.given import ROOT, amounts
from tests.komacho.test_bank import APRIL, JUNE, THEIRS, billed, statement  # noqa: F401

MANUAL = ROOT / "docs" / "ja"
PAGES = [*sorted(MANUAL.glob("*.md")), ROOT / "README.ja.md"]
RUN_BELOW = {"README.md", "clerk.md", "auditor.md", "regulator.md", "changes.md", "markets.md", "cash.md"}


def commands(page):
    """The lines of its code blocks, and whatever else it sets as a command."""
    found = re.findall(r"```sh\n(.*?)```|`(komacho [^`]+)`", (MANUAL / page).read_text("utf-8"), re.DOTALL)
    return [shlex.split(line, comments=True) for block, span in found for line in (block or span).splitlines()]


def first_page(serving):
    """On a free port, and with a browser that does nothing."""
    settings = os.environ | {"BROWSER": f'"{sys.executable}" -c pass %s'}
    words = [sys.executable, "-m", *serving, "--port", "0"]
    with subprocess.Popen(words, env=settings, stderr=subprocess.PIPE, encoding="utf-8") as server:
        try:
            with urlopen(re.search(r"http://[\w.:]+/", server.stderr.readline())[0]) as answer:
                return answer.read().decode()
        finally:
            server.terminate()


@pytest.fixture
def run(cli, monkeypatch):
    """Runs commands of a page, and gives what each showed."""
    monkeypatch.setenv("KOMACHO_LANG", "ja")

    def one(words):
        if words[0] == "cd":
            monkeypatch.chdir(words[1])
            return ""
        assert words[0] == "komacho"
        if words[1] == "serve":
            return first_page(words)
        ran = cli(*words[1:])
        assert ran.status == 0, (words, ran.err)
        return ran.out

    return lambda lines: [one(words) for words in lines]


@pytest.fixture(scope="module")
def practice(tmp_path_factory):
    """Where the manual's very first command was run. It is slow, so the pages share it."""
    place, (_, *words) = tmp_path_factory.mktemp("practice"), commands("README.md")[0]
    with chdir(place):
        assert not app_for(words)(words, standalone_mode=False)
    return place


@pytest.fixture
def demo(practice, monkeypatch, new_ledger):
    monkeypatch.chdir(shutil.copytree(practice / "komacho-demo", "komacho-demo"))
    return new_ledger("komacho.db")


def test_no_page_has_a_command_that_is_not_run_here():
    assert {page.name for page in MANUAL.glob("*.md") if commands(page.name)} == RUN_BELOW


def test_the_demo_opens_for_practice(practice, run):
    shutil.copytree(practice, ".", dirs_exist_ok=True)
    assert "K1 2025-02" in run(commands("README.md")[1:])[-1]


def test_a_clerk_starts_in_an_empty_folder_and_gets_past_a_forgotten_password(run, monkeypatch):
    serving, resetting = commands("clerk.md")
    run([serving])
    monkeypatch.setattr(sys, "stdin", io.StringIO(f"the forgotten one\n{PASSWORD}\n"))
    run([["komacho", "account", "add", "keiri"]])
    forgotten = Accounts(Path("komacho.db.accounts.json")).find("keiri")
    run([resetting])
    assert Accounts(Path("komacho.db.accounts.json")).find("keiri") not in (forgotten, None)


def test_an_auditor_finds_the_correction_that_moved_february_and_its_original(demo, run):
    _, moved, workings, *_ = run(commands("auditor.md"))
    assert "#97" in moved and "計量値の訂正" in moved and "6,000,000" in workings
    assert Path("原本.csv").read_bytes() == Path("2-correction/meter.csv").read_bytes()
    assert Path("証跡.zip").exists()


def test_a_recipient_checks_a_bundle_against_a_key_a_checkpoint_and_an_authority(demo, run, cli):
    authority = Authority("authority")
    authority.stamp(demo)
    shutil.copy(authority.root, "ルート証明書.pem")
    cli("checkpoint", "--out", "チェックポイント.txt")
    fingerprint = demo.export("K1", "2025-02", "証跡.zip").key_fingerprint
    Path("komacho.db").rename("elsewhere.db")
    typed = [[fingerprint if word == "指紋" else word for word in words] for words in commands("regulator.md")]
    plain, with_authority = run(typed)
    assert fingerprint in plain and "見本時刻認証局" in with_authority


def test_a_correction_is_undone_and_documents_are_mended(demo, run):
    terms = Path("1-facts/K1.toml")
    terms.write_text(terms.read_text("utf-8").replace("例示発電", "例示發電"), "utf-8")
    run(commands("changes.md"))
    # Eight failures at 6,000,000.875 yen leave 4 yen of the cap.
    assert amounts(demo, "K1", "2025-02")["penalty"] == 4
    mended = {each.number: each for each in demo.search()}
    assert mended["INV-000034"].cancelled_on and mended["INV-000035"].replaces == "INV-000023"


def test_a_market_month_gives_its_notice(demo, run):
    run(commands("markets.md"))
    assert Path("精算額通知書.pdf").read_bytes().startswith(b"%PDF")


def test_cash_goes_from_the_bank_to_the_books(billed, run, monkeypatch):  # noqa: F811
    monkeypatch.setenv("KOMACHO_LEDGER", "ledger-0.db")
    Path("statement.txt").write_bytes(statement(("060628", APRIL - 660, THEIRS), ("060628", -330, "ﾃｽｳﾘﾖｳ")))
    run(commands("cash.md"))
    assert [each.owed for each in billed.balance(on="2024-08-30").documents] == [0, 0, JUNE]
    assert billed.open_lines() == [] and billed.account_names("provider").accounts[0].name == "売掛金"


def links(page):
    return [each for each in re.findall(r"\]\(([^)]+)\)", page.read_text("utf-8")) if "://" not in each]


def anchors(page):
    """As GitHub spells them."""
    headings = re.findall(r"^#+ (.+)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_each_link_leads_to_a_file_and_a_heading(page):
    for link in links(page):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.is_file(), link
        assert not anchor or anchor in anchors(target), link


def test_each_picture_is_shown_and_small():
    shown = {(page.parent / link).resolve() for page in PAGES for link in links(page) if link.endswith(".png")}
    assert shown == set((MANUAL / "pictures").resolve().iterdir())
    assert max(each.stat().st_size for each in shown) < 80_000
