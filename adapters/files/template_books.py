"""A kind of table as a workbook to fill in: headings, an example, and for each column a hint and its allowed values."""

import io
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from adapters.files.examples import MARKS, WORKLIST
from adapters.files.fields import NO, YES, Field
from adapters.files.kinds import KINDS, SERIES_KINDS, VOID
from domain.basics.messages import Lang, Message, term
from domain.basics.time import Month

FilledRows = Iterable[Mapping[str, object]]
_FIRST_ROW, _LAST_ROW = 2, 1_048_575
_EXCEL_DIGITS = 15
_MOMENTS = {
    "ordered_at": "2024/7/23 10:00",
    "declared_at": "2024/7/22 10:00",
    "registered_at": "2024/7/16 10:00",
    "submitted_at": "2024/7/22 10:00",
    "stopped_at": "2024/7/22 22:00",
    "end": "2024/7/23 17:00",
}
# Where a column's type alone gives no likely example.
_EXAMPLES = {
    **_MOMENTS,
    "unit": "G1",
    "contract": "C1",
    "slot": "29",
    "number": "INV-000001",
    "against": "INV-000002",
    "carried_to": "INV-000002",
    "alias": "0700000000000000000001",
    "auction": "round-1",
    "bidder": "例示電力株式会社",
    "band_from": "0",
    "crude_yen": "80000",
    "lng_yen": "90000",
    "coal_yen": "25000",
    "fiscal_year": "2025",
    "year": "2025",
    "round": "1",
    "shimane_days": "300",
    "holiday": "2024/1/1",
}
_BY_TYPE: dict[object, str] = {date: "2024/7/23", datetime: "2024/7/23 14:00", Month: "2024-07"}
_HINTS: dict[object, str] = {date: "write_date", datetime: "write_moment", Month: "write_month", int: "write_whole"}
_FORMATS: dict[object, str] = {date: "yyyy/m/d", datetime: "yyyy/m/d h:mm"}


def example_of(field: Field, lang: Lang) -> str:
    if field.choices:
        return field.spelling(field.choices[0]).text(lang)
    if field.name in _EXAMPLES:
        return _EXAMPLES[field.name]
    if field.is_number:
        return "12.34" if field.measure == "yen" and field.type is Decimal else "1000"
    return _BY_TYPE.get(field.type, "A-001")


def _example_cell(field: Field, lang: Lang) -> str:
    return MARKS[lang] + example_of(field, lang) if field.required else ""


def _allowed(field: Field, lang: Lang) -> list[str]:
    if field.type is bool:
        return [YES.text(lang), NO.text(lang)]
    return [field.spelling(code).text(lang) for code in field.choices]


def _how_to_write(field: Field) -> Message | None:
    if field is VOID:
        return Message("template.write_void")
    if field.choices or field.type is bool:
        return Message("template.write_choice")
    if field.many:
        return Message("template.write_several")
    if field.name == "slot":
        return Message("template.write_slot")
    if field.type is Decimal:
        return Message("template.write_decimal", places=field.column.places)
    return Message(f"template.{_HINTS[field.type]}") if field.type in _HINTS else None


def _validation(field: Field, lang: Lang) -> dict[str, Any]:
    hints = Message("template.needed" if field.required else "template.optional"), _how_to_write(field)
    prompt = {"input_message": "\n".join(hint.text(lang) for hint in hints if hint)}
    allowed = _allowed(field, lang)
    # Excel takes a list of up to 255 characters.
    if allowed and len(",".join(allowed)) <= 255:
        return {"validate": "list", "source": allowed, **prompt}
    return {"validate": "any", **prompt}


def _heading(field: Field, lang: Lang) -> str:
    heading = field.heading.text(lang)
    return f"{heading}（{field.measure}）" if lang == "ja" and field.measure in ("kWh", "kW") else heading


def _number_format(field: Field) -> str:
    """Ids are text, or a spreadsheet would round a point number."""
    is_number = (field.is_number and not field.many) or field.name == "slot"
    return "General" if is_number else _FORMATS.get(field.type, "@")


def _write(sheet: Any, row: int, column: int, field: Field, value: object, lang: Lang) -> None:
    if isinstance(value, bool):
        sheet.write_string(row, column, (YES if value else NO).text(lang))
    elif isinstance(value, date):
        sheet.write_datetime(row, column, value)
    elif isinstance(value, int | Decimal) and len(str(value)) <= _EXCEL_DIGITS:
        sheet.write_number(row, column, value)
    else:
        text = str(value)
        sheet.write_string(row, column, field.spelling(text).text(lang) if text in field.choices else text)


def _add_table(book: Any, kind: str, fields: Sequence[Field], rows: FilledRows, header_row: int, lang: Lang) -> Any:
    """Of the two rows above the values, one is left to the caller."""
    sheet = book.add_worksheet(term(kind).text(lang)[:31])
    needed = book.add_format({"bold": True, "font_color": "#FFFFFF", "bg_color": "#1A55A8", "border": 1})
    optional = book.add_format({"bg_color": "#ECECEC", "border": 1})
    for column, field in enumerate(fields):
        heading = _heading(field, lang)
        texts = heading, _example_cell(field, lang), *_allowed(field, lang)
        width = 3 + max(len(text.encode("cp932", "replace")) for text in texts)
        sheet.set_column(column, column, max(width, 17), book.add_format({"num_format": _number_format(field)}))
        sheet.write_string(header_row, column, heading, needed if field.required else optional)
        sheet.data_validation(_FIRST_ROW, column, _LAST_ROW, column, _validation(field, lang))
    for number, row in enumerate(rows, _FIRST_ROW):
        for column, field in enumerate(fields):
            if row.get(field.name) is not None:
                _write(sheet, number, column, field, row[field.name], lang)
    sheet.freeze_panes(_FIRST_ROW, 0)
    sheet.set_selection(_FIRST_ROW, 0, _FIRST_ROW, 0)
    return sheet


def _new_book(file: io.BytesIO) -> Any:
    import xlsxwriter

    return xlsxwriter.Workbook(file, {"in_memory": True, "remove_timezone": True})


def table_workbook(kind: str, fields: Sequence[Field], rows: FilledRows, lang: Lang) -> bytes:
    """It has one sheet, since an import would tell of any other that it passes over."""
    file = io.BytesIO()
    with _new_book(file) as book:
        sheet = _add_table(book, kind, fields, rows, 0, lang)
        faint = book.add_format({"italic": True, "font_color": "#56616F", "bg_color": "#FFF8E3"})
        sheet.write_row(1, 0, [_example_cell(field, lang) for field in fields], faint)
        about = {"validate": "any", "input_message": Message("template.example_row").text(lang)}
        sheet.data_validation(1, 0, 1, len(fields) - 1, about)
    return file.getvalue()


def worklist_workbook(sheets: Mapping[str, FilledRows], lang: Lang) -> bytes:
    file = io.BytesIO()
    with _new_book(file) as book:
        for kind, rows in sheets.items():
            sheet = _add_table(book, kind, KINDS[kind].fields, rows, 1, lang)
            # Scattered slots could look hourly, so the title says that they are not.
            title = Message("template.half_hours_to_fill" if kind in SERIES_KINDS else "template.rows_to_fill")
            sheet.write_string(0, 0, WORKLIST[lang] + title.text(lang))
    return file.getvalue()
