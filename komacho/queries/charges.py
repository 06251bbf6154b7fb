"""Statements, unit prices, and where each month stands."""

from collections.abc import Sequence
from dataclasses import dataclass

from domain.basics.messages import Message, Refusal
from domain.basics.time import Month
from domain.settlement.statement import Statement
from komacho.arguments import AsOf, contract_months
from komacho.queries.moments import time_of
from komacho.session import Session
from projections.facts.as_of import FactsAsOf
from projections.facts.contracts import contract_ids, contract_of
from projections.invoices.status import ContractStatus, contract_status
from projections.settlement.explanation import Step, step_of
from projections.settlement.monthly_charges import each_statement, statements


@dataclass(frozen=True)
class Statements:
    contract: str
    form: str
    position: int
    statements: tuple[Statement, ...]


@dataclass(frozen=True)
class Status:
    position: int
    contracts: tuple[ContractStatus, ...]


@dataclass(frozen=True)
class MonthPrices:
    month: Month
    prices: tuple[Step, ...]
    gaps: tuple[Message, ...]


@dataclass(frozen=True)
class UnitPrices:
    contract: str
    months: tuple[MonthPrices, ...]


def statement(facts: FactsAsOf, contract: str, months: str) -> Statements:
    found, listed = contract_months(facts, contract, months)
    return Statements(found.id, found.form.name, facts.position, tuple(statements(found, listed)))


def status(session: Session, contracts: Sequence[str], as_of: AsOf) -> Status:
    reader, facts, found = session.reader(), session.facts(as_of), []
    names, day = contracts or contract_ids(facts), time_of(reader, as_of).date()
    for done, name in enumerate(names):
        session.advance("computing")(done, len(names))
        own = reader.facts(facts.position)
        found.append(contract_status(own, contract_of(own, name)).on(day))
    return Status(facts.position, tuple(found))


def prices(facts: FactsAsOf, contract: str, months: str) -> UnitPrices:
    found, listed = contract_months(facts, contract, months)
    by_month = []
    for each in each_statement(found, listed):
        if (workings := found.unit_prices(each.month)) is None:
            raise Refusal(Message("tender.not_wholesale", contract=found.id))
        steps = tuple(step_of(working, None) for working in workings)
        by_month.append(MonthPrices(each.month, steps, tuple(gap.message for gap in each.gaps)))
    return UnitPrices(found.id, tuple(by_month))
