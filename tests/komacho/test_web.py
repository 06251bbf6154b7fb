"""Who may reach what."""

import json
import re
from html import unescape

import pytest
from fastapi.testclient import TestClient

from adapters.accounts import Accounts
from komacho import verify_bundle
from komacho.web import routes
from komacho.web.server import create_app
from komacho.web.site import Site
from tests.domain.test_eprx import slot as market_slot
from tests.given import JULY_CORRECTION, YEAR, kansai_files, refusal
from tests.komacho.test_bank import statement

PASSWORD, MARKUP = "correct horse battery", "<script>alert(1)</script>"
ROUTES = sorted(
    (method, route.path)
    for router in (*routes.PAGES, *routes.API)
    for route in router.routes
    for method in route.methods
)
READ_ONLY_POSTS = ("/login", "/logout", "/export", "/reconcile", "/api/export", "/api/reconcile", "/api/journal-file")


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


@pytest.fixture
def market(site, files):
    site.ledger.import_files(files(market_slot()))
    site.ledger.issue("M", "2026-10", on="2026-12-14")
    return {"contract": "M", "month": "2026-10"}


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


def ask(client, method, path, csrf="", **about):
    """With every field that any route takes."""
    fields = {
        "contract": "K1",
        "month": "2024-07",
        "months": "2024-07",
        "number": "INV-000001",
        "position": 5,
        "auction": "R",
        "party": "provider",
    } | about
    fields = {name: value for name, value in fields.items() if value is not None}
    if method == "GET":
        return client.get(path, params={"name": "meter"} | fields)
    fields |= {
        "on": "2025-06-02",
        "reason": "x",
        "note": "x",
        "token": "x",
        "numbers": [fields.get("number")],
        "against": "INV-000002",
        "line": "L1",
        "payer": "operator",
        "step": "claim" if "step" in path else "closed",
    }
    upload = dict.fromkeys(("file", "files"), ("x.csv", b"month,charge,payer,yen\n2024-07,energy,operator,1\n"))
    if path.startswith("/api") and not path.endswith(("import", "reconcile", "bank")):
        return client.post(path, json=fields)
    return client.post(path, data=fields | {"csrf": csrf}, files=upload)


def test_every_route_refuses_a_visitor_who_is_not_signed_in(site):
    site.accounts.add("clerk", "clerk", None, lambda: PASSWORD)
    client, position = client_of(site), site.ledger.position()
    csrf = token(client, "/login")
    for method, path in [*ROUTES, ("GET", "/api/openapi.json"), ("GET", "/nowhere")]:
        answer = ask(client, method, path, csrf)
        is_turned_away = answer.status_code == 401 or answer.headers.get("location", "").startswith("/login?")
        assert (is_turned_away or path == "/login") and "例示" not in answer.text, path
    assert len(ROUTES) > 45 and site.ledger.position() == position


def test_an_auditor_cannot_write_and_can_export_under_their_own_name(site, tmp_path):
    client, position = signed_in(site, "auditor"), site.ledger.position()
    for method, path in ROUTES:
        if method == "POST" and path not in READ_ONLY_POSTS:
            assert ask(client, method, path, token(client)).status_code == 403, path
    assert site.ledger.position() == position
    (tmp_path / "b.zip").write_bytes(ask(client, "POST", "/export", token(client)).content)
    assert verify_bundle("b.zip").ok and site.ledger.log(limit=1).events[0].actor == "auditor"


def test_a_limited_auditor_cannot_reach_another_contract(site):
    client = signed_in(site, "auditor", ["K1"])
    csrf = token(client)
    theirs = {"contract": "SECRET", "number": site.ledger.search(contracts=["SECRET"])[0].number, "unit": "HIDDEN"}
    theirs["position"] = site.ledger.log(unit="HIDDEN").events[0].position
    for method, path in (each for each in ROUTES if each[1] not in ("/login", "/logout", "/template")):
        for about in (
            theirs,
            theirs | {"contract": None},
            theirs | {"number": None},
            {"contract": "SECRE", "number": None},
            {"contract": None, "number": None, "position": None},
        ):
            answer = ask(client, method, path, csrf, **about)
            # What the visitor typed may come back in a link or a field.
            shown = re.sub(r'(href|value)="[^"]*"', "", answer.text)
            assert answer.status_code < 500 and not re.search("SECRET|HIDDEN|秘密", shown), (path, about)
    assert [
        ask(client, "GET", path, **theirs).status_code for path in ("/month", "/download", "/event", "/api/diff")
    ] == [403] * 4
    assert "K1" in client.get("/").text and client.get("/event?position=5").status_code == 200


@pytest.mark.parametrize("lang", ["en", "ja"])
def test_every_page_shows_markup_in_a_name_as_text_and_loads_nothing_from_outside(lang, site, market):
    client, shown = client_of(site), 0
    about = {"/issue": {"month": "2025-03"}, "/settlement": market}
    about["/match"] = {"line": site.ledger.open_lines()[0].line}
    for path in (
        path for method, path in ROUTES if method == "GET" and not path.startswith("/api") and path != "/login"
    ):
        answer = ask(client, "GET", path, lang=lang, **about.get(path, {}))
        assert answer.status_code == 200, (path, answer.text[-900:])
        if "html" in answer.headers["content-type"]:
            assert not re.search('<script(?! src="/static/)', answer.text) and not re.search(
                r'(src|href|action)="(?![/#]|data:,)|="//', answer.text
            ), path
            assert "default-src 'none'" in answer.headers["content-security-policy"]
            shown += MARKUP in unescape(answer.text)
    assert shown >= 8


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


def test_each_answer_of_the_api_has_the_keys_that_its_description_gives(site, market):
    client = client_of(site)
    about = {"/api/form": {"name": "kansai-dengen1p-2021"}, "/api/settlement": market}
    description = client.get("/api/openapi.json").json()
    schemas = description["components"]["schemas"]
    assert set(re.findall(r"#/components/schemas/(\w+)", json.dumps(description))) <= set(schemas)
    for path in (
        path
        for method, path in ROUTES
        if method == "GET" and path.startswith("/api") and path[5:] not in ("render", "auction", "settlement-file")
    ):
        schema = description["paths"][path]["get"]["responses"]["200"]["content"]["application/json"]["schema"]
        assert (
            list(ask(client, "GET", path, **about.get(path, {})).json())
            == schemas.get(schema.get("$ref", "").rpartition("/")[2], schema)["required"]
        ), path
