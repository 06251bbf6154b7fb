"""One line about an event, for the log and for the causes of a change."""

from dataclasses import dataclass
from datetime import date, datetime
from fractions import Fraction
from typing import Any

from domain.basics.exact import spell
from domain.basics.time import Month, moment_of, slot_day, slot_number, slot_start
from domain.events.balancing import Dispatch, Stop
from domain.events.base import Event, Record, Withdrawal
from domain.events.documents import DocumentIssued
from domain.events.series import Mark, SeriesEvent, expanded
from domain.messages import Message, term
from projections.facts.as_of import AnyRecorded


def describe(event: Event) -> Message:
    stream = event.stream
    names = {"kind": term(stream.kind), "subject": stream.subject}
    if isinstance(event, SeriesEvent):
        slots = expanded(event.slots) + event.month.slots.start
        names["subject"] = f"{event.subject} / {event.part}" if event.part else event.subject
        start, end = slot_start(int(slots.min())), slot_start(int(slots.max()) + 1)
        return Message("ledger.series_event", count=len(slots), start=start, end=end, **names)
    if isinstance(event, Withdrawal):
        return Message("ledger.withdrawal_event", position=event.withdraws, **names)
    detail: list[Any] = [stream.period] if stream.period else []
    if isinstance(event, Record):
        detail = [part for part in event.key if part is not None and part != stream.subject]
        detail += [event.start] if isinstance(event, Dispatch | Stop) else []
    elif isinstance(event, DocumentIssued):
        detail += [event.number, term(event.category)]
    return Message("ledger.event_with" if detail else "ledger.event", detail=detail, **names)


def contents(event: Event) -> dict[str, Any]:
    """The event's data as JSON, with a series unpacked into rows."""
    if not isinstance(event, SeriesEvent):
        return event.model_dump(mode="json", by_alias=True, exclude_none=True)
    entries, first, rows = event.entries(), event.month.slots.start, []
    columns = entries.slots, entries.values, entries.rows, entries.all_submitted, entries.all_marks
    for index, value, row, submitted, mark in zip(*(column.tolist() for column in columns), strict=True):
        rows.append({"date": str(slot_day(first + index)), "slot": slot_number(first + index), "row": row or None})
        rows[-1]["value"] = None if mark == Mark.VOID else spell(Fraction(value, 10**entries.decimals))
        if submitted >= 0:
            rows[-1]["submitted_at"] = moment_of(submitted).isoformat()
        if mark:
            rows[-1]["mark"] = Mark(mark).name.lower()
    return {
        **event.model_dump(mode="json", include={"subject", "month", "part", "method"}, exclude_none=True),
        "values": rows,
    }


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


def log_entry(recorded: AnyRecorded, with_data: bool = False) -> LogEntry:
    stream, stamp = recorded.event.stream, recorded.stamp
    file, sha256, row = recorded.origin or (None, None, None)
    return LogEntry(
        recorded.position,
        stream.kind,
        stream.subject,
        getattr(recorded.event, "month", None),
        describe(recorded.event),
        stamp.recorded_at,
        stamp.actor,
        stamp.reason,
        file,
        sha256,
        row,
        contents(recorded.event) if with_data else None,
    )


def first_day(event: Event) -> date | None:
    """The first day whose figures a fact can touch."""
    for name in "month", "valid_from", "start", "started_at", "registered_at", "agreed_on":
        when = getattr(event, name, None)
        if isinstance(when, Month | date):
            return when.first_day if isinstance(when, Month) else when.date() if isinstance(when, datetime) else when
    return None
