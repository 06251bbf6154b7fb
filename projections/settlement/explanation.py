"""A statement's workings as a tree to read, narrowed to what was asked, and as a table of slots."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from domain.basics.exact import Exact
from domain.basics.messages import Message, term
from domain.basics.source import Source
from domain.basics.time import Month, slot_day, slot_number
from domain.basics.workings import Working
from domain.settlement.contract import Contract
from domain.settlement.statement import Line, Statement


@dataclass(frozen=True)
class Step:
    """The `yen` of `parts` add up to `yen`. `more` says that parts exist below the depth asked for."""

    label: Message
    yen: Fraction | None
    article: str
    formula: str
    values: Mapping[str, Fraction]
    sources: tuple[Source, ...]
    applied: bool
    unit: str | None
    day: date | None
    slot: int | None
    parts: tuple["Step", ...]
    more: bool


@dataclass(frozen=True)
class Focus:
    """`slot` is 1 to 48."""

    unit: str | None = None
    day: date | None = None
    slot: int | None = None

    def _places(self, working: Working) -> list[tuple[object, object]]:
        number = None if working.slot is None else slot_number(working.slot)
        pairs = (self.unit, working.unit), (self.day, working.day), (self.slot, number)
        return [(wanted, actual) for wanted, actual in pairs if wanted is not None]

    def admits(self, working: Working) -> bool:
        return all(actual in (None, wanted) for wanted, actual in self._places(working))

    def is_met(self, working: Working) -> bool:
        return all(actual == wanted for wanted, actual in self._places(working))

    def leads_to(self, working: Working) -> bool:
        return self.admits(working) and (self.is_met(working) or any(map(self.leads_to, working.parts)))


def step_of(working: Working, depth: int | None, focus: Focus | None = None) -> Step:
    """`depth` levels below the step that meets the focus; None for all of them. What is passed by is one part."""
    parts: list[Step] = []
    if focus and not focus.is_met(working):
        kept = [part for part in working.parts if focus.leads_to(part)]
        parts = [step_of(part, depth, focus) for part in kept]
        # The prices beside a quantity belong to each of its slots.
        parts += [
            step_of(part, depth) for part in working.parts if part.yen is None and part.values and part.slot is None
        ]
        if rest := working.amount - sum(part.amount for part in kept):
            parts.append(step_of(Working(Message("rule.the_rest"), rest), 0))
    elif depth != 0:
        parts = [step_of(part, None if depth is None else depth - 1) for part in working.parts]
    return Step(
        working.label,
        None if working.yen is None else Fraction(working.yen),
        working.article,
        working.formula,
        {name: Fraction(value) for name, value in working.values.items()},
        tuple(dict.fromkeys(working.sources)),
        working.applied,
        working.unit,
        working.day,
        None if working.slot is None else slot_number(working.slot),
        tuple(parts),
        not parts and bool(working.detail),
    )


@dataclass(frozen=True)
class SlotAmount:
    """One slot's part of one line. A rebate settled later has the date on which it arose."""

    month: Month
    category: str
    charge: str
    payer: str
    unit: str | None
    date: date
    slot: int
    yen: Fraction
    values: Mapping[str, Exact]
    formula: str
    sources: tuple[Source, ...]


def slot_amounts(month: Month, lines: Iterable[Line]) -> Iterator[SlotAmount]:
    for line in lines:
        for step in line.working.walk():
            if step.slot is not None and step.yen is not None:
                yield SlotAmount(
                    month,
                    line.category,
                    line.charge,
                    line.payer,
                    step.unit,
                    slot_day(step.slot),
                    slot_number(step.slot),
                    Fraction(step.yen),
                    step.values,
                    step.formula,
                    tuple(step.sources),
                )


@dataclass(frozen=True)
class TermsUsed:
    """Which terms some days were settled under. The first terms have no `effective_from`."""

    first_day: date
    last_day: date
    effective_from: date | None
    source: Source

    @property
    def message(self) -> Message:
        key = "rule.days_under_amendment" if self.effective_from else "rule.days_under_first_terms"
        return Message(key, first=self.first_day, last=self.last_day, on=self.effective_from, source=self.source.label)


def terms_used(contract: Contract, month: Month) -> tuple[TermsUsed, ...]:
    return tuple(
        TermsUsed(slot_day(period.slots[0]), slot_day(period.slots[-1]), period.effective_from, period.source)
        for period in contract.periods_behind(month)
    )


@dataclass(frozen=True)
class Explanation:
    contract: str
    title: str
    month: Month
    position: int
    number: str | None
    summary: tuple[Message, ...]
    documents: tuple[Step, ...]
    figures: tuple[Step, ...]
    not_applied: tuple[Step, ...]
    terms: tuple[TermsUsed, ...]


def summary_of(statement: Statement, lines: Iterable[Line]) -> Iterator[Message]:
    """A sentence a line: who pays what, and its largest parts."""
    for line in lines:
        parts = sorted(
            (part for part in line.working.parts if part.amount), key=lambda part: -abs(Fraction(part.amount))
        )
        largest = [
            Message("rule.part", label=part.label, yen=int(part.amount)) for part in parts[:3] if int(part.amount)
        ]
        names = {"payer": term(line.payer), "payee": term(line.payee), "charge": term(line.charge)}
        yield Message("rule.summary", yen=line.amount, parts=largest, **names)
    yield from (gap.message for gap in statement.gaps[:8])
