"""What a use case works with: the ledger to read, a book to write in, and someone to tell of its progress."""

import getpass
import os
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from typing import Protocol

from adapters.store.application import LedgerApplication
from adapters.store.known_files import KnownFile
from adapters.store.originals import Received
from adapters.store.reader import Reader
from adapters.store.rehearsal import Rehearsal
from adapters.store.writer import Writer
from domain.basics.messages import Message, Refusal
from domain.events.base import AnyRecorded, Draft, Event, Record
from domain.events.documents import DocumentIssued
from komacho.arguments import AsOf, position_of, stated
from projections.facts.as_of import FactsAsOf

# Told what is being done, how much of it is done, and how much there is.
Progress = Callable[[Message, int, int], None]


Advance = Callable[[int, int], None]


class Book(Protocol):
    """Where events go: the ledger under its write lock, or a rehearsal of that."""

    is_rehearsal: bool

    @property
    def position(self) -> int:
        """Where the ledger stands. A rehearsal does not move it."""

    @property
    def appended(self) -> int: ...

    def facts(self) -> FactsAsOf:
        """With all that was appended."""

    def next_command(self, reason: str) -> None:
        """What follows can be undone by itself."""

    def keep(self, files: Sequence[Received], hash_only: bool = False) -> None:
        """The originals, before the events that are read from them."""

    def append(self, drafts: Iterable[Draft | Event]) -> None: ...
    def document(self, number: str) -> DocumentIssued | None: ...
    def document_numbers(self) -> Iterator[str]: ...
    def events_at(self, positions: Collection[int]) -> list[AnyRecorded]: ...
    def known_files(self, hashes: Collection[str]) -> list[KnownFile]: ...
    def note_files(self, files: Sequence[KnownFile]) -> None: ...
    def subjects_of(self, kind: type[Record], keys: Collection[str]) -> set[tuple[str, str]]: ...


class Oversight(Protocol):
    """It sees all that a command has appended before that is committed, and can hold it back."""

    def writer(self, session: "Session", reason: str, undoes: int | None) -> AbstractContextManager[Writer]: ...


@dataclass(frozen=True)
class Session:
    application: LedgerApplication
    actor: str
    progress: Progress | None
    oversight: Oversight
    trust_clock: bool = False

    def reader(self) -> Reader:
        return self.application.reader()

    def facts(self, as_of: AsOf = None) -> FactsAsOf:
        reader = self.reader()
        return reader.facts(position_of(reader, as_of))

    def book(self, reason: str, dry_run: bool = False, undoes: int | None = None) -> AbstractContextManager[Book]:
        if dry_run:
            return nullcontext(Rehearsal(self.reader(), self.actor, stated(reason, "reason"), undoes))
        return self.oversight.writer(self, stated(reason, "reason"), undoes)

    def writer(self, reason: str, undoes: int | None = None) -> AbstractContextManager[Writer]:
        """Past the oversight, and so only for requests and decisions themselves."""
        return self.application.writer(self.actor, reason, undoes, self.trust_clock)

    def advance(self, what: str) -> Advance:
        def tell(done: int, count: int) -> None:
            if self.progress:
                self.progress(Message(f"ledger.doing_{what}"), done, count)

        return tell


@contextmanager
def unless_read_only(notices: list[Message], notice: Message) -> Iterator[None]:
    """For the write at the end of what is mainly a reading, which an auditor or an archive must not be denied."""
    try:
        yield
    except Refusal as refusal:
        if refusal.messages[0].key not in ("store.read_only", "store.not_permitted"):
            raise
        notices.append(notice)


def actor_of(stated_name: str | None) -> str:
    return stated(stated_name or os.environ.get("KOMACHO_ACTOR") or _login(), "actor")


def _login() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        return "unknown"
