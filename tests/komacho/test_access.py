"""The pages of accounts, the first run, and upkeep."""

import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from fastapi.testclient import TestClient

from adapters.accounts import Accounts
from komacho.web.server import create_app, first_page
from komacho.web.site import Site
from tests.browsing import PASSWORD
from tests.given import kansai_files

OTHER = "another long password"


@pytest.fixture
def site(ledger, tmp_path, monkeypatch):
    monkeypatch.setattr("adapters.accounts._COST", (16, 8, 1))
    with Site(ledger, Accounts(tmp_path / "accounts.json")) as running:
        yield running


@pytest.fixture
def browser(site):
    app = create_app(site)
    return lambda address="127.0.0.1": TestClient(app, base_url="http://localhost", client=(address, 50000))


def token(client, page):
    return re.search('name="csrf" value="([0-9a-f]+)"', client.get(page).text)[1]


def send(client, path, page="/password", **fields):
    return client.post(path, data=fields | {"csrf": token(client, page)})


def first_form(client, name="keiri"):
    return {"name": name, "password": PASSWORD, "again": PASSWORD, "csrf": token(client, "/start/account")}


def sign_in(client, name, password=PASSWORD):
    assert send(client, "/login", "/login", name=name, password=password, next="/password").status_code == 200
    return client


def is_signed_in(client):
    return client.get("/password").url.path == "/password"


def add(keiri, name, role="clerk", **more):
    return send(keiri, "/accounts/new", name=name, role=role, password=PASSWORD, again=PASSWORD, **more)


@pytest.fixture
def keiri(browser):
    client = browser()
    client.post("/start/account", data=first_form(client))
    return client


def test_the_first_account_is_signed_in_at_once_and_there_is_no_second_first(site, browser):
    first, late = browser(), browser()
    too_late = first_form(late, "other")
    answer = first.post("/start/account", data=first_form(first))
    assert answer.url.path == "/start" and "signed in as keiri" in answer.text
    assert late.post("/start/account", data=too_late).url.path == "/login" and not is_signed_in(late)
    assert send(first, "/start/account", name="other", password=PASSWORD, again=PASSWORD).status_code == 403
    assert [(each.name, each.administrator) for each in site.accounts.all()] == [("keiri", True)]
    site.accounts.remove("keiri")
    assert late.post("/start/account", data=too_late).url.path == "/login" and site.accounts.all() == []


def test_the_first_account_is_made_only_on_the_servers_own_computer(site, browser):
    client = browser("192.0.2.1")
    assert client.post("/start/account", data=first_form(client)).status_code == 403 and site.accounts.all() == []


def test_a_double_click_whose_first_answer_is_lost_still_signs_in(site, browser):
    with browser() as client:
        form = first_form(client)
        before = {"cookie": f"komacho_browser={client.cookies['komacho_browser']}"}

        def click(_):
            return client.post("/start/account", data=form, headers=before, follow_redirects=False)

        with ThreadPoolExecutor(2) as pool:
            answers = [*pool.map(click, range(2)), click(2)]
    assert all(each.headers["location"] == "/start" and "komacho_session" in each.cookies for each in answers)
    assert len(site.accounts.all()) == 1


def test_a_mistyped_password_keeps_the_name_and_makes_nothing(site, browser):
    client = browser()
    answer = client.post("/start/account", data=first_form(client) | {"again": OTHER})
    assert answer.status_code == 400 and "passwords differ" in answer.text and 'value="keiri"' in answer.text
    assert PASSWORD not in answer.text and site.accounts.all() == []


def test_the_guide_ticks_itself_off_up_to_the_first_invoice(site, keiri, files):
    def state():
        page = keiri.get("/start").text
        return page.count('class="is-done"'), re.findall('class="button" href="([^"]*)"', page), site.is_starting()

    given = kansai_files()
    terms = {name: text for name, text in given.items() if name.endswith(".toml")}
    assert state() == (0, ["/contract/new"], True) and site.ledger.location in keiri.get("/start").text
    site.ledger.import_files(files(terms))
    assert state() == (1, ["/entry"], True)
    site.ledger.import_files(files(given))
    assert state() == (3, ["/issue?contract=K1&amp;month=2024-04"], True)
    site.ledger.issue("K1", "2024-04", on="2024-05-10")
    assert state() == (4, ["/"], False)


def test_every_link_of_the_guide_leads_to_a_page_before_there_is_a_ledger(keiri):
    links = re.findall('href="(/[^"]*)"', keiri.get("/start").text.partition("<main")[2])
    assert {"/contract/new", "/approvals", "/upkeep"} <= set(links)
    assert {link: keiri.get(link).status_code for link in links} == dict.fromkeys(links, 200)


def test_a_ledger_in_use_opens_on_the_guide_and_then_on_the_board_and_asks_for_no_account(site, kansai, browser):
    assert first_page(site) == "start"
    kansai.issue("K1", "2024-04", on="2024-05-10")
    assert first_page(site) == "" and browser().get("/").url.path == "/"


def test_an_administrator_adds_limits_resets_and_removes(site, kansai, keiri, browser):
    assert "No contract is chosen" in add(keiri, "kansa", "auditor", reach="some").text
    assert "Did you mean K1" in add(keiri, "kansa", "auditor", contracts=["K11"]).text
    add(keiri, "kansa", "auditor", reach="all", contracts=["K1"])
    kansa = sign_in(browser(), "kansa")
    assert site.accounts.get("kansa").contracts == ("K1",) and kansa.get("/accounts").status_code == 403
    send(keiri, "/accounts/change", account="kansa", role="auditor", reach="all")
    assert not is_signed_in(kansa) and sign_in(kansa, "kansa").get("/accounts?download=xlsx").content[:2] == b"PK"
    send(keiri, "/accounts/reset", account="kansa", password=OTHER, again=OTHER)
    assert not is_signed_in(kansa)
    assert re.search(r"Password reset</td>\s*<td>keiri", sign_in(kansa, "kansa", OTHER).get("/password").text)
    assert "kansa was removed" in send(keiri, "/accounts/remove", account="kansa").text and not is_signed_in(kansa)
    assert keiri.get("/accounts?account=kansa").status_code == 404


def test_a_form_sent_twice_adds_once_and_says_so(keiri):
    form = {"name": "shonin", "password": PASSWORD, "again": PASSWORD, "csrf": token(keiri, "/accounts/new")}
    assert all("shonin was added" in keiri.post("/accounts/new", data=form).text for _ in range(2))


def test_one_who_is_no_administrator_changes_no_account_and_takes_no_backup(site, kansai, keiri, browser):
    add(keiri, "shonin", "approver")
    shonin, before = sign_in(browser(), "shonin"), site.accounts.all()
    fields = {"name": "x", "account": "shonin", "role": "clerk", "password": OTHER, "again": OTHER}
    pages = [f"/accounts/{each}" for each in ("new", "change", "reset", "remove")] + [
        "/upkeep/backup",
        "/upkeep/replay",
    ]
    routes = [f"/api/accounts/{each}" for each in ("add", "change", "reset", "remove")] + ["/api/backup", "/api/replay"]
    assert {send(shonin, path, administrator="yes", **fields).status_code for path in pages} == {403}
    assert {shonin.post(path, json=fields).status_code for path in routes} == {403}
    assert {shonin.get(path).status_code for path in ("/upkeep", "/accounts/new")} == {403}
    assert site.accounts.all() == before


def test_the_last_administrator_stays(keiri):
    assert "only administrator" in send(keiri, "/accounts/remove", account="keiri").text
    assert "only administrator" in send(keiri, "/accounts/change", account="keiri", role="clerk").text


def test_an_auditor_sees_that_an_administrator_made_themselves_an_approver(keiri, browser):
    add(keiri, "kansa", "auditor")
    kansa = sign_in(browser(), "kansa")
    assert "self-appointed" not in kansa.get("/accounts").text
    send(keiri, "/accounts/change", account="KEIRI", role="approver", administrator="yes")
    assert is_signed_in(keiri) and "self-appointed" in kansa.get("/accounts").text


def test_ones_own_password_needs_the_present_one_and_ends_the_other_sessions(site, keiri, browser):
    elsewhere, new = sign_in(browser(), "keiri"), {"password": OTHER, "again": OTHER}
    assert send(keiri, "/accounts/reset", account="keiri", **new).status_code == 400
    assert "present password is wrong" in send(keiri, "/password", present="guess", **new).text
    assert "is changed" in send(keiri, "/password", present=PASSWORD, **new).text
    assert is_signed_in(keiri) and not is_signed_in(elsewhere) and site.accounts.check("keiri", OTHER)


def test_guesses_count_against_the_person_however_the_name_is_spelt(keiri, browser):
    client, spellings = browser(), ["keiri", "Keiri", "KEIRI", "ｋｅｉｒｉ", "kEiri", "keirI"]
    assert [client.get("/api/status", auth=(name, "guess")).status_code for name in spellings] == [401] * 5 + [429]


def test_a_program_manages_accounts(keiri, browser):
    def post(path, auth=("keiri", PASSWORD), **body):
        answer = browser().post(f"/api/{path}", json=body, auth=auth)
        assert answer.status_code == 200 and "scrypt" not in answer.text, answer.text
        return answer.json()

    post("accounts/add", name="kansa", role="auditor", password=PASSWORD)
    post("accounts/change", name="kansa", role="approver", contracts=None, administrator=False)
    post("accounts/reset", name="kansa", password=OTHER)
    own = post("password", ("kansa", OTHER), present=OTHER, password=PASSWORD)
    assert [each["deed"] for each in own["history"]] == ["made", "changed", "reset", "own_password"]
    assert [each["name"] for each in post("accounts/remove", name="kansa")["accounts"]] == ["keiri"]


def test_a_downloaded_backup_is_the_ledger_and_replays_alike(kansai, keiri, new_ledger, tmp_path, monkeypatch):
    (tmp_path / "temporary").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "temporary"))
    Path("saved.db").write_bytes(send(keiri, "/upkeep/backup").content)
    saved = new_ledger("saved.db")
    assert saved.verify().hash == kansai.verify().hash and list((tmp_path / "temporary").iterdir()) == []
    assert saved.replay().digest in send(keiri, "/upkeep/replay").text
    assert keiri.post("/api/replay").json()["digest"] == saved.replay().digest
