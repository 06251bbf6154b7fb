"""Who may reach what."""

import re

import pytest
from fastapi.testclient import TestClient

from adapters.accounts import Accounts
from komacho.web.server import create_app
from komacho.web.site import Site
from tests.given import JULY_CORRECTION, YEAR, kansai_files, refusal
from tests.komacho.test_bank import statement

PASSWORD, MARKUP = "correct horse battery", "<script>alert(1)</script>"


@pytest.fixture(autouse=True)
def cheap_hashes(monkeypatch):
    monkeypatch.setattr("adapters.accounts._COST", (16, 8, 1))


@pytest.fixture
def site(kansai, files, tmp_path):
    kansai.import_files(
        files(kansai_files(provider=MARKUP)),
        files(kansai_files("SECRET", "HIDDEN", provider="秘密電力")),
        reason=MARKUP,
    )
    kansai.issue("K1", "2024-07..2025-02", on="2025-04-10")
    kansai.issue("SECRET", YEAR, on="2025-05-12")
    kansai.import_files(files(JULY_CORRECTION), reason=MARKUP)
    kansai.dispute("K1", "2024-07", "opened", note=MARKUP)
    kansai.bank(files({"s.txt": statement(("070430", 5, MARKUP), ("070430", 6, "秘密"))}))
    with Site(kansai, Accounts(tmp_path / "accounts.json"), max_upload_mb=1) as running:
        yield running


def client_of(site):
    return TestClient(create_app(site), base_url="http://localhost", follow_redirects=False)


def token(client, page="/month?contract=K1&month=2024-04"):
    return re.search('name="csrf" value="([0-9a-f]+)"', client.get(page).text)[1]


def signed_in(site, role, contracts=None):
    site.accounts.add(role, role, contracts, lambda: PASSWORD)
    client = client_of(site)
    assert (
        client.post("/login", data={"name": role, "password": PASSWORD, "csrf": token(client, "/login")}).status_code
        == 303
    )
    return client


def test_the_pages_tell_of_a_cancellation_and_lead_only_to_a_document_that_stands(site, kansai):
    new = kansai.recalc("K1", on="2025-04-11", reason="meter").reissued[0]
    client = client_of(site)

    def leads_on(number):
        return "The document that stands" in client.get(f"/document?number={number}&lang=en").text

    assert leads_on(new.replaces)
    kansai.cancel(new.number, on="2025-04-12", reason="too soon")
    assert leads_on(new.number) and not leads_on(new.replaces)
    kansai.cancel(new.replaces, on="2025-04-12", reason="disputed")
    assert not leads_on(new.number) and not leads_on(new.replaces)
    assert f"{new.replaces} was cancelled" in client.get(f"/dispute?contract=K1&month={new.month}&lang=en").text


def test_an_empty_ledger_has_pages_too(ledger, tmp_path):
    with Site(ledger, Accounts(tmp_path / "none.json")) as site:
        for path in "/", "/import", "/documents", "/balance", "/events", "/auctions", "/deadlines.ics":
            assert client_of(site).get(path).status_code == 200, path


def test_with_no_accounts_it_answers_only_under_a_loopback_name(site, cli):
    client = client_of(site)
    assert client.get("/", headers={"host": "127.0.0.1:8000"}).status_code == 200
    for headers in {"host": "rebound.example"}, {"host": "localhost.example"}, {"x-forwarded-for": "192.0.2.1"}:
        assert client.get("/api/status", headers=headers).status_code == 400
    assert "needs accounts" in cli("serve", "--host", "0.0.0.0", "--ledger", "ledger-0.db").err


def test_a_request_from_another_site_records_nothing(site):
    client, position = client_of(site), site.ledger.position()
    good, form = token(client), {"number": "INV-000001", "on": "2025-04-30"}
    assert client.post("/pay", data=form).status_code == 403
    assert client.post("/pay", data=form | {"csrf": token(client_of(site))}).status_code == 403
    for headers in {"origin": "https://other.example"}, {"origin": "null"}, {"sec-fetch-site": "same-site"}:
        assert client.post("/pay", data=form | {"csrf": good}, headers=headers).status_code == 403
        assert client.post("/api/pay", json=form, headers=headers).status_code == 403
    assert site.ledger.position() == position
    assert client.post("/pay", data=form | {"csrf": good}, headers={"origin": "http://localhost"}).status_code == 303


def test_an_upload_past_the_limit_is_refused_with_or_without_a_length(site):
    client = client_of(site)
    assert client.post("/api/import", files={"files": ("x.csv", b"0" * 2**21)}).status_code == 413
    chunks = iter([b'--b\r\nContent-Disposition: form-data; name="files"; filename="x.csv"\r\n\r\n', b"0" * 2**21])
    assert (
        client.post(
            "/api/import", content=chunks, headers={"content-type": "multipart/form-data; boundary=b"}
        ).status_code
        == 413
    )


def test_attempts_are_limited_and_passwords_are_hashed(site):
    site.accounts.add("clerk", "clerk", None, lambda: PASSWORD)
    client = client_of(site)
    assert client.get("/api/status", auth=("clerk", PASSWORD)).status_code == 200
    assert [client.get("/api/status", auth=("clerk", "guess")).status_code for _ in range(6)] == [401] * 5 + [429]
    assert client.get("/api/status", auth=("clerk", PASSWORD)).status_code == 429
    assert PASSWORD not in site.accounts.path.read_text()
    assert "at least 12" in refusal(site.accounts.add, "other", "clerk", None, lambda: "short")


def test_removing_the_last_account_ends_its_session_and_opens_nothing(site):
    client = signed_in(site, "clerk")
    assert client.get("/login?next=//other.example").headers["location"] == "/"
    site.accounts.remove("clerk")
    assert client.get("/api/status").status_code == 401


def test_the_api_imports_previews_and_refuses_a_stale_confirmation(site):
    client, asked = signed_in(site, "clerk"), {"contract": "K1", "on": "2025-06-02", "reason": "corrected"}
    preview = client.post("/api/recalc", json=asked | {"dry_run": True}).json()
    upload = {"files": ("../../m.csv", JULY_CORRECTION["meter.csv"].replace("6000", "6001"))}
    assert client.post("/api/import", files=upload).json()["files"][0]["file"] == "m.csv"
    assert client.post("/api/recalc", json=asked | {"unchanged_since": preview["position"]}).status_code == 409
    assert len(client.post("/api/recalc", json=asked).json()["reissued"]) == 3
    assert {each.actor for each in site.ledger.log(limit=3).events} == {"clerk"}
