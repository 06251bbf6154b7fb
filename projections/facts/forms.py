"""Forms as of a position. Reading a user's form reads its stream, so evidence and causes take it in."""

from contextlib import suppress
from functools import partial

from domain.basics.messages import Refusal
from domain.forms import FORMS
from domain.own_forms import Lineage, OwnForm, lineage
from domain.settlement.form import Form
from projections.facts.as_of import FactsAsOf


def own_form(facts: FactsAsOf, name: str) -> OwnForm | None:
    return next((each.event for each in facts.records(OwnForm, name)), None)


def lineage_of(facts: FactsAsOf, name: str) -> Lineage:
    return lineage(name, partial(own_form, facts))


def form_of(facts: FactsAsOf, name: str) -> Form:
    return FORMS.get(name) or lineage_of(facts, name).built().form


def find_form(facts: FactsAsOf, name: str) -> Form | None:
    """A form that is missing or unsound is seen only by the command that is about to refuse it."""
    with suppress(Refusal):
        return form_of(facts, name)
    return None
