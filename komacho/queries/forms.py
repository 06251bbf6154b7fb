"""The forms that are built in or recorded: their list, one in full, and what differs between two."""

from dataclasses import dataclass, field

from adapters.files.clauses.form_values import FormRow, form_rows
from adapters.files.form_text import text_of, values_of
from domain.basics.messages import Message, Refusal
from domain.basics.names import fold_id, suggestion
from domain.forms import FORMS
from domain.own_forms import Lineage, OwnForm
from domain.settlement.form import Form
from komacho.arguments import AsOf
from komacho.session import Session
from projections.facts.forms import lineage_of, own_form


@dataclass(frozen=True)
class ListedForm:
    """`based_on` is None for a built-in form."""

    form_id: str
    based_on: str | None
    family: str
    title: str

    @property
    def caption(self) -> str:
        """A copy may have kept its title."""
        return f"{self.title} ({self.form_id})" if self.based_on else self.title


@dataclass(frozen=True)
class FormDifference:
    """Both as TOML. None where that form has no such key."""

    key: str
    value: str | None
    other: str | None


@dataclass(frozen=True)
class FullForm(ListedForm):
    # TOML with every value and its comment, ready to copy.
    text: str
    # Each value as TOML, by key.
    values: dict[str, str]
    against: str | None
    differences: tuple[FormDifference, ...]
    # Each value in words, with its article.
    rows: tuple[FormRow, ...]
    rules: Form = field(repr=False)


def _listed(lineage: Lineage) -> ListedForm:
    form, based_on = lineage.built().form, lineage.own[0].based_on if lineage.own else None
    return ListedForm(form.name, based_on, lineage.built_in.family.name, form.title)


def _lineage(session: Session, name: str, as_of: AsOf) -> Lineage:
    """A built-in form needs no ledger."""
    name, known = fold_id(name), list(FORMS)
    if name in FORMS:
        return Lineage((), name)
    if session.application.store.exists():
        facts = session.facts(as_of)
        if own_form(facts, name):
            return lineage_of(facts, name)
        known += facts.standing_subjects(OwnForm)
    raise Refusal(Message("form.not_found", form=name, hint=suggestion(name, known)))


def forms(session: Session, as_of: AsOf) -> list[ListedForm]:
    lineages = [Lineage((), name) for name in FORMS]
    if session.application.store.exists():
        facts = session.facts(as_of)
        lineages += [lineage_of(facts, name) for name in facts.standing_subjects(OwnForm)]
    return [_listed(each) for each in lineages]


def _differences(one: Lineage, other: Lineage) -> tuple[FormDifference, ...]:
    """By what they mean, so 1.50 does not differ from 1.5."""
    ours, theirs, our_steps, their_steps = values_of(one), values_of(other), one.built().steps, other.built().steps
    keys = (key for key in {**ours, **theirs} if our_steps.get(key) != their_steps.get(key))
    return tuple(FormDifference(key, ours.get(key), theirs.get(key)) for key in keys)


def form(session: Session, name: str, against: str | None, as_of: AsOf) -> FullForm:
    lineage = _lineage(session, name, as_of)
    other = None if against is None else _lineage(session, against, as_of)
    return FullForm(
        **vars(_listed(lineage)),
        text=text_of(lineage),
        values=values_of(lineage),
        against=other.built().form.name if other else None,
        differences=_differences(lineage, other) if other else (),
        rows=tuple(form_rows(lineage)),
        rules=lineage.built().form,
    )
