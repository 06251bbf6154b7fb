"""Look-up tables, as projections of the log. Each row follows from one event, so any of them can be dropped."""

from abc import abstractmethod
from collections.abc import Iterable
from datetime import UTC, datetime
from typing import ClassVar

from eventsourcing.persistence import Tracking
from eventsourcing.projection import Projection
from sqlalchemy import Table

from adapters.store import schema
from adapters.store.store import Access
from adapters.store.tracking import TableRow, TrackedTable
from domain.catalogue import EVENT_TYPES
from domain.events.base import AnyRecorded, Record, holds
from domain.events.documents import DocumentIssued

APPLICATION = "komacho"


def utc_text(moment: datetime) -> str:
    return moment.astimezone(UTC).isoformat(timespec="microseconds")


class ReadTable(Projection[TrackedTable]):
    table: ClassVar[Table]
    # Raise this with any change to `row_of`: the next write then rebuilds the table.
    version: ClassVar[int] = 1

    def __init__(self, access: Access) -> None:
        super().__init__(TrackedTable(access, self.table, self.version))

    @abstractmethod
    def row_of(self, recorded: AnyRecorded) -> TableRow | None:
        """Without its position."""

    def rows_of(self, events: Iterable[AnyRecorded]) -> list[TableRow]:
        rows = ((recorded.position, self.row_of(recorded)) for recorded in events)
        return [{"position": position, **row} for position, row in rows if row]

    def process_event(self, domain_event: AnyRecorded, tracking: Tracking) -> None:
        self.view.insert(self.rows_of([domain_event]), tracking)

    def process(self, events: Iterable[AnyRecorded], through: int) -> None:
        """Many events to one move of the position."""
        self.view.insert(self.rows_of(events), Tracking(APPLICATION, through))

    def rebuild(self, events: Iterable[AnyRecorded], through: int) -> None:
        self.view.clear()
        self.process(events, through)

    @property
    def position(self) -> int | None:
        return self.view.max_tracking_id(APPLICATION)


class CommandTimes(ReadTable):
    table = schema.commands

    def row_of(self, recorded: AnyRecorded) -> TableRow | None:
        is_first = recorded.position == recorded.stamp.command
        return {"recorded_at": utc_text(recorded.stamp.recorded_at)} if is_first else None


class RecordKeys(ReadTable):
    table = schema.record_keys
    topics = tuple(name for name, kind in EVENT_TYPES.items() if issubclass(kind, Record) and kind.has_id())

    def row_of(self, recorded: AnyRecorded) -> TableRow | None:
        event = recorded.event
        if event.TYPE in self.topics and isinstance(event, Record):
            return {"kind": event.TYPE, "key": event.key[0], "subject": event.stream.subject}
        return None


class DocumentIndex(ReadTable):
    table = schema.documents
    topics = (DocumentIssued.TYPE,)

    def row_of(self, recorded: AnyRecorded) -> TableRow | None:
        if not holds(recorded, DocumentIssued):
            return None
        kept = {"number", "contract", "month", "payer_name", "payee_name", "replaces", "total"}
        return {**recorded.event.model_dump(include=kept), "issued_on": recorded.event.on.isoformat()}


READ_TABLES: tuple[type[ReadTable], ...] = (CommandTimes, DocumentIndex, RecordKeys)
