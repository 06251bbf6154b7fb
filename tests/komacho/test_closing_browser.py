"""Closing a month in real Chromium."""

import re
from datetime import date

import pytest
from playwright.sync_api import expect

from domain.basics.time import Month
from komacho.arguments import day_of
from tests.browsing import axe, needs_chromium
from tests.given import DISPATCH_DAYS, JULY_CORRECTION, contract, kansai_files, meter

pytestmark = needs_chromium
JULY = "contract=K1&month=2024-07"
# 4,400 kWh in twelve slots at 21.35 yen, and then 5,000 in six of them.
ENERGY_BEFORE, ENERGY_AFTER = 12 * 4400 * 2135 // 100, 6 * (4400 + 5000) * 2135 // 100


@pytest.fixture
def corrected(kansai, files):
    """July is issued as INV-000001 to 3: capacity, energy and penalty. Then its meter is corrected."""
    kansai.issue("K1", "2024-07", on="2024-09-13")
    kansai.import_files(files(JULY_CORRECTION), reason="計量値の訂正")
    return kansai


def business_tax(yen):
    return yen * 105 // 9895


def press(page, name):
    page.get_by_role("button", name=name).click()


def test_the_typed_date_is_issued_and_a_due_date_that_it_moves_is_shown_first(kansai, pages_of, tab):
    page = tab(f"{pages_of(kansai)}issue?{JULY}&on=2024-09-13")
    # The six days to claim then end in October, and payment is at that month's end.
    page.get_by_label("通知日").fill("2024-09-26")
    press(page, "この通知日で発行する")
    expect(page.get_by_role("alert")).to_contain_text("支払期日が 2024-09-30 から 2024-10-31 に変わります")
    assert kansai.search() == [] and axe(page) == []
    page.get_by_label("通知日").fill("2024-09-27")
    press(page, "この通知日で発行する")
    expect(page.get_by_role("status")).to_contain_text("3 件の書類を発行しました")
    assert {(each.on, each.due_on) for each in kansai.search()} == {(date(2024, 9, 27), date(2024, 10, 31))}


def test_a_recalculation_is_dated_as_typed_and_keeps_the_reason_when_it_asks_again(corrected, pages_of, tab):
    page = tab(f"{pages_of(corrected)}recalc?contract=K1")
    page.get_by_label("通知日").fill("2024-10-15")
    page.get_by_label("理由").fill("計量値の訂正")
    press(page, "この通知日で再発行する")
    expect(page.get_by_role("alert")).to_contain_text("2024-10-31")
    press(page, "この通知日で再発行する")
    expect(page.get_by_role("status")).to_contain_text("2 件の書類を発行しました")
    energy = corrected.document("INV-000004")
    assert (energy.on, energy.due_on, energy.reason) == (date(2024, 10, 15), date(2024, 10, 31), "計量値の訂正")


def test_a_double_click_on_issue_records_once_and_says_that_it_did(kansai, pages_of, tab):
    page = tab(f"{pages_of(kansai)}issue?{JULY}&on=2024-09-13")
    sent = []

    def slow_network(route):
        """The first click reaches the server, and the second is made before its answer comes."""
        sent.append(route.fetch(max_redirects=0))
        if len(sent) > 1:
            route.fulfill(response=sent[-1])

    page.route("**/issue", slow_network)
    box = page.get_by_role("button", name="この通知日で発行する").bounding_box()
    page.mouse.click(box["x"] + 9, box["y"] + 9)
    while not sent:
        page.wait_for_timeout(20)
    page.mouse.click(box["x"] + 9, box["y"] + 9)
    expect(page.get_by_role("status")).to_contain_text("3 件の書類を発行しました")
    expect(page.get_by_role("link", name="INV-000003")).to_be_visible()
    expect(page.locator("main")).not_to_contain_text("記録していません")
    assert (len(sent), len(kansai.search())) == (2, 3)


def test_a_month_that_is_not_over_is_not_ready_and_twenty_contracts_fit_the_screen(ledger, files, pages_of, tab):
    this_month = Month.of(day_of(None))
    names, year = [f"K{number:02}" for number in range(20)], f"fiscal_year = {this_month.fiscal_year}"
    unit = '[[units]]\nid = "G{}"\ncontract_kw = 10000\nannual_fee = 36000005'
    ledger.import_files(files({f"{e}.toml": contract(e, "kansai-dengen1p-2021", unit.format(e), year) for e in names}))
    page = tab(pages_of(ledger))
    expect(page.get_by_role("link", name=f"K00 {this_month} 月末前")).to_be_visible()
    assert page.locator(".board td.ready").count() == 20 * this_month.months_since_april
    assert page.evaluate("[document.documentElement.scrollWidth, document.documentElement.scrollHeight]") == [1366, 768]
    page.get_by_role("link", name=f"K00 {this_month} 月末前").click()
    expect(page.locator("main")).to_contain_text(f"この月は {this_month.last_day} まで続きます")
    expect(page.get_by_role("link", name="発行", exact=True)).to_have_count(0)


def test_a_stale_invoice_warns_with_its_new_total_and_one_that_is_still_right_does_not(corrected, pages_of, tab):
    address = pages_of(corrected)
    page = tab(f"{address}document?number=INV-000002")
    total = (ENERGY_AFTER + business_tax(ENERGY_AFTER)) * 11 // 10
    expect(page.get_by_role("alert")).to_contain_text(f"現在の計算では {total:,} 円")
    page.goto(f"{address}document?number=INV-000001")
    expect(page.get_by_role("alert")).to_have_count(0)


def test_the_dispute_page_has_one_amount_to_a_label_and_bars_as_long_as_their_yen(corrected, files, pages_of, tab):
    corrected.import_files(files({"second.csv": meter(3000, DISPATCH_DAYS[1:2])}))
    page = tab(f"{pages_of(corrected)}dispute?{JULY}")
    expect(page.locator(".compared")).to_contain_text("INV-000001～INV-000003 の発行時")
    now = 6 * (5000 + 2000) * 2135 // 100

    def amounts(label):
        (row,) = (
            page.locator("tr")
            .filter(has=page.locator("th, td").get_by_text(label, exact=True))
            .filter(has=page.locator(".n"))
            .all()
        )
        return [int(each.replace(",", "")) for each in row.locator(".n").all_inner_texts()[:2]]

    assert amounts("電力量料金") == [ENERGY_BEFORE, now]
    assert amounts("事業税相当額（電力量料金）") == [business_tax(ENERGY_BEFORE), business_tax(now)]

    rows = page.locator(".waterfall tr:has(rect)").all()
    yen = [int(row.locator(".n").inner_text().replace(",", "")) for row in rows]
    bars = [row.locator("rect").bounding_box() for row in rows]
    scale = bars[0]["width"] / yen[0]
    assert len(rows) == 3 and yen[0] > 0 > yen[1] and yen[0] + yen[1] == yen[2]
    assert [bar["width"] for bar in bars] == pytest.approx([abs(each) * scale for each in yen], abs=1)
    assert bars[1]["x"] + bars[1]["width"] == pytest.approx(bars[0]["x"] + bars[0]["width"], abs=1)
    assert axe(page) == []


def test_a_wrong_name_is_reissued_and_a_wrong_document_cancelled_from_its_page(kansai, files, pages_of, tab):
    kansai.issue("K1", "2024-04", on="2024-05-14")
    kansai.import_files(files({"contract.toml": kansai_files(provider="例示發電株式会社")["contract.toml"]}))
    page = tab(pages_of(kansai))
    page.locator(".has-outdated").get_by_role("link", name="INV-000001").click()
    for link, button in ("記載を直して再発行する", "この通知日で再発行する"), ("書類を取り消す", "この書類を取り消す"):
        before = kansai.position()
        page.get_by_role("link", name=link).first.click()
        expect(page.locator(".previewed")).to_contain_text("例示發電株式会社")
        assert kansai.position() == before
        page.locator("[name=on]").fill("2024-05-20")
        page.get_by_label("理由").fill("誤り")
        press(page, button)
        expect(page.get_by_role("status")).to_contain_text(re.compile("発行しました|取り消しました"))
        page.goto(re.sub(r"/\w+\?.*", "/document?number=INV-000002", page.url))
    expect(page.get_by_role("heading", level=1)).to_contain_text("取消済")
    assert [(each.on, each.cancelled_on) for each in kansai.search()][1] == (date(2024, 5, 20), date(2024, 5, 20))


def test_the_past_is_picked_by_a_moments_name_or_by_a_date(corrected, pages_of, tab):
    page = tab(pages_of(corrected))
    expect(page.get_by_role("link", name="K1 2024-07 要再計算")).to_be_visible()
    page.get_by_text("時点:").click()
    assert axe(page) == []
    page.get_by_role("link", name="meter.csv の取込前").click()
    page.get_by_role("link", name="K1 2024-07 発行済").click()
    expect(page.locator(".past")).to_contain_text("INV-000001～INV-000003 の発行時")
    expect(page.locator(".workings")).to_contain_text(f"{ENERGY_BEFORE:,}")
    page.get_by_text("時点:").click()
    page.get_by_label("日付で選ぶ").fill(str(day_of(None)))
    page.get_by_label("日付で選ぶ").press("Enter")
    expect(page.locator(".workings")).to_contain_text(f"{ENERGY_AFTER:,}")
