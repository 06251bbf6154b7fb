"""What changed between two states of the ledger, and which facts moved each yen.

Causes are applied one after another in the order of their recording. Where two interact, the later one gets the
joint effect. Where one leaves a gap, it is joined with the next until that month and category can be computed.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import partial
from itertools import groupby
from typing import Literal

from domain.basics.messages import Message, verbatim
from domain.basics.time import Month
from domain.contract_terms import Amendment, ContractTerms
from domain.events.base import AnyRecorded, Stream, Withdrawal
from domain.own_forms import OwnForm
from projections.audit.issued_lines import IssuedLines
from projections.facts.as_of import FactsAsOf
from projections.facts.contracts import contract_of, find_contract
from projections.facts.log import as_undoing, describe
from projections.settlement.monthly_charges import (
    Amounts,
    LineChange,
    LineKey,
    State,
    line_changes,
    net_of,
    state_of,
)
from projections.settlement.reach import months_reached

# Up to this many events are each a cause. Beyond it, a cause is one file of one import.
_EVENT_BY_EVENT = 24
_DESCRIBED = 4


@dataclass(frozen=True)
class Cause:
    kind: Literal["facts", "rules", "holidays"]
    positions: tuple[int, ...]
    yen: int
    what: Message
    # The months that the facts do not belong to, and reach through a cap, an average or a year's total.
    indirect: tuple[Month, ...]
    files: tuple[str, ...]
    recorded_at: datetime | None
    actor: str | None
    reason: str | None
    lines: tuple[LineChange, ...]


@dataclass(frozen=True)
class Diff:
    """`difference` is in what the provider or seller receives, net. Lines and causes each add up to it."""

    contract: str
    # None: from the documents as issued.
    from_position: int | None
    to_position: int
    before: int
    after: int
    difference: int
    complete: bool
    lines: tuple[LineChange, ...]
    causes: tuple[Cause, ...]
    # Cancellations, and re-issues that moved no yen.
    mendings: tuple[Message, ...] = ()


def _steps(events: list[AnyRecorded]) -> list[list[AnyRecorded]]:
    """The forms of one command are one step, since one may make no sense without another.

    So are the terms that an undo takes back with them.
    """
    with_forms = {each.stamp.command for each in events if each.event.stream.kind == OwnForm.TYPE}

    def joined(step: list[AnyRecorded]) -> tuple[bool, int]:
        kind, stamp = step[0].event.stream.kind, step[0].stamp
        is_undone = stamp.undoes and stamp.command in with_forms and kind in (ContractTerms.TYPE, Amendment.TYPE)
        return (True, stamp.command) if kind == OwnForm.TYPE or is_undone else (False, step[0].position)

    return [[each for step in steps for each in step] for _, steps in groupby(_single_steps(events), joined)]


def _single_steps(events: list[AnyRecorded]) -> list[list[AnyRecorded]]:
    if len(events) <= _EVENT_BY_EVENT:
        return [[recorded] for recorded in events]
    files: defaultdict[tuple[int, str | None], list[AnyRecorded]] = defaultdict(list)
    for recorded in events:
        files[recorded.stamp.command, recorded.source.file].append(recorded)
    return list(files.values())


def _cause(facts: FactsAsOf, events: Sequence[AnyRecorded], lines: Sequence[LineChange]) -> Cause:
    described, spans = [], []
    for event in (each.event for each in events):
        if isinstance(event, Withdrawal):
            withdrawn = next(each.event for each in facts.read(event.stream) if each.position == event.withdraws)
            described.append(Message("ledger.withdrawn_event", what=describe(withdrawn)))
            spans.append(withdrawn.own_months)
        else:
            described.append(describe(event))
            spans.append(event.own_months)
    if len(events) > _DESCRIBED:
        described[_DESCRIBED:] = [Message("ledger.and_more", count=len(events) - _DESCRIBED)]
    what = as_undoing(events[-1].stamp, verbatim(described))
    months = sorted({line.month for line in lines})
    return Cause(
        kind="facts",
        positions=tuple(sorted(recorded.position for recorded in events)),
        yen=sum(line.yen for line in lines),
        what=what,
        indirect=tuple(month for month in months if all(span and month not in span for span in spans)),
        files=tuple(dict.fromkeys(recorded.origin.file for recorded in events if recorded.origin)),
        recorded_at=events[-1].stamp.recorded_at,
        actor=", ".join(dict.fromkeys(recorded.stamp.actor for recorded in events)),
        reason="; ".join(dict.fromkeys(recorded.stamp.reason for recorded in events)),
        lines=tuple(lines),
    )


@dataclass(frozen=True)
class _Reckoning:
    """What is compared: some months of a contract, and how their amounts are found."""

    contract: str
    months: Sequence[Month]
    state: Callable[[FactsAsOf, Sequence[Month]], State]

    def after(self, step: Sequence[AnyRecorded], facts: FactsAsOf, before: State) -> State:
        """Only the months that the step can move are computed again."""
        changes, contract = defaultdict[Stream, set[int]](set), find_contract(facts, self.contract)
        for recorded in step:
            changes[recorded.event.stream].add(recorded.position)
        months = months_reached(facts, contract, changes, self.months) if contract else self.months
        return before.with_months(months, self.state(facts, months))


def _causes(facts: FactsAsOf, start: int, reckoning: _Reckoning) -> tuple[State, State, list[Cause]]:
    facts = facts.tracked()
    first, last = (reckoning.state(each, reckoning.months) for each in (facts.as_of(start), facts))
    while True:
        streams = set(facts.touched)
        events = [each for stream in streams for each in facts.read(stream) if each.position > start]
        hidden, before, causes = {each.position for each in events}, first.amounts.copy(), []
        waiting: dict[tuple[Month, str], list[AnyRecorded]] = {}
        after = first
        for step in _steps(sorted(events, key=lambda each: each.position)):
            hidden = hidden.difference(each.position for each in step)
            after = reckoning.after(step, facts.as_of(facts.position, hidden), after) if hidden else last
            unknown, joined = after.withheld - last.withheld, defaultdict[int, list[LineChange]](list)
            for line in line_changes(before, after.amounts):
                if (line.month, line.category) not in unknown:
                    joined[len(waiting.get((line.month, line.category), ()))].append(line)
                    before[LineKey(line.month, line.category, line.payer, line.charge)] = line.after
            # Lines that have waited for as many events have waited for the same ones.
            causes += [
                _cause(facts, [*waiting.get((e[0].month, e[0].category), ()), *step], e) for e in joined.values()
            ]
            waiting = {key: [*waiting.get(key, ()), *step] for key in unknown}
        # Terms that held only in between may have read other streams, whose events are then causes too.
        if facts.touched == streams:
            return first, last, causes


def _diff(
    contract: str, start: int | None, end: int, before: Amounts, after: Amounts, complete: bool, causes: list[Cause]
) -> Diff:
    was, now = net_of(before), net_of(after)
    return Diff(contract, start, end, was, now, now - was, complete, line_changes(before, after), tuple(causes))


def between(facts: FactsAsOf, contract: str, months: Sequence[Month], start: int) -> Diff:
    reckoning = _Reckoning(contract, months, lambda view, some: state_of(view, contract, some))
    first, last, causes = _causes(facts, start, reckoning)
    return _diff(
        contract, start, facts.position, first.amounts, last.amounts, not first.withheld | last.withheld, causes
    )


def since_issue(facts: FactsAsOf, contract: str, months: Sequence[Month]) -> Diff:
    """From the documents that stand, each as of the position that it was computed at."""
    standing = IssuedLines(facts, contract, months)
    before, after, complete, merged = Amounts(), Amounts(), True, dict[object, Cause]()
    version = contract_of(facts, contract).form.rule_version
    for basis, categories in standing.categories().items():
        issued, issued_version = standing.amounts(basis), basis.rule_version
        own_months = sorted({month for month, _ in categories})
        reckoning = _Reckoning(contract, own_months, partial(standing.recomputed, basis, categories))
        first, last, causes = _causes(facts, basis.position, reckoning)
        if lines := line_changes(issued, first.amounts):
            kind: Literal["rules", "holidays"] = "holidays" if issued_version == version else "rules"
            what = Message(f"ledger.cause_{kind}", old=issued_version, new=version)
            causes.insert(0, Cause(kind, (), sum(line.yen for line in lines), what, (), (), None, None, None, lines))
        for cause in causes:
            if same := merged.get((cause.kind, cause.positions)):
                cause = replace(
                    same,
                    yen=same.yen + cause.yen,
                    lines=same.lines + cause.lines,
                    indirect=tuple(sorted({*same.indirect, *cause.indirect})),
                )
            merged[cause.kind, cause.positions] = cause
        before.update(issued)
        after.update(last.amounts)
        complete = complete and last.withheld.isdisjoint(categories)
    return _diff(
        contract, None, facts.position, before, after, complete, sorted(merged.values(), key=lambda c: c.positions)
    )
