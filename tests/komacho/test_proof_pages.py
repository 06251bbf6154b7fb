"""Evidence and checkpoints, as a clerk and an auditor use their pages."""

import re
from html import unescape
from io import BytesIO
from pathlib import Path

import pytest
from fastapi.testclient import TestClient

from adapters.accounts import Accounts
from komacho import verify_bundle
from komacho.web.server import create_app
from komacho.web.site import Site
from tests.authority import Authority, needs_openssl, on_loopback
from tests.bundles import members, packed
from tests.given import kansai_files

PASSWORD, MARKUP = "correct horse battery", "<script>alert(1)</script>"


@pytest.fixture
def site(kansai, files, tmp_path, monkeypatch):
    monkeypatch.setattr("adapters.accounts._COST", (16, 8, 1))
    kansai.import_files(files(kansai_files("SECRET", "HIDDEN")))
    with Site(kansai, Accounts(tmp_path / "accounts.json")) as running:
        yield running


class Browser:
    def __init__(self, site):
        self.client = TestClient(create_app(site), base_url="http://localhost")
        self.get = self.client.get

    def post(self, path, files=None, page="/evidence", **fields):
        csrf = re.search('name="csrf" value="([0-9a-f]+)"', self.get(page).text)[1]
        return self.client.post(path, data=fields | {"csrf": csrf}, files=files)


def test_a_clerk_exports_one_or_several_contracts_and_checks_the_zip_and_the_ledger(site):
    browser = Browser(site)
    asked = {"first": "2024-05", "last": "2024-06", "reason": MARKUP}
    refused = browser.post("/evidence/export", **asked)
    assert refused.status_code == 400 and "Tick at least one" in refused.text and 'value="2024-06"' in refused.text
    one = browser.post("/evidence/export", contract="K1", **asked).content
    several = browser.post("/evidence/export", every="yes", sources="none", **asked).content
    assert any(name.startswith("data/sources/") for name in members(BytesIO(one)))
    listed = browser.get("/evidence").text
    assert listed.count("&lt;script&gt;") == 3 and MARKUP not in listed
    assert b"SECRET" in b"".join(members(BytesIO(browser.get("/evidence?download=xlsx").content)).values())
    assert browser.get("/evidence/checker").content == members(BytesIO(one))["check.html"]

    def checked(content, **fields):
        return unescape(browser.post("/evidence/verify-bundle", {"file": ("届いた.zip", content)}, **fields).text)

    passed = checked(several)
    assert "is as it was signed" in passed and "this server's key" in passed and "<td>SECRET</td>" in passed
    changed = Path(packed(members(BytesIO(one)) | {"data/slots.csv": b"x"})).read_bytes()
    assert "data/slots.csv was changed" in checked(changed) and "not by the required" in checked(one, key="0" * 64)
    assert "<li>届いた.zip is not a whole zip" in checked(b"junk")
    Path("public.pem").write_text(site.ledger.public_key().pem)
    assert "A fingerprint is 64 characters" in checked(one, key="public.pem")
    kept = browser.post("/checkpoints/sign").content
    whole = browser.post("/evidence/verify", {"checkpoints": ("控え.txt", kept)}).text
    assert "The ledger is whole" in whole and "passes through 控え.txt" in whole


def test_a_limited_auditor_exports_only_their_own_and_cannot_insist(site):
    site.ledger.export("SECRET", "2024-05", "theirs.zip")
    site.accounts.add("kansa", "auditor", ["K1"], lambda: PASSWORD)
    browser, position = Browser(site), site.ledger.position()
    browser.post("/login", page="/login", name="kansa", password=PASSWORD)
    assert "SECRET" not in browser.get("/evidence").text + browser.get("/api/exports").text
    for more in {"contract": ["K1", "SECRET"]}, {"every": "yes"}, {"contract": "K1", "sources": "all"}:
        assert browser.post("/evidence/export", first="2024-05", **more).status_code == 403
    for path, more in (
        ("export-several", {}),
        ("export-several", {"contracts": ["SECRET"]}),
        ("export-several", {"contracts": ["K1"], "sources": "all"}),
        ("export", {"contract": "K1", "sources": "all"}),
    ):
        assert browser.client.post(f"/api/{path}", json={"months": "2024-05"} | more).status_code == 403
    assert browser.post("/evidence/verify").status_code == 403 and site.ledger.position() == position
    Path("own.zip").write_bytes(browser.post("/evidence/export", contract="K1", first="2024-05").content)
    assert verify_bundle("own.zip").contract == "K1"


@needs_openssl
def test_a_clerk_gets_a_time_stamp_by_files_and_checks_it_against_the_root(site):
    browser, authority = Browser(site), Authority("tsa", MARKUP)
    request = browser.post("/checkpoints/request").content
    mistaken = browser.post("/checkpoints/reply", {"file": ("要求.tsq", request)})
    assert mistaken.status_code == 400 and "What came from 要求.tsq is not" in mistaken.text
    reply = {"file": ("応答.tsr", authority.answer(request))}
    recorded = browser.post("/checkpoints/reply", reply).text
    assert "The time stamp is recorded" in recorded and "&lt;script&gt;" in recorded and MARKUP not in recorded
    assert browser.client.post("/api/stamps/reply", files=reply).json()["recorded"] is False
    (stamp,) = browser.get("/api/stamps").json()["stamps"]
    assert browser.get("/checkpoints/file", params={"position": stamp["position"]}).content == reply["file"][1]
    checked = browser.client.post("/api/verify", files={"roots": authority.root.read_bytes()}).json()
    assert checked["ok"] and checked["stamps"][0]["trusted"]


@needs_openssl
def test_the_server_asks_only_the_authority_that_it_was_started_with(site, monkeypatch):
    browser, authority = Browser(site), Authority("tsa")
    with on_loopback(lambda asked, body: asked.send(authority.answer(body))) as (url, seen):
        assert "no time-stamping authority" in browser.post("/checkpoints/fetch", url=url).text
        assert browser.client.post("/api/stamps/fetch", json={"url": url}).status_code == 400 and seen == []
        monkeypatch.setenv("KOMACHO_TSA_URL", url)
        assert "The time stamp is recorded" in browser.post("/checkpoints/fetch").text
    assert len(seen) == len(site.ledger.time_stamps()) == 1
