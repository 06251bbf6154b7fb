"""One ledger's tables: whose they are, how they are made, and the ways into them."""

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from secrets import token_hex
from time import sleep
from typing import Any

from sqlalchemy import Connection, Executable, Row, inspect, select

from adapters.store.database import Database
from adapters.store.schema import FORMAT_VERSION, create_tables, events, ledger
from adapters.store.sqlite_file import size_of
from domain.basics.messages import Message, Refusal


class Store:
    def __init__(self, location: str) -> None:
        self.location = location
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
            self.database.require_whole(connection)
            self.database.require_utf8(connection)
            return None
        self.database.require_whole(connection)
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

    def is_empty_file(self) -> bool:
        return self.database.path is not None and size_of(self.database.path) == 0

    @contextmanager
    def creating(
        self, ledger_id: str | None = None, format_version: int = FORMAT_VERSION
    ) -> Iterator[Connection | None]:
        """The transaction that makes the tables. None if another process made them first."""
        with self.database.locked(None) as connection:
            if self._identity(connection):
                yield None
                return
            create_tables(connection, ledger_id or token_hex(16), format_version)
            yield connection

    def use_wal(self) -> None:
        """So that a long import holds up no reader. SQLite does not wait for this lock, so a racing creator retries."""
        if not self.database.is_sqlite:
            return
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
            self.use_wal()
            with self.creating():
                pass

    def require(self) -> str:
        """The ledger's id, or a refusal where there is no ledger."""
        if not self.exists() or self._id is None:
            raise Refusal(
                Message("store.empty_file" if self.is_empty_file() else "store.no_ledger", ledger=self.database.name)
            )
        return self._id

    @property
    def ledger_id(self) -> str:
        return self._id or self.require()


@dataclass(frozen=True)
class Access:
    """A way into the tables: by a connection of its own each time, or within the transaction that holds the lock."""

    store: Store
    held: Connection | None = None

    def connect(self) -> AbstractContextManager[Connection]:
        return nullcontext(self.held) if self.held else self.store.database.connect()

    def locked(self) -> AbstractContextManager[Connection]:
        return nullcontext(self.held) if self.held else self.store.database.locked(events.name)

    def rows(self, query: Executable) -> Sequence[Row[Any]]:
        with self.connect() as connection:
            return connection.execute(query).all()
