"""A ledger's store: reading as of a position, and the one write path."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, nullcontext
from datetime import UTC, datetime
from itertools import islice
from secrets import token_hex
from time import sleep
from typing import Any, NamedTuple

from eventsourcing.persistence import EventStore
from sqlalchemy import ColumnElement, Connection, func, inspect, select

from adapters.store import read_tables
from adapters.store.database import Database
from adapters.store.mapper import EventMapper, decode
from adapters.store.recorder import ChainRecorder, Connect, StoredSource, in_batches
from adapters.store.schema import FORMAT_VERSION, events, install_guards, ledger, permanent
from domain.events.base import AnyRecorded, Draft, Event, Record, Recorded, Stamp, holds
from domain.events.documents import DocumentIssued
from domain.messages import Message, Refusal
from projections.facts.as_of import FactsAsOf

_BATCH = 500


class Link(NamedTuple):
    position: int
    kind: str
    subject: str
    period: str
    hash: str
    state: bytes


class Reader:
    """The ledger as it stood when this was made."""

    def __init__(self, connect: Connect, ledger_id: str) -> None:
        self.connect, self.ledger_id = connect, ledger_id
        self.recorder = ChainRecorder(connect, ledger_id)
        self.head = self.recorder.head()

    def facts(self, position: int | None = None) -> FactsAsOf:
        """With a cache of its own: take a new one to let go of what was read."""
        bound = self.head.position if position is None else position
        facts = FactsAsOf(StoredSource(self.recorder, bound), bound)
        facts.is_past = bound < self.head.position
        return facts

    def _rows(self, query: Any) -> list[Any]:
        with self.connect() as connection:
            return list(connection.execute(query).all())

    def links(self, after: int = 0, through: int | None = None) -> Iterator[Link]:
        last = self.head.position if through is None else through
        while after < last:
            page = self._rows(
                select(events)
                .where(events.c.position > after, events.c.position <= last)
                .order_by(events.c.position)
                .limit(2000)
            )
            if not page:
                return
            yield from map(Link._make, page)
            after = page[-1].position

    def events(self, *conditions: ColumnElement[bool], limit: int | None = None) -> list[AnyRecorded]:
        """The newest `limit` that match, oldest first."""
        query = select(events.c.position, events.c.state).where(events.c.position <= self.head.position, *conditions)
        return [
            decode(state, position)
            for position, state in reversed(self._rows(query.order_by(events.c.position.desc()).limit(limit)))
        ]

    def positions(self, *conditions: ColumnElement[bool]) -> list[int]:
        return [
            position
            for (position,) in self._rows(select(events.c.position).where(*conditions))
            if position <= self.head.position
        ]

    def events_at(self, positions: Collection[int]) -> list[AnyRecorded]:
        return [each for batch in in_batches(sorted(positions)) for each in self.events(events.c.position.in_(batch))]

    def position_at(self, moment: datetime) -> int:
        """Of the last event recorded by then."""
        commands = read_tables.commands.c
        ((first_later,),) = self._rows(
            select(func.min(commands.position)).where(commands.recorded_at > read_tables.utc_text(moment))
        )
        return self.head.position if first_later is None else min(self.head.position, int(first_later) - 1)

    def command_starts(self) -> list[int]:
        position = read_tables.commands.c.position
        return [
            start for (start,) in self._rows(select(position).where(position <= self.head.position).order_by(position))
        ]

    def count(self, kind: type[Event]) -> int:
        return int(self._rows(select(func.count()).where(events.c.kind == kind.TYPE))[0][0])

    def documents(self, *conditions: ColumnElement[bool]) -> list[Recorded[DocumentIssued]]:
        positions = [row[0] for row in self._rows(select(read_tables.documents.c.position).where(*conditions))]
        return [each for each in self.events_at(positions) if holds(each, DocumentIssued)]

    def document(self, number: str) -> DocumentIssued | None:
        return next((each.event for each in self.documents(read_tables.documents.c.number == number)), None)

    def successors(self, position: int) -> dict[str, str]:
        """The number of each replaced document, and that of the one that replaced it."""
        table = read_tables.documents.c
        query = select(table.replaces, table.number).where(table.replaces.is_not(None), table.position <= position)
        return dict(self._rows(query))

    def subjects_of(self, kind: type[Record], keys: Collection[str]) -> set[tuple[str, str]]:
        """Each id with every unit or contract that it was ever filed under."""
        table = read_tables.record_keys.c
        queries = (
            select(table.key, table.subject).where(table.kind == kind.TYPE, table.key.in_(batch))
            for batch in in_batches(keys)
        )
        return {(key, subject) for query in queries for key, subject in self._rows(query)}


class Writer(Reader):
    """Holds the write lock. All that it appends is one command, recorded whole or not at all."""

    def __init__(self, connection: Connection, ledger_id: str, actor: str, reason: str) -> None:
        super().__init__(lambda: nullcontext(connection), ledger_id)
        self.connection = connection
        refuse_if_shortened(self)
        # Time never runs backward in the ledger, whatever a writer's clock says.
        latest = connection.scalar(select(func.max(read_tables.commands.c.recorded_at)))
        now = max(datetime.now(UTC), datetime.fromisoformat(latest)) if latest else datetime.now(UTC)
        self.stamp = Stamp(self.head.position + 1, now, actor, reason)

    @property
    def recorded(self) -> int:
        return self.head.position + 1 - self.stamp.command

    def append(self, drafts: Iterable[Draft | Event]) -> None:
        store, waiting = (
            EventStore(EventMapper(), self.recorder),
            (Draft(each) if isinstance(each, Event) else each for each in drafts),
        )
        while batch := list(islice(waiting, _BATCH)):
            first = self.head.position + 1
            recorded = [
                Recorded(position, each.event, self.stamp, each.origin) for position, each in enumerate(batch, first)
            ]
            store.put(recorded)
            self.head = self.recorder.head()
            read_tables.insert_rows(self.connection, read_tables.rows_of(recorded), self.head)


def refuse_if_shortened(reader: Reader) -> None:
    """For a holder of the write lock: a further write would hide the loss."""
    with reader.connect() as connection:
        written = connection.scalar(select(func.max(read_tables.head.c.position))) or 0
    if written > reader.head.position:
        raise Refusal(Message("store.shortened", position=reader.head.position + 1, written=written))


class Store:
    def __init__(self, location: str) -> None:
        self.database = Database(location)
        self._id: str | None = None

    def close(self) -> None:
        self.database.engine.dispose()

    def _identity(self, connection: Connection) -> str | None:
        """None for a database with nothing of ours in it yet."""
        tables = inspect(connection).get_table_names()
        if ledger.name not in tables:
            if events.name in tables or (tables and self.database.is_sqlite):
                raise Refusal(Message("store.not_a_ledger", ledger=self.database.name))
            return None
        row = connection.execute(select(ledger)).first()
        if row is None or events.name not in tables:
            raise Refusal(Message("store.not_a_ledger", ledger=self.database.name))
        if row.format_version > FORMAT_VERSION:
            raise Refusal(
                Message("store.newer_format", ledger=self.database.name, found=row.format_version, known=FORMAT_VERSION)
            )
        return str(row.id)

    def exists(self) -> bool:
        path = self.database.path
        if self._id is None and (path is None or path.exists()):
            with self.database.connect() as connection:
                self._id = self._identity(connection)
        return self._id is not None

    @contextmanager
    def creating(self, ledger_id: str | None = None) -> Iterator[Connection | None]:
        """The transaction that makes the tables. None if another process made them first."""
        if self.database.is_sqlite:
            self._use_wal()
        with self.database.locked(None) as connection:
            if self._identity(connection):
                yield None
                return
            permanent.create_all(connection)
            read_tables.derived.create_all(connection)
            connection.execute(ledger.insert(), {"id": ledger_id or token_hex(16), "format_version": FORMAT_VERSION})
            install_guards(connection)
            yield connection

    def _use_wal(self) -> None:
        """So that a long import holds up no reader. SQLite does not wait for this lock, so a racing creator retries."""
        for attempts_left in reversed(range(50)):
            try:
                with self.database.connect() as connection:
                    connection.exec_driver_sql("PRAGMA journal_mode = WAL")
                return
            except Refusal as refusal:
                if not attempts_left or refusal.messages[0].key != "store.locked":
                    raise
                sleep(0.05)

    def create(self) -> None:
        if not self.exists():
            with self.creating():
                pass

    @property
    def ledger_id(self) -> str:
        if not self.exists() or self._id is None:
            raise Refusal(Message("store.no_ledger", ledger=self.database.name))
        return self._id

    def reader(self) -> Reader:
        return Reader(self.database.connect, self.ledger_id)

    @contextmanager
    def writer(self, actor: str, reason: str) -> Iterator[Writer]:
        ledger_id = self.ledger_id
        with self.database.locked(events.name) as connection:
            yield Writer(connection, ledger_id, actor, reason)
