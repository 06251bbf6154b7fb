"""The counterparty's figures beside ours, and what would make ours equal theirs."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from domain.basics.messages import Message
from domain.basics.time import Month
from domain.settlement.contract import Contract
from domain.settlement.statement import Statement
from projections.audit.readings import alternatives
from projections.facts.as_of import FactsAsOf
from projections.facts.contracts import contract_of, find_contract
from projections.settlement.explanation import slot_amounts
from projections.settlement.monthly_charges import statements

# How many earlier states of the ledger are tried, the latest first.
_POSITIONS_TRIED = 40
DOCUMENT_FIGURES = ("business_tax", "consumption_tax", "total")


class Billed(NamedTuple):
    """One row of their statement. A line is before taxes; with a date and slot, it is that slot's part."""

    month: Month
    charge: str
    payer: str
    yen: Decimal
    category: str | None = None
    unit: str | None = None
    day: date | None = None
    slot: int | None = None


@dataclass(frozen=True)
class Match:
    """Another reading, or an earlier position, that gives their figure exactly."""

    reading: str | None
    answer: str | None
    position: int | None
    # It gives every other line of theirs too.
    whole_statement: bool

    @property
    def how(self) -> Message:
        if self.reading:
            return Message("evidence.by_reading", reading=self.reading, answer=self.answer)
        return Message("evidence.by_position", position=self.position)

    @property
    def message(self) -> Message:
        return Message("evidence.matches_all" if self.whole_statement else "evidence.matches_line", how=self.how)


@dataclass(frozen=True)
class LineComparison:
    month: Month
    category: str | None
    charge: str
    payer: str
    # None where their statement has no such line.
    billed: int | None
    recomputed: int
    difference: int
    matches: tuple[Match, ...]


@dataclass(frozen=True)
class SlotComparison:
    month: Month
    charge: str
    payer: str
    unit: str | None
    date: date
    slot: int
    billed: Fraction | None
    recomputed: Fraction
    difference: Fraction
    formula: str


@dataclass(frozen=True)
class Reconciliation:
    contract: str
    position: int
    agrees: bool
    lines: tuple[LineComparison, ...]
    slots: tuple[SlotComparison, ...]
    # A reading or an earlier position under which no slot differs.
    slots_match: Message | None


LineId = tuple[Month, str | None, str, str]


def _ours(computed: Sequence[Statement]) -> Counter[LineId]:
    """Under its category, and under None for a statement that names none."""
    ours = Counter[LineId]()
    for statement in computed:
        for document in statement.documents:
            amounts = {line.charge: line.amount for line in document.lines}
            taxes = sum(line.business_tax for line in document.lines), document.consumption_tax, document.total
            for charge, yen in {**amounts, **dict(zip(DOCUMENT_FIGURES, taxes, strict=True))}.items():
                for category in document.category, None:
                    ours[statement.month, category, charge, document.payer] += yen
    return ours


def _other_states(
    facts: FactsAsOf, contract: Contract, months: Sequence[Month]
) -> Iterator[tuple[Match, list[Statement]]]:
    for name, answer in alternatives(contract):
        yield (Match(name, answer, None, False), statements(contract_of(facts, contract.id, {name: answer}), months))
    commands = {each.stamp.command for stream in list(facts.touched) for each in facts.read(stream)}
    for command in sorted(commands, reverse=True)[:_POSITIONS_TRIED]:
        if earlier := find_contract(facts.as_of(command - 1), contract.id):
            computed = statements(earlier, months)
            if all(statement.complete for statement in computed):
                yield Match(None, None, command - 1, False), computed


def _slots(computed: Sequence[Statement], rows: Sequence[Billed]) -> Iterator[SlotComparison]:
    """Theirs may be rounded, so a slot differs only by a whole unit of their last digit or more."""
    theirs: defaultdict[tuple[Month, str, str, str | None, date, int], Decimal] = defaultdict(Decimal)
    for row in rows:
        if row.day and row.slot:
            theirs[row.month, row.charge, row.payer, row.unit, row.day, row.slot] += row.yen
    given = {key[:4] for key in theirs}
    named = {(row.month, row.category, row.charge, row.payer) for row in rows if row.slot}
    ours: dict[tuple[Month, str, str, str | None, date, int], tuple[Fraction, str]] = {}
    for statement in computed:
        lines = [
            line
            for line in statement.lines
            if not named.isdisjoint((statement.month, each, line.charge, line.payer) for each in (line.category, None))
        ]
        for each in slot_amounts(statement.month, lines):
            line = each.month, each.charge, each.payer
            unit = each.unit if (*line, each.unit) in given else None
            if (*line, unit) in given:
                key = (*line, unit, each.date, each.slot)
                ours[key] = ours.get(key, (Fraction(0), ""))[0] + each.yen, each.formula
    tolerance = Fraction(10) ** min([0, *(int(yen.as_tuple().exponent) for yen in theirs.values())])
    for key in sorted({*theirs, *ours}, key=lambda key: (*key[:3], key[3] or "", *key[4:])):
        billed, (yen, written) = Fraction(theirs[key]) if key in theirs else None, ours.get(key, (Fraction(0), ""))
        if abs((billed or 0) - yen) >= tolerance:
            yield SlotComparison(*key, billed, yen, (billed or 0) - yen, written)


def reconcile(
    facts: FactsAsOf, contract: Contract, computed: Sequence[Statement], rows: Sequence[Billed]
) -> Reconciliation:
    """`facts` must be the view that `computed` was read through."""
    months, ours, theirs = [each.month for each in computed], _ours(computed), Counter[LineId]()
    for row in rows:
        if row.slot is None:
            theirs[row.month, row.category, row.charge, row.payer] += int(row.yen)
    named = {(row.month, row.charge, row.payer) for row in rows}
    itemised = {month for month, _, charge, _ in theirs if charge not in DOCUMENT_FIGURES}
    unbilled: list[LineId] = [
        (each.month, line.category, line.charge, line.payer)
        for each in computed
        for line in each.lines
        if each.month in itemised and (each.month, line.charge, line.payer) not in named
    ]
    totalled = {month for month, _, charge, _ in theirs if charge == "total"} - itemised
    unbilled += [
        (each.month, document.category, "total", document.payer)
        for each in computed
        for document in each.documents
        if each.month in totalled
        and not any((each.month, category, "total", document.payer) in theirs for category in (document.category, None))
    ]
    keys, slots = [*theirs, *unbilled], tuple(_slots(computed, rows))
    others = list(_other_states(facts, contract, months)) if slots or any(theirs[k] != ours[k] for k in keys) else []
    states = [(match, _ours(other)) for match, other in others]
    whole = [all(theirs[key] == other[key] for key in keys) for _, other in states]
    lines = []
    for key in keys:
        matches = [
            Match(match.reading, match.answer, match.position, is_whole)
            for (match, other), is_whole in zip(states, whole, strict=True)
            if other[key] == theirs[key] != ours[key]
        ]
        # Of several earlier positions, the latest says all.
        positions = sorted((match for match in matches if match.position), key=lambda match: not match.whole_statement)
        matches = [match for match in matches if match.reading] + positions[:1]
        billed = theirs.get(key)
        lines.append(LineComparison(*key, billed, ours[key], theirs[key] - ours[key], tuple(matches)))
    by_slot = next((match for match, other in others if slots and not any(_slots(other, rows))), None)
    return Reconciliation(
        contract.id,
        facts.position,
        not slots and not any(line.difference for line in lines),
        tuple(lines),
        slots,
        Message("evidence.matches_slots", how=by_slot.how) if by_slot else None,
    )
