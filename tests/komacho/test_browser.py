"""A clerk and an auditor in real headless Chromium, against `komacho serve`."""

import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from komacho import verify_bundle
from tests.browsing import PASSWORD, needs_chromium
from tests.given import JULY_CORRECTION, YEAR, kansai_files

pytestmark = needs_chromium


@pytest.fixture
def visit(served, tab):
    address = served("ledger-0.db", keiri=[], kansa=["--role", "auditor", "--contract", "K1"])

    def sign_in(name, locale):
        """By keyboard alone."""
        page = tab(address, locale)
        expect(page.locator("[name=name]")).to_be_focused()
        page.keyboard.type(name)
        page.keyboard.press("Tab")
        page.keyboard.type(f"{PASSWORD}\n")
        return page

    return sign_in


def test_a_clerk_uploads_issues_corrects_and_reissues(visit, files, ledger):
    page = visit("keiri", "ja-JP")

    def upload(contents):
        page.get_by_role("navigation").get_by_role("link", name="入力・取込").click()
        page.get_by_role("navigation").get_by_role("link", name="取込", exact=True).click()
        page.locator("input[type=file]").set_input_files(list(files(contents).iterdir()))
        page.get_by_role("button", name="内容を確認する").click()
        expect(page.get_by_role("status")).to_contain_text("まだ何も記録していません")

    def press(role, name):
        page.get_by_role(role, name=name).first.press("Enter")

    upload(kansai_files())
    assert not ledger.exists()
    press("button", "この内容で記録する")
    expect(page.get_by_role("status")).to_contain_text("記録しました")
    press("link", "締め・書類")
    press("link", "K1 2024-07 発行可")
    page.get_by_role("link", name="発行", exact=True).click()
    expect(page.get_by_role("status")).to_contain_text("3 件の書類が発行されます")
    press("button", "この通知日で発行する")
    expect(page.get_by_role("link", name="INV-000003")).to_be_visible()

    upload(JULY_CORRECTION)
    expect(page.get_by_role("row").filter(has_text="2024-07-23 14:00")).to_contain_text(re.compile(r"5,400\s*6,000"))
    press("button", "この内容で記録する")
    expect(page.get_by_role("status")).to_contain_text("記録しました")
    press("link", "締め・書類")
    press("link", "K1 2024-07 要再計算")
    page.get_by_role("link", name="再計算", exact=True).click()
    page.get_by_label("理由").fill("計量値の訂正")
    press("button", "この通知日で再発行する")
    press("link", "INV-000005")
    with page.expect_download() as pdf:
        press("link", "PDF")
    assert Path(pdf.value.path()).read_bytes() == ledger.render("INV-000005")
    press("button", "支払を記録する")
    page.get_by_label("確認しました").check()
    press("button", "この内容で記録する")
    expect(page.locator("main")).to_contain_text("残高: 0 円")
    assert {each.actor for each in ledger.log(limit=999).events} == {"keiri"}


def test_an_auditor_follows_a_reissued_invoice_to_the_slot_and_the_row_behind_it(kansai, files, visit):
    kansai.issue("K1", YEAR, on="2025-05-12")
    before = kansai.position()
    kansai.import_files(files(JULY_CORRECTION), reason="meter corrected")
    energy, _, february = kansai.recalc("K1", on="2025-06-02", reason="meter corrected").reissued
    page = visit("kansa", "en-GB")

    def follow(name):
        page.get_by_role("link", name=name).first.click()

    follow("Documents")
    follow(energy.number)
    expect(page.get_by_role("button", name="Record")).to_have_count(0)
    follow("Workings")
    follow("2024-07-23")
    slot = page.locator(".step").filter(has_text="2024-07-23 15:00 (slot 31)")
    expect(slot).to_contain_text("6,000 − 1,000 = 5,000 kWh")
    slot.get_by_role("link", name="in2/meter.csv:4").click()
    expect(page.locator(".facts")).to_contain_text("meter corrected")
    expect(page.locator("tr.changed")).to_contain_text(re.compile(r"4\s*2024-07-23\s*31\s*6,000"))

    follow("Close")
    follow("Documents")
    follow(february.number)
    follow("Changes and dispute")
    expect(page.locator(".waterfall")).to_contain_text("reaches 2025-02 through a cap")
    follow("The month's page")
    page.get_by_text("As of:").click()
    follow("before the import of meter.csv")
    expect(page.locator(".past")).to_contain_text("before the import of meter.csv")
    assert page.url.endswith(f"as_of={before}")
    expect(page.get_by_role("link", name=february.number)).to_have_count(0)
    with page.expect_download() as bundle:
        page.get_by_role("button", name="Export").click()
    assert verify_bundle(bundle.value.path()).ok
