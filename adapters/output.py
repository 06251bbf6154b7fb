"""Writes a file whole or not at all, and never over a file of another kind."""

import io
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from secrets import token_hex

from adapters.output_kinds import INPUTS, kind_of
from domain.basics.messages import Message, Refusal

_listener: ContextVar[Callable[[Message], None]] = ContextVar("listener", default=lambda message: None)


@contextmanager
def telling_of_replacements(tell: Callable[[Message], None]) -> Iterator[None]:
    """So that no command has to remember to say so."""
    token = _listener.set(tell)
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def _refusing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise Refusal(Message("ledger.cannot_write", path=path, detail=error.strerror)) from None


def kind_at(path: Path) -> str:
    """A free name counts as an empty file."""
    with _refusing(path):
        if path.is_dir():
            raise Refusal(Message("ledger.is_a_folder", path=path))
        if not path.exists():
            return "empty"
        # A device or a pipe, or the log that SQLite keeps beside an open ledger.
        if not path.is_file() or path.name.endswith(("-wal", "-shm")):
            return "other"
        with path.open("rb") as file:
            return kind_of(file)


def _would_replace(path: Path, kind: str, force: bool = False) -> bool:
    found = kind_at(path)
    if found == "empty":
        return False
    if found in ("database", "key"):
        raise Refusal(Message("ledger.is_a_key" if found == "key" else "ledger.is_a_ledger", path=path))
    if kind in INPUTS and found in (kind, "text"):
        if not force:
            raise Refusal(Message("ledger.needs_force", path=path))
    elif found != kind or kind == "other":
        raise Refusal(Message("ledger.of_another_kind", path=path))
    return True


def place_new(partial: Path, path: Path) -> None:
    """Gives a whole file its name, or raises FileExistsError: of two that race, one wins."""
    try:
        os.link(partial, path)
    except FileExistsError:
        raise
    except OSError:
        # exFAT and many shares have no hard links. There the name is claimed first, and is empty for a moment.
        path.touch(0o600, exist_ok=False)
        os.replace(partial, path)


@contextmanager
def writing(path: Path, place: Callable[[Path, Path], None] = os.replace) -> Iterator[Path]:
    """Yields a path beside it, which takes its place at the end. The caller knows what is there now."""
    partial = path.parent / f".{token_hex(6)}.part"
    try:
        with _refusing(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            yield partial
            place(partial, path)
    finally:
        # With what SQLite keeps beside a database.
        for ending in "", "-journal", "-wal", "-shm":
            with suppress(OSError):
                os.unlink(f"{partial}{ending}")


@contextmanager
def replacing(path: Path, kind: str, force: bool = False) -> Iterator[Path]:
    """As `writing`, where there is no file yet or one of that kind. An input is replaced only by `force`."""
    replaces = _would_replace(path, kind, force)
    with writing(path) as partial:
        yield partial
    if replaces:
        _listener.get()(Message("ledger.replaced_file", path=path))


def write_files(files: Mapping[Path, bytes], kind: str | None = None, force: bool = False) -> None:
    """None is written if one is in the way. Without `kind`, each is of the kind that its content shows."""
    kinds = {path: kind or kind_of(io.BytesIO(content)) for path, content in files.items()}
    for path in files:
        _would_replace(path, kinds[path], force)
    for path, content in files.items():
        with replacing(path, kinds[path], force) as partial:
            partial.write_bytes(content)


def write_file(path: Path, content: bytes, kind: str | None = None, force: bool = False) -> None:
    write_files({path: content}, kind, force)
