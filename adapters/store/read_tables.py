"""Look-up tables. Each row follows from one event, so all can be dropped and rebuilt."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import BigInteger, Column, Connection, Index, MetaData, Table, Text

from adapters.store.chain import Head
from adapters.store.schema import Position
from domain.catalogue import EVENT_TYPES
from domain.events.base import Event, Record, Recorded
from domain.events.documents import DocumentIssued

derived = MetaData()


def _table(name: str, *columns: Any) -> Table:
    return Table(name, derived, Column("position", Position, primary_key=True, autoincrement=False), *columns)


# Where the last write ended: a ledger that is shorter than this has lost events.
head = _table("komacho_head", Column("hash", Text))
commands = _table("komacho_commands", Column("recorded_at", Text, index=True))
record_keys = _table(
    "komacho_record_keys",
    *(Column(name, Text) for name in ("kind", "key", "subject")),
    Index("komacho_record_keys_by_key", "kind", "key"),
)
documents = _table(
    "komacho_documents",
    Column("number", Text, unique=True),
    *(Column(name, Text) for name in ("contract", "month", "issued_on", "payer_name", "payee_name", "replaces")),
    Column("total", BigInteger),
)

# Besides these, only the first event of a command gives a row.
INDEXED_KINDS = frozenset(
    name
    for name, kind in EVENT_TYPES.items()
    if kind is DocumentIssued or (issubclass(kind, Record) and kind.can_move())
)
Rows = dict[Table, list[dict[str, Any]]]


def utc_text(moment: datetime) -> str:
    return moment.astimezone(UTC).isoformat(timespec="microseconds")


def rows_of(events: Iterable[Recorded[Event]]) -> Rows:
    rows: Rows = defaultdict(list)
    for recorded in events:
        event, position = recorded.event, {"position": recorded.position}
        if recorded.position == recorded.stamp.command:
            rows[commands].append({**position, "recorded_at": utc_text(recorded.stamp.recorded_at)})
        if isinstance(event, DocumentIssued):
            kept = event.model_dump(
                include={"number", "contract", "month", "payer_name", "payee_name", "replaces", "total"}
            )
            rows[documents].append({**position, **kept, "issued_on": event.on.isoformat()})
        elif event.TYPE in INDEXED_KINDS and isinstance(event, Record):
            rows[record_keys].append(
                {**position, "kind": event.TYPE, "key": event.key[0], "subject": event.stream.subject}
            )
    return rows


def insert_rows(connection: Connection, rows: Rows, last: Head) -> None:
    for table, values in rows.items():
        if values:
            connection.execute(table.insert(), values)
    connection.execute(head.delete())
    if last.position:
        connection.execute(head.insert(), last._asdict())
