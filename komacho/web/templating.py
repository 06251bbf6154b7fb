"""Renders pages. Everything is escaped, and every word comes from the catalogue."""

import re
from datetime import datetime
from decimal import Decimal
from fractions import Fraction
from functools import cache
from typing import Any
from urllib.parse import urlencode

from jinja2 import Environment, PackageLoader, StrictUndefined

from domain.basics.exact import show
from domain.basics.messages import Lang, Message, term
from domain.basics.time import jst
from domain.basics.words import texts_of
from domain.basics.workings import cite
from komacho.web import charts
from komacho.web.rewording import for_page, reason_of


def link(path: str, /, **query: Any) -> str:
    given = {name: value for name, value in query.items() if value not in (None, "")}
    return f"{path}?{urlencode(given)}" if given else path


def own_page(address: str) -> str:
    """An address that a visitor gave, if it cannot lead to another site."""
    return address if re.fullmatch(r"/(?![/\\])[!-~]*", address) else "/"


@cache
def _environment(lang: Lang) -> Environment:
    def shown(value: Any) -> Any:
        if isinstance(value, Message):
            return for_page(value).text(lang)
        if isinstance(value, datetime):
            return f"{jst(value):%Y-%m-%d %H:%M}"
        if isinstance(value, Fraction | Decimal):
            return show(value)
        return "" if value is None else value

    def word(key: str, /, **values: Any) -> str:
        """A word of the pages, of the trade, or with its topic in front, of any part of the catalogue."""
        if "." not in key:
            key = f"web.{key}" if key in texts_of("web") else f"word.{key}"
        return Message(key, **values).text(lang)

    loader = PackageLoader("komacho.web")
    pages = Environment(
        loader=loader, autoescape=True, undefined=StrictUndefined, finalize=shown, trim_blocks=True, lstrip_blocks=True
    )
    pages.globals.update(_=word, link=link, lang=lang, charts=charts)
    pages.filters.update(
        term=term, yen=lambda yen: "" if yen is None else show(yen), cite=lambda article: cite(article, lang)
    )
    pages.filters["signed"] = lambda yen: f"{yen:+,}" if yen else "0"
    pages.filters["reason"] = reason_of
    return pages


def render(name: str, lang: Lang, /, **values: Any) -> str:
    return _environment(lang).get_template(f"{name}.html").render(values)
