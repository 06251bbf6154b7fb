"""The one write path."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from itertools import count, islice

from eventsourcing.persistence import EventStore
from sqlalchemy import func, select

from adapters.store.known_files import KnownFile, note_files
from adapters.store.mapper import LedgerEvent
from adapters.store.originals import Received, list_original
from adapters.store.packing import Packing
from adapters.store.read_tables import READ_TABLES
from adapters.store.reader import Reader
from adapters.store.recorder import PAGE, ChainRecorder
from adapters.store.schema import documents, events, last_write
from adapters.store.store import Access
from domain.basics.messages import Message, Refusal
from domain.events.base import Draft, Event, Recorded, Stamp
from domain.events.documents import DocumentIssued


class Writer(Reader):
    """Holds the write lock. All that it appends is recorded whole or not at all."""

    is_rehearsal = False

    def __init__(
        self, event_store: EventStore[str], access: Access, now: datetime, actor: str, reason: str, undoes: int | None
    ) -> None:
        super().__init__(ChainRecorder(access))
        self._put_in, self._read_tables = event_store, [kind(access) for kind in READ_TABLES]
        self.stamp, self._began_at = Stamp(self.head.position + 1, now, actor, reason, undoes), self.head.position
        self.received, self.kept = list[Received](), set[str]()
        self._packings: list[Packing] = []

    @property
    def position(self) -> int:
        return self.head.position

    @property
    def appended(self) -> int:
        return self.head.position - self._began_at

    def next_command(self, reason: str, actor: str | None = None) -> None:
        self.stamp = Stamp(self.head.position + 1, self.stamp.recorded_at, actor or self.stamp.actor, reason)

    def documents_appended(self) -> list[Recorded[DocumentIssued]]:
        return self.documents(documents.c.position > self._began_at)

    def document_numbers(self) -> Iterator[str]:
        ((issued,),) = self._rows(select(func.count()).where(events.c.kind == DocumentIssued.TYPE))
        return (f"INV-{number:06}" for number in count(issued + 1))

    def note_files(self, files: Sequence[KnownFile]) -> None:
        with self.access.connect() as connection:
            note_files(connection, files)

    def keep(self, files: Sequence[Received], hash_only: bool = False) -> None:
        self.received += files
        with self.access.connect() as connection:
            self.kept |= {file.sha256 for file in files if list_original(connection, file)}
            new = {file.sha256: file for file in files if file.sha256 not in self.kept}
            if new and not hash_only:
                self._packings.append(Packing(connection, list(new.values())))
                self.kept |= new.keys()

    def finish(self) -> None:
        """Before the commit."""
        for packing in self._packings:
            packing.store_all()

    def close(self) -> None:
        for packing in self._packings:
            packing.close()

    def append(self, drafts: Iterable[Draft | Event]) -> None:
        waiting = map(Draft.of, drafts)
        while batch := list(islice(waiting, PAGE)):
            streams = [draft.event.stream for draft in batch]
            versions, recorded = self.recorder.lengths(set(streams)), []
            for position, (draft, stream) in enumerate(zip(batch, streams, strict=True), self.head.position + 1):
                is_kept = draft.origin is not None and draft.origin.sha256 in self.kept
                recorded.append(LedgerEvent(position, draft.event, self.stamp, draft.origin, versions[stream], is_kept))
                versions[stream] += 1
            self._put_in.put(recorded, connection=self.access.held)
            self.head = self.recorder.head()
            for read_table in self._read_tables:
                read_table.process(recorded, self.head.position)
            for packing in self._packings:
                packing.store_ready()


def refuse_if_shortened(recorder: ChainRecorder) -> None:
    """For a holder of the write lock: a further write would hide the loss."""
    ((written,),), last = recorder.access.rows(select(func.max(last_write.c.position))), recorder.head().position
    if (written or 0) > last:
        raise Refusal(Message("store.shortened", position=last + 1, written=written))
