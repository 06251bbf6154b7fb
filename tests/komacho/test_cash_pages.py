"""The money's pages, as a clerk uses them."""

import io
import re
from html import unescape
from urllib.parse import urlencode

import pytest
from fastapi.testclient import TestClient
from python_calamine import CalamineWorkbook

from adapters.accounts import Accounts
from komacho.web.server import create_app
from komacho.web.site import Site
from tests.browsing import PASSWORD
from tests.given import kansai_files, table
from tests.komacho.test_bank import APRIL, JUNE, MAY, THEIRS, billed, statement  # noqa: F401

MARKUP = "<b>X</b>"


class Clerk:
    """Follows links and sends forms with the hidden fields that the page gave."""

    def __init__(self, site):
        self.site, self.ledger = site, site.ledger
        self.client = TestClient(create_app(site), base_url="http://localhost", headers={"accept-language": "en"})

    def get(self, path, **query):
        self.page = self.client.get(path, params=query or None)
        return unescape(self.page.text)

    def follow(self, text):
        return self.get(unescape(re.search(f'href="([^"]*)">{text}', self.page.text)[1]))

    def send(self, action, files=None, **more):
        form = re.search(f'method="post" action="{action}".*?</form>', self.page.text, re.S)[0]
        data = {}
        for name, value in re.findall(r'type="hidden" name="(\w+)" value="([^"]*)"', form):
            data.setdefault(name, []).append(unescape(value))
        self.page = self.client.post(action, data=data | more, files=files)
        return unescape(self.page.text)

    def value(self, name):
        return re.search(f'name="{name}" value="([^"]*)"', self.page.text)[1]

    def enter(self, path, **typed):
        assert "Nothing is recorded yet" in self.get(path, preview="yes", **typed)
        assert "Recorded: " in self.send(path)

    def rows(self, path, **query):
        content = self.client.get(path, params=query | {"download": "xlsx"}).content
        return CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0).to_python()[1:]

    def owed(self, number, on):
        return self.ledger.life(number, on=on).balance.owed


@pytest.fixture
def clerk_of(tmp_path, monkeypatch):
    monkeypatch.setattr("adapters.accounts._COST", (16, 8, 1))
    sites = []

    def make(ledger):
        sites.append(Site(ledger, Accounts(tmp_path / "accounts.json")))
        return Clerk(sites[-1])

    yield make
    for site in sites:
        site.uploads.close()


@pytest.fixture
def clerk(billed, clerk_of):  # noqa: F811
    return clerk_of(billed)


def test_a_short_payment_its_write_off_and_their_undoing(clerk):
    clerk.enter("/pay", number="INV-000001", on="2024-06-28", yen="１１０，５０７")
    position = clerk.ledger.position()
    shown = clerk.get("/write-off", number="INV-000001", on="2024-06-28", reason=MARKUP, preview="yes")
    assert "660 yen" in shown and MARKUP not in clerk.page.text and clerk.ledger.position() == position
    assert "Write-off of 660 yen" in clerk.send("/write-off") and clerk.owed("INV-000001", "2025-01-01") == 0
    assert [row[2] for row in clerk.rows("/life.xlsx", number="INV-000001") if row[2]] == [APRIL, 660 - APRIL, -660]

    clerk.follow('Undo<span class="unseen"> 2024-06-28 written off')
    address = str(clerk.page.url)
    assert "Undone: written off" in clerk.send("/undo-cash", reason="they will pay it")
    assert clerk.owed("INV-000001", "2024-06-28") == 660 and "no longer in effect" in clerk.get(address)


def test_interest_is_waived_a_credit_carried_or_refunded_and_a_due_date_agreed(clerk):
    clerk.enter("/pay", number="INV-000001", on="2024-07-08", yen=APRIL)
    clerk.enter("/waive", number="INV-000001", on="2024-07-08", reason="agreed")
    assert clerk.ledger.life("INV-000001").balance.waived == 100_000 * 10 // 3650
    clerk.ledger.pay("INV-000001", on="2024-07-09", yen=900)
    clerk.enter("/refund", number="INV-000001", on="2024-07-10", yen=400)
    assert "INV-000003" in clerk.get("/carry", number="INV-000002", on="2024-08-20")
    clerk.enter("/carry", number="INV-000002", other="INV-000003", on="2024-08-20")
    assert clerk.owed("INV-000003", "2024-08-30") == MAY + JUNE - 500
    clerk.enter("/step", number="INV-000003", step="due", on="2024-09-30")
    assert str(clerk.ledger.life("INV-000003").balance.due_on) == "2024-09-30"


def test_a_refused_entry_comes_back_as_it_was_typed(clerk):
    shown = clerk.get("/waive", number="INV-000001", on="2024-06-20", yen="12", reason="協議", preview="yes")
    assert clerk.page.status_code == 400 and "0 yen of interest can be waived" in shown
    assert [clerk.value(name) for name in ("on", "yen", "reason")] == ["2024-06-20", "12", "協議"]


def test_a_tick_answers_only_the_doubts_that_were_shown(clerk):
    clerk.get("/pay", number="INV-000001", on="2024-06-28", yen=APRIL + 1, preview="yes")
    tick = clerk.value("confirmed")
    clerk.ledger.pay("INV-000001", on="2024-06-28", yen=APRIL + 1)
    assert "is already recorded" in clerk.send("/pay", confirmed=tick) and clerk.page.status_code == 409
    assert clerk.ledger.life("INV-000001").balance.paid == APRIL + 1


def test_a_statement_is_previewed_recorded_matched_and_its_match_changed(clerk):
    lines = ("060628", APRIL, THEIRS), ("060830", MAY + JUNE - 440, MARKUP), ("060830", -330, "ﾃｽｳﾘﾖｳ")
    clerk.get("/bank")
    clerk.send("/bank", files={"files": ("s.txt", statement(*lines))})
    assert MARKUP not in clerk.page.text and not clerk.ledger.bank_book().lines
    assert "3 new line(s) recorded: 1 matched, and 2 waiting" in clerk.send("/bank/record", confirm="yes")
    april, both, fee = (each.line for each in clerk.ledger.bank_book().lines)
    assert MARKUP not in clerk.page.text and "Undo its match first" in clerk.send("/bank/dismiss", lines=[fee, april])
    assert "1 line(s) are marked" in clerk.send("/bank/dismiss", lines=[fee])

    assert "No document is chosen" in clerk.get("/match", line=both, outcome="matched")
    assert "440 yen stay owed" in clerk.get(
        "/match", line=both, outcome="matched", numbers=["INV-000003", "INV-000002"]
    )
    clerk.send("/match")
    assert MARKUP not in clerk.page.text
    assert [clerk.owed(number, "2024-08-30") for number in ("INV-000002", "INV-000003")] == [0, 440]
    clerk.follow("Write off the rest")
    assert (clerk.value("number"), clerk.value("on")) == ("INV-000003", "2024-08-30")
    assert [(row[1], row[6]) for row in clerk.rows("/bank", shown="all")] == [
        (fee, "Not ours"),
        (both, "Matched"),
        (april, "Matched"),
    ]

    clerk.get("/document", number="INV-000001")
    assert f"Statement line {april}" in clerk.follow("Undo")
    assert "is taken back" in clerk.get("/match", line=april, outcome="open")
    clerk.send("/match")
    assert [each.line for each in clerk.ledger.open_lines()] == [april]
    assert clerk.owed("INV-000001", "2024-06-28") == APRIL


def test_a_csv_is_recorded_only_for_the_account_that_was_previewed(clerk):
    clerk.get("/bank")
    csv = "日付,摘要,お引出し,お預入れ\n2024/06/28,ダレカ,,500\n".encode("cp932")
    assert "names no account" in clerk.send("/bank", files={"files": ("m.csv", csv)})
    clerk.send("/bank/record", account="9998-001-0012345", confirm="yes")
    assert not clerk.ledger.bank_book().lines
    clerk.send("/bank/record", account="9998-001-0012345", confirm="yes")
    assert [(each.account, each.yen) for each in clerk.ledger.bank_book().lines] == [("9998-001-0012345", 500)]


def test_the_transfer_file_holds_what_the_page_showed(clerk):
    clerk.ledger.pay("INV-000001", on="2024-06-28")
    order = {"payer": "operator", "on": "2024-08-16", "due_by": "2024-08-30"}
    assert f"2 transfer(s) of {MAY + JUNE:,} yen" in clerk.get("/transfers", **order)
    clerk.ledger.pay("INV-000002", on="2024-08-15", yen=7)
    assert "no file was made" in clerk.send("/transfers", shown=clerk.value("shown"), **order)
    assert [row[3] for row in clerk.rows("/transfers", **order)] == [MAY - 7, JUNE]
    clerk.send("/transfers", shown=clerk.value("shown"), **order)
    assert f"8{2:06}{MAY + JUNE - 7:012}".encode() in clerk.page.content
    assert "<optgroup" not in clerk.get("/transfers") and ">見本送配電株式会社</option>" in clerk.page.text
    assert "Banks are closed" in clerk.get("/transfers", payer="operator", on="2024-08-31")


def test_with_approvals_on_the_transfers_show_and_their_file_becomes_a_request(clerk):
    order = {"payer": "operator", "on": "2024-06-28"}
    clerk.ledger.require_approval(True)
    assert f"1 transfer(s) of {APRIL:,} yen" in clerk.get("/transfers", **order)
    assert not clerk.ledger.approvals().requests
    clerk.send("/transfers", shown=clerk.value("shown"), **order)
    assert clerk.page.url.path == "/approval" and len(clerk.ledger.approvals().requests) == 1


def test_a_payment_from_a_table_is_undone_on_the_page_of_its_import(clerk, files):
    rows = ["A,INV-000001,2024-06-28,100", "B,INV-000002,2024-08-30,200"]
    clerk.ledger.import_files(files({"paid.csv": table("payment_id,number,paid_on,yen", rows)}))
    clerk.get("/document", number="INV-000001")
    assert "paid.csv" in clerk.follow("Undo") and clerk.page.url.path == "/imported"


def test_a_wrong_statements_matches_and_lines_have_pages_that_undo_them(clerk, files):
    clerk.ledger.bank(files({"wrong.txt": statement(("060628", APRIL, THEIRS))}))
    for text in "Its matches", "Its lines":
        clerk.get("/bank")
        assert "wrong.txt" in clerk.follow(text)
        clerk.get("/imported/undo", position=clerk.page.url.params["position"])
        clerk.send("/imported/undo", reason="wrong file")
    assert clerk.ledger.bank_book().lines == () and clerk.owed("INV-000001", "2024-06-28") == APRIL


def test_account_names_are_set_once_and_reach_the_packages_file(clerk):
    asked = {"party": "例示発電株式会社", "start": "", "end": "2024-06-28"}
    clerk.get("/journal", **asked)
    clerk.follow("Account names")
    assert "電力料収入" in clerk.send("/account-names", name_of_sales="電力料収入", name_of_bank="")
    assert str(clerk.page.url).endswith(urlencode(asked))
    assert [row[3:5] for row in clerk.rows("/journal", **asked)] == [["電力料収入", 101_061], ["仮受消費税等", 10_106]]
    clerk.get("/journal", package="yayoi", download="csv", **asked)
    assert re.search(f"売掛金.*{APRIL}.*電力料収入", clerk.page.content.decode("cp932"))


def test_balances_and_their_ages_download(clerk):
    assert [(row[0], row[-1]) for row in clerk.rows("/balance", on="2024-06-28")] == [("INV-000001", APRIL)]
    assert [row[3] for row in clerk.rows("/balance", on="2024-06-28", of="parties")] == [APRIL]
    assert [row[3:6] for row in clerk.rows("/aged", on="2024-08-15")] == [[MAY + JUNE, 0, APRIL]]


def test_a_set_off_starts_from_the_list_or_either_document_and_is_hidden_from_another_contracts_auditor(
    kansai, files, clerk_of
):
    kansai.import_files(files(kansai_files("SECRET", "GT2")))
    capacity, _, penalty = kansai.issue("K1", "2024-07", on="2024-09-13").issued
    theirs = kansai.issue("SECRET", "2024-07", on="2024-09-13").issued[0]
    kansai.bank(files({"s.txt": statement(("060930", 777, "ﾋﾐﾂ"))}))
    clerk = clerk_of(kansai)
    clerk.get("/set-offs", on="2024-09-30")
    clerk.follow("Set off<")
    clerk.send("/set-off")
    assert penalty.number in clerk.get("/set-off", number=theirs.number, on="2024-09-30")
    clerk.enter("/set-off", number=theirs.number, other=penalty.number, on="2024-09-30")
    assert clerk.owed(penalty.number, "2024-09-30") == penalty.total - capacity.total - theirs.total

    clerk.site.accounts.add("kansa", "auditor", ["K1"], lambda: PASSWORD)
    clerk.get("/login")
    clerk.send("/login", name="kansa", password=PASSWORD)
    for path in "/document", "/set-offs", "/balance", "/aged", "/journal":
        shown = clerk.get(path, number=penalty.number, party="provider", start="")
        assert "K1" in shown and not re.search(f"SECRET|{theirs.number}|/bank|Undo", shown), path
    assert theirs.number not in str(clerk.rows("/life.xlsx", number=penalty.number))
    clerk.get("/api/document", number=penalty.number)
    assert [each["reference"] for each in clerk.page.json()["happenings"] if each["step"] == "set_off"] == [
        capacity.number,
        "",
    ]
    (line,) = kansai.open_lines()
    for path in "/bank", "/bank?download=xlsx", f"/match?line={line.line}", "/api/bank-book":
        assert "ﾋﾐﾂ" not in clerk.get(path) and clerk.page.status_code == 403


def test_the_api_rehearses_a_carry_and_records_an_odd_payment_with_its_notice(clerk):
    carry = {"number": "INV-000002", "to": "INV-000003", "on": "2024-08-20"}
    assert clerk.client.post("/api/carry", json=carry | {"dry_run": True}).json()["entered"]["yen"] == MAY
    assert clerk.owed("INV-000003", "2024-08-20") == JUNE
    clerk.client.post("/api/carry", json=carry)
    assert clerk.owed("INV-000003", "2024-08-20") == MAY + JUNE
    paid = clerk.client.post("/api/pay", json={"number": "INV-000001", "on": "2024-06-28", "yen": 10 * APRIL}).json()
    assert [each["code"] for each in paid["notices"]] == ["cash.far_above_owed"]
    assert paid["balance"]["paid"] == 10 * APRIL
