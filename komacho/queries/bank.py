"""Statement lines that wait for a clerk."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Protocol

from domain.basics.messages import Message, Refusal
from domain.basics.names import fold_id
from domain.events.bank import BankLine
from domain.events.base import Record, Recorded
from domain.events.cash import Payment
from projections.cash.bank_lines import Candidate, Matching, lines_of
from projections.facts.as_of import FactsAsOf


@dataclass(frozen=True)
class OpenLine:
    """`yen` is negative where it left the account."""

    line: str
    account: str
    on: date
    yen: int
    name: str
    why: Message
    candidates: tuple[Candidate, ...]


@dataclass(frozen=True)
class Matched:
    line: str
    on: date
    number: str
    yen: int
    refund: bool


class PaymentIndex(Protocol):
    def subjects_of(self, kind: type[Record], keys: Collection[str]) -> set[tuple[str, str]]: ...


def payments_of(facts: FactsAsOf, index: PaymentIndex, line_ids: Collection[str]) -> dict[str, list[Recorded[Payment]]]:
    """Those that stand, for each line that was ever matched."""
    found: dict[str, list[Recorded[Payment]]] = {}
    for line_id, number in sorted(index.subjects_of(Payment, line_ids)):
        own = (each for each in facts.records(Payment, number) if each.event.payment_id == line_id)
        found.setdefault(line_id, []).extend(own)
    return found


def matched(payment: Payment) -> Matched:
    return Matched(payment.payment_id, payment.paid_on, payment.number, payment.yen, payment.refund)


def line_of(facts: FactsAsOf, index: PaymentIndex, line_id: str) -> tuple[Recorded[BankLine], list[Recorded[Payment]]]:
    """With the payments that it is matched to."""
    name = fold_id(line_id).upper()
    for recorded in lines_of(facts):
        if recorded.event.line_id == name:
            return recorded, payments_of(facts, index, [name]).get(name, [])
    raise Refusal(Message("bank.unknown_line", line=line_id))


def reversed_by(line: BankLine, lines: Iterable[BankLine]) -> BankLine | None:
    reversals = (each for each in lines if each.is_reversal and not each.dismissed and each.on >= line.on)
    return next((each for each in reversals if (each.account, each.yen) == (line.account, -line.yen)), None)


def _why(line: BankLine, matching: Matching, candidates: Sequence[Candidate], was_matched: bool) -> Message:
    if line.is_reversal:
        return Message("bank.why_reversal")
    if line.account not in matching.sides:
        return Message("bank.why_account", account=line.account)
    if was_matched:
        return Message("bank.why_taken_back")
    if not matching.knows(line.account, line.name):
        return Message("bank.why_name")
    if not candidates or candidates[0].has_later_cash:
        return Message("bank.why_nothing_open")
    return Message("bank.why_amount" if candidates[0].difference else "bank.why_several")


def open_lines(facts: FactsAsOf, index: PaymentIndex, only: Collection[str] | None = None) -> list[OpenLine]:
    lines = [each.event for each in lines_of(facts)]
    waiting = [line for line in lines if not line.dismissed and (only is None or line.line_id in only)]
    payments, matching, found = payments_of(facts, index, [line.line_id for line in waiting]), Matching(facts), []
    for line in (each for each in waiting if not payments.get(each.line_id)):
        candidates = [] if line.is_reversal else matching.candidates(line)
        why = _why(line, matching, candidates, line.line_id in payments)
        if reversal := reversed_by(line, lines):
            why = Message("bank.why_reversed", line=reversal.line_id)
        found.append(OpenLine(line.line_id, line.account, line.on, line.yen, line.name, why, tuple(candidates)))
    return found
