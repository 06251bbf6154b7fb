"""Moments of the ledger by name, so that nobody has to know a position."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from functools import reduce
from operator import or_
from typing import NamedTuple

from adapters.store.conditions import Condition, in_streams, positioned
from adapters.store.reader import Reader
from domain.basics.messages import Message, term
from domain.basics.names import fold_width
from domain.basics.time import at, jst
from domain.catalogue import EVENT_TYPES
from domain.events.bank import BankLine, ConfirmedName
from domain.events.base import AnyRecorded, Record, holds
from domain.events.books import AccountName
from domain.events.contract import HolidayList
from domain.events.documents import DocumentCancelled, DocumentIssued
from domain.events.mappings import RememberedMapping
from domain.events.series import SeriesEvent
from komacho.arguments import AsOf, day_of, parse_months, position_of
from komacho.queries.history import PUBLIC_KINDS, kinds_about, of_contract
from komacho.queries.tables.usage import tables
from komacho.session import Session

_DOCUMENTS = (DocumentIssued.TYPE, DocumentCancelled.TYPE)


@dataclass(frozen=True)
class Moment:
    """Give `position` as an `as_of`."""

    position: int
    at: datetime
    name: Message


@dataclass(frozen=True)
class Moments:
    """Newest first. `chosen` is the moment that was asked about, and `more` says that there are earlier ones."""

    chosen: Moment
    moments: tuple[Moment, ...]
    more: bool


class _Command(NamedTuple):
    """The positions before and after it, and the first and last of its events that are of interest."""

    before: int
    after: int
    first: int
    last: int


def _day_asked(as_of: AsOf) -> date | None:
    if isinstance(as_of, str):
        text = fold_width(as_of).strip()
        return None if text.isdecimal() or ":" in text or "時" in text else day_of(text)
    return None if isinstance(as_of, int | datetime) else as_of


def time_of(reader: Reader, as_of: AsOf) -> datetime:
    """Now, the end of the day that was asked for, or when the ledger reached that position."""
    if as_of is None:
        return jst(datetime.now(UTC))
    position = position_of(reader, as_of)
    if day := _day_asked(as_of):
        return at(day, 24) - timedelta(seconds=1)
    found = reader.events_at([max(1, position)])
    return jst(found[0].stamp.recorded_at) if found else jst(datetime.now(UTC))


def _fact_kinds() -> set[str]:
    """Without what moves no statement, and would crowd the rest out."""
    kinds = {name for name, kind in EVENT_TYPES.items() if issubclass(kind, Record | SeriesEvent)}
    aside = BankLine, ConfirmedName, AccountName, RememberedMapping
    return kinds - {*kinds_about("number"), *(each.TYPE for each in aside)}


def _bearing_on(session: Session, contracts: Sequence[str]) -> Condition:
    """Of what is published, only the holidays and the prices that these contracts read."""
    if not contracts:
        return in_streams()
    read = (each for each in tables(session, contracts).tables if each.in_use and each.kind in PUBLIC_KINDS)
    published = [in_streams([each.kind], each.subjects or None) for each in read]
    own = [of_contract(session.facts(), each) for each in contracts]
    return reduce(or_, (*own, *published), in_streams([HolidayList.TYPE]))


def _commands(starts: Sequence[int], positions: Sequence[int]) -> list[_Command]:
    """Those that recorded the positions, newest first."""
    found, index = [], 0
    while index < len(positions):
        following = bisect_right(starts, positions[index])
        before, after = starts[following - 1] - 1, starts[following] - 1
        stop = bisect_right(positions, after)
        found.append(_Command(before, after, positions[index], positions[stop - 1]))
        index = stop
    return found[::-1]


def _last_commands(reader: Reader, starts: Sequence[int], count: int, *conditions: Condition) -> list[_Command]:
    """At least that many that recorded such an event, if there are. It looks back no further than it must."""
    reach = count
    while True:
        after = starts[max(0, len(starts) - 1 - reach)] - 1
        found = _commands(starts, sorted(reader.positions(positioned(after, reader.head.position), *conditions)))
        if len(found) >= count or reach >= len(starts):
            return found
        reach *= 8


def _called(recorded: AnyRecorded) -> object:
    if holds(recorded, DocumentIssued) or holds(recorded, DocumentCancelled):
        return recorded.event.number
    if recorded.origin:
        return recorded.origin.file.rpartition("/")[2]
    stream = recorded.event.stream
    return Message("ledger.event", kind=term(stream.kind), subject=stream.subject)


def _named(command: _Command, first: AnyRecorded, last: AnyRecorded) -> Iterator[Moment]:
    when, what, other = jst(first.stamp.recorded_at), _called(first), _called(last)
    if first.event.stream.kind in _DOCUMENTS:
        key = "moment.issued" if holds(first, DocumentIssued) else "moment.cancelled"
        yield Moment(
            command.after, when, Message(key if what == other else "moment.all_issued", what=what, last=other, at=when)
        )
        return
    what = what if what == other else Message("moment.and_others", what=what)
    how = "import" if first.origin else "entry"
    how = "undo" if first.stamp.undoes else how
    yield Moment(command.after, when, Message(f"moment.after_{how}", what=what, at=when))
    if command.before:
        yield Moment(command.before, when, Message(f"moment.before_{how}", what=what, at=when))


def _chosen(reader: Reader, as_of: AsOf, listed: Sequence[Moment]) -> Moment:
    position, when = position_of(reader, as_of), time_of(reader, as_of)
    if as_of is None:
        return Moment(position, when, Message("moment.now"))
    if day := _day_asked(as_of):
        return Moment(position, when, Message("moment.end_of_day", day=day))
    unnamed = Message("moment.time", at=when) if position else Message("moment.beginning")
    # Where one command follows another, the earlier one's moment is the one that says when this state came about.
    return next((each for each in reversed(listed) if each.position == position), Moment(position, when, unnamed))


def moments(session: Session, contracts: Sequence[str], months: str | None, as_of: AsOf, limit: int) -> Moments:
    """The facts of every month count, since a cap carries them on. Daily imports do not push an issue off the list."""
    reader, limit = session.reader(), max(1, limit)
    starts, bearing = [*reader.command_starts(), reader.head.position + 1], _bearing_on(session, contracts)
    periods = None if months is None else parse_months(fold_width(months).strip())
    of_facts, of_documents = (
        _last_commands(reader, starts, limit + 1, bearing, kinds)
        for kinds in (in_streams(_fact_kinds()), in_streams(_DOCUMENTS, periods=periods))
    )
    shown = sorted([*of_facts[:limit], *of_documents[:limit]], reverse=True)
    read = {each.position: each for each in reader.events_at({p for each in shown for p in (each.first, each.last)})}
    listed = [moment for each in shown for moment in _named(each, read[each.first], read[each.last])]
    return Moments(_chosen(reader, as_of, listed), tuple(listed), len(of_facts) + len(of_documents) > len(shown))
