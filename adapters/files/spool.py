"""Keeps what was read on disk, sorted by stream, so that an import's memory does not grow with its size."""

import errno
import pickle
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory, gettempdir
from typing import Any, BinaryIO

from adapters.files.errors import system_cause
from adapters.files.offers import filed_under
from domain.basics.messages import Message, Refusal
from domain.events.base import Stream


class NoRoom(Refusal):
    """No fault of the file that was being read, so it ends the whole import."""


@contextmanager
def needing_room() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EFBIG, errno.EDQUOT):
            raise
        raise NoRoom(Message("file.no_room", folder=gettempdir(), detail=system_cause(error))) from None


@contextmanager
def scratch_folder() -> Iterator[Path]:
    try:
        folder = TemporaryDirectory(prefix="komacho-")
    except OSError as error:
        raise NoRoom(Message("file.no_scratch", detail=system_cause(error))) from None
    with folder as path:
        yield Path(path)


class Spool:
    """The file is a private temporary one, so what is unpickled is only ever what this process wrote."""

    def __init__(self, file: BinaryIO) -> None:
        self._file, self._end = file, 0
        self._places: defaultdict[Stream, list[int]] = defaultdict(list)
        # The streams that were added to, since the reader of a file last cleared this.
        self.filled = set[Stream]()

    def add(self, stream: Stream, items: list[Any]) -> None:
        self._places[stream].append(self._end)
        self.filled.update(filed_under(stream, each) for each in items)
        with needing_room():
            self._file.seek(self._end)
            self._end += self._file.write(pickle.dumps(items, pickle.HIGHEST_PROTOCOL))
            self._file.flush()

    def streams(self) -> Iterable[Stream]:
        return self._places.keys()

    def items(self, stream: Stream) -> list[Any]:
        found = []
        for place in self._places[stream]:
            self._file.seek(place)
            found += pickle.load(self._file)
        return found


@contextmanager
def spool_in(folder: Path) -> Iterator[Spool]:
    with needing_room():
        file = (folder / "spool").open("w+b")
    try:
        yield Spool(file)
    finally:
        # Closing tries a failed write once more.
        with suppress(OSError):
            file.close()
