"""Opens a ledger's database, takes its write lock, and turns its failures into clear refusals."""

import os
import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from sqlalchemy import URL, Connection, Engine, create_engine, event, make_url
from sqlalchemy.exc import ArgumentError, DBAPIError

from adapters.store.sqlite_file import Unlocked, ends_within_a_page, open_file
from domain.basics.messages import Message, Refusal

_PASSWORD = re.compile(r"(://[^:/@]*:).*(?=@)|(password=)[^&\s]*", re.IGNORECASE | re.DOTALL)
# Any number will do: it only has to be the same in every komacho process.
_WRITE_LOCK = 0x6B6F6D61

T = TypeVar("T")

_SQLITE_FAULTS = {
    "SQLITE_FULL": "disk_full",
    "SQLITE_IOERR": "disk_failed",
    "SQLITE_BUSY": "locked",
    "SQLITE_LOCKED": "locked",
    "SQLITE_NOTADB": "not_a_ledger",
    "SQLITE_CORRUPT": "damaged",
    "SQLITE_READONLY": "read_only",
    "SQLITE_CANTOPEN": "cannot_open",
}
_POSTGRES_FAULTS = {
    "53100": "disk_full",
    "55P03": "locked",
    "42P01": "table_missing",
    "42501": "not_permitted",
    "25006": "read_only",
}


def location_of(stated: str | os.PathLike[str] | None) -> str:
    return os.fspath(stated or os.environ.get("KOMACHO_LEDGER") or "komacho.db")


def is_url(location: str) -> bool:
    return "://" in location


def without_password(text: str) -> str:
    return _PASSWORD.sub(lambda found: f"{found[1] or found[2]}***", text)


def _lock_seconds() -> int:
    setting = os.environ.get("KOMACHO_LOCK_SECONDS", "")
    return max(1, int(setting)) if setting.isdecimal() else 120


class Database:
    def __init__(self, location: str) -> None:
        self.name = without_password(location)
        self._url = self._parsed(location)
        self.is_sqlite = self._url.drivername == "sqlite"
        self.path = Path(self._url.database or "") if self.is_sqlite else None
        self.engine = self._engine()

    def _parsed(self, location: str) -> URL:
        if not is_url(location):
            return URL.create("sqlite", database=os.path.abspath(location))
        try:
            url = make_url(location)
        except (ArgumentError, ValueError):
            raise Refusal(Message("store.bad_url", ledger=self.name)) from None
        backend = url.get_backend_name()
        if backend == "sqlite" and url.database:
            return URL.create("sqlite", database=os.path.abspath(url.database))
        # An @ left in the host is the tail of an unescaped password, which the driver's errors would repeat.
        if backend not in ("postgresql", "postgres") or location.count("@") > 1:
            raise Refusal(Message("store.bad_url", ledger=self.name))
        return url.set(drivername="postgresql+psycopg")

    def _engine(self) -> Engine:
        if (path := self.path) is None:
            settings = {"connect_timeout": 10, "client_encoding": "utf8"}
            try:
                return create_engine(self._url, connect_args=settings, hide_parameters=True, pool_pre_ping=True)
            except ImportError:
                raise Refusal(Message("ledger.needs_extra", extra="postgres")) from None
        engine = create_engine(self._url, creator=lambda: open_file(path, _lock_seconds()), hide_parameters=True)

        @event.listens_for(engine, "checkin")
        def _let_go(connection: Any, entry: Any) -> None:
            if isinstance(connection, Unlocked):
                entry.invalidate()

        return engine

    def require_whole(self, connection: Connection) -> None:
        if self.path and ends_within_a_page(self.path, connection.exec_driver_sql("PRAGMA page_size").scalar_one()):
            raise Refusal(Message("store.cut_short", ledger=self.name))

    def require_utf8(self, connection: Connection) -> None:
        if not self.is_sqlite and (found := connection.exec_driver_sql("SHOW server_encoding").scalar()) != "UTF8":
            raise Refusal(Message("store.not_utf8", ledger=self.name, encoding=found))

    @contextmanager
    def connect(self) -> Iterator[Connection]:
        connected = False
        try:
            with self.engine.connect() as connection:
                connected = True
                yield connection
        except DBAPIError as error:
            raise self._refusal(error, connected) from None

    @contextmanager
    def locked(self, table: str | None) -> Iterator[Connection]:
        """One transaction, with the write lock taken before anything is read. None: the tables do not exist yet."""
        with self.connect() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            else:
                connection.exec_driver_sql(f"SET LOCAL lock_timeout = '{_lock_seconds()}s'")
                if table:
                    # Waits for a writer of release 1. A stronger lock would need the right to change events.
                    connection.exec_driver_sql(f"LOCK TABLE {table} IN ROW EXCLUSIVE MODE")
                connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_WRITE_LOCK})")
            self.require_whole(connection)
            self.require_utf8(connection)
            yield connection
            connection.commit()

    def _refusal(self, error: DBAPIError, connected: bool) -> Refusal:
        detail = without_password(str(error.orig).strip().split("\n")[0])
        if secret := self._url.password:
            detail = detail.replace(secret, "***")
        if self.is_sqlite:
            code = "_".join(getattr(error.orig, "sqlite_errorname", "").split("_")[:2])
            fault = _SQLITE_FAULTS.get(code, "table_missing" if "no such table" in detail else "failed")
        elif not connected:
            fault = "cannot_connect"
        else:
            fault = _POSTGRES_FAULTS.get(
                getattr(error.orig, "sqlstate", ""), "connection_lost" if error.connection_invalidated else "failed"
            )
        return Refusal(Message(f"store.{fault}", ledger=self.name, detail=detail))


def in_batches(items: Collection[T], size: int = 500) -> Iterator[list[T]]:
    listed = list(items)
    return (listed[start : start + size] for start in range(0, len(listed), size))
