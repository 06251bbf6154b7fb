"""Recording facts from files."""

from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path

from adapters.files.faults import Faults
from adapters.files.offers import FileReport
from adapters.files.options import Options
from adapters.files.sources import InputFile
from adapters.store.rehearsal import Rehearsal
from domain.basics.messages import Message, Refusal
from komacho.arguments import FilePath
from komacho.commands.intake.changes import Correction, Tally
from komacho.commands.intake.intake import Intake, Offers
from komacho.commands.intake.mappings import remember
from komacho.commands.intake.old_files import OldFiles
from komacho.commands.intake.recording import Recording
from komacho.commands.intake.staleness import StaleMonth
from komacho.queries.imports.extent import Extent
from komacho.queries.imports.mappings import remembered
from komacho.queries.imports.past import undone_files
from komacho.queries.imports.values import ChangedValue
from komacho.session import Book, Session
from projections.facts.forms import own_form


@dataclass(frozen=True)
class Kept:
    """A key that an undo left alone, since the event at `position` changed it later."""

    kind: str
    subject: str
    key: str
    position: int


@dataclass(frozen=True)
class Imported:
    """In a dry run `recorded` is 0, and `would_record` says how many events a real one would add."""

    recorded: int
    position: int
    dry_run: bool
    would_record: int
    files: tuple[FileReport, ...]
    changes: tuple[Tally, ...]
    # The first thousand.
    corrections: tuple[Correction, ...]
    stale: tuple[StaleMonth, ...]
    notices: tuple[Message, ...]
    kept: tuple[Kept, ...] = ()
    # For the screen and the pages. Programs have `corrections`, and every value from `Ledger.imported`.
    values: tuple[ChangedValue, ...] = field(default=(), repr=False, compare=False)
    extents: tuple[Extent, ...] = field(default=(), repr=False, compare=False)
    doubts: tuple[Message, ...] = field(default=(), repr=False, compare=False)

    @property
    def in_all(self) -> Tally:
        counts = [(each.added, each.corrected, each.withdrawn, each.unchanged) for each in self.changes]
        return Tally("", *(sum(column) for column in zip((0, 0, 0, 0), *counts, strict=True)))


def refuse_faults(faults: Faults) -> None:
    if faults:
        raise Refusal(*faults.messages(), Message("file.nothing_recorded", count=faults.count))


def outcome(recording: Recording, stale: Sequence[StaleMonth], notices: Iterable[Message]) -> Imported:
    book, changes = recording.book, recording.changes
    return Imported(
        recorded=0 if book.is_rehearsal else book.appended,
        position=book.position,
        dry_run=book.is_rehearsal,
        would_record=book.appended,
        files=(),
        changes=changes.tallies(),
        corrections=tuple(changes.corrections),
        stale=tuple(stale),
        notices=tuple(notices),
        values=recording.shown.values(changes),
        extents=recording.shown.extents.listed(),
    )


def take(session: Session, intake: Intake, offers: Offers) -> Imported:
    was_read_whole = not intake.faults
    intake.take(offers, session.advance("recording"))
    if was_read_whole:
        # Otherwise a contract file with one fault would make every fact about it a fault too.
        intake.judge()
    else:
        intake.judge_forms()
    refuse_faults(intake.faults)
    stale = intake.stale_months()
    return replace(outcome(intake, stale, intake.all_notices(stale)), doubts=tuple(intake.doubts()))


def import_files(
    session: Session,
    paths: Sequence[FilePath | InputFile],
    reason: str,
    dry_run: bool,
    options: Options,
    again: bool,
    keep_originals: bool,
    restore_undone: bool = False,
) -> Imported:
    from adapters.files.batch import batch

    store = session.application.store
    with batch(options) as files:
        exists = store.exists()
        empty = [Message("store.was_empty", ledger=store.database.name)] if store.is_empty_file() else []
        recorded = cache(lambda name: own_form(session.facts(), name) if exists else None)
        given = [path if isinstance(path, InputFile) else Path(path) for path in paths]
        files.read(given, session.advance("reading"), recorded, remembered(session))
        opening: AbstractContextManager[Book]
        if dry_run or files.faults:
            opening = nullcontext(Rehearsal(session.reader() if exists else None, session.actor, reason))
        else:
            store.create()
            opening = session.book(reason)
        with opening as book:
            book.keep(files.received(), hash_only=not keep_originals)
            old_files = OldFiles(book, files.readings(), again)
            if restore_undone or files.mapped:
                undone = undone_files(session.reader(), old_files.seen) if old_files.seen else set()
                old_files.look_back(files.names(), undone, restore_undone, files.mapped)
            told = remember(book, files.to_remember(), reason)
            taken = take(session, Intake(book, files.faults, files.notices, old_files), files.spool)
            return replace(taken, files=tuple(files.reports), notices=(*empty, *told, *taken.notices))
