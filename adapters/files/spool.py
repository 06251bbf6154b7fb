"""Keeps what was read on disk, sorted by stream, so that an import's memory does not grow with its size."""

import pickle
from collections import defaultdict
from collections.abc import Iterable
from typing import Any, BinaryIO

from domain.events.base import Stream


class Spool:
    """The file is a private temporary one, so what is unpickled is only ever what this process wrote."""

    def __init__(self, file: BinaryIO) -> None:
        self._file, self._end = file, 0
        self._places: defaultdict[Stream, list[int]] = defaultdict(list)

    def add(self, stream: Stream, items: list[Any]) -> None:
        self._places[stream].append(self._end)
        self._file.seek(self._end)
        self._end += self._file.write(pickle.dumps(items, pickle.HIGHEST_PROTOCOL))

    def streams(self) -> Iterable[Stream]:
        return self._places.keys()

    def items(self, stream: Stream) -> list[Any]:
        found = []
        for place in self._places[stream]:
            self._file.seek(place)
            found += pickle.load(self._file)
        return found
