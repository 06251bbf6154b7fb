"""All that an evidence bundle states about a contract's months. Its writer and its checker both work this out."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date
from functools import cached_property

from domain.basics.messages import Message, Refusal
from domain.basics.time import Month
from domain.events.approvals import ApprovalSetting
from domain.events.base import AnyRecorded
from domain.events.documents import DisputeStep, Recalculated
from domain.settlement.statement import Statement
from projections.audit.approvals import requests_of
from projections.audit.cap_years import CapYear, cap_years
from projections.audit.corrections import Correction, corrections
from projections.audit.documents import DocumentAudit
from projections.audit.month_states import MonthStates
from projections.facts.as_of import FactsAsOf
from projections.facts.contracts import find_contract
from projections.facts.source import Overlay
from projections.invoices.papers import paper_of
from projections.invoices.register import MonthRegister
from projections.invoices.reissues import is_stale, mendings
from projections.settlement.explanation import slot_amounts
from projections.settlement.monthly_charges import statements


class Evidence:
    """`facts.touched` ends up as the streams that the figures rest on, and so as what a bundle must hold whole."""

    def __init__(
        self,
        facts: FactsAsOf,
        contract_id: str,
        months: Sequence[Month],
        holidays: Mapping[int, Collection[date]] | None = None,
    ) -> None:
        self.facts = facts = facts.tracked()
        contract = find_contract(facts, contract_id, holidays=holidays)
        if contract is None:
            raise Refusal(Message("evidence.no_terms", contract=contract_id))
        self.contract, self.months = contract, list(months)
        self.statements = statements(contract, months)
        self.registers = {month: MonthRegister.of(facts, contract.id, month) for month in months}
        self.documents = [each for register in self.registers.values() for each in register.history]
        self.recalculations = [each for month in months for each in facts.events(Recalculated, contract.id, month)]
        self.disputes = [each for month in months for each in facts.events(DisputeStep, contract.id, month)]
        self.requests = requests_of(facts, contract.id)
        self.approval_settings = facts.events(ApprovalSetting, "")
        self.papers = [paper_of(facts, each.event) for each in self.documents]
        self.audit = DocumentAudit()
        self.audit.check(facts, self.documents)
        self.slots = [each for statement in self.statements for each in slot_amounts(statement.month, statement.lines)]

    def mendings(self, month: Month) -> list[Message]:
        return list(mendings(self.registers[month]))

    def is_stale(self, statement: Statement) -> bool:
        return is_stale(self.registers[statement.month], statement)

    def events(self) -> list[AnyRecorded]:
        found = [each for stream in list(self.facts.touched) for each in self.facts.read(stream)]
        return sorted(found, key=lambda each: each.position)

    # These two explain the figures from the bundle's own events, so they add no stream to what it must hold.

    @cached_property
    def caps(self) -> list[CapYear]:
        enclosed = FactsAsOf(Overlay(self.events()), self.facts.position)
        contract = find_contract(enclosed, self.contract.id, holidays=self.contract.calendar.used)
        years = cap_years(contract, self.statements) if contract else []
        return [year for year in years if year.months[-1].cap.accrued]

    @cached_property
    def corrections(self) -> list[Correction]:
        contract, events = self.contract, self.events()
        states = MonthStates(events, self.facts.touched, contract.id, contract.calendar.used)
        return list(corrections(contract, self.months, events, states))
