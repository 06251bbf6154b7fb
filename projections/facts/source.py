"""Where events are read from: the store, memory, or one laid over the other."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import Protocol

from domain.events.base import AnyRecorded, Stream


class EventSource(Protocol):
    def read(self, stream: Stream) -> Sequence[AnyRecorded]:
        """In the order of their positions."""

    def preload(self, subjects: Collection[str], periods: Collection[str], kind: str | None = None) -> None: ...

    def streams(self, kind: str, subjects: Collection[str] | None = None) -> Collection[Stream]:
        """For lists and overviews. No figure may rest on this, since evidence cannot prove it."""


class Overlay:
    """Events held in memory, on their own or on top of another source."""

    def __init__(self, events: Iterable[AnyRecorded] = (), beneath: EventSource | None = None) -> None:
        self._beneath = beneath
        self._streams: defaultdict[Stream, list[AnyRecorded]] = defaultdict(list)
        for recorded in events:
            self.add(recorded)

    def add(self, recorded: AnyRecorded) -> None:
        self._streams[recorded.event.stream].append(recorded)

    def over(self, beneath: EventSource | None) -> "Overlay":
        """The same events on top of another source."""
        laid = Overlay(beneath=beneath)
        laid._streams = self._streams
        return laid

    def read(self, stream: Stream) -> Sequence[AnyRecorded]:
        return [*(self._beneath.read(stream) if self._beneath else ()), *self._streams.get(stream, ())]

    def preload(self, subjects: Collection[str], periods: Collection[str], kind: str | None = None) -> None:
        if self._beneath:
            self._beneath.preload(subjects, periods, kind)

    def streams(self, kind: str, subjects: Collection[str] | None = None) -> Collection[Stream]:
        own = {each for each in self._streams if each.kind == kind and (subjects is None or each.subject in subjects)}
        return own.union(self._beneath.streams(kind, subjects) if self._beneath else ())
