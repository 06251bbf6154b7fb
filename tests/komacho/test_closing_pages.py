"""The pages and routes of the month's close, without a browser."""

import subprocess
from datetime import date

import pytest

from domain.basics.time import Month
from komacho.arguments import day_of
from tests.given import JULY_CORRECTION, contract, kansai_files, refusal, said
from tests.scriptless import Page, browser_on
from tests.spreadsheets import sheets_of

JULY = "contract=K1&month=2024-07"


@pytest.fixture
def visit(kansai, tmp_path):
    with browser_on(kansai, tmp_path) as opened:
        yield opened


def rows(visit, path):
    (sheet,) = sheets_of(visit.client.get(f"{path}download=xlsx").content).values()
    return [dict(zip(sheet[0], row, strict=True)) for row in sheet[1:]]


def test_moments_name_each_issue_and_both_sides_of_an_import_and_nothing_of_another_contract(kansai, files):
    recorded = kansai.position()
    kansai.issue("K1", "2024-06..2024-07", on="2024-09-13")
    issued = kansai.position()
    kansai.import_files(files({f"secret-{name}": text for name, text in kansai_files("K2", "GT2").items()}))
    kansai.pay("INV-000001", on="2024-09-30")
    paid = kansai.position()
    kansai.import_files(files(JULY_CORRECTION))
    found = kansai.moments("K1", months="2024-07", as_of=issued)
    assert [(each.position, str(each.name)[: -len(" 2024-09-13 10:00")]) for each in found.moments] == [
        (paid + 1, "after the import of meter.csv on"),
        (paid, "before the import of meter.csv on"),
        (issued, "when INV-000002 to INV-000004 were issued, on"),
        (recorded, "after the import of contract.toml and others on"),
    ]
    assert found.chosen == found.moments[2] and not found.more
    assert kansai.moments("K1", months="2024-07", limit=1).moments == found.moments[:3]
    assert any("secret" in str(each.name) for each in kansai.moments().moments)
    assert kansai.moments(as_of="2020-01-01").chosen.name.text("ja") == "2020-01-01 の終わり"


def test_a_month_that_is_not_over_keeps_its_state_in_json_and_gains_a_key(visit, kansai, files):
    this_month = Month.of(day_of(None))
    unit, year = '[[units]]\nid = "G"\ncontract_kw = 1000\nannual_fee = 1200', f"fiscal_year = {this_month.fiscal_year}"
    kansai.import_files(files({"now.toml": contract("NOW", "kansai-dengen1p-2021", unit, year)}))
    months = visit.client.get("/api/status?contract=NOW").json()["contracts"][0]["months"]
    assert {each["state"] for each in months} == {"ready"}
    assert [each["ended"] for each in months] == [number < this_month.months_since_april for number in range(12)]


def test_moments_name_only_the_published_prices_that_the_contract_reads(kansai, files):
    fuel = "period_start,crude_yen,lng_yen,coal_yen\n2024-04,80000,90000,25000\n"
    kansai.import_files(files({"fuel.csv": fuel}))
    for area in "kansai", "tokyo":
        kansai.import_files(
            files({f"{area}.csv": f"area,date,slot,imbalance_yen,tax\n{area},2024-07-23,29,12.5,excluded\n"})
        )
    named = said([each.name for each in kansai.moments("K1").moments])
    assert [name in named for name in ("kansai.csv", "tokyo.csv", "fuel.csv")] == [True, False, False]


def test_a_draft_has_the_previews_date_and_records_nothing(visit, kansai):
    before = kansai.position()
    for path, on in (f"/issue?{JULY}&on=2024-09-13", date(2024, 9, 13)), (f"/month?{JULY}", day_of(None)):
        _, energy, _ = visit(path).main.xpath(".//a[.='下書き PDF']/@href")
        text = subprocess.run(["pdftotext", "-", "-"], input=visit.client.get(energy).content, capture_output=True)
        shown = "".join(text.stdout.decode().split())
        assert f"{12 * 4400 * 2135 // 100:,}" in shown and f"{on.year}年{on.month}月{on.day}日" in shown
    assert kansai.position() == before
    assert "That would be 3 documents" in refusal(kansai.draft, "K1", "2024-07")


def test_figures_that_changed_under_a_preview_are_shown_again_and_not_issued(visit, kansai, files):
    page = visit(f"/issue?{JULY}&on=2024-09-13")
    kansai.import_files(files(JULY_CORRECTION))
    page = page.confirm()
    assert "先ほどの確認と変わりました" in page.text and kansai.search() == []
    assert "3 件の書類を発行しました" in page.confirm().text
    again = visit(f"/issue?{JULY}").text
    assert "未発行の書類はありません" in again and "この通知日で発行する" not in again


def test_a_date_before_the_document_that_is_replaced_comes_back_with_what_was_typed(visit, kansai, files):
    kansai.issue("K1", "2024-07", on="2024-09-13")
    kansai.import_files(files(JULY_CORRECTION))
    page = visit("/recalc?contract=K1").fill({"on": "2024-09-01", "reason": "訂正"}).press("この通知日で再発行する")
    assert (page.status, page["on"], page["reason"]) == (400, "2024-09-01", "訂正") and "2024-09-13" in page.text


def test_every_stale_contract_is_recalculated_from_the_front_page(visit, kansai, files):
    kansai.import_files(files(kansai_files("K2", "GT2")))
    for name in "K1", "K2":
        kansai.issue(name, "2024-07", on="2024-09-13")
    second = JULY_CORRECTION["meter.csv"].replace("GT1", "GT2")
    kansai.import_files(files(JULY_CORRECTION | {"second.csv": second}))
    page = visit("/").follow("まとめて再計算する").fill({"reason": "計量値の訂正"}).confirm()
    assert "4 件の書類を発行しました" in page.text
    assert [(each.contract, each.category) for each in kansai.search() if each.replaces] == [
        (name, category) for name in ("K1", "K2") for category in ("energy", "penalty")
    ]
    assert "まとめて再計算する" not in visit("/").text


def test_a_file_or_another_reading_is_priced_and_not_recorded(visit, kansai):
    before, upload = kansai.position(), {"files": ("theirs.csv", JULY_CORRECTION["meter.csv"])}
    asked = {"contract": "K1", "month": "2024-07", "csrf": visit(f"/dispute?{JULY}")["csrf"]}
    page = Page(visit.client, visit.client.post("/what-if", data=asked, files=upload))
    more_energy = 6 * 600 * 2135 // 100
    assert "theirs.csv を重ねました" in page.text and f"+{more_energy:,}" in page.text
    asked_of_api = {"contract": "K1", "months": "2024-07", "reading": "penalty_cap=per_contract"}
    answer = visit.client.post("/api/what-if", data=asked_of_api, files=upload).json()
    assert answer["statements"][0]["readings"]["penalty_cap"] == "per_contract" and answer["difference"] > more_energy
    assert (
        "何も記録していません"
        in visit(f"/dispute?{JULY}").tick("reading", "energy_netting=per_slot").press("試算する").text
    )
    refused = Page(visit.client, visit.client.post("/what-if", data=asked, files={"files": ("x.csv", "a,b\n1,2\n")}))
    assert refused.status == 400 and "x.csv" in refused.text and kansai.position() == before


def test_each_list_downloads_as_a_workbook(visit, kansai):
    totals = [each.total for each in kansai.issue("K1", "2024-07", on="2024-09-13").issued]
    kansai.dispute("K1", "2024-07", "opened", note="=1+1", on="2024-09-17", claimed_yen=1207)
    assert [each["状態"] for each in rows(visit, "/?")][2:5] == ["発行可", "発行済", "発行可"]
    assert [each["合計"] for each in rows(visit, "/documents?")] == totals
    assert sum(each["金額"] for each in rows(visit, f"/month?{JULY}&")) == sum(totals)
    assert len(rows(visit, "/events?")) == kansai.position()
    assert any("INV-000001" in each["内容"] for each in rows(visit, "/deadlines?"))
    assert [(each["申立額"], each["備考"]) for each in rows(visit, "/disputes?")] == [(1207, "=1+1")]
    assert "1,207" in visit("/disputes").text


def test_an_empty_ledger_leads_to_the_first_contract(new_ledger, tmp_path):
    with browser_on(new_ledger(), tmp_path) as visit:
        assert visit("/").follow("契約を登録する").url.endswith("/contract/new")
        assert [visit(path).status for path in ("/deadlines", "/disputes", "/documents", "/events")] == [200] * 4


def test_a_month_says_that_its_issue_waits_for_approval(visit, kansai):
    kansai.require_approval()
    assert visit(f"/issue?{JULY}&on=2024-09-13").confirm().url.endswith("request=REQ-1")
    july, august = visit(f"/month?{JULY}"), visit("/month?contract=K1&month=2024-08")
    assert "REQ-1" in july.text and "REQ-1" not in august.text
    assert [page.main.xpath(".//a[.='発行']/@class") for page in (july, august)] == [["button quiet"], ["button"]]
    assert "承認待ち 1" in visit("/").text


def test_two_moments_picked_in_the_wrong_order_are_compared_in_the_right_one(visit, kansai, files):
    before = kansai.position()
    kansai.import_files(files(JULY_CORRECTION))
    page = visit(f"/dispute?{JULY}&since={kansai.position()}&to={before}")
    assert page.status == 200 and f"+{6 * 600 * 2135 // 100:,}" in page.text
