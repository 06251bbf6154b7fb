"""One writer at a time, among threads and processes."""

import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from domain.basics.messages import Message, Refusal

_WAIT_SECONDS = 30


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """By SQLite's lock on an empty file beside it, which works on every system and ends with its holder."""
    with ExitStack() as held:
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            lock = sqlite3.connect(path.with_name(f".{path.name}.lock"), _WAIT_SECONDS, isolation_level=None)
            held.enter_context(closing(lock)).execute("BEGIN EXCLUSIVE")
        except (OSError, sqlite3.Error) as error:
            raise Refusal(Message("ledger.cannot_write", path=path, detail=error)) from None
        yield
