"""An account: one document, those that replaced it, and what was recorded against them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Literal, NamedTuple

from domain.events.base import Recorded
from domain.events.cash import Carry, CashRecord, DocumentStep, Payment, SetOff, Waiver
from domain.events.documents import DocumentCancelled, DocumentIssued
from domain.settlement.calendar import DAY
from domain.settlement.contract import Contract
from projections.cash.movements import Movement, MovementKind
from projections.facts.as_of import FactsAsOf
from projections.facts.months import closed_months
from projections.invoices.register import MonthRegister


class Debt(NamedTuple):
    """What one document added to an account."""

    number: str
    since: date
    due: date
    yen: int


def _lowered(debts: Sequence[Debt], yen: int) -> list[Debt]:
    """The newest go first. Only the first can fall below zero."""
    lowered = list(debts)
    for index in reversed(range(len(debts))):
        taken = min(yen, debts[index].yen) if index else yen
        lowered[index], yen = debts[index]._replace(yen=debts[index].yen - taken), yen - taken
    return lowered


class Change(NamedTuple):
    """An issue or a cancellation, and the documents that count after it. The last of them stands."""

    on: date
    kind: Literal["issued", "cancelled"]
    number: str
    documents: tuple[DocumentIssued, ...]


@dataclass(eq=False)
class Account:
    contract: Contract
    documents: list[DocumentIssued] = field(default_factory=list)
    cancellations: dict[str, DocumentCancelled] = field(default_factory=dict)
    steps: dict[tuple[str, str], DocumentStep] = field(default_factory=dict)
    step_positions: dict[tuple[str, str], int] = field(default_factory=dict)
    cash: list[Movement] = field(default_factory=list)

    @property
    def live(self) -> list[DocumentIssued]:
        return [each for each in self.documents if each.number not in self.cancellations]

    @property
    def latest(self) -> DocumentIssued:
        return (self.live or self.documents)[-1]

    @property
    def pair(self) -> tuple[str, str]:
        return self.documents[0].payer, self.documents[0].payee

    def has(self, number: str) -> bool:
        return any(each.number == number for each in self.documents)

    def has_begun(self, day: date) -> bool:
        return any(each.on <= day for each in self.documents) or any(each.on <= day for each in self.cash)

    @cached_property
    def changes(self) -> list[Change]:
        """A document that was cancelled by its own date never counts."""
        spans = {}
        for index, document in enumerate(self.documents):
            end = date.max
            if cancellation := self.cancellations.get(document.number):
                # The document that follows may be dated earlier than the cancellation.
                later = (each.on for each in self.documents[index + 1 :] if each.number not in self.cancellations)
                end = min([cancellation.on, *later])
            if document.on < end:
                spans[document.number] = document.on, end
        found, counting = [], set[str]()
        moments = [(start, 1, number) for number, (start, _) in spans.items()]
        moments += [(end, 0, number) for number, (_, end) in reversed(spans.items()) if end < date.max]
        for day, is_issue, number in sorted(moments, key=lambda each: each[:2]):
            counting ^= {number}
            documents = tuple(each for each in self.documents if each.number in counting)
            found.append(Change(day, "issued" if is_issue else "cancelled", number, documents))
        return found

    def notified_on(self, document: DocumentIssued) -> date:
        notice = self.steps.get((document.number, "notice"))
        return notice.on if notice else document.on

    def _due_on(self, document: DocumentIssued, is_first: bool) -> date:
        """A notice later than the document's date moves it, and so does the day of the claim."""
        contract, notified, due = self.contract, self.notified_on(document), document.due_on
        if notified != document.on:
            is_ordinary = is_first and not document.reason
            due = contract.due_on(document.month, notified) if is_ordinary else contract.next_payment_on(notified)
        if claim := self.steps.get((document.number, "claim")):
            return contract.payment(document.month).due_after_claim(contract.calendar, due, notified, claim.on)
        return due

    @property
    def restates(self) -> bool:
        """Whether a lower re-issue counts as if it had been billed from the start."""
        return self.contract.reading("interest_after_reduction") == "on_corrected"

    def debts(self, documents: Sequence[DocumentIssued]) -> list[Debt]:
        """What was billed keeps its due date, and an increase is never due before the first document."""
        debts: list[Debt] = []
        for document in documents:
            difference = document.total - sum(debt.yen for debt in debts)
            if not debts or difference > 0:
                due = max([self._due_on(document, not debts), *(first.due for first in debts[:1])])
                debts.append(Debt(document.number, document.on, due, difference))
            elif self.restates:
                debts = _lowered(debts, -difference)
            elif difference:
                debts.append(Debt(document.number, document.on, debts[-1].due, difference))
            if agreed := self.steps.get((document.number, "due")):
                debts = [debt._replace(due=agreed.on) for debt in debts]
        return debts

    def deemed_agreed_on(self, document: DocumentIssued) -> date | None:
        """The day after the period of silence ends, unless an objection came within it."""
        days = self.contract.payment(document.month).agreed_after_days
        if days is None or not self.contract.form.is_self_billed(document.category):
            return None
        last, objection = self.notified_on(document) + days * DAY, self.steps.get((document.number, "objection"))
        return None if objection and objection.on <= last else last + DAY


def _movements(record: CashRecord) -> Iterator[tuple[str, Movement]]:
    """Each with the number of the document that it moves."""
    if isinstance(record, Payment):
        yen = record.yen if record.refund else -record.yen
        yield (
            record.number,
            Movement(record.day, "paid", yen, record.payment_id, principal_first=record.principal_first),
        )
    elif isinstance(record, SetOff):
        yield record.number, Movement(record.day, "set_off", -record.yen, record.against)
        yield record.against, Movement(record.day, "set_off", -record.yen, record.number)
    elif isinstance(record, Carry):
        yield record.number, Movement(record.day, "carried", -record.yen, record.carried_to, is_outgoing=True)
        yield record.carried_to, Movement(record.day, "carried", record.yen, record.number)
    elif isinstance(record, Waiver):
        kind: MovementKind = "written_off" if record.principal else "waived"
        yield record.number, Movement(record.day, kind, -record.yen, record.reason or record.waiver_id)


def accounts_of(
    facts: FactsAsOf, contract: Contract, pending: Sequence[DocumentIssued] = (), without: CashRecord | None = None
) -> list[Account]:
    """`pending` are documents about to be recorded. `without` is a record that is being judged."""
    registers = [MonthRegister.of(facts, contract.id, month) for month in closed_months(facts, contract.id)]
    issued = [each.event for register in registers for each in register.history]
    facts.preload([document.number for document in issued], [])
    accounts: dict[tuple[str, str, str], Account] = {}
    by_number: dict[str, Account] = {}
    for document in [*issued, *pending]:
        place = document.month, document.category, document.payer
        by_number[document.number] = accounts.setdefault(place, Account(contract))
        by_number[document.number].documents.append(document)
    for register in registers:
        for number, cancellation in register.cancellations.items():
            by_number[number].cancellations[number] = cancellation.event
    # A set-off is filed under the claim, which may be another contract's.
    records: list[Recorded[CashRecord]] = [*facts.all_records(SetOff)]
    for document in issued:
        records += (each for kind in (Payment, Carry, Waiver) for each in facts.records(kind, document.number))
        account = by_number[document.number]
        for step in facts.records(DocumentStep, document.number):
            key = document.number, step.event.step
            account.steps[key], account.step_positions[key] = step.event, step.position
    for recorded in sorted(records, key=lambda each: each.position):
        for number, movement in _movements(recorded.event) if recorded.event != without else ():
            if number in by_number:
                by_number[number].cash.append(replace(movement, position=recorded.position))
    return list(accounts.values())
