"""Tables that could be taken for something else: lookalikes, tax, intervals, and statements that disagree."""

import re
from zipfile import ZipFile

import pytest

from adapters.accounts import Accounts
from adapters.files.billed import read_billed
from domain.forms import FORMS
from komacho import Refusal
from komacho.web.site import Site
from tests.adapters.test_files import ENDS, GAP, STARTS, values, workbook
from tests.given import CASES, amounts, refusal, said
from tests.komacho.test_web import client_of, token

DAY = "2024-07-23"
SITE = "T,日付,時間帯コマ,関西,変更S,関西,変更S\nD,20240723,1,8,0,9,0\n"
H = "H,,,余剰インバランス料金単価(円/kWh),,不足インバランス料金単価(円/kWh),\n"
PRICE = f"エリア,年月日,コマ,インバランス単価\n関西,{DAY},1,9\n"
SPOT = f"受渡日,時刻コード,エリアプライス関西(円/kWh)\n{DAY},1,9\n"
OCCTO = f"発電所名,ユニット名,対象日,{ENDS}\nG1,,{DAY},5{GAP}6\n"
COST = "費用番号,契約,対象月,料金種別,支払者,金額\nX1,B1,2023-10,market,operator,50000\n"
HOLIDAYS = "祝日\n" + "".join(
    f"2030/{day}\n" for day in ("1/1", "2/11", "4/29", "5/3", "5/4", "5/5", "8/11", "11/3", "11/23")
)
HOURS = ",".join(map(str, range(1, 25)))


def meter(heading, *cells, value="実績電力量", day=DAY):
    return f"電源,日付,{heading},{value}\n" + "".join(f"G1,{day},{each}\n" for each in cells)


def mapped(table, top="", columns='meter_kwh = "実績電力量"', kind="meter"):
    return {"x.csv": table, "m.toml": f'layout = "own"\nkind = "{kind}"\n{top}\n[columns]\n{columns}\n'}


def taxed(cell):
    return PRICE.replace("単価", "単価,tax").replace(",9", f",9,{cell}")


def folder(files, given):
    return files(given if isinstance(given, dict) else {"x.csv": given})


def marks(ledger):
    return {each.get("mark") for event in ledger.log(data=True).events for each in event.data["values"]}


HOURLY = meter("開始時刻", "0:00,10", "1:00,5")
QUARTERS = meter("開始時刻", "0:00,1", "0:15,2", "0:30,3")
HALVED = {1: "5", 2: "5", 3: "2.5", 4: "2.5"}
TWO_DAYS = meter("コマ", *(f"{n},2" for n in range(1, 25))) + "".join(f"G1,2024-07-24,{n},2\n" for n in range(1, 25))
READ = {
    "hours": (HOURLY, {"interval": 60}, HALVED),
    "hours by their ends": (meter("終了時刻", "1:00,10", "2:00,5"), {"interval": 60}, HALVED),
    "hours as ranges": (meter("時間帯", "0:00-1:00,10", "1時台,5"), {"interval": 60}, HALVED),
    "hours from 0": (meter("時", "0,10", "1,5"), {"interval": 60}, HALVED),
    "hours up to 24": (meter("時", "1,10", "24,4"), {"interval": 60}, {1: "5", 2: "5", 47: "2", 48: "2"}),
    "hours by a mapping": (mapped(meter("コマ", "1,10", "2,5"), "interval = 60"), {}, HALVED),
    "hourly kW": (mapped(HOURLY, 'interval = 60\nmeasure = "kW"'), {}, HALVED),
    "quarter-hourly kW": (mapped(meter("開始時刻", "0:00,10", "0:15,30"), 'interval = 15\nmeasure = "kW"'), {}, {1: "10"}),
    "minutes": (meter("開始時刻", *(f"0:{n:02},1" for n in range(30))), {"interval": 1}, {1: "30"}),
    "an incomplete half hour": (QUARTERS, {"interval": 15, "skip_empty": True}, {1: "3"}),
    "whole hours said to be slots": (HOURLY, {"interval": 30}, {1: "10", 3: "5"}),
    "whole hours with their slots": (meter("コマ,開始時刻", "1,0:00,10", "3,1:00,5"), {}, {1: "10", 3: "5"}),
    "whole hours as ranges": (meter("時間帯", "0:00-0:30,10", "1:00-1:30,5"), {}, {1: "10", 3: "5"}),
    "a morning": (meter("コマ", *(f"{n},2" for n in range(1, 25))), {}, dict.fromkeys(range(1, 25), "2")),
    "slots beside hours": ({"a.csv": HOURLY, "b.csv": meter("コマ", "9,7")}, {"interval": 60}, HALVED | {9: "7"}),
    "an empty slot": (meter("コマ", "47,5", "48,"), {"skip_empty": True}, {47: "5"}),
    "our own label": (f"unit,slot,meter_kwh\nG1,{DAY} 15:00 (#31),5\n", {}, {31: "5"}),
    "a date with its start": (meter("コマ", "31,5", day=f"{DAY} 15:00"), {}, {31: "5"}),
    "dates with their ends": (f"unit,date,slot,meter_kwh\nG1,{DAY} 23:30,47,5\nG1,2024-07-24 0:00,48,6\n", {}, {47: "5", 48: "6"}),
    "a time only in the date": (f"unit,date,meter_kwh\nG1,{DAY} 0:00,5\nG1,{DAY} 0:30,6\n", {}, {1: "5", 2: "6"}),
    "dates across": ("電源,項目,コマ,2024/7/23(火),2024/7/24,合計\nG1,実績,3,5,,5\nG1,実績,合計,5,,5\n", {}, {3: "5"}),
    "an unused time": (mapped(meter("枠,開始時刻(UTC)", "3,x,5"), columns='slot = "枠"'), {}, {3: "5"}),
}  # fmt: skip


@pytest.mark.parametrize("name", READ)
def test_the_slots_get_their_right_values(name, ledger, files):
    given, options, expected = READ[name]
    ledger.import_files(folder(files, given), **options)
    assert sorted(values(ledger)) == [(DAY, slot, kwh) for slot, kwh in expected.items()]


REFUSED = {
    "the basis of imbalance prices": ("H,,,インバランス量(kWh),,需給ひっ迫時補正インバランス料金単価,\n" + SITE, {}, "only looks like"),
    "surplus prices alone": ("H,,,余剰インバランス料金単価,,,\n" + SITE, {}, "only looks like"),
    "no H row": (SITE, {}, "H row"),
    "a second download below": (H + SITE + "H,,,インバランス量,,,\n" + SITE.replace(",1,8", ",2,8"), {}, "row 4"),
    "a forecast of spot prices": ("価格予測\n" + SPOT, {}, "only looks like"),
    "a change in spot prices": (SPOT.replace("関西", "関西前日比"), {}, "x.csv"),
    "a price for each kW": (SPOT.replace("kWh", "kW"), {}, "not understood"),
    "plans in OCCTO's frame": ("発電計画\n" + OCCTO, {}, "only looks like"),
    "OCCTO's frame with a kind": (OCCTO.replace("発電所名", "種別,発電所名").replace("G1", "計画,G1"), {}, "種別"),
    "a firm's holidays": (HOLIDAYS + "2030/12/30\n", {}, "12/30"),
    "holidays cut short": (HOLIDAYS.replace("11/23", "10/14"), {}, "11/23"),
    "costs with tax": ("費用（税込）\n" + COST, {}, "must be without"),
    "costs with tax in a note": (COST + "※ 金額は消費税等を含みます\n", {}, "row 3: yen must be without"),
    "costs with tax in a column": (COST.replace("金額", "金額,税区分").replace("0\n", "0,税込\n"), {}, "must be without"),
    "costs with tax in a mapped heading": (mapped(COST.replace("金額", "税込額"), columns='yen = "税込額"', kind="cost"), {}, "must be without"),
    "costs with tax in a mapping": (mapped(COST, 'tax = "included"', 'yen = "金額"', "cost"), {}, "must be without"),
    "spot with tax": ("Prices incl. tax\n" + SPOT, {}, "must be without"),
    "a payment without tax": ("payment_id,number,paid_on,金額(税抜)\nP1,N,2024-05-31,1\n", {}, "whole sum"),
    "tax in a late note": (PRICE + "※税抜\n", {}, '"※税抜", and the rule'),
    "title and option on tax": ("単価（税抜）\n" + PRICE, {"imbalance_tax": "included"}, '"単価（税抜）", and --imbalance-tax included'),
    "title and column on tax": ("単価（税抜）\n" + taxed("税込"), {}, "in the tax column"),
    "hours": (HOURLY, {}, "--interval 60"),
    "hours under a title of half hours": ("30分値\n" + HOURLY, {}, "--interval 60"),
    "hours by a title": ("1時間値\n" + meter("コマ", "1,5"), {}, "--interval 60"),
    "hours by a note": (meter("コマ", "1,5") + "※1時間値\n", {}, "disagree"),
    "hours numbered as slots": (TWO_DAYS, {}, "--interval 60"),
    "hours numbered, for many units": (TWO_DAYS.replace("量\n", "量\n" + "".join(f"U{n},{DAY},1,1\n" for n in range(120))), {}, "--interval 60"),
    "hours beside slot numbers": (meter("コマ,時刻", "1,0:00,5", "2,1:00,5", "3,2:00,5"), {}, "--interval 60"),
    "24 columns": (f"電源,日付,項目,{HOURS}\nG1,{DAY},実績,{HOURS}\n", {}, "--interval 60"),
    "one hourly unit": (meter("開始時刻", "0:30,1") + "".join(f"G2,{DAY},{n}:00,1\n" for n in range(24)), {}, "G2 has only hourly"),
    "every two hours": (meter("開始時刻", *(f"{n}:00,1" for n in range(0, 24, 2))), {"interval": 60}, "disagree"),
    "quarters": (QUARTERS, {}, "--interval 15"),
    "an incomplete half hour": (QUARTERS, {"interval": 15}, "row 4: This half hour"),
    "a quarter twice": (meter("開始時刻", "0:00,1", "0:15,2", "0:15,3"), {"interval": 15}, "another value"),
    "prices that vary": (f"area,date,start,spot_yen\nkansai,{DAY},0:00,1\nkansai,{DAY},0:15,2\n", {"interval": 15}, "not summed"),
    "slots said to be quarters": (meter("コマ", "1,5", "2,5"), {"interval": 15}, "(30 minutes), and --interval 15"),
    "mapping and option on interval": (mapped(HOURLY, "interval = 60"), {"interval": 30}, "interval = 60, and --interval 30"),
    "an interval that fits no slot": (HOURLY, {"interval": 20}, "20"),
    "heading and option on times": (meter("開始時刻", "1:30,5"), {"time_label": "end"}, '"開始時刻", and --time-label end'),
    "mapping and option on times": (mapped(meter("時刻", "1:30,5"), 'time_label = "start"'), {"time_label": "end"}, "disagree"),
    "mapping and columns on times": (mapped(f"電源,日付,{STARTS}\nG1,{DAY},5{GAP}6\n", 'time_label = "end"', 'unit = "電源"'), {}, "disagree"),
    "mapping and heading on units": (mapped(meter("コマ", "1,5", value="実績電力量(MWh)"), 'measure = "kWh"'), {}, "measure = kWh, and the heading"),
    "mapping and title on units": (mapped("単位：MWh\n" + meter("コマ", "1,5"), 'measure = "kW"'), {}, "disagree"),
    "mapping and cell on the unit": (mapped(meter("コマ", "1,5"), 'fixed = { unit = "G2" }'), {}, '"G1", and the mapping'),
    "a slot and a bare time": (meter("コマ,時刻", "29,9:00,5"), {}, "different slots"),
    "a slot and its date's time": (meter("コマ", "3,5", day=f"{DAY} 15:00"), {}, "different slots"),
    "a label against itself": (f"unit,slot,meter_kwh\nG1,{DAY} 15:00 (#30),5\n", {}, "not the start"),
    "an impossible date across": ("電源,項目,コマ,2024/6/30,2024/6/31\nG1,実績,3,5,6\n", {}, "no such date"),
    "an empty slot": (meter("コマ", "48,"), {}, "--skip-empty"),
}  # fmt: skip


@pytest.mark.parametrize("name", REFUSED)
def test_what_could_be_misread_is_refused(name, ledger, files):
    given, options, told = REFUSED[name]
    assert told in refusal(ledger.import_files, folder(files, given), **options)
    assert not ledger.exists() or ledger.position() == 0


TAXES = {
    "nothing stated": (PRICE, {}, None),
    "the site": (H + SITE, {}, "without_tax"),
    "the site, shortage first": ("H,,,不足インバランス料金単価,,余剰インバランス料金単価,\n" + SITE.replace("8,0,9", "9,0,8"), {}, "without_tax"),
    "the site, overridden": (H + SITE, {"imbalance_tax": "included"}, None),
    "an option": (PRICE, {"imbalance_tax": "excluded"}, "without_tax"),
    "a title": ("消費税等相当額を含みません\n" + PRICE, {}, "without_tax"),
    "a heading": (PRICE.replace("単価", "単価(円/kWh 税別)"), {}, "without_tax"),
    "a column": (taxed("税抜"), {}, "without_tax"),
    "an item": (f"エリア,年月日,コマ,項目,値\n関西,{DAY},1,インバランス単価(税抜),9\n", {}, "without_tax"),
    "a mapping": (mapped(PRICE, 'tax = "excluded"', 'area = "エリア"', "imbalance"), {}, "without_tax"),
}  # fmt: skip


@pytest.mark.parametrize("name", TAXES)
def test_an_imbalance_price_is_recorded_with_its_tax_status(name, ledger, files):
    given, options, mark = TAXES[name]
    result = ledger.import_files(folder(files, given), **options)
    assert (values(ledger, "imbalance", None), marks(ledger)) == ([(DAY, 1, "9")], {mark})
    assert f"taken as {'without' if mark else 'with'} consumption tax" in said(result.notices)


def test_another_tax_status_is_a_correction_that_undo_takes_back(ledger):
    facts = CASES / "real-imbalance" / "facts"
    ledger.import_files(facts)
    result = ledger.import_files(facts, imbalance_tax="included")
    assert (result.corrections[0].old, result.corrections[0].new) == ("22 (without_tax)", "22")
    assert abs(amounts(ledger, "K1", "2022-07")["energy"]) == 40_000
    assert ledger.import_files(facts).recorded == 0
    assert ledger.what_if("K1", "2022-07", facts, imbalance_tax="excluded").difference == -4400
    ledger.undo(result.position, reason="a slip")
    assert abs(amounts(ledger, "K1", "2022-07")["energy"]) == 44_000


def test_halved_energy_is_estimated_and_an_hours_price_is_not_halved(ledger, files):
    prices = f"area,date,start,spot_yen\nkansai,{DAY},0:00,9\nkansai,{DAY},1:00,7\n"
    ledger.import_files(files({"x.csv": prices}), interval=60)
    assert [price for *_, price in values(ledger, "spot", None)] == ["9", "9", "7", "7"] and marks(ledger) == {None}
    ledger.import_files(files({"x.csv": HOURLY}), interval=60)
    assert marks(ledger) == {None, "estimated"}


def test_a_file_is_new_only_under_an_option_that_changes_its_reading(ledger, files):
    given = files({"a.csv": HOURLY, "b.csv": meter("コマ", "9,7")})
    ledger.import_files(given, interval=30)
    ledger.import_files(files({"c.csv": meter("コマ", "9,8")}))
    result = ledger.import_files(given, interval=60, skip_empty=True, imbalance_tax="excluded")
    assert {each.file[-5:] for each in result.corrections} == {"a.csv"}


def test_a_sheets_name_may_state_the_tax(ledger, files):
    rows = [line.split(",") for line in PRICE.split()]
    ledger.import_files(files({"x.xlsx": workbook(rows, prepare=lambda sheet, _: setattr(sheet, "name", "税抜"))}))
    assert marks(ledger) == {"without_tax"}


def test_a_billed_table_may_quote_our_words_and_labels_but_not_include_tax(files):
    form, text = (
        FORMS["chugoku-dengen2-2023"],
        f"month,charge,payer,yen,unit,slot\n2024-07,start-ups,乙,5,G1,{DAY} 15:00 (#31)\n",
    )
    (row,) = read_billed(files({"x.csv": text}) / "x.csv", form)
    assert (row.charge, str(row.day), row.slot) == ("start_up", DAY, 31)
    with pytest.raises(Refusal, match="must be without"):
        read_billed(files({"x.csv": "請求一覧（税込）\n" + text}) / "x.csv", form)


def test_our_own_tables_of_slots_are_read_back(ledger, files, tmp_path):
    ledger.import_files(CASES / "real-imbalance" / "facts")
    ledger.import_files(files({"x.csv": "area,date,slot,imbalance_yen\nkansai,2022-07-20,29,20\n"}))
    ledger.export("K1", "2022-07", tmp_path / "b.zip", key_file=tmp_path / "key")
    ZipFile(tmp_path / "b.zip").extractall(tmp_path / "b")
    for name in "slots.csv", "figures.xlsx":
        (path,) = (tmp_path / "b").rglob(name)
        assert ledger.import_files(path).recorded == 0
        assert ledger.reconcile("K1", path).agrees


def test_the_import_page_and_the_api_take_the_options(ledger, tmp_path):
    with Site(ledger, Accounts(tmp_path / "none.json")) as site:
        client, given = client_of(site), {"files": ("x.csv", HOURLY + f"G1,{DAY},2:00,\n")}
        options = {"interval": "60", "skip_empty": "true", "imbalance_tax": "excluded"}
        assert client.post("/api/import", files=given, data=options | {"dry_run": "true"}).json()["would_record"] == 1
        page = client.post("/import", files=given, data=options | {"csrf": token(client, "/import")})
        client.post("/import/confirm", data=dict(re.findall('type="hidden" name="(.+?)" value="(.*?)"', page.text)))
    assert values(ledger) == [(DAY, slot, kwh) for slot, kwh in HALVED.items()]
