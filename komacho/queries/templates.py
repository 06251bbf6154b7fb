"""Files to start from."""

from collections.abc import Iterable, Mapping
from typing import Literal

from domain.basics.messages import Lang


def template(name: str, lang: Lang = "en", format: Literal["text", "xlsx"] = "text") -> bytes:
    """A commented contract file for a form, or an empty table of a kind.

    As `xlsx`, a table has lists of its allowed values, and an example row that is never imported.
    """
    from adapters.files.templates import template_of

    return template_of(name, lang, format)


def filled_template(kind: str, rows: Iterable[Mapping[str, object]], lang: Lang = "en") -> bytes:
    """A table's workbook with rows under its example. A row has values by their English column names, or lacks them."""
    from adapters.files.templates import sheet_of

    return sheet_of(kind, rows, lang)
