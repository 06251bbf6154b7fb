"""The visible sheets of an xlsx or xls workbook, with every cell as the text that a person would have typed."""

import io
import posixpath
import zipfile
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import cache, partial
from itertools import chain, islice, repeat
from pathlib import Path
from typing import IO, Any
from xml.etree import ElementTree

from adapters.files import limits
from adapters.files.faults import Faults, row_ranges
from adapters.files.grid import Block, Row, blocks_of
from adapters.files.sheet_xml import Place, Reach, SheetXml, Survey, blank_strings, column_name
from domain.basics.messages import Message, Refusal

# Empty cells that cost less to lay out than to cut away.
_SLACK = 50_000
_MOST_LISTED = 12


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


@contextmanager
def _or_damaged() -> Iterator[None]:
    try:
        yield
    except (Refusal, GeneratorExit, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:
        # Both libraries fail in many ways on damaged bytes, and calamine's panics are not even Exceptions.
        raise Refusal(Message("file.damaged_workbook")) from None


@dataclass
class _Values:
    """`merged` holds the column, first row and last row of each cell that spans rows, from 0."""

    rows: Iterable[list[Any]]
    merged: Iterable[tuple[int, int, int]]


@dataclass
class _Sheet:
    title: str
    reach: Reach
    # Gives at least the cells up to a corner.
    values: Callable[[Place], _Values]
    hidden_rows: Collection[int]
    hidden_columns: Collection[int]


def _listed(items: list[str]) -> list[str]:
    return items[:_MOST_LISTED] + ["…"] * (len(items) > _MOST_LISTED)


class SheetGrid:
    """Only its head is read until it is known for a table, so a sheet of notes may be of any extent."""

    def __init__(self, file: str, form: str, sheet: _Sheet, notices: Faults) -> None:
        self.name, self.form = f"{file}[{sheet.title}]", form
        self._sheet, self._notices, self._is_noticed = sheet, notices, False

    def _rows(self, corner: Place, with_empty: bool) -> Iterator[Row]:
        with _or_damaged():
            read, width = self._sheet.values(corner), corner[1]
            merged: dict[int, list[tuple[int, int]]] = {}
            for column, first, last in read.merged:
                merged.setdefault(first, []).append((column, last))
            spans: list[tuple[int, int, str]] = []
            for index, values in enumerate(islice(read.rows, corner[0])):
                if not with_empty and not spans and values.count("") == len(values):
                    continue
                values = values[:width] + [""] * (width - len(values))
                cells = [cell_text(value) for value in values]
                spans = [span for span in spans if span[1] >= index]
                for column, _, text in spans:
                    cells[column] = text
                # A name or date merged down a column stands for each row. A quantity does not.
                spans += [
                    (column, last, "#MERGED" if isinstance(values[column], float | int) else cells[column])
                    for column, last in merged.get(index, ())
                    if column < width
                ]
                yield index + 1, cells

    def head(self) -> list[Row]:
        rows, columns = self._sheet.reach.corner
        return list(self._rows((min(rows, limits.HEADER_ROWS), min(columns, limits.COLUMNS)), with_empty=True))

    def blocks(self, after: int, width: int) -> Iterator[Block]:
        title, reach = self._sheet.title, self._sheet.reach
        if reach.area > limits.SHEET_CELLS:
            raise reach.past(title, Message("file.limit_cells"), limits.SHEET_CELLS)
        if reach.corner[1] > limits.COLUMNS:
            raise reach.past(title, Message("file.limit_columns"), limits.COLUMNS)
        rows = (row for row in self._rows(reach.corner, with_empty=False) if row[0] > after)
        return blocks_of(self._noticing_hidden(rows), width)

    def _noticing_hidden(self, rows: Iterable[Row]) -> Iterator[Row]:
        """A filter is only a view, so what it hides is read. An empty row or column hides nothing."""
        sheet, hidden_rows, hidden_columns = self._sheet, [], set[int]()
        watched = {column for column in sheet.hidden_columns if column <= sheet.reach.corner[1]}
        for number, cells in rows:
            if number in sheet.hidden_rows and "".join(cells).strip():
                hidden_rows.append(number)
            if watched:
                hidden_columns |= {column for column in watched if cells[column - 1].strip()}
                watched -= hidden_columns
            yield number, cells
        if hidden_rows and not self._is_noticed:
            self._notices.add(self.name, Message("file.hidden_rows", rows=_listed(row_ranges(hidden_rows))))
        if hidden_columns and not self._is_noticed:
            names = [column_name(column) for column in sorted(hidden_columns)]
            self._notices.add(self.name, Message("file.hidden_columns", columns=_listed(names)))
        self._is_noticed = True


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str | None]:
    """By title. None for a hidden sheet."""
    relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {
        each.get("Id"): posixpath.normpath(posixpath.join("/xl", each.get("Target", ""))).lstrip("/")
        for each in relations
        if each.get("Type", "").endswith("/worksheet")
    }
    parts: dict[str, str | None] = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        if (key := next((value for name, value in sheet.attrib.items() if name.endswith("}id")), None)) in targets:
            parts[sheet.get("name", "")] = targets[key] if sheet.get("state", "visible") == "visible" else None
    return parts


def _xlsx_values(sheet: Any, errors: dict[int, dict[int, str]], corner: Place) -> _Values:
    def rows() -> Iterator[list[Any]]:
        # Rows come from the top of the sheet, but without its empty left-hand columns.
        margin, read = ([""] * sheet.start[1], sheet.iter_rows()) if sheet.start else ([], ())
        # They stop short of a last row that holds only uncalculated formulas.
        for index, values in enumerate(chain(read, repeat(list[Any]()))):
            cells = margin + values
            if index in errors:
                cells = [errors[index].get(n, cells[n] if n < len(cells) else "") for n in range(corner[1])]
            yield cells

    return _Values(rows(), [(start[1], start[0], end[0]) for start, end in sheet.merged_cell_ranges or ()])


def _calamine(file: IO[bytes]) -> Any:
    from python_calamine import CalamineWorkbook

    return CalamineWorkbook.from_filelike(file)


def _is_compact(survey: Survey) -> bool:
    reach = survey.reach
    is_dense = reach.area <= min(4 * survey.cells + _SLACK, limits.SHEET_CELLS)
    return is_dense and reach.corner[1] <= limits.COLUMNS and not survey.has_unplaced


def _xlsx_sheet(title: str, xml: SheetXml, book: Any, blanks: Callable[[], set[int]]) -> _Sheet:
    survey = xml.survey()
    if survey.cells > limits.SHEET_CELLS:
        raise survey.reach.past(title, Message("file.limit_cells"), limits.SHEET_CELLS)
    whole = book.get_sheet_by_name(title) if _is_compact(survey) else None

    def values(corner: Place) -> _Values:
        sheet = _calamine(xml.clipped(corner)).get_sheet_by_name(title) if whole is None else whole
        return _xlsx_values(sheet, survey.errors, corner)

    reach = xml.filled(blanks) if whole is None else survey.reach
    return _Sheet(title, reach, values, survey.hidden_rows, survey.hidden_columns)


def _xlsx_sheets(path: Path) -> Iterator[_Sheet | str]:
    """Of a hidden sheet, only its title."""
    with zipfile.ZipFile(path) as archive:
        sizes = {member.filename: member.file_size for member in archive.infolist()}
        limits.within("unpacked", sum(sizes.values()), limits.UNPACKED_BYTES)
        for name, size in sizes.items():
            if "worksheets/" not in name and name.endswith((".xml", ".rels")):
                limits.within("workbook_part", size, limits.WORKBOOK_PART_BYTES)
        parts, blanks = _sheet_parts(archive), cache(partial(blank_strings, archive))
        limits.within("sheets", len(parts), limits.SHEETS)
        with path.open("rb") as file:
            book = _calamine(file)
        for title, part in parts.items():
            if part and sizes[part] > limits.SHEET_BYTES:
                why = limits.past("sheet", limits.SHEET_BYTES)
                raise Refusal(Message("file.on_sheet", sheet=title, why=why))
            yield _xlsx_sheet(title, SheetXml(archive, part), book, blanks) if part else title


def _xls_sheet(sheet: Any, datemode: int) -> _Sheet:
    import xlrd

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#ERROR")
        if cell.ctype == xlrd.XL_CELL_DATE:
            is_time = cell.value < 2
            return timedelta(days=cell.value) if is_time else xlrd.xldate_as_datetime(cell.value, datemode)
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    def values(_: Place) -> _Values:
        merged = [(column, first, stop - 1) for first, stop, column, _ in sheet.merged_cells]
        return _Values(([value(cell) for cell in row] for row in sheet.get_rows()), merged)

    reach = Reach()
    for row in range(sheet.nrows):
        if filled := [column for column, each in enumerate(sheet.row_values(row), 1) if str(each).strip()]:
            reach.add(row + 1, filled[-1])
    hidden_rows = {row + 1 for row, about in sheet.rowinfo_map.items() if about.hidden}
    hidden_columns = {column + 1 for column, about in sheet.colinfo_map.items() if about.hidden or not about.width}
    return _Sheet(sheet.name, reach, values, hidden_rows, hidden_columns)


def _xls_sheets(path: Path) -> Iterator[_Sheet | str]:
    """Through xlrd, which tells an error cell from an empty one."""
    import xlrd

    limits.within("workbook_part", path.stat().st_size, limits.WORKBOOK_PART_BYTES)
    book = xlrd.open_workbook(
        file_contents=path.read_bytes(), logfile=io.StringIO(), formatting_info=True, on_demand=True, ragged_rows=True
    )
    limits.within("sheets", book.nsheets, limits.SHEETS)
    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        yield sheet.name if sheet.visibility else _xls_sheet(sheet, book.datemode)
        book.unload_sheet(index)


class Workbook:
    """A hidden sheet is often an old draft, and would overwrite what the clerk can see."""

    def __init__(self, path: Path, name: str, form: str, notices: Faults) -> None:
        self._path, self._name, self._form, self._notices = path, name, form, notices
        self._hidden: list[str] = []

    def sheets(self) -> Iterator[SheetGrid]:
        with _or_damaged():
            for sheet in _xlsx_sheets(self._path) if self._form == "xlsx" else _xls_sheets(self._path):
                if isinstance(sheet, str):
                    self._hidden.append(sheet)
                    self._notices.add(f"{self._name}[{sheet}]", Message("file.hidden_sheet"))
                elif sheet.reach.area:
                    yield SheetGrid(self._name, self._form, sheet, self._notices)

    def only_hidden(self) -> Message | None:
        """Why the sheets that were read may have held no table."""
        return Message("file.only_hidden", sheets=_listed(self._hidden)) if self._hidden else None
