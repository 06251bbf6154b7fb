"""A user's own form: the event that states it, and the form that it comes to with those it is based on."""

import json
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

from pydantic import JsonValue

from domain.basics.messages import Message, Refusal
from domain.events.base import Record
from domain.forms import BUILT_IN, BuiltIn
from domain.settlement.form_builder import Built, Values, build


class OwnForm(Record):
    """Only what differs from the form that it is based on, by key."""

    TYPE, KEY, SUBJECT = "contract_form", ("form_id",), "form_id"

    form_id: str
    based_on: str
    title: str
    values: dict[str, JsonValue]


FindOwn = Callable[[str], OwnForm | None]


class Lineage(NamedTuple):
    """A form, the user's forms that it is based on in turn, and the built-in form at their root."""

    own: Sequence[OwnForm]
    root: str

    @property
    def built_in(self) -> BuiltIn:
        return BUILT_IN[self.root]

    @property
    def own_values(self) -> Values:
        return {key: value for each in reversed(self.own) for key, value in each.values.items()}

    def built(self) -> Built:
        """Raises a `Refusal` where its values are not those of a form."""
        if not self.own:
            return self.built_in.built
        inherited = {**self.built_in.values, **Lineage(self.own[1:], self.root).own_values}
        form = self.own[0]
        return _built(self.root, form.form_id, form.title, json.dumps([inherited, form.values], default=str))


@lru_cache(maxsize=128)
def _built(root: str, name: str, title: str, values: str) -> Built:
    """A fleet's contracts share a few forms, which are built once."""
    return build(BUILT_IN[root].family.form, name, title, *json.loads(values))


def lineage(name: str, find: FindOwn) -> Lineage:
    """Raises a `Refusal` unless it leads to a built-in form. It asks `find` nothing about a built-in one."""
    chain: dict[str, OwnForm] = {}
    while name not in BUILT_IN:
        if name in chain:
            raise Refusal(Message("form.circle", form=name, chain=" → ".join([*chain, name])))
        if (found := find(name)) is None:
            if not chain:
                raise Refusal(Message("form.unknown", form=name, known=sorted(BUILT_IN)))
            raise Refusal(Message("form.no_base", form=[*chain][-1], base=name, known=sorted(BUILT_IN)))
        chain[name], name = found, found.based_on
    return Lineage(list(chain.values()), name)
