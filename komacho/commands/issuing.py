"""Decides which documents an issue or a recalculation records."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import accumulate

from domain.basics.messages import Message, Refusal, refuse_if, term
from domain.basics.names import suggestion
from domain.basics.time import Month
from domain.events.base import Event
from domain.events.documents import DocumentIssued, MonthClosed, Recalculated, RecordedCause
from domain.settlement.contract import Contract
from domain.settlement.statement import Document, Statement
from komacho.arguments import check_months
from komacho.commands.dates import unlikely
from komacho.commands.issued_lines import issued_line
from komacho.commands.payables import standings_after, with_payables
from projections.audit.attribution import Diff, since_issue
from projections.cash.accounts import Account, accounts_of
from projections.cash.standing import Standing
from projections.facts.as_of import FactsAsOf
from projections.facts.months import closed_months
from projections.invoices.register import MonthRegister
from projections.invoices.reissues import is_stale, reissues_due
from projections.settlement.monthly_charges import statements

_GAPS_SHOWN, _LATE_SHOWN = 8, 3


@dataclass
class Issuing:
    facts: FactsAsOf
    contract: Contract
    on: date
    numbers: Iterator[str]
    events: list[Event] = field(default_factory=list)
    documents: list[DocumentIssued] = field(default_factory=list)
    notices: list[Message] = field(default_factory=list)

    def issue(self, months: Sequence[Month], category: str | None) -> None:
        contract, form = self.contract, self.contract.form
        check_months(contract, months)
        if category is not None and category not in form.categories:
            raise Refusal(
                Message("ledger.unknown_category", category=category, hint=suggestion(category, form.categories))
            )
        computed, late = statements(contract, months), []
        held_up = [each for each in computed if category is None or category in each.withheld]
        if faults := [fault for statement in held_up for fault in _incomplete(statement)]:
            withheld = {name for statement in computed for name in statement.withheld}
            complete = {each.category for statement in computed for each in statement.documents} - withheld
            raise Refusal(*faults, *[Message("ledger.issue_complete", categories=sorted(complete))] * bool(complete))
        self.notices += unlikely(self.on, months)
        for statement in computed:
            month, register = statement.month, MonthRegister.of(self.facts, contract.id, statement.month)
            if is_stale(register, statement):
                self.notices.append(Message("ledger.stale", contract=contract.id, month=month))
            fresh = tuple(each for each in form.categories if category in (None, each) and not register.is_issued(each))
            if not fresh:
                self.notices.append(Message("ledger.already_issued", month=month))
                continue
            due_on = contract.due_on(month, self.on)
            if self.on <= min(month.last_day, contract.last_day_of(None)):
                self.notices.append(Message("ledger.month_not_over", month=month, on=self.on))
            for document in statement.documents:
                if document.category not in fresh or (document.category, document.payer) in register.current:
                    continue
                self._add(month, document, None, due_on, None)
                limit = contract.notice_due_on(month, document.category)
                if limit and self.on > limit:
                    late.append({"month": month, "category": term(document.category), "due": limit})
            basis = {"computed_at": self.facts.position, "rule_version": form.rule_version}
            self.events.append(MonthClosed(contract=contract.id, month=month, on=self.on, categories=fresh, **basis))
        if len(late) > _LATE_SHOWN:
            self.notices.append(Message("ledger.late_notices", count=len(late), **late[0]))
        else:
            self.notices += [Message("ledger.late_notice", **each) for each in late]

    def recalculate(self, reason: str) -> Diff:
        contract, changed = self.contract, []
        computed = statements(contract, closed_months(self.facts, contract.id))
        registers = {each.month: MonthRegister.of(self.facts, contract.id, each.month) for each in computed}
        unknown = [each for each in computed if not registers[each.month].closings.keys().isdisjoint(each.withheld)]
        refuse_if(fault for statement in unknown for fault in _incomplete(statement))
        accounts = accounts_of(self.facts, contract)
        for statement in computed:
            for issued, now in reissues_due(registers[statement.month], statement):
                if issued and self.on < issued.on:
                    raise Refusal(Message("ledger.before_issue", on=self.on, number=issued.number, issued=issued.on))
                self._add(
                    statement.month,
                    now,
                    issued,
                    self._due_on(accounts, registers[statement.month], issued, now),
                    reason,
                )
                changed.append(statement.month)
        self.notices += unlikely(self.on, changed) if changed else []
        diff = since_issue(self.facts, contract.id, list(dict.fromkeys(changed)))
        for month in dict.fromkeys(changed):
            causes = list(_causes_in(month, diff))
            self.events.append(
                Recalculated(
                    contract=contract.id,
                    month=month,
                    on=self.on,
                    reason=reason,
                    numbers=tuple(document.number for document in self.documents if document.month == month),
                    difference=sum(cause.yen for cause in causes),
                    causes=tuple(causes),
                )
            )
        return diff

    def _due_on(
        self, accounts: Sequence[Account], register: MonthRegister, old: DocumentIssued | None, now: Document | None
    ) -> date:
        """What was billed keeps its date. An increase is due with the next regular payment, and never earlier."""
        regular = self.contract.next_payment_on(self.on)
        if old is None:
            return max([regular, *(each.due_on for each in register.current.values() if not each.reason)])
        account = next(each for each in accounts if each.has(old.number))
        debts, total = account.debts(account.live), now.total if now else 0
        if total > old.total:
            return max(regular, debts[0].due)
        billed = accumulate(debt.yen for debt in debts)
        return next((debt.due for debt, so_far in zip(debts, billed, strict=True) if so_far >= total), debts[-1].due)

    def _add(
        self, month: Month, now: Document | None, old: DocumentIssued | None, due_on: date, reason: str | None
    ) -> None:
        """A document that vanished is re-issued as 0, in the likeness of the old one."""
        like, contract = now or old, self.contract
        assert like is not None
        names = {old.payer: old.payer_name, old.payee: old.payee_name} if old else {}
        names.update({role: party.name for role, party in contract.parties(month).items()})
        document = DocumentIssued(
            contract=contract.id,
            month=month,
            on=self.on,
            number=next(self.numbers),
            category=like.category,
            payer=like.payer,
            payee=like.payee,
            payer_name=names[like.payer],
            payee_name=names[like.payee],
            kind=like.kind,
            lines=tuple(map(issued_line, now.lines)) if now else (),
            net=now.net if now else 0,
            tax_percent=like.tax_percent,
            consumption_tax=now.consumption_tax if now else 0,
            total=now.total if now else 0,
            due_on=due_on,
            computed_at=self.facts.position,
            rule_version=contract.form.rule_version,
            holidays={year: tuple(sorted(days)) for year, days in sorted(contract.calendar.used.items())},
            reason=reason,
            replaces=old.number if old else None,
            previous_total=old.total if old else 0,
        )
        self.documents.append(document)
        self.events.append(document)

    def complete(self) -> list[Standing]:
        """Last of all, since one new document's credit may go to another. Returns the accounts as they then stand."""
        standings = standings_after(self.facts, self.contract, self.documents)
        self.documents = with_payables(self.documents, standings)
        completed = iter(self.documents)
        self.events = [next(completed) if isinstance(each, DocumentIssued) else each for each in self.events]
        return standings


def _causes_in(month: Month, diff: Diff) -> Iterator[RecordedCause]:
    for cause in diff.causes:
        if yen := [line.yen for line in cause.lines if line.month == month]:
            yield RecordedCause(kind=cause.kind, positions=cause.positions, files=cause.files, yen=sum(yen))


def _incomplete(statement: Statement) -> Iterator[Message]:
    if statement.gaps:
        yield Message(
            "ledger.incomplete", contract=statement.contract, month=statement.month, count=len(statement.gaps)
        )
        yield from (Message("ledger.item", text=gap.message) for gap in statement.gaps[:_GAPS_SHOWN])
