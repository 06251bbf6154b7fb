"""Tables and contract files in the forms in which people have them."""

import io
import zipfile
from datetime import date, datetime, time, timedelta

import pytest
import xlsxwriter
import xlwt

from adapters.files import limits
from adapters.files.kinds import KINDS
from adapters.files.templates import template_names
from komacho import template
from tests.given import amounts, contract, kansai_files, refusal, said, table

PLAIN = "unit,date,slot,meter_kwh\nG1,2024-07-23,1,1500\nG1,2024-07-23,48,-2500.5\n"
VALUES = [("2024-07-23", 1, "1500"), ("2024-07-23", 48, "-2500.5")]
GAP = "," * 47
STARTS = ",".join(f"{n // 2}:{n % 2 * 30:02}" for n in range(48))
ENDS = ",".join(f"{n // 2:02}:{n % 2 * 30:02}" for n in range(1, 49))


def values(ledger, kind="meter", unit="G1"):
    events = ledger.log(kind=kind, unit=unit, data=True, limit=999).events
    return [(each["date"], each["slot"], each["value"]) for event in events for each in event.data["values"]]


def workbook(*sheets, prepare=None):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        formats = {date: "yyyy/m/d", datetime: "yyyy/m/d h:mm", time: "h:mm", timedelta: "[h]:mm"}
        for rows in sheets:
            sheet = book.add_worksheet()
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    sheet.write(r, c, cell, book.add_format({"num_format": formats.get(type(cell), "General")}))
            if prepare:
                prepare(sheet, book)
    return file.getvalue()


def old_workbook(rows, error_at=None):
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("実績")
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            sheet.write(r, c, cell, xlwt.easyxf(num_format_str="yyyy/m/d" if isinstance(cell, date) else "General"))
    if error_at:
        sheet.row(error_at[0]).set_cell_error(error_at[1], "#DIV/0!")
    book.save(file)
    return file.getvalue()


def zipped(contents):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in contents.items():
            archive.writestr(name, content)
    return file.getvalue()


HEAD, DAY = ["電源", "日付", "コマ", "実績電力量"], date(2024, 7, 23)
ROWS = [HEAD, ["G1", DAY, 1, 1500], ["G1", DAY, 48, -2500.5]]
SAME = {
    "utf-16 with tabs": PLAIN.replace(",", "\t").replace("unit", "電源").encode("utf-16"),
    "utf-16 with no mark": PLAIN.encode("utf-16-le"),
    "cp932 beyond shift_jis": f"電源Ⅱ ① 髙\r\n{PLAIN}".encode("cp932"),
    "semicolons and old line ends": PLAIN.replace(",", ";").replace("\n", "\r"),
    "spaces and quotes": 'Unit , "DATE", Slot, Meter KWh\n G1 , "2024-07-23", 1, "1,500"\nG1,2024-07-23,48,▲2500.5\n',
    "a frame": ",実績,,,\n\n,コマ,日付,ユニット,実績電力量\n,1,2024-07-23,G1,1500\n,,,,\n,コマ,日付,ユニット,実績電力量\n,48,2024-07-23,G1,-2500.5\n,合計,,,-1000.5\n※ 速報値\n",
    "MWh": "unit,date,slot,実績電力量［ＭＷｈ］\nG1,2024-07-23,1,1.5\nG1,2024-07-23,48,-2.5005\n",
    "Wh": "unit,date,slot,meter_wh\nG1,2024-07-23,1,1500000\nG1,2024-07-23,48,-2500500\n",
    "a unit in the title": "単位：千kWh\n電源,日付,コマ,実績電力量\nG1,2024-07-23,1,1.5\nG1,2024-07-23,48,-2.5005\n",
    "a unit in each row": "電源,日付,コマ,実績電力量,単位\nG1,2024-07-23,1,1.5,MWh\nG1,2024-07-23,48,-2500.5,kWh\n",
    "a row of units": "電源,日付,コマ,実績電力量\n,,,[MWh]\nG1,2024-07-23,1,1.5\nG1,2024-07-23,48,-2.5005\n",
    "a unit in a title's brackets": "実績一覧【MWh】\n電源,日付,コマ,実績電力量\nG1,2024-07-23,1,1.5\nG1,2024-07-23,48,-2.5005\n",
    "a title like a header": "契約電源等,G1,開始,2024/7/1,終了,2024/7/31\na\nb\nc\n" + PLAIN,
    "totals of several kinds": PLAIN + "合計,2024-07-23,1,-1000.5\n7月計,,,-1000.5\nG1 集計,,,\n",
    "a comma after each row": PLAIN.replace("00\n", "00,\n").replace(".5\n", ".5,\n"),
    "a comma after the header": PLAIN.replace("kwh", "kwh,"),
    "a note under no heading": workbook([HEAD, [*ROWS[1], "", "再検針"], ROWS[2]]),
    "number and range": "unit,date,時刻コード,時間帯,実績電力量[kWh/30分]\nG1,2024 年 7 月 23 日,1,0:00-0:30,1500\nG1,2024-07-23,48,23:30-24:00,-2500.5\n",
    "start times": "unit,date,開始時刻,meter_kwh\nG1,2024-07-23,0:00,1500\nG1,2024-07-23,23:30,-2500.5\n",
    "end times": "unit,date,終了時刻,meter_kwh\nG1,2024-07-23,0:30,1500\nG1,2024-07-23,24:00,-2500.5\n",
    "both times": "unit,date,start,end,meter_kwh\nG1,2024-07-23,0:00,0:30,1500\nG1,2024-07-23,23:30,0:00,-2500.5\n",
    "bare starts": "unit,date,時刻,meter_kwh\nG1,2024-07-23,0:00,1500\nG1,2024-07-23,23:30,-2500.5\n",
    "bare ends": "unit,date,時刻,meter_kwh\nG1,2024-07-23,0:30,1500\nG1,2024-07-23,24:00,-2500.5\n",
    "utc": "unit,終了日時,meter_kwh\nG1,2024-07-22T15:30Z,1500\nG1,2024-07-23T15:00Z,-2500.5\n",
    "a day to a row by start": f"電源,日付,項目,{STARTS}\nG1,2024-07-23,実績電力量,1500{GAP}-2500.5\n",
    "a day to a row by number": f"unit,date,series,{','.join(map(str, range(1, 49)))}\nG1,2024-07-23,meter_kwh (MWh),1.5{GAP}-2.5005\n",
    "a day to a row ending 0:00": f"電源,日付,項目,{ENDS.replace('24:00', '0:00')}\nG1,2024-07-23,実績電力量,1500{GAP}-2500.5\n",
    "occto with no unit name": f"発電所コード,発電所名,ユニット名,対象日,{ENDS.replace(',', '[kWh],')}[kWh],日量[kWh],更新日時\n9,G1,,2024/07/23,1500{GAP}-2500.5,-1000.5,x\n",
    "a value column": "電源,日付,コマ,項目,値\nG1,2024-07-23,1,実績電力量,1500\nG1,2024-07-23,48,実績電力量,-2500.5\nG1,2024-07-23,1,計画値,7\n",
    "xlsx": workbook([["表紙"]], [[], [""] + ROWS[0], [""] + ROWS[1]], [HEAD, ROWS[2]]),
    "xlsx times": workbook([["電源", "日付", "終了時刻", "実績電力量"], ["G1", DAY, time(0, 29, 59, 998000), 1500], ["G1", DAY, timedelta(days=1), -2500.5]]),
    "xlsx 24:00 shown as 0:00": workbook([["電源", "日付", "終了時刻", "実績電力量"], ["G1", DAY, time(0, 30), 1500], ["G1", DAY, "", -2500.5]], prepare=lambda s, b: s.write(2, 2, 1, b.add_format({"num_format": "h:mm"}))),
    "xlsx float noise": workbook([HEAD, ["G1", DAY, 1, 1500.0000000000002], ROWS[2]]),
    "xlsx merged": workbook([HEAD, ["", DAY, 1, 1500], ["", DAY, 48, -2500.5]], prepare=lambda s, b: s.merge_range(1, 0, 2, 0, "G1")),
    "xls": old_workbook(ROWS),
    "zip": zipped({"実績/a.xlsx": workbook(ROWS[:2]), "../b.csv": PLAIN, "__MACOSX/._a.csv": b"\0", "memo.pdf": b"%PDF"}),
}  # fmt: skip


@pytest.mark.parametrize("form", SAME)
def test_a_file_that_says_the_same_gives_the_same_ledger(form, ledger, files):
    result = ledger.import_files(files({"x.dat": SAME[form]}) / "x.dat")
    assert sorted(values(ledger)) == VALUES
    assert "total" not in said(result.notices)


FAULTS = {
    "a row cut short": (PLAIN + "G1,2024-07-2", "row 4: The row is cut short"),
    "a short and a long row": (PLAIN + "G1,2024-07-24,1\nG1,2024-07-24,2,5,400\n", "row 5: The row has 5 cells"),
    "an open quote": (PLAIN + 'G1,2024-07-24,1,"5,4', "quotation mark in row 4"),
    "an empty value": (PLAIN + "G1,2024-07-24,1,\n", "row 4, column meter_kwh: meter_kwh is empty"),
    "an empty unit": (PLAIN + ",2024-07-24,1,5\n", "row 4, column unit"),
    "two values": (PLAIN + "G1,2024/7/23,1,1501\n", "row 4: G1 2024-07-23 00:00 (#1) is 1501 here, but 1500 in x.dat, row 2"),
    "too many decimals": (PLAIN + "G1,2024-07-24,1,0.0000001\n", "more than 6 decimals"),
    "too large": (PLAIN + "G1,2024-07-24,1,99999999999999999999\n", "beyond the limit"),
    "an impossible date": (PLAIN + "G1,2023-02-29,1,5\n", 'row 4, column date: There is no such date as "2023-02-29"'),
    "an error in a csv": (PLAIN + "#N/A,2024-07-24,1,5\n", "holds the error #N/A"),
    "an error cell": (workbook([*ROWS, ["G1", DAY, 2]], prepare=lambda s, b: s.write_formula(3, 3, "=1/0", None, "#DIV/0!")), "row 4, column 実績電力量: The cell holds the error #DIV/0!"),
    "an error cell in a day's row": (workbook([["電源", "日付", "項目", *range(1, 49)], ["G1", DAY, "実績電力量", 5]], prepare=lambda s, b: s.write_formula(1, 9, "=NA()", None, "#N/A")), "row 2, column 7"),
    "an error cell in xls": (old_workbook([*ROWS, ["G1", DAY, 2]], (3, 3)), "#DIV/0!"),
    "a rounded site in xlsx": (workbook([[*HEAD, "供給地点特定番号"], [*ROWS[1], 7.123456789012345e21]]), "cannot be repaired"),
    "a bare time": ("unit,date,時刻,meter_kwh\nG1,2024-07-23,14:30,5\n", "--time-label"),
    "bare times that close on 0:00": ("unit,date,時刻,meter_kwh\nG1,2024-07-23,23:00,5\nG1,2024-07-24,0:00,5\n", "--time-label"),
    "bare ends, newest first": ("unit,日時,meter_kwh\nG1,2024-07-24 0:00,5\nG1,2024-07-23 23:30,5\n", "--time-label"),
    "bare times over midnight": ("unit,日時,meter_kwh\nG1,2024-07-23 23:30,5\nG1,2024-07-24 0:00,5\nG1,2024-07-24 0:30,5\n", "--time-label"),
    "a unit in a footnote": ("電源,日付,コマ,実績電力量\nG1,2024-07-23,1,1.5\n※単位：MWh\n", "row 3: The unit of"),
    "a title about something else": ("年間発電量(MWh),12000\n電源,日付,コマ,実績電力量\nG1,2024-07-23,1,1.5\n", "The unit of"),
    "a comma that pushes a value along": ("unit,date,slot,meter_kwh,memo\nG1,2024-07-23,1,7,\nG1,2024-07-23,2,5,400,\nG1,2024-07-23,3,7,\n", "row 3: The row has 6"),
    "a comma that spills under no heading": ("unit,date,slot,meter_kwh,\nG1,2024-07-23,2,5,400\n", "under no heading"),
    "V3 under MW": ("unit,price,registered_at,出力帯下限(MW),yen\nG1,V3,2024-07-01 10:00,8,100000\n", "table of its own"),
    "a merged number": (workbook([HEAD, ["G1", DAY, 1], ["G1", DAY, 2]], prepare=lambda s, b: s.merge_range(1, 3, 2, 3, 5)), "row 3, column 実績電力量: The cell is merged"),
    "a misspelt sheet": (workbook(ROWS, [[*HEAD[:3], "実績電力"], ROWS[1]]), "[Sheet2]: Row 1 looks like a header"),
    "a faulty row with 小計 in a note": ("備考,dispatch_id,unit,ordered_at,start,end,mode\n小計,D1,G1,2024-07-23 10:00,2024-07-23 14:00,,normal\n", "end is empty"),
    "slot and time apart": ("unit,date,slot,開始時刻,meter_kwh\nG1,2024-07-23,29,14:30,5\n", "different slots"),
    "kW for kWh": (PLAIN.replace("meter_kwh", "実績電力量(kW)"), '"kW" is not understood'),
    "a time zone in a heading": ("unit,開始日時(UTC),meter_kwh\nG1,2024-07-23 05:00,5\n", '"UTC" is not understood'),
    "two units": ("単位：MWh\n" + PLAIN.replace("meter_kwh", "実績電力量(kWh)"), "unit of"),
    "a column twice": (PLAIN.replace("unit", "unit,電源").replace("G1,", "G1,G1,"), "all mean unit"),
    "a misspelt column": ("unit,date,slot,plan_kwh,submited_at\nG1,2024-07-23,1,5,2024-07-22 10:00\n", "close to submitted_at"),
    "a missing column": ("unit,day,slot,meter_kwh\nG1,2024-07-23,1,5\n", "lacks date"),
    "47 slots": (f"電源,日付,項目,{STARTS[5:]}\n", "lacks"),
    "an unknown header": ("a,b\n1,2\n", "No known header"),
    "nothing": ("", "nothing in it"),
    "two encodings": (PLAIN.encode() + "一号機,2024-07-24,1,5\n".encode() + "二号機,2024-07-24,1,5\n".encode("cp932"), "mixes the two"),
    "euc-jp": ((PLAIN + "一号機,2024-07-24,1,5\n").encode("euc_jp"), "--encoding"),
    "a zip in a zip": (zipped({"a.zip": zipped({"b.csv": PLAIN})}), "zip within a zip"),
    "a pdf": (b"%PDF-1.7", "Save it as CSV"),
}  # fmt: skip


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_refused_with_its_file_place_and_remedy(fault, ledger, files):
    content, told = FAULTS[fault]
    text = refusal(ledger.import_files, files({"x.dat": content}) / "x.dat")
    assert told in text and text.startswith("x.dat")
    assert not ledger.exists() or ledger.position() == 0


def test_an_option_says_what_a_bare_time_and_an_encoding_are(ledger, files):
    content = "電源,日付,時刻,実績電力量\nG1,2024-07-23,14:30,5\n".encode("euc_jp")
    ledger.import_files(files({"x.csv": content}), time_label="end", encoding="euc-jp")
    assert values(ledger) == [("2024-07-23", 29, "5")]


def test_all_faults_are_told_at_once_and_thousands_are_grouped(ledger, files):
    few = refusal(
        ledger.import_files,
        files({"a.csv": PLAIN + "G1,x,99,y\n", "b.csv": FAULTS["two values"][0], "c.toml": "id = 1"}),
    )
    assert all(part in few for part in ("column date", "column slot", "column meter_kwh", "b.csv, row 4", "c.toml"))
    many = refusal(
        ledger.import_files,
        files({"a.csv": table("unit,date,slot,meter_kwh", (f"G1,2024-07-23,1,x{n}" for n in range(5000)))}),
    )
    assert "5,000 like these in all, in rows 2-5001" in many and many.count("\n") < 10


def test_a_total_that_differs_and_an_unknown_column_are_noticed(ledger, files):
    given = {
        "a.csv": f"電源,日付,項目,{STARTS},合計,担当\nG1,2024-07-23,実績電力量,15{GAP}25,41,x\n",
        "b.csv": PLAIN.replace("G1", "G2") + "G2,2024-07-23,日計,-1000\n",
    }
    text = said(
        ledger.import_files(files(given | {"c.csv": "unit;date;slot;meter_kwh\nG3;2024-07-23;1;45.678\n"})).notices
    )
    assert "45.678 are read with a decimal point" in text
    assert (
        "total is 41, but its values add up to 40" in text
        and "b.csv, row 4: The total is -1,000" in text
        and "担当" in text
    )


def test_published_imbalance_prices_give_the_shortage_price(ledger, files):
    rows = [
        '"H","インバランス料金単価"',
        '"T","日付","時間帯コマ","時間帯_自","時間帯_至","関西","変更S","関西","変更S"',
        '"D","20260301","48","23:30","24:00","8.91","0","9.17","0"',
    ]
    ledger.import_files(files({"x.csv": table(rows[0], rows[1:]).encode("cp932")}))
    assert values(ledger, "imbalance", None) == [("2026-03-01", 48, "9.17")]


def test_a_mapping_describes_a_layout_that_is_not_known(ledger, files):
    mapping = 'layout = "logger"\nkind = "meter"\nmeasure = "kW"\ntime_label = "end"\n[columns]\ntime = "Stamp"\nmeter_kwh = "P (avg)"\n[fixed]\nunit = "G1"\n'
    content = "Stamp,P (avg),Temp\n2024/7/23 0:30,3000,21\n2024/7/24 0:00,-5001,22\n"
    result = ledger.import_files(files({"map.toml": mapping, "x.csv": content}))
    assert values(ledger) == VALUES and result.files[1].layout == "logger"
    assert "Did you mean meter_kwh" in refusal(
        ledger.import_files, files({"map.toml": mapping.replace("meter_kwh", "meter_kw")})
    )


def test_a_unit_may_be_named_by_its_point_number_or_its_plant(ledger, files):
    given = kansai_files()
    given["contract.toml"] += 'aliases = ["例示発電所 1号機"]\n'
    given["meter.csv"] = given["meter.csv"].replace("GT1", "0600000000000000000017")
    given["dispatches.csv"] = given["dispatches.csv"].replace(",GT1,", ",例示発電所　１号機,")
    ledger.import_files(files(given | {"aliases.csv": "別名,電源\n0600000000000000000017,GT1\n"}))
    assert amounts(ledger, "K1", "2024-07")["energy"] == 12 * 4400 * 2135 // 100


def test_a_contracts_units_can_come_from_a_table(ledger, files):
    units = "契約電源等,契約電力(MW),年間料金(千円),損失率(%),供給地点特定番号\nAG1,10,36000,4.7,0100000000000000000001\nAG1,,,,0100000000000000000002\n"
    terms = contract("H", "hokkaido-dengen1p-2020", "", 'units_from = "units.csv"')
    ledger.import_files(files({"H.toml": terms, "units.csv": units.encode("cp932")}))
    (unit,) = ledger.log(kind="terms", data=True).events[0].data["terms"]["units"]
    assert (unit["contract_kw"], unit["annual_fee"], unit["loss_rate"], len(unit["sites"])) == (
        10_000,
        36_000_000,
        "0.047",
        2,
    )
    assert "not part of this import" in refusal(
        ledger.import_files, files({"H.toml": terms.replace("units.csv", "../in1/units.csv")})
    )


@pytest.mark.parametrize("encoding", ["cp932", "utf-8-sig", "utf-16"])
def test_a_contract_file_may_be_typed_as_a_table_is_and_its_names_are_kept(encoding, ledger, files):
    plain = kansai_files(provider="㈱髙島電源Ⅱ")["contract.toml"]
    typed = (
        plain.replace("annual_fee = 36000005", "年間料金　＝　３６，０００，００５円 # 税抜")
        .replace("0.0105", '"1.05%"')
        .replace('"K1"', '"Ｋ１"　# 番号')
        .replace("2024", "令和6年度")
    )
    ledger.import_files(files({"K.toml": typed.replace("\n", "\r\n").encode(encoding)}))
    assert ledger.import_files(files({"K.toml": plain})).recorded == 0
    assert ledger.status().contracts[0].parties["provider"] == "㈱髙島電源Ⅱ"


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        ("annual_fee", "anual_fee", "row 32: The key units[1].anual_fee is unknown. Did you mean annual_fee?"),
        ("10000", "10000.5", "whole number"),
        ("0.013", "1.3", "Write a share"),
        ("0.013", "nan", "not a number"),
        ("kansai-dengen1p-2021", "kansai", "kansai-dengen1p-2021"),
        ("[[units]]", "[units]", "must be a list"),
        ("[provider]", '[readings]\npenalty_cap = "never"\n[provider]', "per_unit, per_contract"),
        ('"K1"', '"K1', "not valid TOML"),
    ],
)
def test_a_fault_in_a_contract_file_is_refused(old, new, told, ledger, files):
    assert told in refusal(ledger.import_files, files({"K.toml": kansai_files()["contract.toml"].replace(old, new)}))


@pytest.mark.parametrize("lang", ["en", "ja"])
def test_every_template_imports_as_what_it_is(lang, ledger, files):
    for name in (each for each in template_names() if each not in ("accounts", "billed")):
        suffix = "csv" if name in KINDS else "toml"
        result = ledger.import_files(files({f"x.{suffix}": template(name, lang)}), dry_run=True)
        assert "unknown" not in said(result.notices) and result.files[0].kinds in ((name,), ("terms",), ())


@pytest.mark.parametrize(
    ("limit", "size", "content"),
    [
        ("FILE_BYTES", 20, PLAIN),
        ("ROWS", 1, PLAIN),
        ("SHEETS", 1, workbook(ROWS, ROWS)),
        ("UNPACKED_BYTES", 2**20, zipped({"a.csv": b"0" * 2**21})),
        ("SHEET_CELLS", limits.SHEET_CELLS, workbook(ROWS, prepare=lambda sheet, _: sheet.write(1_000_000, 16_000, 1))),
        ("LINE_CHARACTERS", limits.LINE_CHARACTERS, PLAIN + "x" * 6_000_000),
    ],
    ids=lambda value: value if isinstance(value, str) and value.isupper() else "",
)
def test_past_a_limit_the_refusal_names_it(limit, size, content, ledger, files, monkeypatch):
    monkeypatch.setattr(limits, limit, size)
    assert f"Past the limit of {size:,}" in refusal(ledger.import_files, files({"x.csv": content}))


def test_a_file_of_several_chunks_keeps_its_row_numbers(ledger, files, monkeypatch):
    monkeypatch.setattr("adapters.files.delimited._CHUNK", 90)
    rows = [f"G1,2024-07-23,{slot},{slot}," + '"a\nb"' * (slot % 7 == 0) for slot in range(1, 49)]
    ledger.import_files(files({"x.csv": table("unit,date,slot,meter_kwh,memo", rows)}))
    assert [(each["slot"] + 1, each["value"]) for each in ledger.log(data=True).events[0].data["values"]] == [
        (n + 1, str(n)) for n in range(1, 49)
    ]
    assert [each["row"] for each in ledger.log(data=True).events[0].data["values"]] == list(range(2, 50))


@pytest.mark.parametrize(
    ("line", "why"),
    [("fiscal_year = 1e99999999999999999999999", "exponent"), (f"a = {' ' * 200_000}@ '", "form")],
    ids=["exponent", "spaces"],
)
def test_a_toml_file_with_an_absurd_line_is_refused(ledger, files, line, why):
    assert why in refusal(ledger.import_files, files({"c.toml": f'id = "K"\n{line}\n'}))
