"""The eventsourcing recorder that chains what it stores, and the cached reads that the rules go through."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import AbstractContextManager
from typing import Any, TypeVar
from uuid import UUID

from eventsourcing.persistence import AggregateRecorder, EventStore, StoredEvent
from sqlalchemy import Connection, select

from adapters.store.chain import Head, digest_of, genesis, linked, stream_tag
from adapters.store.mapper import OPENING, EventMapper, decode
from adapters.store.schema import events
from domain.events.base import AnyRecorded, Stream

Connect = Callable[[], AbstractContextManager[Connection]]
T = TypeVar("T")


def in_batches(items: Collection[T], size: int = 500) -> Iterator[list[T]]:
    listed = list(items)
    return (listed[start : start + size] for start in range(0, len(listed), size))


class ChainRecorder(AggregateRecorder):
    """An event's version within its stream is its position in the ledger. Writing needs the caller's lock."""

    def __init__(self, connect: Connect, ledger_id: str) -> None:
        self.connect, self.ledger_id = connect, ledger_id

    def head(self) -> Head:
        with self.connect() as connection:
            last = connection.execute(
                select(events.c.position, events.c.hash).order_by(events.c.position.desc()).limit(1)
            ).first()
        return Head(*last) if last else genesis(self.ledger_id)

    def insert_events(self, stored_events: Sequence[StoredEvent], **kwargs: Any) -> Sequence[int]:
        head, rows = self.head(), []
        for stored in stored_events:
            stream = Stream.named(str(stored.originator_id))
            head = linked(head, stream_tag(self.ledger_id, stream), digest_of(stored.state))
            assert head.position == stored.originator_version
            rows.append({**head._asdict(), **stream._asdict(), "state": stored.state})
        with self.connect() as connection:
            connection.execute(events.insert(), rows)
        return [stored.originator_version for stored in stored_events]

    def select_events(
        self,
        originator_id: UUID | str,
        *,
        gt: int | None = None,
        lte: int | None = None,
        desc: bool = False,
        limit: int | None = None,
    ) -> Sequence[StoredEvent]:
        query = select(events.c.position, events.c.state).filter_by(**Stream.named(str(originator_id))._asdict())
        if gt is not None:
            query = query.where(events.c.position > gt)
        if lte is not None:
            query = query.where(events.c.position <= lte)
        with self.connect() as connection:
            rows = connection.execute(
                query.order_by(events.c.position.desc() if desc else events.c.position).limit(limit)
            ).all()
        openings = (OPENING.match(state) for _, state in rows)
        return [
            StoredEvent(originator_id, position, opening[1].decode() if opening else "", state)
            for (position, state), opening in zip(rows, openings, strict=True)
        ]


class StoredSource:
    """Reads are not snapshots, so each is bounded by `position`. A stream is fetched and parsed once."""

    def __init__(self, recorder: ChainRecorder, position: int) -> None:
        self._recorder, self._position = recorder, position
        self._store = EventStore(EventMapper(), recorder)
        # Each subject and period that was fetched whole (None), or for one kind.
        self._fetched: set[tuple[str | None, str, str]] = set()
        self._states: defaultdict[tuple[str, ...], list[tuple[int, bytes]]] = defaultdict(list)
        self._parsed: dict[Stream, list[AnyRecorded]] = {}

    def read(self, stream: Stream) -> Sequence[AnyRecorded]:
        if stream not in self._parsed:
            if stream in self._fetched or (None, stream.subject, stream.period) in self._fetched:
                self._parsed[stream] = [
                    decode(state, position) for position, state in sorted(self._states.pop(stream, ()))
                ]
            else:
                found: Iterator[Any] = self._store.get(stream.name, lte=self._position)
                self._parsed[stream] = list(found)
        return self._parsed[stream]

    def preload(self, subjects: Collection[str], periods: Collection[str], kind: str | None = None) -> None:
        wanted = {(kind, subject, period) for subject in subjects for period in periods} - self._fetched
        columns, found = events.c, defaultdict(list)
        for batch in in_batches({subject for _, subject, _ in wanted}):
            query = select(columns.position, columns.kind, columns.subject, columns.period, columns.state).where(
                columns.subject.in_(batch), columns.period.in_({period for *_, period in wanted})
            )
            with self._recorder.connect() as connection:
                rows = connection.execute(query.where(columns.kind == kind) if kind else query).tuples().all()
            # Bounded and sorted here, so that no query planner is tempted to walk the whole table by position.
            for position, own_kind, subject, period, state in rows:
                if position <= self._position and (kind, subject, period) in wanted:
                    found[own_kind, subject, period].append((position, state))
        self._states.update(found.items())
        self._fetched |= wanted

    def streams(self, kind: str, subjects: Collection[str] | None = None) -> Collection[Stream]:
        query = select(events.c.subject, events.c.period, events.c.position).where(events.c.kind == kind)
        queries = (
            [query]
            if subjects is None
            else [query.where(events.c.subject.in_(batch)) for batch in in_batches(subjects)]
        )
        with self._recorder.connect() as connection:
            rows = [row for each in queries for row in connection.execute(each)]
        return {Stream(kind, subject, period) for subject, period, position in rows if position <= self._position}
