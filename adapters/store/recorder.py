"""The eventsourcing recorder, which chains what it stores.

A stream is the library's aggregate sequence, and an event's version is its place there, from 0. A position is a
notification id. A topic is a type name. All three follow from what is stored, so none has a column.
"""

import threading
from collections import Counter, deque
from collections.abc import Collection, Sequence
from typing import Any
from uuid import UUID

from eventsourcing.persistence import ApplicationRecorder, IntegrityError, Notification, StoredEvent, Subscription
from sqlalchemy import ColumnElement, Connection, ScalarSelect, func, or_, select

from adapters.store.chain import Head, digest_of, genesis, linked, stream_tag
from adapters.store.database import in_batches
from adapters.store.mapper import OPENING, opening_of, topic_in
from adapters.store.schema import events, last_write
from adapters.store.store import Access
from domain.events.base import Stream

PAGE = 500
_POLL_SECONDS = 0.2
_STREAM = events.c.kind, events.c.subject, events.c.period


def _version() -> ScalarSelect[int]:
    earlier = events.alias("earlier")
    same_stream = (earlier.c[column.name] == column for column in _STREAM)
    return select(func.count()).where(*same_stream, earlier.c.position < events.c.position).scalar_subquery()


def _has_topic(topic: str) -> ColumnElement[bool]:
    start = opening_of(topic)
    return func.substr(events.c.state, 1, len(start), type_=events.c.state.type) == start


class ChainRecorder(ApplicationRecorder):
    def __init__(self, access: Access) -> None:
        self.access = access

    def head(self) -> Head:
        ledger_id = self.access.store.ledger_id
        last = self.access.rows(select(events.c.position, events.c.hash).order_by(events.c.position.desc()).limit(1))
        return Head(*last[0]) if last else genesis(ledger_id)

    def lengths(self, streams: Collection[Stream]) -> Counter[Stream]:
        """How many events each has, which is the version of its next."""
        counts = Counter[Stream]()
        for batch in in_batches(streams):
            parts = zip(_STREAM, zip(*batch, strict=True), strict=True)
            query = select(*_STREAM, func.count()).where(*(column.in_(set(values)) for column, values in parts))
            for *stream, count in self.access.rows(query.group_by(*_STREAM)):
                counts[Stream(*stream)] = count
        return counts

    def insert_events(self, stored_events: Sequence[StoredEvent], **kwargs: Any) -> Sequence[int]:
        """Under the write lock: that of the transaction given as `connection`, or else its own."""
        store, streams = self.access.store, [Stream.named(str(each.originator_id)) for each in stored_events]
        with Access(store, kwargs.get("connection") or self.access.held).locked() as connection:
            within = ChainRecorder(Access(store, connection))
            head, lengths, ledger_id, rows = within.head(), within.lengths(set(streams)), store.ledger_id, []
            for stream, stored in zip(streams, stored_events, strict=True):
                head = linked(head, stream_tag(ledger_id, stream), digest_of(stored.state))
                opening = OPENING.match(stored.state)
                if stored.originator_version != lengths[stream] or (opening and int(opening[2]) != head.position):
                    raise IntegrityError(f"{stream.name} is not at version {stored.originator_version}")
                lengths[stream] += 1
                rows.append({**head._asdict(), **stream._asdict(), "state": stored.state})
            if rows:
                connection.execute(events.insert(), rows)
                note_last_write(connection, head)
        return list(range(head.position - len(rows) + 1, head.position + 1))

    def select_events(
        self,
        originator_id: UUID | str,
        *,
        gt: int | None = None,
        lte: int | None = None,
        desc: bool = False,
        limit: int | None = None,
    ) -> Sequence[StoredEvent]:
        stream = Stream.named(str(originator_id))
        rows = self.access.rows(select(events.c.position, events.c.state).filter_by(**stream._asdict()))
        states = (state for _, state in sorted(map(tuple, rows)))
        whole = [StoredEvent(originator_id, version, topic_in(state), state) for version, state in enumerate(states)]
        wanted = whole[0 if gt is None else gt + 1 : None if lte is None else lte + 1]
        return (wanted[::-1] if desc else wanted)[:limit]

    def select_notifications(
        self,
        start: int | None,
        limit: int,
        stop: int | None = None,
        topics: Sequence[str] = (),
        *,
        inclusive_of_start: bool = True,
    ) -> Sequence[Notification]:
        position = events.c.position
        query = select(position, _version(), events.c.state, *_STREAM).order_by(position).limit(limit)
        if start is not None:
            query = query.where(position >= start if inclusive_of_start else position > start)
        if stop is not None:
            query = query.where(position <= stop)
        if topics:
            query = query.where(or_(*map(_has_topic, topics)))
        return [
            Notification(Stream(*stream).name, version, topic_in(state), state, own_position)
            for own_position, version, state, *stream in self.access.rows(query)
        ]

    def max_notification_id(self) -> int | None:
        return self.head().position or None

    def subscribe(self, gt: int | None = None, topics: Sequence[str] = ()) -> Subscription[ApplicationRecorder]:
        return PollingSubscription(self, gt, topics)


def note_last_write(connection: Connection, head: Head) -> None:
    connection.execute(last_write.delete())
    if head.position:
        connection.execute(last_write.insert(), head._asdict())


class PollingSubscription(Subscription[ApplicationRecorder]):
    """Positions are given under one lock and have no gaps, so nothing can turn up behind the last one seen."""

    def __init__(self, recorder: ApplicationRecorder, gt: int | None, topics: Sequence[str]) -> None:
        super().__init__(recorder, gt, topics)
        self._seen, self._waiting, self._stopped = gt or 0, deque[Notification](), threading.Event()

    def stop(self) -> None:
        super().stop()
        self._stopped.set()

    def __next__(self) -> Notification:
        while not self._stopped.is_set():
            if self._waiting:
                return self._waiting.popleft()
            last = self._recorder.max_notification_id() or 0
            if last <= self._seen:
                self._stopped.wait(_POLL_SECONDS)
                continue
            page = self._recorder.select_notifications(self._seen + 1, PAGE, last, self._topics)
            self._waiting.extend(page)
            self._seen = page[-1].id if len(page) == PAGE else last
        raise StopIteration
