"""Recording facts from files, or from the ledger's own meter history."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import numpy as np

from adapters.files.faults import Faults
from adapters.files.offers import FileReport, OfferedSeries
from adapters.store.rehearsal import Rehearsal
from adapters.store.writer import Writer
from domain.basics.names import fold_id
from domain.basics.time import Month, slot_day
from domain.events.base import Stream
from domain.events.columns import KWH_PLACES
from domain.events.series import Baseline, Entries
from domain.messages import Lang, Message, Refusal
from domain.settlement.baseline import HighOfRecent
from komacho.arguments import Base, FilePath, contract_months
from komacho.commands.intake.changes import Correction, Tally
from komacho.commands.intake.intake import Intake, Offers, StaleMonth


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


class _Computed:
    """Offers that come from no file."""

    def __init__(self) -> None:
        self._offers: defaultdict[Stream, list[Any]] = defaultdict(list)

    def streams(self) -> Iterable[Stream]:
        return self._offers.keys()

    def items(self, stream: Stream) -> list[Any]:
        return self._offers[stream]


def refuse_faults(faults: Faults) -> None:
    if faults:
        raise Refusal(*faults.messages(), Message("file.nothing_recorded", count=faults.count))


def template(name: str, lang: Lang = "en") -> bytes:
    """A commented contract file for a form, or an empty table of a kind."""
    from adapters.files.templates import template_of

    return template_of(name, lang)


class Importing(Base):
    def import_files(
        self,
        *paths: FilePath,
        reason: str = "import",
        dry_run: bool = False,
        encoding: str | None = None,
        time_label: Literal["start", "end"] | None = None,
    ) -> Imported:
        """Records files, folders and zips, all or nothing. Creates the ledger if there is none."""
        from adapters.files.batch import batch

        with batch(encoding, time_label) as files:
            exists = self.exists()
            files.read([Path(path) for path in paths], self._advance("reading"))
            book: AbstractContextManager[Writer | Rehearsal]
            if dry_run or files.faults:
                book = nullcontext(Rehearsal(self._application.reader() if exists else None, self.actor, reason))
            else:
                self._store.create()
                book = self._writer(reason)
            with book as opened:
                return self._take(opened, files.spool, files.faults, files.notices, files.reports)

    def _take(
        self,
        book: Writer | Rehearsal,
        offers: Offers,
        faults: Faults,
        notices: Faults,
        reports: Iterable[FileReport] = (),
    ) -> Imported:
        intake, was_read_whole = Intake(book, faults, notices), not faults
        intake.take(offers, self._advance("recording"))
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

    def baseline(
        self,
        contract: str,
        months: str,
        *,
        unit: str | None = None,
        same_day_adjustment: bool = False,
        dry_run: bool = False,
    ) -> Imported:
        """Records a High 4 of 5 baseline for each dispatch of the contract's DR units."""
        with self._book("baseline: High 4 of 5", dry_run) as book:
            found, listed = contract_months(book.facts(), contract, months)
            units = [each for each in found.terms.unit_list if each.metering.is_dr]
            if not (chosen := [each for each in units if unit is None or each.id == fold_id(unit)]):
                raise Refusal(Message("rule.no_dr_unit", contract=found.id, known=[each.id for each in units] or None))
            offers = _Computed()
            for each in chosen:
                for kwh, method in HighOfRecent(found, each, same_day_adjustment).baselines(listed):
                    for month in dict.fromkeys(Month.of(slot_day(slot)) for slot in kwh):
                        slots = np.array([slot for slot in kwh if slot in month.slots])
                        values = np.array([int(kwh[slot] * 10**KWH_PLACES) for slot in slots.tolist()])
                        entries = Entries(slots - month.slots.start, values, KWH_PLACES, np.zeros(len(slots), np.int64))
                        offers.items(Stream(Baseline.TYPE, each.id, month)).append(
                            OfferedSeries(None, entries, None, method)
                        )
            return self._take(book, offers, Faults(), Faults(in_full=20))
