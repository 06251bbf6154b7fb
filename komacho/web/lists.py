"""A page's list as a workbook."""

import re
from collections.abc import Iterable, Sequence
from datetime import datetime

from adapters.documents.tables import Cell, workbook_of
from domain.basics.messages import Lang, Message
from domain.basics.time import jst
from komacho.arguments import day_of

Listed = Cell | Message | datetime


def _cell(value: Listed, lang: Lang) -> Cell:
    if isinstance(value, Message):
        return value.text(lang)
    return f"{jst(value):%Y-%m-%d %H:%M}" if isinstance(value, datetime) else value


def list_workbook(title: str, rows: Iterable[Sequence[Listed]], lang: Lang) -> bytes:
    # What Excel allows in a sheet's name, with room for a part's number.
    sheet = re.sub(r"[\[\]:*?/\\']", " ", title)[:25]
    return workbook_of({sheet: ([_cell(value, lang) for value in row] for row in rows)}, day_of(None))
