"""What the fields of terms, and their values, are called.

A model's labels are the topic `label_<class>`, and a subclass inherits those of its bases.
"""

from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from fractions import Fraction
from typing import Any

from pydantic import BaseModel

from adapters.files.fields import Field
from domain.basics.exact import spell
from domain.basics.messages import Message, term, verbatim
from domain.basics.time import jst
from domain.basics.words import texts_of


def word_in(name: str, *topics: str) -> Message | None:
    """From the first of the topics that has it."""
    return next((Message(f"{topic}.{name}") for topic in topics if name in texts_of(topic)), None)


def inherited_word(sort: str, model: type[BaseModel], name: str) -> Message | None:
    return word_in(name, *(f"{sort}_{each.__name__}" for each in model.__mro__))


def label_of(model: type[BaseModel], field: Field) -> Message:
    """A field that has no word yet goes by its column's heading."""
    heading = next(iter(field.column.headings), field.name)
    return inherited_word("label", model, field.name) or word_in(field.name, "word") or verbatim(heading)


def question_of(reading: str) -> Message:
    return word_in(reading, "reading", "auction_reading") or verbatim(reading)


def answer_of(answer: str) -> Message:
    return word_in(answer, "answer") or verbatim(answer)


def choice_of(code: str, field: str = "terms") -> Message:
    return word_in(code, f"option_of_{field}", "option_of_terms") or term(code)


def path_of(labels: Sequence[Message]) -> Message:
    """甲 › 振込先口座 › 口座番号."""
    return labels[0] if len(labels) == 1 else Message("clause.within", outer=labels[0], inner=path_of(labels[1:]))


def is_percent(field: Field) -> bool:
    return field.name.endswith("rate")


def value_of(field: Field, value: Any) -> Message:
    """One value, with its unit."""
    if field.choices:
        return choice_of(value, field.name)
    if field.type is bool:
        return term("yes" if value else "no")
    if field.type is datetime:
        return verbatim(jst(value).replace(tzinfo=None))
    if not field.is_number or field.name.endswith("year"):
        return verbatim(value)
    if is_percent(field):
        return Message("clause.percent", number=spell(Fraction(value) * 100))
    # With every decimal, since a difference may lie in the last.
    number = f"{Decimal(value).normalize():,f}"
    if field.measure == "yen":
        return Message("clause.yen", number=number)
    if field.measure in ("kW", "kWh"):
        return Message("clause.measured", number=number, unit=field.measure)
    return verbatim(number)
