"""The inputs of a form, in their groups, as the template shows them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from domain.basics.messages import Message


class Option(NamedTuple):
    code: str
    label: Message


@dataclass
class Input:
    name: str
    label: Message
    hint: Message | None
    # `kept` stands for a list too long to show.
    kind: Literal["text", "number", "date", "choice", "lines", "kept"]
    text: str
    options: Sequence[Option] = ()
    unit: Message | None = None
    is_required: bool = False
    is_folded: bool = False
    # Whether its text differs from that with which the form opened.
    is_changed: bool = False
    # Whether it holds no more than an untouched empty form would.
    is_blank: bool = True
    faults: list[Message] = field(default_factory=list)


@dataclass
class Group:
    """A party, a unit or the like. `rows` is set for a list of them."""

    name: str
    label: Message
    hint: Message | None = None
    is_folded: bool = False
    inputs: list[Input] = field(default_factory=list)
    groups: list["Group"] = field(default_factory=list)
    rows: "Rows | None" = None
    faults: list[Message] = field(default_factory=list)

    def walk(self, within: Sequence[Message] = ()) -> Iterator[tuple["Input | Group", list[Message]]]:
        """All that is in it, each with the labels that lead to it."""
        for each in self.inputs:
            yield each, [*within, each.label]
        for group in self.groups:
            yield group, [*within, group.label]
            yield from group.walk(within if group.rows else [*within, group.label])

    @property
    def all_inputs(self) -> list[Input]:
        return [*self.inputs, *(each for group in self.groups for each in group.all_inputs)]


@dataclass
class Rows:
    """Each `Option` has the name of a row as its code."""

    removed: list[Option]
    # Those that stay as they are, since a page cannot hold them all.
    not_shown: list[Option]
    # The name for one more. None: the form is full.
    next_name: str | None
