"""Importing, in a real browser and in Japanese."""

import re

from playwright.sync_api import expect

from tests.browsing import axe, needs_chromium
from tests.given import kansai_files, table, whole_month

pytestmark = needs_chromium


def upload(page, folder):
    page.locator("input[type=file]").set_input_files(sorted(folder.iterdir()))
    page.get_by_role("button", name="内容を確認する").click()


def test_an_import_counts_its_rows_and_not_its_events(ledger, files, pages_of, tab):
    july, august = (whole_month("G1", month, 5).splitlines() for month in ("2024-07", "2024-08"))
    page = tab(f"{pages_of(ledger)}import")
    upload(page, files({"m.csv": table(july[0], [*july[1:], *august[1:-1]])}))
    expect(page.get_by_role("status")).to_contain_text("2,975 行を読みました。 追加 2,975 件")
    page.get_by_role("button", name="この内容で記録する").click()
    expect(page.get_by_role("status")).to_contain_text("追加 2,975 件")
    assert ledger.position() == 2 and not re.search(r"(?<![\d,])2 件", page.inner_text("main"))


def test_a_japanese_refusal_has_no_english_and_no_option_of_a_command(ledger, files, pages_of, tab):
    broken = {
        "1.toml": kansai_files()["contract.toml"].replace('"K1"', '"K1'),
        "2.xml": '<?xml version="1.0"?>\n<SBD-MSG><JPMGRP></SBD-MSG>',
        "3.zip": b"PK\x03\x04 cut short",
        "4.csv": table("電源,年月日,時刻,実績", ["G1,2024/7/23,14:00,5", "G1,2024/7/23,14:30,"]),
        "5.csv": table("電源,年月日,コマ,実績", ['G1,2024/7/23,1,"5']),
        "6.csv": table(
            "指令番号,電源,指令日時,開始,終了,運転種別",
            ["1,G1,2024/7/23 9:00,2024/7/23 14:00,2024/7/23 13:00,通常", "2,G1,,2024/7/23 14:00,2024/7/23 15:00,至急"],
        ),
    }
    page = tab(f"{pages_of(ledger)}import")
    upload(page, files(broken))
    told = page.get_by_role("alert").inner_text()
    assert all(name in told for name in broken) and "1 行目で、引用符が閉じていません" in told
    assert set(re.findall("[a-z_-]{3,}", told)) == {"toml", "xml", "zip", "csv"}


def test_a_clerk_picks_the_columns_of_a_file_whose_headings_are_unknown(kansai, files, pages_of, tab):
    rows = ["7-1,2024/7/30 9:00,2024/7/30 14:00,2024/7/30 17:00"]
    page = tab(f"{pages_of(kansai)}import")
    upload(page, files({"指令簿.csv": table("給電指令簿\n整理番号,受令,自,至", rows).encode("cp932")}))
    page.get_by_role("button", name="列を選ぶ").click()
    expect(page.get_by_role("region", name="先頭の行")).to_contain_text("2024/7/30 17:00")
    page.get_by_label("表の種類").select_option(label="指令")
    for field, heading in ("指令番号", "整理番号"), ("指令日時", "受令"), ("開始日時", "自"), ("終了日時", "至"):
        page.get_by_label(f"{field}の列").select_option(heading)
    page.get_by_label("全行の契約電源等").fill("GT1")
    page.get_by_label("全行の運転種別").select_option(label="通常")
    assert axe(page) == []
    page.get_by_role("button", name="この対応で読む").click()
    page.get_by_role("button", name="この内容で記録する").click()
    expect(page.get_by_role("status")).to_contain_text("列の対応「指令簿」を記憶しました")
    (dispatch,) = kansai.log(kind="dispatch", limit=1, data=True).events
    assert (dispatch.subject, dispatch.data["dispatch_id"], dispatch.data["end"][:16]) == (
        "GT1",
        "7-1",
        "2024-07-30T17:00",
    )
