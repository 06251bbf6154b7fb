"""What a clerk cannot see in a workbook, stray cells far from its table, and the limits of an import."""

import io
import re
import subprocess
import sys
import zipfile

import pytest
import xlwt

from adapters.bank.statements import read_statements
from adapters.files import limits, workbook
from adapters.files.faults import Faults
from tests.adapters.test_files import DAY, HEAD, PLAIN, ROWS, VALUES, values, zipped
from tests.adapters.test_files import workbook as xlsx
from tests.given import ROOT, refusal, said, table

TEXT_ROWS = [HEAD, ["G1", "2024-07-23", 1, 1500], ["G1", "2024-07-23", 48, -2500.5]]
DRAFT = [HEAD, ["G1", "2024-07-23", 2, 9]]


def xls(*sheets, prepare):
    book, file = xlwt.Workbook(), io.BytesIO()
    for number, rows in enumerate(sheets, 1):
        sheet = book.add_sheet(f"Sheet{number}")
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                sheet.write(r, c, cell)
        prepare(sheet)
    book.save(file)
    return file.getvalue()


def second_hidden(form, level, *sheets):
    if form == "xls":
        return xls(*sheets, prepare=lambda sheet: setattr(sheet, "visibility", level * (sheet.name == "Sheet2")))
    return xlsx(*sheets, prepare=lambda s, _: s.name == "Sheet2" and (s.hide() if level == 1 else s.very_hidden()))


def rewritten(content, change):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return zipped(
            {n: change(archive.read(n)) if "worksheets/" in n else archive.read(n) for n in archive.namelist()}
        )


@pytest.mark.parametrize("is_zipped", [False, True])
@pytest.mark.parametrize("level", [1, 2])
@pytest.mark.parametrize("form", ["xlsx", "xls"])
def test_a_hidden_sheet_is_left_out_with_a_notice(form, level, is_zipped, ledger, files):
    contents = {f"a.{form}": second_hidden(form, level, TEXT_ROWS, DRAFT)}
    result = ledger.import_files(files({"a.zip": zipped(contents)} if is_zipped else contents))
    assert values(ledger) == VALUES and f"a.{form}[Sheet2]: The sheet is hidden" in said(result.notices)


@pytest.mark.parametrize("cover", [[], [["表紙"]]])
@pytest.mark.parametrize("form", ["xlsx", "xls"])
def test_a_workbook_whose_only_table_is_hidden_is_refused(form, cover, ledger, files):
    folder = files({f"a.{form}": second_hidden(form, 1, cover, DRAFT)})
    assert "hidden sheets are not read: Sheet2" in refusal(ledger.import_files, folder)


def test_a_banks_hidden_sheet_is_not_read_either(ledger, files):
    lines = [["日付", "摘要", "入金"], ["2024/6/28", "振込", 5]]
    assert "hidden sheets are not read" in refusal(ledger.bank, files({"a.xlsx": second_hidden("xlsx", 1, [], lines)}))


def test_a_banks_sheets_after_its_first_statement_are_noticed(ledger, files):
    lines = [["日付", "摘要", "入金"], ["2024/6/28", "振込", 5]]
    read_statements([files({"a.xlsx": second_hidden("xlsx", 1, lines, lines, lines)})], DAY, notices := Faults())
    assert re.search(r"Sheet2\]: The sheet is hidden.*\n.*Sheet3\]: Passed over", said(notices.messages()))


def hide_in_xlsx(sheet, _):
    sheet.autofilter("A1:D3")
    for row in 2, 9:
        sheet.set_row(row, options={"hidden": True})
    sheet.set_column("D:XFD", options={"hidden": True})


def hide_in_xls(sheet):
    sheet.row(2).hidden = sheet.row(9).hidden = sheet.col(3).hidden = sheet.col(7).hidden = True


@pytest.mark.parametrize(
    "content", [xlsx(ROWS, prepare=hide_in_xlsx), xls(TEXT_ROWS, prepare=hide_in_xls)], ids=["xlsx", "xls"]
)
def test_hidden_rows_and_columns_are_read_and_noticed_unless_empty(content, ledger, files):
    told = said(ledger.import_files(files({"a.xls": content})).notices)
    assert values(ledger) == VALUES and re.findall(r"like the rest: (.*?)\.", told) == ["3", "D"]


@pytest.fixture
def laid_out(monkeypatch):
    """How many cells calamine held, each time that a sheet was read."""
    areas, real = [], workbook._xlsx_values

    def counting(sheet, *more):
        areas.append((sheet.end[0] + 1) * (sheet.end[1] + 1))
        return real(sheet, *more)

    monkeypatch.setattr(workbook, "_xlsx_values", counting)
    return areas


def inline(xml):
    return re.sub(rb'(<c r="K1048576") t="s"><v>\d+</v>', rb'\1 t="inlineStr"><is><t> </t></is>', xml)


@pytest.mark.parametrize(
    ("place", "change"), [("K1048576", bytes), ("K1048576", inline), ("XFD1048576", bytes), ("XFD1", bytes)]
)
def test_a_stray_space_costs_nothing(place, change, laid_out, ledger, files):
    ledger.import_files(
        files({"a.xlsx": rewritten(xlsx(ROWS, prepare=lambda sheet, _: sheet.write(place, "　")), change)})
    )
    assert values(ledger) == VALUES and set(laid_out) == {12}


def test_a_stray_space_in_an_xls_is_no_column_or_row(ledger, files):
    ledger.import_files(files({"a.xls": xls(TEXT_ROWS, prepare=lambda sheet: sheet.write(65535, 255, " "))}))
    assert values(ledger) == VALUES


@pytest.mark.parametrize("place", ["Z1048576", "K1048576", "XFD1"])
def test_a_sheet_of_notes_may_reach_anywhere(place, laid_out, ledger, files):
    content = xlsx(ROWS, [["メモ"]], prepare=lambda sheet, _: sheet.name == "Sheet2" and sheet.write(place, "x"))
    ledger.import_files(files({"a.xlsx": content}))
    assert values(ledger) == VALUES and max(laid_out) == 12


def test_a_row_far_below_its_table_is_still_read(ledger, files):
    content = xlsx(TEXT_ROWS[:2], prepare=lambda sheet, _: sheet.write_row(99_999, 0, TEXT_ROWS[2]))
    ledger.import_files(files({"a.xlsx": content}))
    assert values(ledger) == VALUES


def test_a_cell_at_no_possible_place_is_damage(ledger, files):
    content = rewritten(xlsx(ROWS), lambda xml: xml.replace(b'r="D3"', b'r="%s3"' % (b"D" * 3000)))
    assert "damaged" in refusal(ledger.import_files, files({"a.xlsx": content}))


def test_cells_need_not_say_where_they_are(ledger, files):
    ledger.import_files(files({"a.xlsx": rewritten(xlsx(ROWS), lambda xml: re.sub(rb' r="\w+"', b"", xml))}))
    assert values(ledger) == VALUES


@pytest.mark.parametrize(("place", "what"), [("Z1048576", "12,000,000 cells"), ("XFD3", "2,000 columns")])
def test_a_table_past_a_limit_is_named_with_its_farthest_cell(place, what, ledger, files):
    told = refusal(ledger.import_files, files({"a.xlsx": xlsx(ROWS, prepare=lambda sheet, _: sheet.write(place, "x"))}))
    assert what in told and f'sheet "Sheet1" reaches as far as {place}.' in told


def test_a_full_sheet_past_the_limit_is_named_too(ledger, files, monkeypatch):
    monkeypatch.setattr(limits, "SHEET_CELLS", 11)
    assert 'sheet "Sheet1" reaches as far as D3.' in refusal(ledger.import_files, files({"a.xlsx": xlsx(ROWS)}))


def test_a_toml_file_past_a_limit_is_not_told_to_become_csv(ledger, files, monkeypatch):
    folder = files({"m.toml": f'layout = "{"x" * 1001}"\nkind = "meter"\n', "a.csv": PLAIN})
    assert "1,000 characters in a cell or value. Shorten it." in refusal(ledger.import_files, folder)
    monkeypatch.setattr(limits, "TOML_BYTES", 99)
    told = refusal(ledger.import_files, folder)
    assert "bytes in a TOML file" in told and "units_from" in told and "CSV" not in told


@pytest.mark.parametrize("is_zipped", [False, True])
def test_a_full_temporary_folder_is_named_in_one_line(is_zipped, files, tmp_path, monkeypatch):
    resource = pytest.importorskip("resource")
    rows = {"a.csv": table("unit,date,slot,meter_kwh", [f"G{n},2024-07-23,1,{n}" for n in range(2000)])}
    folder = files({"a.zip": zipped(rows)} if is_zipped else rows)
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    ran = subprocess.run(
        [
            sys.executable,
            "-B",
            "-m",
            "komacho",
            "import",
            folder.resolve(),
            "--ledger",
            tmp_path / "full.db",
            "--lang",
            "en",
        ],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (10_000, 10_000)),
        cwd=ROOT,
        capture_output=True,
        text=True,
    )
    (line,) = ran.stderr.splitlines()
    assert ran.returncode and f"folder {tmp_path} has no room" in line and not (tmp_path / "full.db").exists()
