"""What only a ledger in a file needs: opening it where nothing may be written, and noticing that it was cut short."""

import sqlite3
from contextlib import suppress
from pathlib import Path

_LOG_HEADER, _FRAME_HEADER = 32, 24


class Unlocked(sqlite3.Connection):
    """It takes the file as unchanging, so it must not be kept for a later query."""


def _log_of(path: Path) -> Path:
    return Path(f"{path.resolve()}-wal")


def size_of(path: Path) -> int | None:
    try:
        return path.stat().st_size
    except OSError:
        return None


def open_file(path: Path, lock_seconds: int) -> sqlite3.Connection:
    # Transactions are begun by hand, so that the lock comes before the first read.
    connection = sqlite3.connect(path, lock_seconds, isolation_level=None, check_same_thread=False)
    try:
        connection.execute("PRAGMA synchronous = FULL")
        connection.execute("PRAGMA schema_version")
    except sqlite3.Error as error:
        connection.close()
        # Even a reader makes a write-ahead log. Where it cannot, and none is there, the file holds everything.
        if not error.sqlite_errorname.startswith(("SQLITE_CANTOPEN", "SQLITE_READONLY")) or size_of(_log_of(path)):
            raise
        if size_of(Path(f"{path}-journal")):
            raise
        address = f"{path.as_uri()}?mode=ro&immutable=1"
        return sqlite3.connect(address, isolation_level=None, check_same_thread=False, factory=Unlocked, uri=True)
    return connection


def _is_logged(path: Path, page: int, page_size: int) -> bool:
    with suppress(OSError), _log_of(path).open("rb") as log:
        log.seek(_LOG_HEADER)
        while frame := log.read(_FRAME_HEADER + page_size):
            if int.from_bytes(frame[:4]) == page:
                return True
    return False


def ends_within_a_page(path: Path, page_size: int) -> bool:
    """SQLite notices a missing page, but reads the missing end of one as zeros."""
    size = size_of(path) or 0
    # A full disk can stop the log's transfer within a page, and another process can be in the midst of one.
    return bool(size % page_size) and not _is_logged(path, size // page_size + 1, page_size) and size_of(path) == size
