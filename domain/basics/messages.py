"""What is told to a person, and the refusal that carries it."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from decimal import Decimal
from fractions import Fraction
from typing import Literal

from domain.basics.exact import show
from domain.basics.words import texts_of

Lang = Literal["en", "ja"]


class Message:
    """Something to tell a person, kept as a key and values until their language is known."""

    __slots__ = ("key", "values")

    def __init__(self, key: str, /, **values: object) -> None:
        self.key = key
        self.values = values

    def text(self, lang: Lang = "en") -> str:
        topic, _, name = self.key.partition(".")
        template = texts_of(topic)[name][lang]
        return template.format_map({name: _worded(value, lang) for name, value in self.values.items()})

    def __str__(self) -> str:
        return self.text()

    def __repr__(self) -> str:
        return f"Message({self.key!r}, **{self.values!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Message) and (self.key, self.values) == (other.key, other.values)

    def __hash__(self) -> int:
        return hash((self.key, *map(str, self.values.values())))


def _worded(value: object, lang: Lang) -> object:
    if isinstance(value, Message):
        return value.text(lang)
    if isinstance(value, Fraction | Decimal):
        return show(value)
    if isinstance(value, datetime):
        return value.isoformat(" ", "seconds" if value.second else "minutes")
    if isinstance(value, list | tuple):
        return ("、" if lang == "ja" else ", ").join(str(_worded(item, lang)) for item in value)
    return "-" if value is None else value


def term(word: str) -> Message:
    """The name of a role, charge, category, kind or state."""
    return Message(f"word.{word}") if word in texts_of("word") else verbatim(word)


def headings_of(headings: str | Sequence[Message]) -> Sequence[Message]:
    """A text has words of the trade, parted by spaces."""
    return [Message(f"word.{each}") for each in headings.split()] if isinstance(headings, str) else headings


def verbatim(text: object) -> Message:
    return Message("word.verbatim", text=text)


class Refusal(Exception):
    """A request that was not carried out, with every cause. Nothing was recorded."""

    def __init__(self, *messages: Message) -> None:
        super().__init__(*messages)
        self.messages = messages

    def text(self, lang: Lang = "en") -> str:
        return "\n".join(message.text(lang) for message in self.messages)

    def __str__(self) -> str:
        return self.text()


def refuse_if(faults: Iterable[Message]) -> None:
    if found := list(faults):
        raise Refusal(*found)
