"""From no ledger to signed evidence in real Chromium, in Japanese, with no command but `serve` and no address typed."""

import json
import re
from urllib.parse import urlsplit

from playwright.sync_api import expect

from komacho import Ledger, verify_bundle
from tests.browsing import PASSWORD, axe, needs_chromium
from tests.bundles import members
from tests.given import SLOTS, table
from tests.komacho.test_bank import OWN, THEIRS, statement
from tests.komacho.test_first_run import opened  # noqa: F401

pytestmark = needs_chromium

FEE, LOWER_FEE = 36_000_005, 28_800_007
PLAN, METER, WRONG_METER = 1_000, 5_400, 8_000
TRANSFER_FEE = 660
# Business tax in hundredths of a percent, at the rate of the party that is paid.
PROVIDERS_RATE, OPERATORS_RATE = 105, 130


def with_taxes(yen, rate):
    """Art. 30 and 31."""
    return (yen + yen * rate // (10_000 - rate)) * 11 // 10


def energy(meter):
    """Art. 20: six slots above the plan, at 21.35 yen."""
    return with_taxes(6 * (meter - PLAN) * 2135 // 100, PROVIDERS_RATE)


def penalty(fee):
    """Art. 17: 4,400 of 5,000 kWh is over a tenth short, so six slots of 72 count whole, and one and a half times."""
    return with_taxes(fee * 6 * 3 // (72 * 2), OPERATORS_RATE)


CAPACITY = with_taxes(FEE // 12, PROVIDERS_RATE)
# The lower fee holds from 16 July.
AMENDED_CAPACITY = with_taxes((FEE // 12 * 15 + LOWER_FEE // 12 * 16) // 31, PROVIDERS_RATE)


class Person:
    """Someone at a browser. axe reads each page that nobody has seen yet."""

    def __init__(self, page, seen):
        self.page, self.main, self._seen = page, page.get_by_role("main"), seen
        self._look()

    def _look(self):
        self.page.wait_for_load_state()
        heading = self.page.get_by_role("heading", level=1).inner_text()
        which = urlsplit(self.page.url).path, re.sub(r"\d", "", heading)
        if which not in self._seen:
            self._seen[which] = axe(self.page)

    def click(self, target):
        with self.page.expect_navigation():
            target.click()
        self._look()

    def menu(self, section, item=None):
        menus = self.page.get_by_role("banner").get_by_role("navigation")
        self.click(menus.first.get_by_role("link", name=section))
        if item:
            self.click(menus.last.get_by_role("link", name=re.compile(rf"^{item}\s*\d*$")))

    def follow(self, name, within=None):
        self.click((within or self.main).get_by_role("link", name=re.compile(name)).first)

    def press(self, name):
        self.click(self.main.get_by_role("button", name=name, exact=True))

    def fill(self, values, within=None):
        for label, value in values.items():
            (within or self.main).get_by_role("textbox", name=re.compile(f"^{label}")).first.fill(str(value))

    def upload(self, name, content):
        chosen = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
        self.main.locator("input[type=file]").set_input_files(chosen)

    def preview_and_record(self):
        self.press("内容を確認する")
        self.sees("記録していません")
        self.press("この内容で記録する")

    def row(self, text):
        return self.main.get_by_role("row").filter(has_text=text).first

    def sees(self, *texts):
        for each in texts:
            expect(self.main).to_contain_text(each)

    def sees_yen(self, amounts):
        for label, yen in amounts.items():
            expect(self.row(label)).to_contain_text(re.compile(rf"(?<![\d,-]){yen:,}(?![\d,])"), use_inner_text=True)

    def open_july(self, state):
        self.menu("締め・書類")
        self.follow(f"K1 2024-07 {state}")


def slots(heading, kwh):
    return table(f"電源,年月日,コマ,{heading}", (f"GT1,2024/7/23,{slot},{kwh}" for slot in SLOTS)).encode("cp932")


def make_the_accounts(keiri):
    keiri.fill({"アカウント名": "keiri", "パスワード": PASSWORD, "パスワード（確認）": PASSWORD})
    keiri.press("最初のアカウントを作成する")
    keiri.follow("承認者を追加する")
    keiri.fill({"アカウント名": "shonin", "初期パスワード": PASSWORD, "パスワード（確認）": PASSWORD})
    keiri.press("追加する")
    expect(keiri.row("shonin")).to_contain_text("承認者")


def sign_in(shonin):
    shonin.fill({"アカウント名": "shonin", "パスワード": PASSWORD})
    shonin.press("サインイン")


def switch_approvals_on(keiri):
    keiri.menu("締め・書類", "承認")
    keiri.press("承認制を有効にする")
    keiri.sees("承認制は有効です")


def type_the_contract(keiri):
    keiri.menu("契約")
    keiri.follow("契約を登録")
    keiri.follow("関西電力送配電")
    keiri.fill({"契約番号": "K1", "年度": 2024, "電源等の番号": "GT1", "契約電力": "10,000", "年間料金": f"{FEE:,}"})
    for role, name, number, rate, bank, holder in (
        ("甲（提供者）", "例示発電株式会社", "T9234567890123", "1.05%", "9998", OWN),
        ("乙（送配電事業者）", "見本送配電株式会社", "T2210987654321", "1.3%", "9997", THEIRS),
    ):
        party = keiri.main.get_by_role("group", name=role)
        keiri.fill({"名称": name, "登録番号": number, "事業税率": rate}, party)
        party.get_by_text("銀行口座").click()
        keiri.fill({"金融機関コード": bank, "金融機関名": "例示銀行", "支店コード": "001", "支店名": "本店"}, party)
        keiri.fill({"口座番号": "0012345", "口座名義": holder}, party)
    keiri.preview_and_record()
    keiri.sees("36,000,005")


def type_a_dispatch(keiri):
    keiri.menu("入力・取込")
    keiri.follow("^指令$")
    keiri.fill({"指令日時": "2024-07-23T10:00", "開始日時": "2024-07-23T14:00", "終了日時": "2024-07-23T17:00"})
    keiri.main.get_by_label("運転種別").select_option(label="通常")
    keiri.preview_and_record()


def paste_the_meter_into_its_gap(keiri):
    keiri.open_july("欠測あり")
    keiri.follow("GT1", keiri.main.get_by_role("region", name="実績電力量"))
    keiri.page.context.grant_permissions(["clipboard-write"])
    keiri.page.evaluate("cells => navigator.clipboard.writeText(cells)", f"{METER:,}\r\n" * 6)
    keiri.main.get_by_role("textbox", name="14:00-14:30").press("ControlOrMeta+V")
    keiri.sees(f"合計 {6 * METER:,}")
    keiri.preview_and_record()


def upload_the_plan(keiri):
    keiri.follow("記入したファイルを取り込む")
    keiri.upload("計画.csv", slots("計画値", PLAN))
    keiri.preview_and_record()


def type_the_price_into_its_gap(keiri):
    keiri.follow("K1 2024-07 の不足を見る")
    keiri.follow("GT1", keiri.main.get_by_role("region", name="V1"))
    keiri.fill({"登録日時": "2024-07-16T10:00", "単価（円": "21.35"})
    keiri.preview_and_record()
    keiri.sees_yen({"基本料金": CAPACITY, "電力量料金": energy(METER), "ペナルティ料金": penalty(FEE)})


def ask_to_issue(keiri):
    keiri.follow("^発行$")
    keiri.fill({"通知日": "2024-08-09"})
    keiri.press("確認し直す")
    keiri.press("この通知日で発行する")
    keiri.sees("REQ-1", "承認待ち")
    expect(keiri.main.get_by_role("button", name="承認する")).to_have_count(0)
    keiri.menu("締め・書類", "書類")
    expect(keiri.main.get_by_role("link", name="INV-")).to_have_count(0)


def open_the_request(shonin, request):
    shonin.menu("締め・書類", "承認")
    shonin.follow(request)


def approve_the_issue(shonin):
    open_the_request(shonin, "REQ-1")
    shonin.sees_yen({"基本料金": CAPACITY, "電力量料金": energy(METER), "ペナルティ料金": penalty(FEE)})
    shonin.press("承認する")
    shonin.follow("INV-000001")
    shonin.sees("2024-08-09", "2024-08-30")
    shonin.sees_yen({"合計（税込）": CAPACITY})


def upload_the_bank_statement(keiri):
    moved = CAPACITY, energy(METER) - TRANSFER_FEE, -penalty(FEE)
    keiri.menu("入金・支払", "入出金の消込")
    keiri.upload("明細.txt", statement(*(("060830", yen, THEIRS) for yen in moved)))
    keiri.preview_and_record()
    keiri.sees("自動の消込は 2 件、未消込は 1 件")


def match_the_line_that_is_short_by_a_fee(keiri):
    keiri.follow("消し込む")
    keiri.main.get_by_role("checkbox", name="INV-000002").check()
    keiri.preview_and_record()
    keiri.follow("残額を償却する")
    keiri.fill({"理由": "振込手数料"})
    keiri.preview_and_record()
    keiri.sees(f"残額の償却 {TRANSFER_FEE} 円", "残高: 0 円")


def amend_the_fee(keiri):
    keiri.menu("契約")
    keiri.follow("K1")
    keiri.follow("変更契約を入力")
    keiri.fill({"変更日": "2024-07-16", "理由": "変更契約書 第1号", "年間料金": f"{LOWER_FEE:,}"})
    keiri.preview_and_record()


def upload_a_wrong_meter(keiri):
    keiri.menu("入力・取込", "取込")
    keiri.upload("別の電源.csv", slots("実績", WRONG_METER))
    keiri.preview_and_record()
    keiri.open_july("要再計算")
    keiri.sees(f"（差引）: {AMENDED_CAPACITY + energy(WRONG_METER):,} 円")


def undo_the_upload(keiri):
    keiri.menu("入力・取込", "取込履歴")
    keiri.click(keiri.row("別の電源.csv").get_by_role("link").first)
    keiri.follow("この取込を取り消す")
    keiri.fill({"理由": "ファイルの取り違え"})
    keiri.press("取り消す")
    keiri.open_july("要再計算")
    keiri.sees(f"（差引）: {AMENDED_CAPACITY + energy(METER) - penalty(LOWER_FEE):,} 円")


def ask_to_reissue(keiri, on):
    keiri.open_july("要再計算")
    keiri.follow("^再計算$")
    keiri.fill({"通知日": on, "理由": "料金の改定"})
    keiri.press("この通知日で再発行する")
    keiri.sees("承認待ち", on)


def reject_the_wrong_date(shonin):
    open_the_request(shonin, "REQ-2")
    shonin.fill({"コメント": "通知日は9月10日です"})
    shonin.press("差し戻す")
    shonin.sees("REQ-2 を差し戻しました")


def read_why_it_came_back(keiri):
    keiri.open_july("要再計算")
    keiri.sees("REQ-2", "通知日は9月10日です")


def approve_the_reissue(shonin):
    open_the_request(shonin, "REQ-3")
    shonin.sees_yen({"基本料金": AMENDED_CAPACITY, "ペナルティ料金": penalty(LOWER_FEE)})
    shonin.press("承認する")
    shonin.sees("INV-000004", "INV-000005")


def see_what_is_to_be_paid_back(keiri):
    keiri.open_july("発行済")
    keiri.menu("入金・支払")
    keiri.sees_yen({"INV-000004": AMENDED_CAPACITY - CAPACITY, "INV-000005": penalty(LOWER_FEE) - penalty(FEE)})


def export(keiri, path):
    """Gives the fingerprint, which the clerk passes on by another route."""
    keiri.menu("監査", "証跡")
    keiri.fill({"開始月": "2024-07", "終了月": "2024-07", "提出先・理由": "報告徴収"})
    with keiri.page.expect_download() as download:
        keiri.main.get_by_role("button", name="署名付きの証跡を出力").click()
    download.value.save_as(path)
    return "".join(re.search(r"(?:[0-9a-f]{8}\s*){8}", keiri.main.inner_text())[0].split())


def test_a_clerk_and_an_approver_take_an_empty_ledger_to_evidence_that_verifies(opened, tab):  # noqa: F811
    seen = {}
    keiri = Person(tab(opened), seen)
    make_the_accounts(keiri)
    shonin = Person(tab(opened), seen)
    sign_in(shonin)
    switch_approvals_on(keiri)

    type_the_contract(keiri)
    type_a_dispatch(keiri)
    paste_the_meter_into_its_gap(keiri)
    upload_the_plan(keiri)
    type_the_price_into_its_gap(keiri)
    ask_to_issue(keiri)
    approve_the_issue(shonin)
    upload_the_bank_statement(keiri)
    match_the_line_that_is_short_by_a_fee(keiri)

    amend_the_fee(keiri)
    upload_a_wrong_meter(keiri)
    undo_the_upload(keiri)
    ask_to_reissue(keiri, on="2024-09-01")
    reject_the_wrong_date(shonin)
    read_why_it_came_back(keiri)
    ask_to_reissue(keiri, on="2024-09-10")
    approve_the_reissue(shonin)
    see_what_is_to_be_paid_back(keiri)
    fingerprint = export(keiri, "bundle.zip")

    checked = verify_bundle("bundle.zip", key=fingerprint)
    assert checked.ok and checked.recomputed
    events = [json.loads(line) for line in members()["data/events.jsonl"].splitlines()]
    assert {each["actor"] for each in events} == {"keiri", "shonin"}
    with Ledger("komacho.db") as ledger:
        assert sorted((each.number, str(each.on), each.total) for each in ledger.search()) == [
            ("INV-000001", "2024-08-09", CAPACITY),
            ("INV-000002", "2024-08-09", energy(METER)),
            ("INV-000003", "2024-08-09", penalty(FEE)),
            ("INV-000004", "2024-09-10", AMENDED_CAPACITY),
            ("INV-000005", "2024-09-10", penalty(LOWER_FEE)),
        ]
        assert ledger.verify().ok
    assert {page: faults for page, faults in seen.items() if faults} == {}
