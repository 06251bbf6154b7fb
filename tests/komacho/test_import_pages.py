"""Uploading, picking columns and undoing, as a browser without script does them."""

import io
import re
from datetime import date
from html import unescape
from html.parser import HTMLParser

import pytest
from fastapi.testclient import TestClient
from python_calamine import CalamineWorkbook

from adapters.accounts import Accounts
from adapters.documents.tables import workbook_of
from komacho import Message
from komacho.web.server import create_app
from komacho.web.site import Site
from tests.browsing import PASSWORD
from tests.given import JULY_CORRECTION, kansai_files, table, whole_month

LOGGER = table("ロガー出力\n計測日,計測時刻,送電量,気温", ["2024/7/23,14:30,1.5,31", "2024/7/23,15:00,2.25,32"])
PICKED = {
    "column-date": "計測日",
    "column-slot": "計測時刻",
    "when": "end_time",
    "column-meter_kwh": "送電量",
    "fixed-unit": "G1",
    "measure": "MWh",
}


class Forms(HTMLParser):
    """Each form's action, the fields that it would send, and its buttons by their text."""

    def __init__(self, html):
        super().__init__()
        self.found, self._select, self._button = [], None, None
        self.feed(html)

    def handle_starttag(self, tag, pairs):
        about = dict(pairs)
        if tag == "form":
            self.found.append((about["action"], {}, []))
        elif tag == "select":
            self._select = about["name"]
        elif tag == "option" and self._select:
            fields = self.found[-1][1]
            fields[self._select] = about["value"] if "selected" in about else fields.get(self._select, about["value"])
        elif tag == "input" and (about.get("type") != "checkbox" or "checked" in about):
            self.found[-1][1][about["name"]] = about.get("value", "")
        elif tag == "button":
            self._button = about

    def handle_endtag(self, tag):
        self._select = None if tag == "select" else self._select

    def handle_data(self, text):
        if self._button is not None:
            self.found[-1][2].append((text.strip(), self._button))
            self._button = None


class Clerk:
    def __init__(self, site):
        self.client = TestClient(create_app(site), base_url="http://localhost", headers={"accept-language": "ja"})

    def open(self, address):
        self.page = self.client.get(address)
        return self

    def press(self, label, typed=(), files=None):
        forms = Forms(self.page.text).found
        action, fields, button = next((a, f, b) for a, f, buttons in forms for text, b in buttons if text == label)
        fields |= {button["name"]: button["value"]} if "name" in button else {}
        fields.pop("files", None)
        self.page = self.client.post(button.get("formaction", action), data=fields | dict(typed), files=files)
        return self

    def upload(self, contents, **typed):
        return self.open("/import").press("内容を確認する", typed, [("files", each) for each in contents.items()])

    def record(self):
        return self.press("この内容で記録する")

    def follow(self, label):
        return self.open(unescape(re.search(rf'href="([^"]+)"[^>]*>\s*{label}', self.page.text)[1]))

    def undo(self, reason="誤り"):
        return self.follow("この取込を取り消す").press("取り消す", {"reason": reason})

    @property
    def text(self):
        return " ".join(unescape(re.sub("<[^>]+>", " ", self.page.text.partition('<main id="main">')[2])).split())


@pytest.fixture
def site(ledger, tmp_path):
    with Site(ledger, Accounts(tmp_path / "accounts.json")) as running:
        yield running


@pytest.fixture
def clerk(site):
    return Clerk(site)


def standing(ledger, kind="meter"):
    values = {}
    for event in ledger.log(kind=kind, data=True).events:
        values |= {(event.subject, each["date"], each["slot"]): each["value"] for each in event.data["values"]}
    return {key: value for key, value in values.items() if value is not None}


def test_a_correction_is_previewed_old_beside_new_with_the_month_that_goes_stale(clerk, kansai):
    kansai.issue("K1", "2024-07", on="2024-09-13")
    clerk.upload(JULY_CORRECTION, reason="確定値")
    assert (
        "追加 0 件、訂正 6 件、取消 0 件" in clerk.text
        and "1 か月分で再計算が必要になります。 K1 2024-07" in clerk.text
    )
    assert "GT1 2024-07-23 14:00（29コマ目） 実績電力量（kWh） 5,400 6,000 meter.csv 2 行目" in clerk.text
    clerk.record()
    assert clerk.page.url.path == "/imported" and "理由 確定値" in clerk.text and "K1 2024-07 の再計算へ" in clerk.text
    assert "実績電力量（kWh） 5,400 6,000" in clerk.text
    assert clerk.follow("meter.csv").page.text == JULY_CORRECTION["meter.csv"]


def test_a_record_is_shown_in_words_and_not_by_its_fields(clerk, kansai):
    header = "dispatch_id,unit,ordered_at,start,end,mode,excused"
    row = "GT1-0,GT1,2024-07-23 10:00,2024-07-23 14:00,2024-07-23 17:00,normal,force_majeure"
    clerk.upload({"d.csv": table(header, [row])})
    assert "訂正 指令 GT1 GT1-0 免責事由 天変地異等" in clerk.text
    assert not re.search("excused|force_majeure|mode|=", clerk.text)


def test_a_refused_upload_waits_while_the_clerk_says_how_to_read_it(clerk, ledger):
    clerk.upload({"m.csv": table("電源,年月日,時刻,実績", ["G1,2024/7/23,14:00,5", "G1,2024/7/23,14:30,"])})
    assert (
        "「時刻の意味」で選んで" in clerk.text
        and "「空の値は欠測のままにする」を選んで" in clerk.text
        and "--" not in clerk.text
    )
    clerk.press("この設定で読み直す", {"time_label": "end", "skip_empty": "yes", "hash_only": "yes"}).record()
    assert standing(ledger) == {("G1", "2024-07-23", 28): "5"} and "原本の保存なし" in clerk.text


def test_a_choice_that_the_file_contradicts_is_named_as_its_control(clerk):
    clerk.upload({"m.csv": table("電源,年月日,開始時刻,実績", ["G1,2024/7/23,14:00,5"])}, time_label="end")
    assert "読み方の設定の「時刻の意味: コマの終了時刻」" in clerk.text and "--" not in clerk.text


def test_picked_columns_are_remembered_and_next_months_file_just_imports(clerk, ledger, files):
    clerk.upload({"7月.csv": LOGGER.encode("cp932")}).press("列を選ぶ").press("この対応で読む")
    assert "契約電源等の列を選ぶか" in clerk.text and not ledger.exists()
    clerk.press("この対応で読む", PICKED).record()
    assert standing(ledger) == {("G1", "2024-07-23", 29): "1500", ("G1", "2024-07-23", 30): "2250"}
    august = ledger.import_files(files({"8月.csv": LOGGER.replace("/7/", "/8/")}))
    assert standing(ledger)["G1", "2024-08-23", 30] == "2250" and "every row unit G1" in str(august.notices[0])
    assert "新しく記録する内容はありません" in clerk.upload({"7月.csv": LOGGER.encode("cp932")}).text


def test_a_wrong_mapping_is_replaced_and_the_same_file_imported_properly(clerk, ledger):
    clerk.upload({"a.csv": LOGGER}).press("列を選ぶ").press("この対応で読む", PICKED | {"fixed-unit": "G2"}).record()
    wrong = str(clerk.page.url)
    assert "どの行も G2" in clerk.open("/mappings").text
    clerk.upload({"a.csv": LOGGER}).press("列を選ぶ").press("この対応で読む", {"fixed-unit": "G1"})
    assert "以前に別の読み方で取り込まれています" in clerk.text
    clerk.record().open(wrong).undo()
    assert standing(ledger) == {("G1", "2024-07-23", 29): "1500", ("G1", "2024-07-23", 30): "2250"}
    assert [each.mapping.fixed for each in ledger.mappings()] == [{"unit": "G1"}]
    clerk.open("/mappings").press("この対応を削除")
    assert ledger.mappings() == [] and "見出しから表の種類を判断できません" in clerk.upload({"a.csv": LOGGER}).text


def test_a_file_that_is_named_after_its_unit_lends_its_mapping_to_no_other_units(clerk):
    clerk.upload({"G1_7月.csv": LOGGER}).press("列を選ぶ").press("この対応で読む", PICKED).record()
    august = LOGGER.replace("/7/", "/8/")
    assert "追加 2 件" in clerk.upload({"G1_8月.csv": august}).text
    assert "見出しから表の種類を判断できません" in clerk.upload({"G2_8月.csv": august}).text


def test_the_sheet_and_the_row_of_headings_can_be_chosen(clerk, ledger):
    sheets = {
        "表紙": [["月報", "7月", "第一発電所"]],
        "値": [["a", "b", "c"], ["計測日", "計測時刻", "送電\n量"], ["2024/7/23", "14:30", 3]],
    }
    clerk.upload({"月報.xlsx": workbook_of(sheets, date(2024, 8, 1))}).press("列を選ぶ")
    clerk.press("表示を更新", {"table": "月報.xlsx[値]"}).press("表示を更新", {"header_row": "2"})
    clerk.press("この対応で読む", PICKED | {"column-meter_kwh": "送電 量", "remember": ""}).record()
    assert standing(ledger) == {("G1", "2024-07-23", 29): "3000"} and ledger.mappings() == []


def test_a_day_across_is_picked_by_its_first_column(clerk, ledger):
    header = "日,設備," + ",".join(f"値{n}" for n in range(1, 49))
    clerk.upload({"w.csv": table(header, ["2024/7/23,第一発電所," + ",".join(str(100 + n) for n in range(1, 49))])})
    clerk.press("列を選ぶ").press("表示を更新", {"kind": "plan"})
    clerk.press("この対応で読む", {"column-date": "日", "column-unit": "設備", "fixed-unit": "G1", "slots_from": "値1"})
    clerk.record()
    assert standing(ledger, "plan") == {("G1", "2024-07-23", n): str(100 + n) for n in range(1, 49)}


def test_a_file_that_was_undone_is_recorded_when_it_is_uploaded_again(clerk, kansai):
    def july():
        return standing(kansai)["GT1", "2024-07-23", 29]

    page = str(clerk.upload(JULY_CORRECTION).record().page.url)
    assert "理由を入力" in clerk.undo(" ").text and july() == "6000"
    clerk.press("取り消す", {"reason": "別の月のファイル"})
    assert july() == "5400" and "取り消しました（理由: 別の月のファイル）" in clerk.open(page).text
    assert "新しく記録する内容はありません" in clerk.upload(JULY_CORRECTION, leave_undone="yes").text
    assert "以前に取り込んで取り消したファイル" in clerk.upload(JULY_CORRECTION).text
    clerk.record()
    assert july() == "6000"
    # Now that it stands again, it is old like any other, and takes back no later correction.
    clerk.upload({"m.csv": JULY_CORRECTION["meter.csv"].replace("6000", "6100")}).record()
    assert "新しく記録する内容はありません" in clerk.upload(JULY_CORRECTION).text


def test_a_preview_says_that_a_change_of_account_will_wait_for_approval(clerk, kansai):
    kansai.require_approval()
    terms, hint = kansai_files()["contract.toml"], Message("approval.will_wait").text("ja")
    assert hint in clerk.upload({"K1.toml": terms.replace("0012345", "7654321", 1)}).text
    assert hint not in clerk.upload({"K1.toml": terms.replace("例示発電", "例示電力")}).text


def test_so_does_that_of_a_withdrawn_amendment_and_of_a_contract_entered_anew(clerk, kansai, files):
    terms, hint = kansai_files()["contract.toml"], Message("approval.will_wait").text("ja")
    other = terms.replace("0012345", "7654321", 1)
    amended = kansai.import_files(files({"a.toml": f"effective_from = 2024-08-01\n{other}"})).position
    renamed = kansai.import_files(
        files({"b.toml": f"effective_from = 2024-09-01\n{other.replace('例示発電', '例示電力')}"})
    )
    second = kansai.import_files(files({"K2.toml": kansai_files("K2", "GT2")["contract.toml"]})).position
    kansai.undo(second, reason="start again")
    kansai.require_approval()
    assert hint in clerk.open(f"/imported/undo?position={amended}").text
    assert hint not in clerk.open(f"/imported/undo?position={renamed.position}").text
    again = kansai_files("K2", "GT2")["contract.toml"] + "# again"
    assert hint in clerk.upload({"K2.toml": again.replace("0012345", "7654321", 1)}).text
    assert hint not in clerk.upload({"K2.toml": again}).text


def test_a_preview_that_no_longer_holds_is_shown_again_and_not_recorded(clerk, kansai, files):
    clerk.upload(JULY_CORRECTION)
    kansai.import_files(files({"m.csv": JULY_CORRECTION["meter.csv"].replace("6000", "5900")}))
    position = kansai.position()
    clerk.record()
    assert kansai.position() == position and "先ほどと異なります" in clerk.text and "5,900 6,000" in clerk.text
    assert clerk.record().page.url.path == "/imported"


def test_an_undo_whose_preview_no_longer_holds_is_shown_again(clerk, kansai, files):
    clerk.open(f"/imported/undo?position={kansai.import_files(files(JULY_CORRECTION)).position}")
    position = kansai.import_files(files({"m.csv": "unit,date,slot,meter_kwh\nGT1,2024-07-23,29,5900\n"})).position
    assert "先ほどと異なります" in clerk.press("取り消す", {"reason": "誤り"}).text and kansai.position() == position
    assert clerk.press("取り消す").page.url.path == "/imported" and standing(kansai)["GT1", "2024-07-23", 30] == "5400"


def test_every_value_of_an_import_is_on_some_page_and_in_its_workbook(clerk):
    clerk.upload({"m.csv": whole_month("G1", "2024-07", lambda day, slot: day.day * 100 + slot)}).record()
    assert "1,488 件中 1～100 件" in clerk.text
    assert "2024-07-03 02:00（5コマ目） 実績電力量（kWh） 305" in clerk.follow("次へ").text
    book = CalamineWorkbook.from_filelike(io.BytesIO(clerk.open("/imported?position=1&download=xlsx").page.content))
    rows = book.get_sheet_by_index(0).to_python()[1:]
    assert [row[6] for row in rows] == [day * 100 + slot for day in range(1, 32) for slot in range(1, 49)]


def test_a_limited_auditor_sees_only_their_part_of_an_import(site, clerk, kansai, files, monkeypatch):
    monkeypatch.setattr("adapters.accounts._COST", (16, 8, 1))
    secret = kansai.import_files(files(kansai_files("SECRET", "HIDDEN")), reason="機密").position
    both = table("unit,date,slot,meter_kwh", ["GT1,2024-07-23,29,7001", "HIDDEN,2024-07-23,29,7002"])
    shared = kansai.import_files(files({"both.csv": both})).position
    site.accounts.add("kansa", "auditor", ["K1"], lambda: PASSWORD)
    clerk.open("/login").press("サインイン", {"name": "kansa", "password": PASSWORD})
    assert "both.csv" in clerk.open("/imports").text and "機密" not in clerk.text
    assert "5,400 7,001" in clerk.open(f"/imported?position={shared}").text
    assert not re.search("HIDDEN|SECRET|7,002|/source|/undo", clerk.page.text)
    assert "HIDDEN" not in clerk.open(f"/api/imported?position={shared}").page.text
    for address in f"/imported?position={secret}", f"/imported/undo?position={shared}", "/mappings":
        assert clerk.open(address).page.status_code == 403
