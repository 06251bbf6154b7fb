"""Contracts as of a position, their months, and their statements."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date

from domain.basics.names import fold_id, suggestion
from domain.basics.time import LAST_YEAR, Month, fiscal_months
from domain.contract_terms import ContractTerms
from domain.events.documents import MonthClosed
from domain.events.series import Meter, Plan
from domain.forms import CONTRACT_TYPES, FORMS
from domain.messages import Message, Refusal, refuse_if
from domain.settlement.calendar import Calendar
from domain.settlement.contract import Contract
from domain.settlement.form import reading_faults
from domain.settlement.statement import Statement, settle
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
    return [contract for each in names if (contract := find_contract(facts, each))]


def check_months(contract: Contract, months: Sequence[Month]) -> None:
    if outside := [month for month in months if not contract.settles(month)]:
        if contract.first_month > contract.last_month:
            raise Refusal(Message("ledger.no_months", contract=contract.id, ended=contract.last_day_of(None)))
        last = "" if runs_on(contract) else contract.last_month
        raise Refusal(
            Message(
                "ledger.outside_term", month=outside[0], contract=contract.id, first=contract.first_month, last=last
            )
        )


def runs_on(contract: Contract) -> bool:
    return contract.last_day_of(None).year == LAST_YEAR


def closed_months(facts: FactsAsOf, contract_id: str, since: date = date.min) -> list[Month]:
    listed = (Month(stream.period) for stream in facts.source.streams(MonthClosed.TYPE, [contract_id]))
    months = sorted(month for month in listed if month.last_day >= since)
    facts.preload([contract_id], months)
    return [month for month in months if facts.events(MonthClosed, contract_id, month)]


def months_of(facts: FactsAsOf, contract: Contract) -> list[Month]:
    """The term. One that renews itself is listed through the last fiscal year that has facts."""
    last = contract.last_month
    if runs_on(contract):
        units = [unit.id for unit in contract.terms.unit_list]
        streams = [stream for kind in (Meter, Plan) for stream in facts.source.streams(kind.TYPE, units)]
        latest = max(
            [contract.first_month, *(Month(each.period) for each in streams), *closed_months(facts, contract.id)]
        )
        last = min(last, fiscal_months(latest.fiscal_year)[-1])
    return contract.first_month.through(last)


def each_statement(contract: Contract, months: Sequence[Month]) -> Iterator[Statement]:
    """One at a time, for a caller that need not keep their workings."""
    if months:
        contract.preload(months)
    return (settle(contract, month) for month in months)


def statements(contract: Contract, months: Sequence[Month]) -> list[Statement]:
    return list(each_statement(contract, months))
