"""What holds for every route, also one that is added later: sign-in, roles, limits, and text that stays text."""

import json
import re
import shutil
import zipfile
from collections import Counter
from html import unescape
from io import BytesIO
from urllib.parse import parse_qs, urlsplit

import lxml.html
import pytest

from adapters.accounts import Accounts
from komacho import Ledger, Waiting, verify_bundle
from komacho.demo.examples import write_examples
from komacho.web import routes
from komacho.web.site import Site
from tests.domain.test_eprx import slot as market_slot
from tests.given import JULY_CORRECTION, Files, kansai_files, meter
from tests.komacho.test_bank import statement
from tests.komacho.test_web import MARKUP, PASSWORD, cheap_hashes, client_of, signed_in, token  # noqa: F401

ROUTES = {
    (method, route.path): route
    for router in (*routes.PAGES, *routes.API)
    for route in router.routes
    for method in route.methods
}
PAGES = {path for method, path in ROUTES if method == "GET" and not path.startswith("/api/")}
FOR_STRANGERS = ("/login", "/start/account")
# An auditor may send these. They record nothing, or only that evidence was exported.
FOR_AUDITORS = {
    *FOR_STRANGERS,
    *("/logout", "/password", "/reconcile", "/what-if", "/export", "/checkpoints/sign", "/checkpoints/request"),
    *("/evidence/export", "/evidence/verify", "/evidence/verify-bundle"),
    *("/api/password", "/api/reconcile", "/api/what-if", "/api/journal-file", "/api/export", "/api/export-several"),
    *("/api/verify", "/api/verify-bundle", "/api/checkpoint", "/api/stamps/request"),
}
SECRETS = "SECRET|HIDDEN|秘密"
FIELDS = {
    "contract": "K1",
    "month": "2024-07",
    "months": "2024-07",
    "number": "INV-000001",
    "position": 5,
    "auction": "R1",
    "party": "provider",
    "request": "REQ-1",
    "name": "meter",
    "line": "L1",
}
SENT = {
    "on": "2025-06-02",
    "against": "INV-000002",
    "to": "INV-000002",
    "payer": "operator",
    "role": "auditor",
    "required": False,
    "administrator": False,
    "contracts": ["K1"],
    "form": "kansai-dengen1p-2021",
    **dict.fromkeys(("reason", "note", "token", "password", "present"), "x"),
}
# What a route needs besides, to get as far as its work.
NEEDS = {
    "/step": {"step": "claim"},
    "/dispute": {"step": "closed"},
    "/approval": {"outcome": "rejected"},
    "/award": {"outcome": "lapsed"},
    "/auctions/settle": {"outcome": "lapsed"},
    "/form": {"name": "kansai-dengen1p-2021"},
    "/records": {"kind": "dispatch"},
    "/prices": {"contract": "R1-A", "months": "2025-04"},
    "/settlement": {"contract": "M", "month": "2026-10"},
}


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    """Every kind of thing that has a page, with markup wherever a user's text goes, and a contract that is secret."""
    folder = tmp_path_factory.mktemp("every-route")
    files, own = Files(folder), kansai_files(provider=MARKUP)
    write_examples(folder / "demo")
    with Ledger(folder / "ledger.db", actor=MARKUP) as ledger:
        ledger.import_files(files(own), files(kansai_files("SECRET", "HIDDEN", provider="秘密電力")), reason=MARKUP)
        ledger.issue("K1", "2024-07..2024-08", on="2024-10-10")
        ledger.issue("SECRET", "2024-07", on="2024-10-10")
        amended = f"effective_from = 2024-12-01\n{own['contract.toml'].replace('本店', MARKUP, 1)}"
        void = "unit,date,slot,meter_kwh,void\nGT1,2025-02-05,29,,1\n"
        ledger.import_files(
            files({"<b>.csv": JULY_CORRECTION["meter.csv"], "a.toml": amended, "v.csv": void}), reason=MARKUP
        )
        ledger.import_files(files({"秘密.csv": meter(5401, unit="HIDDEN")}), reason="秘密")
        ledger.dispute("K1", "2024-07", "opened", note=MARKUP)
        ledger.dispute("SECRET", "2024-07", "opened", note="秘密")
        ledger.pay("INV-000001", on="2024-10-31", yen=1000, payment_id=MARKUP)
        ledger.bank(files({"s.txt": statement(("070430", 5, MARKUP), ("070430", 6, "秘密"))}))
        ledger.import_files(files(market_slot()), folder / "demo" / "3-tender")
        ledger.issue("M", "2026-10", on="2026-12-14")
        ledger.auction("R1", on="2025-02-07")
        ledger.settle_awards("R1", "confirmed", "A", on="2025-02-12")
        ledger.require_approval(reason=MARKUP)
        with pytest.raises(Waiting):
            ledger.recalc_all(on="2025-06-02", reason=MARKUP)
    return folder / "ledger.db"


@pytest.fixture
def site(stored, tmp_path):
    with Ledger(shutil.copy(stored, tmp_path)) as ledger, Site(ledger, Accounts(tmp_path / "accounts.json")) as running:
        yield running


def ask(client, method, path, csrf="", **about):
    """With every field that any route takes."""
    given = FIELDS | (SENT if method == "POST" else {}) | NEEDS.get(path.removeprefix("/api"), {}) | about
    fields = {name: value for name, value in given.items() if value is not None}
    if method == "GET":
        return client.get(path, params=fields)
    fields["numbers"] = [fields.get("number", "")]
    route = ROUTES.get((method, path))
    takes_json = route.body_field is None or route.body_field.field_info.media_type == "application/json"
    if path.startswith("/api/") and takes_json:
        return client.post(path, json=fields)
    upload = dict.fromkeys(("file", "files"), ("x.csv", b"month,charge,payer,yen\n2024-07,energy,operator,1\n"))
    return client.post(path, data=fields | {"csrf": csrf}, files=upload)


def shown(answer):
    """All its text, also inside a workbook or a bundle. What the visitor typed may come back in a link or a field."""
    if answer.content.startswith(b"PK"):
        packed = zipfile.ZipFile(BytesIO(answer.content))
        return "".join(packed.read(name).decode(errors="replace") for name in packed.namelist())
    return re.sub(r'(href|value)="[^"]*"', "", answer.text)


def walked(client, *starts):
    """Each page that links lead to, once for each set of parameters and each family of contract."""
    waiting, seen = list(starts), Counter()
    while waiting:
        address = urlsplit(waiting.pop(0))
        query = parse_qs(address.query)
        shape = address.path, *sorted(query), *(query.get("contract", ()) if address.path == "/contract" else ())
        seen[shape] += 1
        if seen[shape] > 1 or "lang" in query or not address.path.startswith("/"):
            continue
        answer = client.get(address.geturl(), follow_redirects=True)
        yield address, answer
        if "html" in answer.headers["content-type"]:
            waiting += lxml.html.fromstring(answer.text).xpath("//a/@href")


def assert_is_inert(answer, where):
    if "html" in answer.headers.get("content-type", ""):
        assert not re.search('<script(?! src="/static/)|<b>.csv', answer.text), where
        assert not re.search(r'(src|href|action)="(?![/#]|data:,)|="//', answer.text), where
        assert "default-src 'none'" in answer.headers["content-security-policy"]


def test_a_visitor_who_is_not_signed_in_is_turned_away(site):
    site.accounts.add("clerk", "clerk", None, lambda: PASSWORD)
    client, position = client_of(site), site.ledger.position()
    csrf = token(client, "/login")
    for method, path in [*ROUTES, ("GET", "/api/openapi.json"), ("GET", "/nowhere")]:
        answer = ask(client, method, path, csrf)
        is_turned_away = answer.status_code == 401 or answer.headers.get("location", "").startswith("/login?")
        assert (is_turned_away or path == "/login") and "例示" not in answer.text, path
    assert len(ROUTES) > 150 and site.ledger.position() == position and len(site.accounts.all()) == 1


def test_an_auditor_cannot_write_and_can_export_under_their_own_name(site, tmp_path):
    client, position = signed_in(site, "auditor"), site.ledger.position()
    csrf = token(client)
    refused = {
        path: ask(client, method, path, csrf).status_code
        for method, path in ROUTES
        if method == "POST" and path not in FOR_AUDITORS
    }
    assert refused == dict.fromkeys(refused, 403) and site.ledger.position() == position
    for path in sorted(FOR_AUDITORS - {"/logout"}):
        assert ask(client, "POST", path, csrf).status_code < 500, path
    assert {(each.kind, each.actor) for each in site.ledger.follow(position).events} == {("export", "auditor")}
    (tmp_path / "b.zip").write_bytes(ask(client, "POST", "/export", token(client)).content)
    assert verify_bundle("b.zip").ok and len(site.accounts.all()) == 1


def test_a_clerk_neither_decides_nor_manages_accounts(site):
    site.accounts.add("first", "approver", None, lambda: PASSWORD)
    client, before = signed_in(site, "clerk"), site.accounts.all()
    kept_for_others = ("/accounts/", "/upkeep/", "/api/accounts/", "/api/backup", "/api/replay")
    for method, path in ROUTES:
        if method == "POST" and (path.startswith(kept_for_others) or path.endswith("/approval")):
            assert ask(client, method, path, token(client)).status_code == 403, path
    assert site.accounts.all() == before and site.ledger.approvals().waiting == 1


def test_a_limited_auditor_cannot_reach_another_contract(site):
    client, ledger = signed_in(site, "auditor", ["K1"]), site.ledger
    csrf, event = token(client), ledger.log(unit="HIDDEN").events[-1]
    theirs = {"contract": "SECRET", "number": ledger.search(contracts=["SECRET"])[0].number, "contracts": ["SECRET"]}
    theirs |= {
        "unit": "HIDDEN",
        "subject": "HIDDEN",
        "position": event.position,
        "sha256": event.sha256,
        "like": "SECRET",
    }
    leaks = []
    for method, path in (each for each in ROUTES if each[1] not in ("/login", "/logout")):
        for about in (
            theirs,
            theirs | {"contract": None, "contracts": None, "every": "yes"},
            theirs | {"number": None, "sha256": None, "download": "xlsx"},
            {"contract": "SECRE", "number": None, "contracts": None},
            {"contract": None, "number": None, "position": None, "contracts": None},
        ):
            answer = ask(client, method, path, csrf, **about)
            if answer.status_code >= 500 or re.search(SECRETS, shown(answer)):
                leaks.append((method, path, about))
    assert leaks == []
    assert {
        ask(client, "GET", path, **theirs).status_code for path in ("/month", "/download", "/event", "/api/diff")
    } == {403}


def test_every_link_that_a_limited_auditor_is_shown_opens_and_names_no_other_contract(site):
    pages = list(walked(signed_in(site, "auditor", ["K1"]), "/"))
    assert [each.geturl() for each, answer in pages if answer.status_code != 200] == []
    assert [each.geturl() for each, answer in pages if re.search(SECRETS, shown(answer) + each.geturl())] == []
    assert {"/month", "/event", "/imported", "/contract"} <= {each.path for each, _ in pages}


@pytest.mark.parametrize("lang", ["en", "ja"])
def test_every_page_opens_shows_markup_as_text_and_loads_nothing_from_outside(lang, site):
    client = signed_in(site, "clerk")
    client.headers["accept-language"] = lang
    month = "/month?contract=K1&month="
    # Pages that only a button leads to, or only another month or contract.
    starts = [f"{month}2024-07", "/entry/gap?contract=K1&month=2025-02", "/entry/gap-sheet?contract=K1&month=2025-02"]
    starts += ["/issue?contract=K1&month=2024-09", "/issued?number=INV-000001", "/settlement?contract=M&month=2026-10"]
    pages = list(walked(client, *starts, "/", "/start", "/login"))
    assert [each.geturl() for each, answer in pages if answer.status_code != 200] == []
    for address, answer in pages:
        assert_is_inert(answer, address)
    assert sum(MARKUP in unescape(answer.text) for _, answer in pages) >= 25
    for path in sorted(PAGES - {address.path for address, _ in pages}):
        answer = ask(client, "GET", path)
        assert answer.status_code < 500, path
        assert_is_inert(answer, path)


def test_markup_in_any_field_of_any_route_comes_back_as_text(site):
    client = signed_in(site, "clerk")
    csrf = token(client)
    texts = (
        "reason",
        "note",
        "name",
        "yen",
        "payment_id",
        "counterparty",
        "containing",
        "back",
        "next",
        "account",
        "key",
    )
    for method, path in (each for each in ROUTES if each[1] != "/logout" and not each[1].startswith("/api/")):
        for names in texts, (*texts, "on", "contract", "number", "kind", "as_of", "subject", "party", "request"):
            answer = ask(client, method, path, csrf, **dict.fromkeys(names, f'">{MARKUP}'))
            assert answer.status_code < 500, path
            assert_is_inert(answer, path)


def test_each_answer_of_the_api_has_the_keys_that_its_description_gives(site):
    client = signed_in(site, "clerk")
    description = client.get("/api/openapi.json").json()
    schemas = description["components"]["schemas"]
    assert set(re.findall(r"#/components/schemas/(\w+)", json.dumps(description))) <= set(schemas)
    for path in (path for method, path in ROUTES if method == "GET" and path.startswith("/api")):
        if content := description["paths"][path]["get"]["responses"]["200"]["content"].get("application/json"):
            schema = schemas.get(content["schema"].get("$ref", "").rpartition("/")[2], content["schema"])
            assert list(ask(client, "GET", path).json()) == schema["required"], path
