"""Statements and unit prices."""

from dataclasses import dataclass

from domain.basics.messages import Message, Refusal
from domain.basics.time import Month
from domain.settlement.statement import Statement
from komacho.arguments import contract_months
from projections.facts.as_of import FactsAsOf
from projections.settlement.explanation import Step, step_of
from projections.settlement.monthly_charges import each_statement, statements


@dataclass(frozen=True)
class Statements:
    contract: str
    form: str
    position: int
    statements: tuple[Statement, ...]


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


def prices(facts: FactsAsOf, contract: str, months: str) -> UnitPrices:
    found, listed = contract_months(facts, contract, months)
    by_month = []
    for each in each_statement(found, listed):
        if (workings := found.unit_prices(each.month)) is None:
            raise Refusal(Message("tender.not_wholesale", contract=found.id))
        steps = tuple(step_of(working, None) for working in workings)
        by_month.append(MonthPrices(each.month, steps, tuple(gap.message for gap in each.gaps)))
    return UnitPrices(found.id, tuple(by_month))
