"""Recording facts from files."""

from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from adapters.files.faults import Faults
from adapters.files.offers import FileReport
from adapters.store.rehearsal import Rehearsal
from domain.basics.messages import Message, Refusal
from komacho.arguments import FilePath
from komacho.commands.intake.changes import Correction, Tally
from komacho.commands.intake.intake import Intake, Offers, StaleMonth
from komacho.session import Book, Session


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


def refuse_faults(faults: Faults) -> None:
    if faults:
        raise Refusal(*faults.messages(), Message("file.nothing_recorded", count=faults.count))


def take(
    session: Session, book: Book, offers: Offers, faults: Faults, notices: Faults, reports: Iterable[FileReport] = ()
) -> Imported:
    intake, was_read_whole = Intake(book, faults, notices), not faults
    intake.take(offers, session.advance("recording"))
    if was_read_whole:
        # Otherwise a contract file with one fault would make every fact about it a fault too.
        intake.judge()
    refuse_faults(faults)
    changes, is_dry = intake.changes, book.is_rehearsal
    return Imported(
        0 if is_dry else book.appended,
        book.position,
        is_dry,
        book.appended,
        tuple(reports),
        changes.tallies(),
        tuple(changes.corrections),
        tuple(intake.stale_months()),
        tuple(notices.messages()),
    )


def import_files(
    session: Session,
    paths: Sequence[FilePath],
    reason: str,
    dry_run: bool,
    encoding: str | None,
    time_label: Literal["start", "end"] | None,
) -> Imported:
    from adapters.files.batch import batch

    store = session.application.store
    with batch(encoding, time_label) as files:
        exists = store.exists()
        files.read([Path(path) for path in paths], session.advance("reading"))
        opening: AbstractContextManager[Book]
        if dry_run or files.faults:
            opening = nullcontext(Rehearsal(session.reader() if exists else None, session.actor, reason))
        else:
            store.create()
            opening = session.book(reason)
        with opening as book:
            return take(session, book, files.spool, files.faults, files.notices, files.reports)
