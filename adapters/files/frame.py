"""Tells the rows that frame a table from its data. Only a row that failed to be read as data is asked about."""

import re
from collections.abc import Sequence
from typing import Literal

from adapters.files import kinds
from adapters.files.examples import is_example_row
from adapters.files.fields import TOTAL_WORDS, word
from adapters.files.layout import Layout

_TOTAL = re.compile(r"[【\[<(]?(.*計(値|額|電力量)?|(grand|sub)?totals?|sum)[】\]>):]*(\(.*\))?")
_NOTE = re.compile(r"※|\*|#(?![A-Z#])|注|\(注|以上|備考|出典|出所|作成|単位|notes?\b|source\b", re.IGNORECASE)


def _is_total(layout: Layout, words: Sequence[str]) -> bool:
    named = {field: words[i] for field, (i, *_) in layout.found.items() if not field.is_number and i < len(words)}
    labels = {field for field, text in named.items() if _TOTAL.fullmatch(text) and field.name != "note"}
    keys = [field for field in named if field.required]
    if not any(named[field] for field in keys):
        return bool(labels or _TOTAL.fullmatch(next(filter(None, words))))
    if any(named[field] in TOTAL_WORDS for field in labels) and not layout.record:
        return True
    if any(field.name.endswith("_id") and named[field] and field not in labels for field in keys):
        return False
    # A name may end in 計, so it takes an empty date or the like to show that the row is not data.
    others = [field for field in keys if field.name not in ("unit", "bidder", "contract")]
    is_blank = any(field in labels or not named[field] for field in others) or len(words) < len(layout.headings)
    return bool(labels) and (is_blank or kinds.SERIES in labels or any(named[f] in TOTAL_WORDS for f in labels))


def frame_of(layout: Layout, cells: Sequence[str]) -> Literal["blank", "total", "note"] | None:
    """The header again, a template's example and a published file's own marks, count as blank."""
    words, header = [word(cell) for cell in cells], [word(heading.text) for heading in layout.headings]
    if not any(words) or list(filter(None, words)) == list(filter(None, header)):
        return "blank"
    if is_example_row([cells[index] for index in layout.used if index < len(cells)]):
        return "blank"
    if layout.published == "imbalance" and words[0] in ("h", "e", "f"):
        # Under another H row, the columns hold something else.
        return "blank" if words[0] != "h" or list(filter(None, words)) == layout.h_row else None
    filled = [cell.strip() for cell in cells if cell.strip()]
    if len(filled) == 1 and _NOTE.match(filled[0]):
        return "note"
    return "total" if _is_total(layout, words) else None
