"""A bundle's first page, as an officer who has never heard of us reads it."""

import html
import re
import shutil
import subprocess
from datetime import date

import pytest

from komacho import Waiting, verify_bundle
from tests.browsing import axe, needs_chromium
from tests.bundles import resigned
from tests.corrected import corrected, exported  # noqa: F401
from tests.given import DISPATCH_DAYS, JULY_CORRECTION, dengen2_files, kansai_files, meter, said, table


def text_of(bundle, section):
    markup = re.search(rf'<section id="{section}">(.*?)</section>', bundle["index.html"].decode(), re.DOTALL)[1]
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", markup)).split())


def test_february_says_how_a_july_correction_reached_it_through_the_cap(corrected):  # noqa: F811
    bundle = exported(corrected, "2025-02")
    for sentence in (
        "keiri が、2024年7月23日の GT1 の実績電力量（6 コマ、計 32,400 → 36,000 kWh）を訂正しました。（理由：<r>=計量器の誤り</r>）",
        "2024年7月分（指令に対する未達が 12 コマ → 6 コマ）が 9,000,001 円から 4,500,000 円に",
        "年間 36,000,005 円の上限があり、2025年2月に請求できる残りの枠が 2 円から 4,500,003 円に",
        "ペナルティ料金（支払者は甲）が 2 円から 5,015,197 円に",
    ):
        assert sentence in text_of(bundle, "amounts")
    caps, corrections = text_of(bundle, "caps"), text_of(bundle, "corrections")
    assert "2025年1月 9,000,001 0 9,000,001 31,500,002 36,000,005 4,500,003" in caps
    assert "2024年7月24日 指令 GT1-1 6 コマ（14:00～17:00） 4,500,000" in caps and "GT1-0" not in caps
    assert "2025年2月 -5,015,195 円" in corrections and "14:30～15:00 5,400 kWh 6,000 kWh" in corrections
    assert "差額 +5,015,195 円、理由：=1+1" in text_of(bundle, "documents")
    prose = re.sub("<(style|pre).*?</\\1>|<[^>]*>", "", bundle["index.html"].decode(), flags=re.DOTALL)
    assert re.findall("[a-z]+_[a-z]+", prose) == [] and b"<script" not in bundle["index.html"]
    assert verify_bundle("bundle.zip").notices == ()


def test_a_correction_made_before_february_had_happened_is_still_shown_to_reach_it(ledger, files):
    facts = kansai_files()
    header, *dispatches = facts["dispatches.csv"].splitlines()
    ledger.import_files(files(facts | {"dispatches.csv": table(header, dispatches[:2])}))
    ledger.import_files(files(JULY_CORRECTION))
    ledger.import_files(files({"later.csv": table(header, dispatches[2:])}))
    amounts = text_of(exported(ledger, "2025-02"), "amounts")
    assert "2 円から 5,015,197 円に" in amounts and "発行する前の訂正" in amounts


def test_a_capped_month_says_what_was_left_and_a_correction_that_moved_nothing_says_so(kansai, files):
    kansai.import_files(files({"meter.csv": meter(5300, DISPATCH_DAYS[:1])}))
    bundle = exported(kansai, "2025-02")
    assert "36,000,003 円を前月までに請求済みで、残りの枠が 2 円のため、請求は 2 円" in text_of(bundle, "amounts")
    assert "対象月には影響しません" in text_of(bundle, "corrections")


def test_the_cap_is_not_blamed_where_it_never_bound_and_a_corrected_dispatch_is_in_words(ledger, files):
    facts = kansai_files()
    header, *dispatches = facts["dispatches.csv"].splitlines()
    ledger.import_files(files(facts))
    excused = [f"{each},force_majeure" for each in (dispatches[0], dispatches[2])]
    ledger.import_files(files({"dispatches.csv": table(f"{header},excused", excused)}))
    bundle = exported(ledger, "2024-08")
    assert "免責事由 （なし） 天変地異等" in text_of(bundle, "corrections")
    # 9,000,001 + 118,541 + 911,854 before.
    assert "10,030,396 円から 5,015,197 円に" in text_of(bundle, "amounts")
    assert "上限があり" not in text_of(bundle, "amounts") and "年間上限" not in text_of(bundle, "corrections")


def test_a_dispatch_that_came_late_with_its_readings_is_one_addition_with_its_amount(kansai, files):
    kansai.issue("K1", "2024-09", on="2024-11-12")
    day, header = [date(2024, 9, 11)], kansai_files()["dispatches.csv"].splitlines()[0]
    late = {
        "dispatches.csv": table(header, ["LATE,GT1,2024-09-11 10:00,2024-09-11 14:00,2024-09-11 17:00,normal"]),
        "meter.csv": meter(5400, day),
        "plan.csv": meter(1000, day).replace("meter_kwh", "plan_kwh"),
    }
    kansai.import_files(files(late))
    amounts = text_of(exported(kansai, "2024-09"), "amounts")
    assert amounts.count("追加で記録しました") == 1 and "GT1 の指令（LATE、2024年9月11日）" in amounts
    assert "5,015,197 円から 10,030,396 円に" in amounts


def test_corrected_terms_and_prices_are_shown_in_words_with_their_effect(ledger, files):
    facts = dengen2_files({(3, 20): 1000})
    ledger.import_files(files(facts))
    ledger.issue("B1", "2023-10", on="2023-11-20")
    ledger.import_files(files({"prices.csv": facts["prices.csv"].replace(",0,10\n", ",0,12.5\n")}))
    ledger.import_files(files({"B1.toml": facts["B1.toml"].replace("例示発電", "例示電力")}))
    bundle = exported(ledger, "2023-10", "B1")
    corrections = text_of(bundle, "corrections")
    assert "0 以上 10 円 0 以上 12.5 円" in corrections and "名称 例示発電株式会社 例示電力株式会社" in corrections
    # 10,000 + 106 + 1,010 became 12,500 + 132 + 1,263.
    assert "+2,779 円" in corrections and "再発行はまだ行われていません" in text_of(bundle, "amounts")


def test_who_asked_and_who_decided_is_shown_and_cannot_be_left_out(kansai):
    def decided(outcome, action, *arguments, **more):
        with pytest.raises(Waiting) as waiting:
            action(*arguments, **more)
        kansai.acting_as("shonin").decide(waiting.value.request, outcome, note="確認しました")

    kansai.require_approval()
    decided("approved", kansai.issue, "K1", "2024-04", on="2024-05-10")
    decided("rejected", kansai.issue, "K1", "2024-05", on="2024-06-10")
    decided("approved", kansai.cancel, "INV-000001", on="2024-05-11", reason="宛先の誤り")
    bundle = exported(kansai, "2024-04")
    documents = text_of(bundle, "documents")
    assert "clerk shonin 3,335,017 2024年5月11日に clerk が取消（理由：宛先の誤り）" in documents
    assert documents.count("承認済み shonin") == 2 and "差戻し" not in documents

    kept = b"".join(line for line in bundle["data/events.jsonl"].splitlines(keepends=True) if b'"rejected"' not in line)
    forged = resigned(lambda payload: payload.update({"events.jsonl": kept}))
    assert "decision//K1 is in the signed chain but was left out" in said(verify_bundle(forged).faults)


@pytest.mark.skipif(not all(map(shutil.which, ("bash", "sha256sum", "openssl"))), reason="needs bash and openssl")
def test_the_pages_own_recipe_checks_the_bundle(kansai, tmp_path):
    page = exported(kansai, "2024-04")["index.html"].decode()
    recipe = "\n".join(["set -e", *map(html.unescape, re.findall('<pre class="bash">(.*?)</pre>', page, re.DOTALL))])
    shutil.unpack_archive("bundle.zip", tmp_path / "bag")
    done = subprocess.run(["bash", "-c", recipe], cwd=tmp_path / "bag", capture_output=True, text=True, check=True)
    assert done.stdout.split()[0] == kansai.public_key().key_fingerprint
    assert done.stdout.endswith("chain OK\n")


@needs_chromium
def test_the_first_screen_holds_the_whole_reason_and_every_link_leads_somewhere(corrected, tab, tmp_path):  # noqa: F811
    exported(corrected, "2025-02", sources="own")
    shutil.unpack_archive("bundle.zip", tmp_path / "bag")
    page = tab((tmp_path / "bag" / "index.html").as_uri())
    box = page.locator(".account").bounding_box()
    assert box["y"] + box["height"] < 640
    links = {link.get_attribute("href") for link in page.locator("a").all()}
    assert any(link.startswith("data/sources/") for link in links)
    for link in links:
        assert page.locator(f'[id="{link[1:]}"]').count() if link[0] == "#" else (tmp_path / "bag" / link).is_file(), (
            link
        )
    assert axe(page) == []
