"""The cached reads that the rules go through."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import takewhile
from typing import Any

from eventsourcing.persistence import EventStore
from sqlalchemy import func, select

from adapters.store.database import in_batches
from adapters.store.mapper import decode_stream
from adapters.store.schema import events
from adapters.store.store import Access
from domain.events.base import AnyRecorded, Stream


class StoredSource:
    """Reads are not snapshots, so each is bounded by `position`. A stream is fetched and parsed once."""

    def __init__(self, event_store: EventStore[str], access: Access, position: int) -> None:
        self._event_store, self._access, self._position = event_store, access, position
        # Each subject and period that was fetched whole (None), or for one kind.
        self._fetched: set[tuple[str | None, str, str]] = set()
        self._states: defaultdict[tuple[str, ...], list[tuple[int, bytes]]] = defaultdict(list)
        self._parsed: dict[Stream, list[AnyRecorded]] = {}

    def read(self, stream: Stream) -> Sequence[AnyRecorded]:
        if stream not in self._parsed:
            if stream in self._fetched or (None, stream.subject, stream.period) in self._fetched:
                self._parsed[stream] = decode_stream(stream.kind, sorted(self._states.pop(stream, ())))
            else:
                found: Iterator[Any] = self._event_store.get(stream.name)
                self._parsed[stream] = list(takewhile(lambda each: each.position <= self._position, found))
        return self._parsed[stream]

    def preload(self, subjects: Collection[str], periods: Collection[str], kind: str | None = None) -> None:
        wanted = {(kind, subject, period) for subject in subjects for period in periods} - self._fetched
        columns, found = events.c, defaultdict(list)
        for batch in in_batches({subject for _, subject, _ in wanted}):
            query = select(columns.position, columns.kind, columns.subject, columns.period, columns.state).where(
                columns.subject.in_(batch), columns.period.in_({period for *_, period in wanted})
            )
            rows = self._access.rows(query.where(columns.kind == kind) if kind else query)
            # Bounded and sorted here, so that no query planner is tempted to walk the whole table by position.
            for position, own_kind, subject, period, state in rows:
                if position <= self._position and (kind, subject, period) in wanted:
                    found[own_kind, subject, period].append((position, state))
        self._states.update(found.items())
        self._fetched |= wanted

    def streams(self, kind: str, subjects: Collection[str] | None = None) -> Collection[Stream]:
        place = events.c.subject, events.c.period
        query = select(*place, func.min(events.c.position)).where(events.c.kind == kind).group_by(*place)
        queries = (
            [query]
            if subjects is None
            else [query.where(events.c.subject.in_(batch)) for batch in in_batches(subjects)]
        )
        rows = [row for each in queries for row in self._access.rows(each)]
        return {Stream(kind, subject, period) for subject, period, position in rows if position <= self._position}
