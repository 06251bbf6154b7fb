"""One line about an event, for the log and for the causes of a change."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from fractions import Fraction
from typing import Any

from pydantic import JsonValue

from domain.basics.exact import spell
from domain.basics.messages import Message, term
from domain.basics.time import moment_of, slot_day, slot_number, slot_start
from domain.catalogue import EVENT_TYPES
from domain.events.balancing import Spell
from domain.events.base import AnyRecorded, Column, Event, Record, Stamp, Withdrawal
from domain.events.books import AccountName
from domain.events.columns import AREA_NAMES
from domain.events.documents import DocumentCancelled, DocumentIssued
from domain.events.series import Mark, SeriesEvent, Undelivered, expanded


def _in_words(record: Record, name: str, value: object) -> object:
    """A column's code goes by its Japanese name in Japanese."""
    columns = (each for each in type(record).model_fields[name].metadata if isinstance(each, Column))
    japanese = next((each.codes.get(str(value)) for each in columns), None)
    return Message("ledger.code", code=value, japanese=japanese) if japanese else value


def _subject(event: Event) -> object:
    subject = event.stream.subject
    if EVENT_TYPES[event.stream.kind].SUBJECT == "area":
        return Message("ledger.code", code=subject, japanese=AREA_NAMES[subject])
    if isinstance(event, SeriesEvent) and event.part:
        is_cause = isinstance(event, Undelivered)
        part = Message(f"ledger.undelivered_{event.part}") if is_cause else event.part
        return Message("ledger.with_part", subject=subject, part=part)
    return subject


def describe(event: Event) -> Message:
    stream = event.stream
    names = {"kind": term(stream.kind), "subject": _subject(event)}
    if isinstance(event, SeriesEvent):
        slots = expanded(event.slots) + event.month.slots.start
        start, end = slot_start(int(slots.min())), slot_start(int(slots.max()) + 1)
        return Message("ledger.series_event", count=len(slots), start=start, end=end, **names)
    if isinstance(event, Withdrawal):
        return Message("ledger.withdrawal_event", position=event.withdraws, **names)
    detail: list[object] = [stream.period] if stream.period else []
    if isinstance(event, AccountName):
        detail = [term(event.party), event.name]
    elif isinstance(event, Record):
        parts = zip(event.KEY, event.key, strict=True)
        detail = [_in_words(event, name, part) for name, part in parts if part not in (None, stream.subject)]
        detail += [event.span[0]] if isinstance(event, Spell) else []
    elif isinstance(event, DocumentIssued):
        detail += [event.number, term(event.category)]
    elif isinstance(event, DocumentCancelled):
        detail += [event.number]
    return Message("ledger.event_with" if detail else "ledger.event", detail=detail, **names)


def as_undoing(stamp: Stamp, what: Message) -> Message:
    return Message("ledger.undoing", position=stamp.undoes, what=what) if stamp.undoes else what


def contents(event: Event) -> dict[str, JsonValue]:
    """The event's data as JSON, with a series unpacked into rows."""
    if not isinstance(event, SeriesEvent):
        return event.model_dump(mode="json", by_alias=True, exclude_none=True)
    about = event.model_dump(mode="json", include={"subject", "month", "part", "method"}, exclude_none=True)
    return {**about, "values": list(_rows(event))}


def _rows(event: SeriesEvent) -> Iterator[JsonValue]:
    entries, first = event.entries(), event.month.slots.start
    columns = entries.slots, entries.values, entries.rows, entries.all_submitted, entries.all_marks
    for index, value, number, submitted, mark in zip(*(column.tolist() for column in columns), strict=True):
        row: dict[str, JsonValue] = {
            "date": str(slot_day(first + index)),
            "slot": slot_number(first + index),
            "row": number or None,
            "value": None if mark == Mark.VOID else spell(Fraction(value, 10**entries.decimals)),
        }
        if submitted >= 0:
            row["submitted_at"] = moment_of(submitted).isoformat()
        if mark:
            row["mark"] = Mark(mark).name.lower()
        yield row


@dataclass(frozen=True)
class LogEntry:
    position: int
    kind: str
    subject: str
    month: str | None
    what: Message
    recorded_at: datetime
    actor: str
    reason: str
    file: str | None
    sha256: str | None
    row: int | None
    data: dict[str, Any] | None
    # The first position of the command that it takes back.
    undoes: int | None


def log_entry(recorded: AnyRecorded, with_data: bool = False) -> LogEntry:
    stream, stamp = recorded.event.stream, recorded.stamp
    file, sha256, row = recorded.origin or (None, None, None)
    return LogEntry(
        recorded.position,
        stream.kind,
        stream.subject,
        recorded.event.of_month,
        as_undoing(stamp, describe(recorded.event)),
        stamp.recorded_at,
        stamp.actor,
        stamp.reason,
        file,
        sha256,
        row,
        contents(recorded.event) if with_data else None,
        stamp.undoes,
    )
