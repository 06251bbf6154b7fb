"""Units that a title or a note states for the table beside it."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import NamedTuple

_ENERGY = re.compile(r"(?<![a-z/])((?:1,?000|千|百万|万)? ?[kmg]?wh)(?![a-z])")
_OTHER = re.compile(r"(?<![a-z/])([km]w(?![a-z])|(?:千|百万|万)円|銭)")
_SAYS_UNIT = re.compile(r"単位|\bunits? ?[:=]")


class Stated(NamedTuple):
    unit: str
    # False where the row may be about something else, such as a plant's yearly output.
    is_sure: bool


def stated_units(rows: Iterable[Sequence[str]]) -> list[Stated]:
    found = []
    for cells in rows:
        filled = [unicodedata.normalize("NFKC", cell[:500]).casefold() for cell in cells if cell.strip()]
        text = " ".join(filled)
        says_unit = bool(_SAYS_UNIT.search(text))
        units = _ENERGY.findall(text) + (_OTHER.findall(text) if says_unit else [])
        is_sure = says_unit or (len(filled) == 1 and not re.search(r"[0-9] ?[kmg]?wh", text))
        found += [Stated(re.sub("1,?000", "千", unit).replace(" ", ""), is_sure) for unit in units]
    return found
