"""Contracts as of a position, their months, and their statements."""

from collections.abc import Collection, Mapping
from datetime import date

from domain.basics.messages import Message, Refusal, refuse_if
from domain.basics.names import fold_id, suggestion
from domain.contract_terms import Amendment, ContractTerms
from domain.forms import CONTRACT_TYPES
from domain.settlement.amendments import Period, in_sequence
from domain.settlement.calendar import Calendar
from domain.settlement.contract import Contract
from domain.settlement.form import reading_faults
from domain.settlement.terms import Terms
from projections.facts.as_of import FactsAsOf
from projections.facts.forms import find_form


def _alike(one: Terms, other: Terms) -> bool:
    return one.form == other.form and type(one) is type(other)


def find_contract(
    facts: FactsAsOf,
    contract_id: str,
    readings: Mapping[str, str] | None = None,
    holidays: Mapping[int, Collection[date]] | None = None,
) -> Contract | None:
    for recorded in facts.records(ContractTerms, fold_id(contract_id)):
        terms = recorded.event.terms
        form = find_form(facts, terms.form)
        if form is None or type(terms) is not form.terms:
            # Seen only by the command that is about to refuse it.
            return None
        if readings:
            refuse_if(reading_faults(readings, form.readings))
            terms = terms.model_copy(update={"readings": {**terms.readings, **readings}})
        # One of another form is seen only by the import that is about to refuse it.
        amendments = (each for each in facts.records(Amendment, terms.id) if _alike(each.event.terms, terms))
        later = (Period(each.event.terms, each.source, each.event.effective_from) for each in amendments)
        periods = in_sequence(Period(terms, recorded.source), later)
        return CONTRACT_TYPES[type(form)](periods, form, facts, Calendar(facts, holidays))
    return None


def contract_of(facts: FactsAsOf, contract_id: str, readings: Mapping[str, str] | None = None) -> Contract:
    if contract := find_contract(facts, contract_id, readings):
        return contract
    known = contract_ids(facts)
    if facts.is_past:
        raise Refusal(Message("ledger.contract_not_yet", contract=contract_id, position=facts.position))
    raise Refusal(Message("ledger.unknown_contract", contract=contract_id, hint=suggestion(contract_id, known)))


def contract_ids(facts: FactsAsOf) -> list[str]:
    return facts.standing_subjects(ContractTerms)


def all_contracts(facts: FactsAsOf) -> list[Contract]:
    names = facts.subjects(ContractTerms)
    facts.preload(names, [])
    found = (find_contract(facts, name) for name in names)
    return [contract for contract in found if contract]
