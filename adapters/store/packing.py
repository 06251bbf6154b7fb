"""Compresses imported files in a thread, while the import that read them records its events."""

import hashlib
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import NamedTuple

from sqlalchemy import Connection

from adapters.store.originals import PART_BYTES, Received
from adapters.store.schema import originals
from domain.basics.messages import Message, Refusal

# No more than these wait in memory.
_PARTS_AHEAD = 6


class _Part(NamedTuple):
    sha256: str
    part: int
    frame: bytes


def _parts_of(file: Received) -> Iterator[_Part]:
    from zstandard import ZstdCompressor

    digest, compressor = hashlib.sha256(), ZstdCompressor(level=1)
    changed = Refusal(Message("store.changed_while_read", file=file.name))
    try:
        with file.path.open("rb") as opened:
            for number, content in enumerate(iter(partial(opened.read, PART_BYTES), b"")):
                digest.update(content)
                yield _Part(file.sha256, number, compressor.compress(content))
    except OSError:
        raise changed from None
    if digest.hexdigest() != file.sha256:
        raise changed


class Packing:
    """Only the caller's thread touches the connection."""

    def __init__(self, connection: Connection, files: Sequence[Received]) -> None:
        self._connection, self._thread = connection, ThreadPoolExecutor(1)
        self._next_part = partial(next, (part for file in files for part in _parts_of(file)), None)
        self._ahead = deque(self._thread.submit(self._next_part) for _ in range(_PARTS_AHEAD))

    def store_ready(self) -> None:
        while self._ahead and self._ahead[0].done():
            self._store_next()

    def store_all(self) -> None:
        while self._ahead:
            self._store_next()

    def _store_next(self) -> None:
        if part := self._ahead.popleft().result():
            self._ahead.append(self._thread.submit(self._next_part))
            self._connection.execute(originals.insert(), part._asdict())

    def close(self) -> None:
        self._thread.shutdown(cancel_futures=True)
