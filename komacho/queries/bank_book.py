"""Every statement line, with what became of it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Literal

from adapters.store.reader import Reader
from domain.basics.messages import Message
from domain.events.bank import BankLine
from domain.events.base import AnyRecorded, Recorded
from domain.events.cash import Payment
from komacho.queries.bank import Matched, line_of, matched, open_lines, payments_of
from projections.cash.bank_lines import Candidate, Matching, lines_of

LineState = Literal["open", "matched", "dismissed"]


@dataclass(frozen=True)
class StatementLine:
    """`yen` is negative where it left the account."""

    line: str
    account: str
    on: date
    yen: int
    name: str
    state: LineState
    matched: tuple[Matched, ...]
    file: str | None
    position: int


@dataclass(frozen=True)
class RecordedStatement:
    """Undoing `matches_at` takes back the matches that were made with it, and then undoing `position` its lines."""

    position: int
    matches_at: int | None
    recorded_at: datetime
    actor: str
    files: tuple[str, ...]
    lines: int


@dataclass(frozen=True)
class BankBook:
    lines: tuple[StatementLine, ...]
    statements: tuple[RecordedStatement, ...]


@dataclass(frozen=True)
class LineChoices:
    """`payable` is all that the line could pay if it were matched to nothing, the likeliest first."""

    line: StatementLine
    why: Message | None
    payable: tuple[Candidate, ...]


def _statement_line(recorded: Recorded[BankLine], payments: Sequence[Recorded[Payment]]) -> StatementLine:
    line = recorded.event
    unpaid: LineState = "dismissed" if line.dismissed else "open"
    found = tuple(matched(each.event) for each in payments)
    state = "matched" if found else unpaid
    source = recorded.source.file, recorded.position
    return StatementLine(line.line_id, line.account, line.on, line.yen, line.name, state, found, *source)


def _statement(lines: Sequence[AnyRecorded], payments: Mapping[str, list[Recorded[Payment]]]) -> RecordedStatement:
    stamp = lines[0].stamp
    stamps = (each.stamp for line in lines for each in payments.get(f"L{line.position}", ()))
    matches_at = next((each.command for each in stamps if each.recorded_at == stamp.recorded_at), None)
    files = tuple(dict.fromkeys(each.origin.file for each in lines if each.origin))
    return RecordedStatement(stamp.command, matches_at, stamp.recorded_at, stamp.actor, files, len(lines))


def bank_book(reader: Reader) -> BankBook:
    facts = reader.facts()
    lines = lines_of(facts)
    payments = payments_of(facts, reader, [each.event.line_id for each in lines])
    commands: defaultdict[int, list[AnyRecorded]] = defaultdict(list)
    # A line's id holds the position at which it was first recorded.
    for first in reader.events_at([int(each.event.line_id[1:]) for each in lines]):
        commands[first.stamp.command].append(first)
    return BankBook(
        tuple(_statement_line(each, payments.get(each.event.line_id, [])) for each in lines),
        tuple(_statement(each, payments) for each in commands.values()),
    )


def line_choices(reader: Reader, line_id: str) -> LineChoices:
    facts = reader.facts()
    recorded, payments = line_of(facts, reader, line_id)
    unmatched = facts.as_of(facts.position, hidden={each.position for each in payments})
    waiting = open_lines(facts, reader, [recorded.event.line_id])
    payable = tuple(Matching(unmatched).payable(recorded.event))
    return LineChoices(_statement_line(recorded, payments), waiting[0].why if waiting else None, payable)
