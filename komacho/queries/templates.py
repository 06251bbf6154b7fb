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


def worklist(sheets: Mapping[str, Iterable[Mapping[str, object]]], lang: Lang = "en") -> bytes:
    """A workbook with a sheet for each kind of table, whose rows hold keys, by their English column names.

    An import takes the rows that were filled in, and passes over the rest.
    """
    from adapters.files.template_books import worklist_workbook

    return worklist_workbook(sheets, lang)
