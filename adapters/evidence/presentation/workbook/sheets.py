"""Sheets of cells and formulas, and their writing. Only a `Formula` becomes one, so a user's text never does."""

import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Context, Decimal
from fractions import Fraction
from functools import cache
from typing import Any

from domain.basics.exact import Exact
from domain.basics.messages import Message

# A spreadsheet's number holds no more.
_DIGITS = Context(prec=16)
_CELL_CHARACTERS = 32_000


@dataclass(frozen=True)
class Formula:
    """`value` is stored with it, for viewers that do not calculate."""

    text: str
    value: Exact | str


@dataclass(frozen=True)
class Given:
    """A number that formulas start from."""

    value: Exact


@dataclass(frozen=True)
class Indented:
    text: Message
    depth: int


Cell = Message | str | Exact | date | Formula | Given | Indented | None


@dataclass
class Sheet:
    """`columns` are the headings with their widths. Above them is room for `note_rows` notes."""

    title: Message
    columns: Mapping[Message, int]
    notes: Sequence[Cell]
    note_rows: int = 1
    rows: list[Sequence[Cell]] = field(default_factory=list)
    bold_rows: set[int] = field(default_factory=set)
    # The column of its checks, and how many it has.
    check_column: str = ""
    checks: int = 0

    @property
    def name(self) -> str:
        return self.title.text("ja")

    @property
    def first_row(self) -> int:
        # After the notes come a row for a band, and the headings.
        return self.note_rows + 3

    @property
    def next_row(self) -> int:
        return self.first_row + len(self.rows)

    def add(self, *cells: Cell, bold: bool = False) -> int:
        """Gives the row's number, as formulas name it."""
        row = self.next_row
        self.rows.append(cells)
        if bold:
            self.bold_rows.add(row)
        return row

    def put(self, row: int, *cells: Cell) -> None:
        self.rows[row - self.first_row] = cells

    def at(self, cells: str) -> str:
        """As another sheet names them."""
        return f"'{self.name}'!{cells}"

    def check(self, *pairs: tuple[str, str]) -> Formula:
        """That each computed cell is the ledger's figure beside it."""
        self.checks += 1
        tests = ",".join(f"ABS({computed}-{stated})<0.005" for computed, stated in pairs)
        return Formula(f'IF(AND({tests}),"{agrees()}","{differs()}")', agrees())


def agrees() -> str:
    return Message("live.agrees").text("ja")


def differs() -> str:
    return Message("live.differs").text("ja")


def _number(value: Exact) -> Decimal:
    exact = Fraction(value)
    return _DIGITS.divide(Decimal(exact.numerator), Decimal(exact.denominator))


def _text(said: Message | str) -> str:
    text = (said if isinstance(said, str) else said.text("ja"))[:_CELL_CHARACTERS]
    # XlsxWriter would take such a text for XML of its own, and write it as it is.
    return f"{text} " if text.startswith("<r>") and text.endswith("</r>") else text


class _Writer:
    def __init__(self, book: Any) -> None:
        self._book = book
        self._format = cache(lambda **looks: book.add_format(looks))

    def _figure(self, value: Exact, **looks: object) -> Any:
        return self._format(num_format="#,##0_ " if value == int(value) else "#,##0.00####_ ", **looks)

    def _cell(self, page: Any, row: int, column: int, cell: Cell, **looks: object) -> None:
        match cell:
            case Formula(text, str() as word):
                page.write_formula(row, column, text, self._format(align="center" if column else "left", **looks), word)
            case Formula(text, int() | Fraction() | Decimal() as value):
                page.write_formula(row, column, text, self._figure(value, **looks), _number(value))
            case Given(value):
                page.write_number(row, column, _number(value), self._figure(value, font_color="#1A55A8", **looks))
            case int() | Fraction() | Decimal():
                page.write_number(row, column, _number(cell), self._figure(cell, **looks))
            case Indented(said, depth):
                page.write_string(row, column, _text(said), self._format(indent=depth, **looks))
            case Message() | str():
                page.write_string(row, column, _text(cell), self._format(**looks))
            case datetime():
                page.write_datetime(row, column, cell, self._format(num_format="yyyy-mm-dd hh:mm_ ", **looks))
            case date():
                page.write_datetime(row, column, cell, self._format(num_format="yyyy-mm-dd", align="center", **looks))

    def write(self, sheet: Sheet, band: Message | None) -> None:
        page, headings = self._book.add_worksheet(sheet.name), sheet.first_row - 2
        for column, width in enumerate(sheet.columns.values()):
            page.set_column(column, column, width)
        for row, note in enumerate(sheet.notes):
            self._cell(page, row, 0, note, bold=row < 2 < len(sheet.notes))
        self._cell(page, headings - 1, 0, band, font_color="#A12A1A")
        for column, heading in enumerate(sheet.columns):
            self._cell(page, headings, column, heading, bold=True, bg_color="#ECECEC", bottom=1, align="center")
        for number, cells in enumerate(sheet.rows, sheet.first_row):
            for column, cell in enumerate(cells):
                self._cell(page, number - 1, column, cell, bold=number in sheet.bold_rows)
        if sheet.check_column:
            alarm = self._format(bg_color="#FDECEA", font_color="#A12A1A", bold=True)
            rule = {"type": "cell", "criteria": "==", "value": f'"{differs()}"', "format": alarm}
            page.conditional_format(f"{sheet.check_column}1:{sheet.check_column}{sheet.next_row}", rule)
        page.freeze_panes(headings + 1, 0)
        page.repeat_rows(headings)
        page.set_landscape()
        page.set_paper(9)
        page.fit_to_pages(1, 0)


def xlsx_of(sheets: Sequence[Sheet], made_on: date, band: Message | None) -> bytes:
    import xlsxwriter

    file = io.BytesIO()
    options = {"constant_memory": True, "default_format_properties": {"font_name": "Yu Gothic", "font_size": 10}}
    with xlsxwriter.Workbook(file, options) as book:
        book.set_properties({"created": datetime(made_on.year, made_on.month, made_on.day)})
        writer = _Writer(book)
        for sheet in sheets:
            writer.write(sheet, band)
    return file.getvalue()
