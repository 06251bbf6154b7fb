"""Slips in recording a payment, in real Chromium."""

from datetime import timedelta

import pytest
from playwright.sync_api import expect

from komacho.arguments import day_of
from tests.browsing import axe, needs_chromium
from tests.komacho.test_bank import APRIL, billed  # noqa: F401

pytestmark = needs_chromium


@pytest.fixture
def book(billed):  # noqa: F811
    return billed


@pytest.fixture
def page(book, tab, pages_of):
    return tab(f"{pages_of(book)}document?number=INV-000001")


def preview(page, on="2024-06-28", yen=""):
    page.get_by_label("支払日").fill(str(on))
    page.get_by_label("金額（円）").fill(str(yen))
    page.get_by_role("button", name="支払を記録する").click()
    expect(page.get_by_role("status")).to_contain_text("まだ記録していません")


def confirm(page):
    page.get_by_role("button", name="この内容で記録する").click()


def expect_recorded(page, yen):
    expect(page.locator(".done")).to_contain_text(f"支払 {yen:,} 円を記録しました")


def payments(ledger):
    return [-each.yen for each in ledger.life("INV-000001").happenings if each.step == "paid"]


def second_tab(page):
    other = page.context.new_page()
    other.goto(page.url)
    return other


@pytest.mark.parametrize(("typed", "yen"), [(50_000, 50_000), ("", APRIL)])
def test_back_and_submit_records_a_payment_once_and_shows_the_first_result(typed, yen, page, book):
    preview(page, yen=typed)
    confirm(page)
    expect_recorded(page, yen)
    page.go_back()
    confirm(page)
    expect_recorded(page, yen)
    expect(page.locator(".done")).to_contain_text("記録は1回だけ")
    assert payments(book) == [yen]


def test_two_tabs_record_two_different_payments(page, book):
    other = second_tab(page)
    preview(page, yen=30_000)
    preview(other, yen=40_000)
    for each, yen in (page, 30_000), (other, 40_000):
        confirm(each)
        expect_recorded(each, yen)
    assert payments(book) == [30_000, 40_000]


def test_a_second_payment_of_the_same_day_and_amount_is_asked_about(page, book):
    other = second_tab(page)
    preview(page, yen=30_000)
    preview(other, yen=30_000)
    confirm(page)
    expect_recorded(page, 30_000)
    confirm(other)
    expect(other.get_by_role("alert")).to_contain_text("二重の入力でないか")
    assert payments(book) == [30_000]
    other.get_by_label("確認しました").check()
    confirm(other)
    expect_recorded(other, 30_000)
    assert payments(book) == [30_000, 30_000]


def test_ten_times_the_invoice_or_next_year_is_asked_about_and_can_be_corrected_or_confirmed(page, book):
    preview(page, yen=10 * APRIL)
    expect(page.get_by_role("alert")).to_contain_text("残高 111,167 円の 10 倍以上")
    confirm(page)
    expect(page.get_by_role("alert")).to_contain_text("チェックを入れて")
    assert payments(book) == [] and axe(page) == []

    page.get_by_role("link", name="戻って直す").click()
    expect(page.get_by_label("金額（円）")).to_have_value(str(10 * APRIL))
    page.get_by_label("金額（円）").fill("5000")
    page.get_by_label("支払日").fill(str(day_of(None) + timedelta(days=365)))
    page.get_by_role("button", name="内容を確認する").click()
    expect(page.get_by_role("alert")).to_contain_text("今日より後の日付")
    page.get_by_label("確認しました").check()
    confirm(page)
    expect_recorded(page, 5000)
    assert payments(book) == [5000]

    page.locator("#life").get_by_role("link", name="取り消す").click()
    page.get_by_label("理由").fill("年の誤り")
    page.get_by_role("button", name="この記録を取り消す").click()
    expect(page.locator(".done")).to_contain_text("取り消しました")
    assert payments(book) == []
