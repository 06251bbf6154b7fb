"""Writes a file whole or not at all."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from secrets import token_hex

from domain.basics.messages import Message, Refusal


@contextmanager
def writing(path: Path) -> Iterator[Path]:
    """Yields a path beside it, which takes its place at the end."""
    partial = path.parent / f".{token_hex(6)}.part"
    try:
        if path.is_dir():
            raise Refusal(Message("ledger.is_a_folder", path=path))
        with suppress(FileNotFoundError), path.open("rb") as existing:
            start = existing.read(64)
            if start.startswith(b"SQLite format 3\0") or b"PRIVATE KEY-----" in start:
                raise Refusal(Message("ledger.is_a_key" if b"KEY" in start else "ledger.is_a_ledger", path=path))
        path.parent.mkdir(parents=True, exist_ok=True)
        yield partial
        os.replace(partial, path)
    except OSError as error:
        raise Refusal(Message("ledger.cannot_write", path=path, detail=error.strerror)) from None
    finally:
        with suppress(OSError):
            partial.unlink()


def write_file(path: Path, content: bytes) -> None:
    with writing(path) as partial:
        partial.write_bytes(content)
