"""Contracts as of a position, their months, and their statements."""

from collections.abc import Collection, Mapping
from datetime import date

from domain.basics.messages import Message, Refusal, refuse_if
from domain.basics.names import fold_id, suggestion
from domain.contract_terms import ContractTerms
from domain.forms import CONTRACT_TYPES, FORMS
from domain.settlement.calendar import Calendar
from domain.settlement.contract import Contract
from domain.settlement.form import reading_faults
from projections.facts.as_of import FactsAsOf


def find_contract(
    facts: FactsAsOf,
    contract_id: str,
    readings: Mapping[str, str] | None = None,
    holidays: Mapping[int, Collection[date]] | None = None,
) -> Contract | None:
    for recorded in facts.records(ContractTerms, fold_id(contract_id)):
        terms = recorded.event.terms
        form = FORMS[terms.form]
        if readings:
            refuse_if(reading_faults(readings, form.readings))
            terms = terms.model_copy(update={"readings": {**terms.readings, **readings}})
        return CONTRACT_TYPES[type(form)](terms, recorded.source, form, facts, Calendar(facts, holidays))
    return None


def contract_of(facts: FactsAsOf, contract_id: str, readings: Mapping[str, str] | None = None) -> Contract:
    if contract := find_contract(facts, contract_id, readings):
        return contract
    known = facts.subjects(ContractTerms)
    if facts.is_past or fold_id(contract_id) in known:
        raise Refusal(Message("ledger.contract_not_yet", contract=contract_id, position=facts.position))
    raise Refusal(Message("ledger.unknown_contract", contract=contract_id, hint=suggestion(contract_id, known)))


def all_contracts(facts: FactsAsOf) -> list[Contract]:
    names = facts.subjects(ContractTerms)
    facts.preload(names, [])
    found = (find_contract(facts, name) for name in names)
    return [contract for contract in found if contract]
