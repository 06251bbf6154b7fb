"""Where each month of a contract stands."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Literal, NamedTuple, Self

from domain.basics.messages import Message
from domain.basics.time import Month
from domain.events.contract import Ending
from domain.settlement.agreed import open_demands
from domain.settlement.contract import Contract
from domain.settlement.sheet import Cap, Gap
from domain.settlement.statement import Statement
from projections.facts.as_of import FactsAsOf
from projections.facts.contracts import find_contract
from projections.invoices.categories import categories_of
from projections.invoices.particulars import outdated
from projections.invoices.register import MonthRegister
from projections.invoices.reissues import is_stale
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
    # The categories that have a document to issue now.
    ready: tuple[str, ...]
    # Its last day, or the contract's if that falls within it.
    ends_on: date
    # Whether it is over on the day asked about. `state` takes no notice of that.
    ended: bool = True

    @property
    def stage(self) -> str:
        """The state to show: nothing is ready or missing before the month is over, nor ready with no document."""
        if not self.ended and self.state in ("ready", "missing_data"):
            return "not_ended"
        return "nothing_to_bill" if self.state == "ready" and not self.ready else self.state


@dataclass(frozen=True)
class ContractStatus:
    contract: str
    form: str
    parties: dict[str, str]
    months: tuple[MonthStatus, ...]
    # Through the last month for which they are known.
    caps: tuple[Cap, ...]
    notices: tuple[Message, ...]
    # Documents whose names, numbers, addresses, account or kind the terms no longer give.
    to_reissue: tuple[str, ...]
    paid_as_one_sum: bool

    def on(self, day: date) -> Self:
        return replace(self, months=tuple(replace(each, ended=each.ends_on < day) for each in self.months))


class MonthSummary(NamedTuple):
    """All that a status takes from a month's statement."""

    month: Month
    state: MonthState
    net_total: int | None
    gaps: int
    first_gap: Gap | None
    numbers: tuple[str, ...]
    ready: tuple[str, ...]
    caps: tuple[Cap, ...]


def summary_of(facts: FactsAsOf, contract: Contract, statement: Statement) -> MonthSummary:
    register = MonthRegister.of(facts, contract.id, statement.month)
    categories = categories_of(contract.form, register, statement)
    state: MonthState
    if is_stale(register, statement):
        state = "stale"
    elif not register.closings or (statement.documents and not register.current):
        state = "ready" if statement.complete else "missing_data"
    elif any(category.is_awaited for category in categories):
        state = "partly_issued"
    else:
        state = "issued"
    return MonthSummary(
        statement.month,
        state,
        statement.net_total if statement.complete else None,
        len(statement.gaps),
        statement.gaps[0] if statement.gaps else None,
        tuple(document.number for document in register.current.values()),
        tuple(category.name for category in categories if category.documents and not category.is_issued),
        statement.caps,
    )


def _month_status(contract: Contract, summary: MonthSummary) -> MonthStatus:
    month, state, net_total, gaps, first_gap, numbers, ready, _ = summary
    last_day = contract.last_day_of(None)
    ends_on = last_day if Month.of(last_day) == month else month.last_day
    return MonthStatus(month, state, net_total, gaps, first_gap.message if first_gap else None, numbers, ready, ends_on)


def _linked_endings(facts: FactsAsOf, contract: Contract) -> Iterator[Message]:
    """The other contract need not be in the ledger. Its ending ends nothing here by itself."""
    for name in contract.linked_contracts:
        other = find_contract(facts, name)
        whole = (each for each in facts.records(Ending, name) if each.event.unit is None)
        ending = other.ending if other else next(whole, None)
        if ending and ending.event.ended_on < contract.last_day_of(None):
            yield Message("rule.linked_ending", other=name, on=ending.event.ended_on, contract=contract.id)


def contract_status(facts: FactsAsOf, contract: Contract, summaries: Sequence[MonthSummary]) -> ContractStatus:
    issued = [each.month for each in summaries if each.numbers]
    to_reissue = tuple(document.number for document in outdated(facts, contract, issued))
    notices = [notice for demand, _, notice in open_demands(contract) if not demand.performed_on]
    notices += _linked_endings(facts, contract)
    notices += [Message("ledger.to_reissue", numbers=to_reissue)] if to_reissue else []
    return ContractStatus(
        contract.id,
        contract.form.name,
        {role: party.name for role, party in contract.parties_on(contract.last_day_of(None)).items()},
        tuple(_month_status(contract, each) for each in summaries),
        penalty_caps(each.caps for each in summaries),
        tuple(notices),
        to_reissue,
        contract.form.paid_as_one_sum,
    )
