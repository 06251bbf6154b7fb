"""Events laid over the ledger in memory: for a dry run, a what-if, or a preview."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import UTC, datetime
from itertools import count

from adapters.store.known_files import KnownFile
from adapters.store.originals import Received
from adapters.store.reader import Reader
from domain.events.base import AnyRecorded, Draft, Event, Record, Recorded, Stamp, holds
from domain.events.documents import DocumentIssued
from projections.facts.as_of import FactsAsOf
from projections.facts.source import Overlay


class Rehearsal:
    """It answers as a `Writer` does, takes no lock, and records nothing. Without a reader, the ledger is empty."""

    is_rehearsal = True

    def __init__(self, reader: Reader | None, actor: str = "", reason: str = "", undoes: int | None = None) -> None:
        self._reader, self.position = reader, reader.head.position if reader else 0
        self._stamp = Stamp(self.position + 1, datetime.now(UTC), actor, reason, undoes)
        self._events: list[AnyRecorded] = []
        self._laid = Overlay()

    @property
    def appended(self) -> int:
        return len(self._events)

    def next_command(self, reason: str) -> None:
        self._stamp = self._stamp._replace(command=self.position + self.appended + 1, reason=reason)

    def facts(self) -> FactsAsOf:
        return FactsAsOf(
            self._laid.over(self._reader.facts().source if self._reader else None), self.position + self.appended
        )

    def append(self, drafts: Iterable[Draft | Event]) -> None:
        for draft in drafts:
            event, origin = Draft.of(draft)
            self._events.append(Recorded(self.position + self.appended + 1, event, self._stamp, origin))
            self._laid.add(self._events[-1])

    def document_numbers(self) -> Iterator[str]:
        drafted = sum(holds(each, DocumentIssued) for each in self._events)
        return (f"DRAFT-{number}" for number in count(drafted + 1))

    def document(self, number: str) -> DocumentIssued | None:
        drafted = (each.event for each in self._events if holds(each, DocumentIssued))
        stored = self._reader.document(number) if self._reader else None
        return stored or next((each for each in drafted if each.number == number), None)

    def events_at(self, positions: Collection[int]) -> list[AnyRecorded]:
        stored = self._reader.events_at(positions) if self._reader else []
        return stored + [
            self._events[position - self.position - 1] for position in sorted(positions) if position > self.position
        ]

    def known_files(self, hashes: Collection[str]) -> list[KnownFile]:
        return self._reader.known_files(hashes) if self._reader else []

    def note_files(self, files: Sequence[KnownFile]) -> None:
        pass

    def keep(self, files: Sequence[Received], hash_only: bool = False) -> None:
        pass

    def subjects_of(self, kind: type[Record], keys: Collection[str]) -> set[tuple[str, str]]:
        return self._reader.subjects_of(kind, keys) if self._reader else set()
