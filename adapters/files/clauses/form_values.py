"""A form's keys and values in words."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any

from adapters.files.clauses.labels import answer_of, choice_of, path_of, question_of, word_in
from adapters.files.form_text import comments_in
from domain.basics.messages import Message, term, verbatim
from domain.own_forms import Lineage

_OF_READINGS = ("readings", "auction_readings")
# Their keys are the names of charges, categories and rules.
_OF_CHARGES = ("articles", "names", "document_kinds", "notice_months_after")
_ARTICLE = re.compile(
    r"(?:Art\. (?P<number>[^:]+)|(?P<section>§[^:,]+(?:, §[^:,]+)*)[^:]*|(?P<appendix>Appendix))(:|$)"
)


@dataclass(frozen=True)
class FormRow:
    """`place` names the tables that hold it. `article` is that of the built-in form at the root."""

    key: str
    place: tuple[Message, ...]
    label: Message
    value: Message
    article: str
    # Whether it differs from the built-in form at the root.
    is_own: bool

    @property
    def title(self) -> Message:
        return path_of([*self.place, self.label])


def _label(table: str, name: str) -> Message:
    if table in _OF_READINGS:
        return question_of(name)
    if table in _OF_CHARGES:
        return word_in(name, "rule_name") or term(name)
    if name.isdecimal():
        return Message("clause.formula", number=name)
    return word_in(name, "form_key") or term(name)


def form_labels(key: str) -> list[Message]:
    """Of each table that it is in, and then its own."""
    parts = key.split(".")
    return [_label(table, name) for table, name in zip(["", *parts], parts, strict=False)]


def form_value(key: str, written: Any) -> Message:
    """`written` is as the form's file has it."""
    table = key.rpartition(".")[0]
    if table in _OF_READINGS:
        return answer_of(str(written).lower())
    if isinstance(written, dict):
        return Message("clause.from_day", day=written.get("from"), value=form_value(key, written.get("value")))
    if written in ("none", "", []):
        return Message("clause.none")
    if isinstance(written, list):
        return verbatim(tuple(form_value(key, each) for each in written))
    if isinstance(written, bool):
        return term("yes" if written else "no")
    if isinstance(written, int):
        return verbatim(written if key == "fiscal_year" else f"{written:,}")
    if isinstance(written, date) or table == "names":
        return verbatim(written)
    return choice_of(str(written))


def _article_in(comment: str) -> str:
    """The article with which a built-in form's comment starts, as a working would cite it."""
    found = _ARTICLE.match(comment)
    if found is None:
        return ""
    return found["number"] or found["section"] or "appendix"


def form_rows(lineage: Lineage) -> Iterator[FormRow]:
    own, taken, comments = lineage.own_values, lineage.built().steps, comments_in(lineage.built_in.text)
    for key, written in {**lineage.built_in.values, **own}.items():
        if key in taken:
            *place, label = form_labels(key)
            article = _article_in(comments.get(key, ""))
            is_own = taken[key] != lineage.built_in.built.steps.get(key)
            yield FormRow(key, tuple(place), label, form_value(key, written), article, is_own)
