"""LibreOffice as a second calculator of our workbooks."""

import io
import re
import shutil
import subprocess
import zipfile

import pytest
from python_calamine import CalamineWorkbook

SOFFICE = shutil.which("soffice") or shutil.which("libreoffice")
needs_soffice = pytest.mark.skipif(not SOFFICE, reason="no LibreOffice (soffice) on PATH to recalculate the workbook")
ALWAYS_RECALCULATE = (
    '<oor:items xmlns:oor="http://openoffice.org/2001/registry"><item oor:path="/org.openoffice.Office.Calc/Formula/Load">'
    '<prop oor:name="OOXMLRecalcMode" oor:op="fuse"><value>0</value></prop></item></oor:items>'
)


def sheets_of(workbook):
    """The values that a viewer shows: rows by the sheet's name."""
    book = CalamineWorkbook.from_filelike(io.BytesIO(workbook))
    return {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names}


def rewritten(workbook, change):
    """`change` takes a sheet's name and XML."""
    names, file = list(sheets_of(workbook)), io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook)) as old, zipfile.ZipFile(file, "w") as new:
        for member in old.namelist():
            sheet = re.fullmatch(r"xl/worksheets/sheet(\d+)\.xml", member)
            content = old.read(member)
            new.writestr(member, change(names[int(sheet[1]) - 1], content.decode()) if sheet else content)
    return file.getvalue()


def with_number(workbook, sheet, cell, number):
    def change(name, xml):
        return re.sub(rf'(<c r="{cell}"[^>]*><v>)[^<]*', rf"\g<1>{number}", xml) if name == sheet else xml

    return rewritten(workbook, change)


def recalculated(workbooks, folder):
    """Each as `sheets_of`. The stored results are wiped first, so that they can prove nothing."""
    (folder / "profile" / "user").mkdir(parents=True)
    (folder / "profile" / "user" / "registrymodifications.xcu").write_text(ALWAYS_RECALCULATE)
    for name, workbook in workbooks.items():
        wiped = rewritten(workbook, lambda _, xml: re.sub(r"</f><v>[^<]*", "</f><v>0", xml))
        (folder / f"{name}.xlsx").write_bytes(wiped)
    command = [SOFFICE, f"-env:UserInstallation={(folder / 'profile').as_uri()}", "--headless", "--convert-to", "xlsx"]
    subprocess.run(
        [*command, "--outdir", "out", *(f"{name}.xlsx" for name in workbooks)],
        cwd=folder,
        check=True,
        capture_output=True,
        timeout=900,
    )
    return {name: sheets_of((folder / "out" / f"{name}.xlsx").read_bytes()) for name in workbooks}
