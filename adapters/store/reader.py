"""Reading a ledger as of one position."""

from collections.abc import Collection, Iterator
from datetime import datetime
from typing import NamedTuple

from eventsourcing.persistence import EventStore
from sqlalchemy import func, select

from adapters.store import schema
from adapters.store.conditions import Condition, positioned
from adapters.store.database import in_batches
from adapters.store.known_files import KnownFile, known_files
from adapters.store.mapper import EventMapper, decode
from adapters.store.originals import Original, check_originals, content_of, find_originals, hashes_starting
from adapters.store.read_tables import utc_text
from adapters.store.recorder import ChainRecorder
from adapters.store.schema import events
from adapters.store.stored_source import StoredSource
from domain.basics.messages import Message
from domain.events.base import AnyRecorded, Record, Recorded, Stream, holds
from domain.events.documents import DocumentIssued
from projections.facts.as_of import FactsAsOf


class Link(NamedTuple):
    position: int
    kind: str
    subject: str
    period: str
    hash: str
    state: bytes


class Reader:
    """The ledger as it stood when this was made."""

    def __init__(self, recorder: ChainRecorder) -> None:
        self.recorder, self.access = recorder, recorder.access
        self.ledger_id, self.head = recorder.access.store.ledger_id, recorder.head()
        self._event_store, self._rows = EventStore(EventMapper(), recorder), recorder.access.rows

    def facts(self, position: int | None = None) -> FactsAsOf:
        """With a cache of its own: take a new one to let go of what was read."""
        bound = self.head.position if position is None else position
        facts = FactsAsOf(StoredSource(self._event_store, self.access, bound), bound)
        facts.is_past = bound < self.head.position
        return facts

    def links(self, after: int = 0, through: int | None = None) -> Iterator[Link]:
        last = self.head.position if through is None else through
        while after < last:
            page = self._rows(
                select(events)
                .where(events.c.position > after, events.c.position <= last)
                .order_by(events.c.position)
                .limit(2000)
            )
            if not page:
                return
            yield from map(Link._make, page)
            after = page[-1].position

    def events(self, *conditions: Condition, limit: int | None = None) -> list[AnyRecorded]:
        """The newest `limit` that match, oldest first."""
        query = select(events.c.position, events.c.state).where(events.c.position <= self.head.position, *conditions)
        return [
            decode(state, position)
            for position, state in reversed(self._rows(query.order_by(events.c.position.desc()).limit(limit)))
        ]

    def positions(self, *conditions: Condition) -> list[int]:
        return [
            position
            for (position,) in self._rows(select(events.c.position).where(*conditions))
            if position <= self.head.position
        ]

    def events_at(self, positions: Collection[int]) -> list[AnyRecorded]:
        return [each for batch in in_batches(sorted(positions)) for each in self.events(events.c.position.in_(batch))]

    def position_at(self, moment: datetime) -> int:
        """Of the last event recorded by then. All before it were too, even if a wrong clock stamped them later."""
        commands = schema.commands.c
        ((last,),) = self._rows(select(func.max(commands.position)).where(commands.recorded_at <= utc_text(moment)))
        ((first_later,),) = self._rows(select(func.min(commands.position)).where(commands.position > (last or 0)))
        return self.head.position if first_later is None else min(self.head.position, int(first_later) - 1)

    def command_at(self, position: int) -> list[AnyRecorded]:
        """Every event that was recorded together with that one."""
        (recorded,), starts = self.events_at([position]), schema.commands.c.position
        ((following,),) = self._rows(select(func.min(starts)).where(starts > position))
        return self.events(positioned(recorded.stamp.command - 1, following - 1 if following else self.head.position))

    def command_starts(self) -> list[int]:
        position = schema.commands.c.position
        return [
            start for (start,) in self._rows(select(position).where(position <= self.head.position).order_by(position))
        ]

    def documents(self, *conditions: Condition) -> list[Recorded[DocumentIssued]]:
        positions = [row[0] for row in self._rows(select(schema.documents.c.position).where(*conditions))]
        return [each for each in self.events_at(positions) if holds(each, DocumentIssued)]

    def document(self, number: str) -> DocumentIssued | None:
        return next((each.event for each in self.documents(schema.documents.c.number == number)), None)

    def successors(self, position: int) -> list[tuple[str, str]]:
        """The number of each replaced document, with that of each one that replaced it."""
        table = schema.documents.c
        query = select(table.replaces, table.number).where(table.replaces.is_not(None), table.position <= position)
        return [(row.replaces, row.number) for row in self._rows(query)]

    def known_files(self, hashes: Collection[str] | None = None) -> list[KnownFile]:
        with self.access.connect() as connection:
            return known_files(connection, hashes)

    def originals(self, hashes: Collection[str]) -> dict[str, Original]:
        with self.access.connect() as connection:
            return find_originals(connection, hashes)

    def originals_starting(self, start: str) -> list[str]:
        with self.access.connect() as connection:
            return hashes_starting(connection, start)

    def original_content(self, sha256: str) -> Iterator[bytes]:
        return content_of(self.access, sha256)

    def check_originals(self) -> tuple[int, list[Message]]:
        return check_originals(self.access, self.head.position)

    def streams(self, *conditions: Condition) -> set[Stream]:
        query = select(events.c.kind, events.c.subject, events.c.period).distinct().where(*conditions)
        return set(map(Stream._make, self._rows(query)))

    def streams_between(self, after: int, through: int) -> set[Stream]:
        return self.streams(positioned(after, through)) if after < through else set()

    def hash_at(self, position: int) -> str | None:
        return next((row.hash for row in self._rows(select(events.c.hash).where(events.c.position == position))), None)

    def subjects_of(self, kind: type[Record], keys: Collection[str]) -> set[tuple[str, str]]:
        """Each id with every unit or contract that it was ever filed under."""
        table = schema.record_keys.c
        queries = (
            select(table.key, table.subject).where(table.kind == kind.TYPE, table.key.in_(batch))
            for batch in in_batches(keys)
        )
        return {(key, subject) for query in queries for key, subject in self._rows(query)}
