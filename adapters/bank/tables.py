"""A bank's CSV: a date, a description, and amounts in and out, oldest or newest first."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from adapters.bank.lines import ReadLine
from adapters.files.faults import Faults, located
from adapters.files.fields import cleaned, word
from adapters.files.grid import Grid
from adapters.files.moments import read_date
from adapters.files.numbers import read_yen
from domain.basics.messages import Message, Refusal, refuse_if
from domain.basics.names import fold_width
from domain.events.base import Origin

_HEADINGS = {
    "date": ("日付", "年月日", "取引日", "お取引日", "取引日付", "勘定日"),
    # The first that is filled in names the other party.
    "name": ("摘要内容", "お取り扱い内容", "お取引内容", "入出金内容", "取引内容", "内容", "摘要"),
    "out": ("支払い金額", "お引出し", "お引出金額", "お支払金額", "出金金額", "出金額", "出金"),
    "in": ("預かり金額", "お預入れ", "お預入金額", "お預り金額", "入金金額", "入金額", "入金"),
    "signed": ("入出金", "入出金額"),
    "balance": ("差引残高", "残高", "取引後残高"),
}
Columns = dict[str, list[int]]


def _columns(cells: Sequence[str]) -> Columns | None:
    headings = [word(re.sub(r"\(円\)$", "", fold_width(cell).strip())) for cell in cells]
    found = {
        role: [headings.index(word(name)) for name in names if word(name) in headings]
        for role, names in _HEADINGS.items()
    }
    return found if found["date"] and found["name"] and (found["signed"] or found["in"]) else None


class _Row(NamedTuple):
    line: ReadLine
    balance: int | None


def _row(cells: Sequence[str], columns: Columns, origin: Origin) -> _Row:
    def text(role: str) -> str:
        return next(filter(None, (cleaned(cells[index]) for index in columns[role])), "")

    def yen(role: str) -> int | None:
        return read_yen(text(role)) if text(role) else None

    taken_in, paid_out, signed = yen("in"), yen("out"), yen("signed")
    # Only a balance brought forward goes without an amount.
    is_empty = not any(map(text, ("in", "out", "signed", "balance")))
    if is_empty or (taken_in and paid_out) or (taken_in or 0) < 0 or (paid_out or 0) < 0:
        raise Refusal(Message("bank.in_and_out"))
    amount = (taken_in or 0) - (paid_out or 0) if signed is None else signed
    return _Row(ReadLine(None, read_date(text("date")), amount, text("name"), origin), yen("balance"))


def _first_break(rows: Sequence[_Row]) -> tuple[_Row, int] | None:
    """The first row whose balance does not follow from the one before, with what it should be."""
    running = None
    for row in rows:
        running = None if running is None else running + row.line.yen
        if row.balance is not None:
            if running not in (None, row.balance):
                return row, running or 0
            running = row.balance
    return None


def _oldest_first(rows: list[_Row], file: str) -> list[_Row]:
    orders = [rows, rows[::-1]]
    if rows and rows[0].line.on > rows[-1].line.on:
        orders.reverse()
    if ordered := next((order for order in orders if not _first_break(order)), None):
        return ordered
    if broken := _first_break(orders[0]):
        row, expected = broken
        why = Message("bank.balance_differs", stated=row.balance, expected=expected)
        raise Refusal(located(file, row.line.origin.row, None, why))
    return rows


def header_of(grid: Grid) -> tuple[int, list[str], Columns] | None:
    return next(((number, cells, columns) for number, cells in grid.head() if (columns := _columns(cells))), None)


def read_table(grid: Grid, sha256: str) -> list[ReadLine] | None:
    """None where it has no such header."""
    if not (header := header_of(grid)):
        return None
    after, headings, columns = header
    rows, faults = [], Faults()
    for block in grid.blocks(after, len(headings)):
        for number, cells in block.ragged:
            faults.add(grid.name, Message("bank.row_width", count=len(cells), width=len(headings)), [number])
        for number, *cells in zip(block.rows.tolist(), *block.columns, strict=True):
            try:
                rows += [_row(cells, columns, Origin(grid.name, sha256, number))] if "".join(cells).strip() else []
            except Refusal as refusal:
                faults.add(grid.name, refusal.messages[0], [number])
    refuse_if(faults.messages())
    return [row.line for row in _oldest_first(rows, grid.name) if row.line.yen]
