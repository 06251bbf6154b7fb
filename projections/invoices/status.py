"""Where each month of a contract stands."""

from dataclasses import dataclass
from typing import Literal

from domain.basics.messages import Message
from domain.basics.time import Month
from domain.settlement.agreed import open_demands
from domain.settlement.contract import Contract
from domain.settlement.sheet import Cap
from domain.settlement.statement import Statement
from projections.facts.as_of import FactsAsOf
from projections.facts.months import closed_months, months_of
from projections.invoices.categories import categories_of
from projections.invoices.register import MonthRegister
from projections.invoices.reissues import is_stale
from projections.settlement.monthly_charges import statements
from projections.settlement.penalty_caps import penalty_caps

MonthState = Literal["missing_data", "ready", "partly_issued", "issued", "stale"]


@dataclass(frozen=True)
class MonthStatus:
    month: Month
    state: MonthState
    net_total: int | None
    gaps: int
    first_gap: Message | None
    numbers: tuple[str, ...]


@dataclass(frozen=True)
class ContractStatus:
    contract: str
    form: str
    parties: dict[str, str]
    months: tuple[MonthStatus, ...]
    # Through the last month for which they are known.
    caps: tuple[Cap, ...]
    notices: tuple[Message, ...]


def month_status(facts: FactsAsOf, contract: Contract, statement: Statement) -> MonthStatus:
    register = MonthRegister.of(facts, contract.id, statement.month)
    state: MonthState
    if is_stale(register, statement):
        state = "stale"
    elif not statement.complete:
        state = "missing_data"
    elif not register.closings:
        state = "ready"
    elif any(category.is_awaited for category in categories_of(contract.form, register, statement)):
        state = "partly_issued"
    else:
        state = "issued"
    return MonthStatus(
        statement.month,
        state,
        statement.net_total if statement.complete else None,
        len(statement.gaps),
        statement.gaps[0].message if statement.gaps else None,
        tuple(document.number for document in register.current.values()),
    )


def contract_status(facts: FactsAsOf, contract: Contract) -> ContractStatus:
    computed = statements(contract, sorted({*months_of(facts, contract), *closed_months(facts, contract.id)}))
    return ContractStatus(
        contract.id,
        contract.form.name,
        {role: party.name for role, party in contract.parties_on(contract.last_day_of(None)).items()},
        tuple(month_status(facts, contract, statement) for statement in computed),
        penalty_caps(computed),
        tuple(notice for demand, _, notice in open_demands(contract) if not demand.performed_on),
    )
