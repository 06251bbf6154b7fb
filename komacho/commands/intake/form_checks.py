"""Checks the user's forms that a command changed, and all that rests on them."""

from collections.abc import Collection, Iterator, Mapping

from adapters.files.terms_files import auction_faults
from domain.basics.messages import Message, Refusal
from domain.contract_terms import Amendment, ContractTerms, TermsRecord
from domain.events.base import Origin, Recorded
from domain.forms import FAMILY_NAMES, FORMS
from domain.own_forms import OwnForm
from domain.settlement.form import Form
from domain.wholesale.auction import Auction
from projections.facts.as_of import FactsAsOf
from projections.facts.forms import find_form, form_of, own_form

Fault = tuple[Origin | None, Message]
User = Recorded[TermsRecord] | Recorded[Auction]


def _form_name(user: TermsRecord | Auction) -> str:
    return user.form if isinstance(user, Auction) else user.terms.form


def _misfits(user: TermsRecord | Auction, form: Form) -> list[Message]:
    if isinstance(user, Auction):
        return list(auction_faults(user, form))
    return list(form.of_year(user.terms.fiscal_year).faults(user.terms))


class FormChecks:
    """`facts` include the command, and `changed` has the file of each form that it recorded or withdrew."""

    def __init__(self, facts: FactsAsOf, before: FactsAsOf, changed: Mapping[str, Origin | None]) -> None:
        self._facts, self._before, self._changed = facts, before, changed
        # Those whose form changed under them.
        self.contracts: set[str] = set()
        self.auctions: set[str] = set()

    def faults(self, named: Collection[str]) -> list[Fault]:
        """`named` are the forms of the terms and auctions that the command recorded."""
        if not self._changed and all(name in FORMS for name in named):
            return []
        return list(dict.fromkeys([*self._form_faults(), *self._user_faults()]))

    def _changed_under(self, name: str) -> str | None:
        """The nearest changed form among this one and those that it is based on."""
        seen: set[str] = set()
        while name not in self._changed:
            if name in seen or name in FORMS or not (form := own_form(self._facts, name)):
                return None
            seen.add(name)
            name = form.based_on
        return name

    def _form_faults(self) -> Iterator[Fault]:
        for form in (each.event for each in self._facts.all_records(OwnForm)):
            name, base = form.form_id, form.based_on
            if (cause := self._changed_under(name)) is None:
                continue
            if base in self._changed and not own_form(self._facts, base):
                yield self._changed[base], Message("form.in_use", form=base, user=name)
                continue
            try:
                form_of(self._facts, name)
            except Refusal as refusal:
                if cause == name:
                    yield from ((self._changed[name], fault) for fault in refusal.messages)
                elif find_form(self._facts, base):
                    for fault in refusal.messages:
                        yield self._changed[cause], Message("form.breaks", form=cause, user=name, fault=fault)

    def _user_faults(self) -> Iterator[Fault]:
        facts = self._facts
        users: list[User] = [*facts.all_records(ContractTerms), *facts.all_records(Amendment)]
        users += facts.all_records(Auction)
        for user in users:
            name, is_new = _form_name(user.event), user.position > self._before.position
            cause = self._changed_under(name)
            if cause is not None:
                (self.auctions if isinstance(user.event, Auction) else self.contracts).add(user.event.subject_id)
            if name not in FORMS and (is_new or cause is not None):
                blamed = user.origin if cause is None else self._changed[cause]
                yield from self._faults_of(user, name, is_new, blamed)

    def _faults_of(self, user: User, name: str, is_new: bool, blamed: Origin | None) -> Iterator[Fault]:
        event, subject = user.event, user.event.subject_id
        form, old = find_form(self._facts, name), find_form(self._before, name)
        if form is None:
            # An unsound form has its own faults.
            if not own_form(self._facts, name):
                yield blamed, Message("form.in_use", form=name, user=subject)
            return
        family, stood = FAMILY_NAMES[type(form)], self._before.records(type(event), subject)
        was = event.family if isinstance(event, TermsRecord) else family
        if old and any(_form_name(each.event) == name for each in stood) and type(old) is not type(form):
            was = FAMILY_NAMES[type(old)]
        if was != family:
            yield blamed, Message("form.other_family", form=name, user=subject, old=was, new=family)
        elif is_new:
            yield from ((user.origin, fault) for fault in _misfits(event, form))
        else:
            # An award that was cut may stand a little outside its form, which is no fault of this change.
            allowed = _misfits(event, old) if old else []
            for fault in (each for each in _misfits(event, form) if each not in allowed):
                yield blamed, Message("form.breaks", form=name, user=subject, fault=fault)
