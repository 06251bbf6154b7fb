"""Tables for spreadsheets, in which a user's text never becomes a formula."""

import csv
import io
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from itertools import islice

from domain.basics.exact import round_half_up, spell
from domain.basics.messages import Message, Refusal
from projections.settlement.explanation import SlotAmount

Cell = str | int | Fraction | Decimal | date | None
Rows = Iterable[Sequence[Cell]]
SLOT_KEYS = ("month", "category", "charge", "payer", "unit", "date", "slot", "yen")
_SHEET_ROWS = 1_000_000
_EXCEL_DIGITS = 15


def csv_cell(cell: Cell) -> str:
    if isinstance(cell, Fraction | Decimal):
        return spell(cell)
    if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@", "＝", "＋", "－", "＠")):
        return f"'{cell}"
    return "" if cell is None else str(cell)


def csv_of(rows: Rows, encoding: str = "utf-8-sig") -> bytes:
    """With a byte-order mark, without which Excel reads UTF-8 as CP932."""
    text = io.StringIO()
    csv.writer(text).writerows([csv_cell(cell) for cell in row] for row in rows)
    try:
        return text.getvalue().encode(encoding)
    except UnicodeEncodeError as error:
        lacking = error.object[error.start : error.end]
        raise Refusal(Message("paper.not_in_encoding", text=lacking, encoding=encoding)) from None


def slot_rows(slots: Sequence[SlotAmount]) -> list[Sequence[Cell]]:
    names = list(dict.fromkeys(name for each in slots for name in each.values))
    rows: list[Sequence[Cell]] = [(*SLOT_KEYS, *names, "formula", "sources")]
    for each in slots:
        sources = "; ".join(source.label for source in each.sources)
        rows.append((*(getattr(each, key) for key in SLOT_KEYS), *map(each.values.get, names), each.formula, sources))
    return rows


def workbook_of(sheets: dict[str, Rows], made_on: date) -> bytes:
    """The first row of a sheet is its header. A cell holds 15 digits; the CSV of a bundle holds them all."""
    import xlsxwriter

    file = io.BytesIO()
    book = xlsxwriter.Workbook(file, {"constant_memory": True})
    book.set_properties({"created": datetime(made_on.year, made_on.month, made_on.day)})
    header = book.add_format({"bold": True, "bg_color": "#ECECEC", "bottom": 1})
    whole, decimal, day = (book.add_format({"num_format": each}) for each in ("#,##0", "#,##0.00####", "yyyy-mm-dd"))
    for title, rows in sheets.items():
        waiting = iter(rows)
        headings, part = next(waiting), 0
        while (page := list(islice(waiting, _SHEET_ROWS))) or not part:
            part += 1
            sheet = book.add_worksheet(title if part == 1 else f"{title} ({part})")
            sheet.freeze_panes(1, 0)
            for column in range(len(headings)):
                texts = [csv_cell(row[column]) for row in (headings, *page[:200]) if column < len(row)]
                sheet.set_column(
                    column, column, min(70, 5 + max(len(text.encode("cp932", "replace")) for text in texts))
                )
            for number, row in enumerate((headings, *page)):
                for column, cell in enumerate(row):
                    if isinstance(cell, str) and cell.startswith("<r>") and cell.endswith("</r>"):
                        # XlsxWriter would copy such a text into the sheet as XML, but escapes it in pieces.
                        sheet.write_rich_string(number, column, cell[0], cell[1], cell[2:])
                    elif isinstance(cell, str):
                        sheet.write_string(number, column, cell, None if number else header)
                    elif isinstance(cell, date):
                        sheet.write_datetime(number, column, cell, day)
                    elif cell is not None:
                        shown = round_half_up(cell, _EXCEL_DIGITS - len(str(abs(int(cell)))))
                        sheet.write_number(
                            number, column, Decimal(spell(shown)), whole if shown.denominator == 1 else decimal
                        )
    book.close()
    return file.getvalue()
