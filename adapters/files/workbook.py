"""The sheets of an xlsx or xls workbook, with every cell as the text that a person would have typed."""

import io
import posixpath
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from adapters.files import limits
from adapters.files.grid import Block, Row, blocks_of
from domain.basics.messages import Message, Refusal

_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Z]{1,7})([0-9]{1,12})["'][^>]*(?<!/)>""")
_ERROR = re.compile(rb"""<(?:\w+:)?c(\s[^>]*?\bt=["']e["'][^>]*)>(?:(?!</(?:\w+:)?c>).)*?v>([^<]*)<""", re.DOTALL)
_NO_RESULT = re.compile(
    rb"""<(?:\w+:)?c(\s(?![^>]*\bt=["']str)[^>]*)>"""
    rb"""<(?:\w+:)?f\b(?:[^>]*/>|[^<]*<[^>]*>)(?:<v ?/>|<v></v>)?</(?:\w+:)?c>"""
)
_REFERENCE = re.compile(rb"""\br=["']([A-Z]{1,7})([0-9]{1,12})""")
Merged = Iterable[tuple[int, int, int]]


def cell_text(value: Any) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float | int):
        # Excel keeps fifteen digits. A longer number was rounded, and is written so that it shows.
        if not abs(value) < 10**15:
            return f"{value:.5E}"
        # A difference of two cells can leave noise within those digits: 5400.1 − 5400 is 0.100000000000364.
        snapped = round(value, 6)
        return f"{Decimal(f'{snapped if abs(value - snapped) < 1e-9 else value:.15g}'):f}"
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    elif isinstance(value, date) and value.year <= 1900:
        # A time of 24:00 or more, shown without its date.
        value = (value if isinstance(value, datetime) else datetime.combine(value, time())) - datetime(1899, 12, 31)
    if isinstance(value, timedelta):
        minutes, second = divmod((value + timedelta(milliseconds=500)) // timedelta(seconds=1), 60)
        return f"{minutes // 60}:{minutes % 60:02}" + (f":{second:02}" if second else "")
    if isinstance(value, datetime):
        return (value + timedelta(milliseconds=500)).isoformat(" ", "seconds")
    return str(value)


class SheetGrid:
    """`merged` holds the column, first row and last row of each cell that spans rows, from 0."""

    def __init__(self, name: str, form: str, rows: Callable[[], Iterable[list[Any]]], merged: Merged) -> None:
        self.name, self.form, self._read = name, form, rows
        self._merged: dict[int, list[tuple[int, int]]] = {}
        for column, first, last in merged:
            self._merged.setdefault(first, []).append((column, last))

    def _rows(self) -> Iterator[Row]:
        spans: list[tuple[int, int, str]] = []
        for index, values in enumerate(self._read()):
            cells = [cell_text(value) for value in values]
            spans = [span for span in spans if span[1] >= index]
            for column, _, text in spans:
                cells[column] = text
            # A name or date merged down a column stands for each row. A quantity does not.
            spans += [
                (column, last, "#MERGED" if isinstance(values[column], float | int) else cells[column])
                for column, last in self._merged.get(index, ())
                if column < len(cells)
            ]
            yield index + 1, cells

    def head(self) -> list[Row]:
        return list(islice(self._rows(), limits.HEADER_ROWS))

    def blocks(self, after: int, width: int) -> Iterator[Block]:
        return blocks_of(islice(self._rows(), after, None), width)


def _column_index(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def _scan(archive: zipfile.ZipFile, part: str) -> dict[int, dict[int, str]]:
    """The error cells, which calamine gives as blanks. Also refuses a sheet too large to lay out in memory."""
    errors: dict[int, dict[int, str]] = {}
    rows, columns, cells, rest = 0, 0, 0, b""
    with archive.open(part) as stream:
        while chunk := stream.read(2**22):
            xml, end, rest = (rest + chunk).rpartition(b"c>")
            limits.within("workbook_part", len(rest), limits.WORKBOOK_PART_BYTES)
            xml += end
            if places := _CELL.findall(xml):
                rows = max(rows, *(int(row) for row in {row for _, row in places}))
                columns = max(columns, *(_column_index(each) + 1 for each in {each for each, _ in places}))
            cells += xml.count(b"c>")
            limits.within("cells", max(cells, rows * columns), limits.SHEET_CELLS)
            found = _ERROR.findall(xml) if b'="e"' in xml or b"='e'" in xml else []
            found += [(each, b"#FORMULA") for each in _NO_RESULT.findall(xml)] if b"<f" in xml or b":f" in xml else []
            for attributes, text in found:
                if not (place := _REFERENCE.search(attributes)):
                    raise Refusal(Message("file.error_cell", value=text.decode(errors="replace")))
                error = text.decode(errors="replace")
                errors.setdefault(int(place[2]) - 1, {})[_column_index(place[1])] = (
                    error if error[:1] == "#" else "#ERROR"
                )
    return errors


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {
        each.get("Id"): posixpath.normpath(posixpath.join("/xl", each.get("Target", ""))).lstrip("/")
        for each in relations
        if each.get("Type", "").endswith("/worksheet")
    }
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    ids = {s.get("name", ""): next((v for k, v in s.attrib.items() if k.endswith("}id")), None) for s in sheets}
    return {name: targets[key] for name, key in ids.items() if key in targets}


def _xlsx_rows(sheet: Any, errors: dict[int, dict[int, str]]) -> Iterator[list[Any]]:
    # Rows come from the top of the sheet, but without its empty left-hand columns.
    margin, width = [""] * sheet.start[1], max((max(row) + 1 for row in errors.values()), default=0)
    last = -1
    for last, values in enumerate(sheet.iter_rows()):
        cells = margin + values
        cells += [""] * (width - len(cells))
        for column, text in errors.get(last, {}).items():
            cells[column] = text
        yield cells


def _xlsx_sheets(path: Path, name: str) -> Iterator[SheetGrid]:
    from python_calamine import CalamineWorkbook

    with zipfile.ZipFile(path) as archive:
        sizes = {member.filename: member.file_size for member in archive.infolist()}
        limits.within("unpacked", sum(sizes.values()), limits.UNPACKED_BYTES)
        for part, size in sizes.items():
            if "worksheets/" in part:
                limits.within("sheet", size, limits.SHEET_BYTES)
            elif part.endswith((".xml", ".rels")):
                limits.within("workbook_part", size, limits.WORKBOOK_PART_BYTES)
        parts = _sheet_parts(archive)
        limits.within("sheets", len(parts), limits.SHEETS)
        errors = {title: _scan(archive, part) for title, part in parts.items()}
    with path.open("rb") as file:
        book = CalamineWorkbook.from_filelike(file)
    for title in parts:
        sheet = book.get_sheet_by_name(title)
        if sheet.start is not None:
            merged = [(start[1], start[0], end[0]) for start, end in sheet.merged_cell_ranges or ()]
            yield SheetGrid(f"{name}[{title}]", "xlsx", partial(_xlsx_rows, sheet, errors[title]), merged)


def _xls_sheets(path: Path, name: str) -> Iterator[SheetGrid]:
    """Through xlrd, which tells an error cell from an empty one."""
    import xlrd

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#ERROR")
        if cell.ctype == xlrd.XL_CELL_DATE:
            is_time = cell.value < 2
            return timedelta(days=cell.value) if is_time else xlrd.xldate_as_datetime(cell.value, book.datemode)
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    def rows(sheet: Any) -> Iterator[list[Any]]:
        return ([value(cell) for cell in row] for row in sheet.get_rows())

    limits.within("workbook_part", path.stat().st_size, limits.WORKBOOK_PART_BYTES)
    book = xlrd.open_workbook(
        file_contents=path.read_bytes(), logfile=io.StringIO(), formatting_info=True, on_demand=True
    )
    limits.within("sheets", book.nsheets, limits.SHEETS)
    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        merged = [(column, first, stop - 1) for first, stop, column, _ in sheet.merged_cells]
        if sheet.nrows:
            yield SheetGrid(f"{name}[{sheet.name}]", "xls", partial(rows, sheet), merged)
        book.unload_sheet(index)


def sheets_of(path: Path, name: str, is_xlsx: bool) -> Iterator[SheetGrid]:
    try:
        yield from _xlsx_sheets(path, name) if is_xlsx else _xls_sheets(path, name)
    except (Refusal, GeneratorExit, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:
        # Both libraries fail in many ways on damaged bytes, and calamine's panics are not even Exceptions.
        raise Refusal(Message("file.damaged_workbook")) from None
