"""One thing may be stated by a heading, a title, a mapping and an option. They must all agree."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from domain.basics.messages import Message, Refusal


class Said(NamedTuple):
    value: Any
    # Who says it, and in which words.
    by: Message


def by_heading(value: Any, text: str) -> Said:
    return Said(value, Message("file.by_heading", text=text))


def by_title(value: Any, text: str) -> Said:
    return Said(value, Message("file.by_title", text=text[:80]))


def by_mapping(key: str, value: Any) -> list[Said]:
    return [Said(value, Message("file.by_mapping", key=key, value=str(value)))] if value else []


def by_option(name: str, value: Any) -> list[Said]:
    return [Said(value, Message("file.by_option", name=name, value=str(value)))] if value else []


def disagreement(one: Said, other: Said) -> Message:
    return Message("file.disagree", one=one.by, other=other.by)


def agreed(statements: Iterable[Said]) -> Said | None:
    """The first of them, if there is any."""
    first = None
    for each in statements:
        first = first or each
        if each.value != first.value:
            raise Refusal(disagreement(first, each))
    return first
