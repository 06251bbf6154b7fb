"""What was recorded of a contract's terms and of its end, each with what it changed."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import date, datetime
from typing import Literal

from adapters.files.clauses.rows import TermChange, term_changes
from domain.basics.messages import Message
from domain.contract_terms import Amendment, ContractTerms, TermsRecord
from domain.events.base import AnyRecorded, Key, Record, Stream, Withdrawal
from domain.events.contract import Ending, NonRenewal
from domain.settlement.terms import Terms
from projections.facts.as_of import FactsAsOf

Deed = Literal["added", "corrected", "withdrawn"]
_KINDS = (ContractTerms, Amendment, Ending, NonRenewal)


@dataclass(frozen=True)
class ContractEvent:
    """`kind` is `terms`, `amendment`, `ending` or `non_renewal`. Only an amendment has an `effective_from`."""

    position: int
    kind: str
    deed: Deed
    what: Message
    effective_from: date | None
    changes: tuple[TermChange, ...]
    recorded_at: datetime
    actor: str
    reason: str
    # The first position of the command that it takes back.
    undoes: int | None


def as_amended(first: Terms, amended: Terms, fixed: Collection[str]) -> Terms:
    """What no amendment can change is as the first terms have it, whatever the amendment's file said."""
    if type(first) is not type(amended):
        return amended
    return amended.model_copy(update={key: value for key, value in first if key in fixed})


class _Standing:
    """The records that stand, as the events go by."""

    def __init__(self, fixed: Collection[str]) -> None:
        self._fixed = fixed
        self._by_key: dict[tuple[str, Key], Record] = {}
        self._by_position: dict[int, Record] = {}

    def terms_on(self, day: date) -> Terms | None:
        stated = {_start(each): each.terms for each in self._by_key.values() if isinstance(each, TermsRecord)}
        first = stated.get(date.min)
        return first and as_amended(first, stated[max(start for start in stated if start <= day)], self._fixed)

    def take(self, recorded: AnyRecorded) -> ContractEvent:
        event, stamp = recorded.event, recorded.stamp
        record = self._by_position[event.withdraws] if isinstance(event, Withdrawal) else event
        assert isinstance(record, Record)
        day, key = _start(record), (record.TYPE, record.key)
        terms_before, old = self.terms_on(day), self._by_key.pop(key, None)
        deed: Deed = "withdrawn"
        if record is event:
            self._by_key[key] = self._by_position[recorded.position] = record
            deed = "corrected" if old else "added"
        if isinstance(record, TermsRecord):
            terms_after = self.terms_on(day)
            changes = term_changes(terms_before, terms_after) if terms_before and terms_after else []
        else:
            changes = [each for each in term_changes(old, self._by_key.get(key)) if each.key != "contract"]
        return ContractEvent(
            position=recorded.position,
            kind=record.TYPE,
            deed=deed,
            what=Message(f"deed_{deed}.{record.TYPE}"),
            effective_from=None if day == date.min else day,
            changes=tuple(changes),
            recorded_at=stamp.recorded_at,
            actor=stamp.actor,
            reason=stamp.reason,
            undoes=stamp.undoes,
        )


def _start(record: Record) -> date:
    return record.effective_from if isinstance(record, Amendment) else date.min


def history_of(facts: FactsAsOf, contract: str, fixed: Collection[str]) -> Iterator[ContractEvent]:
    """Oldest first."""
    events = [each for kind in _KINDS for each in facts.read(Stream(kind.TYPE, contract))]
    return map(_Standing(fixed).take, sorted(events, key=lambda each: each.position))
