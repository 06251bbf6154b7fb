"""The imports that a ledger has recorded, and what each changed."""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

from adapters.files.options import check_choice
from adapters.store.conditions import in_streams
from adapters.store.reader import Reader
from domain.basics.messages import Message, Refusal
from domain.catalogue import EVENT_TYPES
from domain.events.base import AnyRecorded, Event, Record, Withdrawal
from domain.events.series import SeriesEvent
from domain.wholesale.auction import AuctionCleared
from komacho.queries.history import PUBLIC_KINDS, Revision, of_contract
from komacho.queries.imports.extent import Extent, Extents
from komacho.queries.imports.values import CHANGES, Change, ChangedValue, Counted, Page, changes_of
from komacho.session import Session
from projections.facts.fleet import Fleet

_EVENTS_AT_ONCE = 500


@dataclass(frozen=True)
class ImportedFile:
    """A sheet's name follows its workbook's, in brackets."""

    file: str
    sha256: str


@dataclass(frozen=True)
class PastImport:
    """`position` is its first. `files` are those that changed something."""

    position: int
    recorded_at: datetime
    actor: str
    reason: str
    files: tuple[ImportedFile, ...]
    extents: tuple[Extent, ...]
    # The first position of the command that this one takes back.
    undoes: int | None
    undone_by: Revision | None


@dataclass(frozen=True)
class Imports:
    """Newest first. `more` says that there are earlier ones."""

    imports: tuple[PastImport, ...]
    more: bool


@dataclass(frozen=True)
class ImportInFull:
    """`values` is one page of the `matching` ones. `contracts` are those whose terms or units it is about."""

    about: PastImport
    changes: tuple[Counted, ...]
    values: tuple[ChangedValue, ...]
    matching: int
    contracts: tuple[str, ...]
    auctions: tuple[str, ...]


def is_fact(event: Event) -> bool:
    """Such as an undo can take back."""
    return isinstance(event, Record | SeriesEvent | Withdrawal) and not isinstance(event, AuctionCleared)


class Commands:
    """With `contracts`, each command has only the events that belong to those, or that are published."""

    def __init__(self, reader: Reader, contracts: Collection[str] | None = None) -> None:
        self._reader, self._starts = reader, [*reader.command_starts(), reader.head.position + 1]
        self.firsts = {each.position: each for each in reader.events_at(self._starts[:-1])}
        self._visible: Sequence[int] = range(1, reader.head.position + 1)
        if contracts is not None:
            facts = reader.facts()
            conditions = [in_streams(PUBLIC_KINDS), *(of_contract(facts, each) for each in contracts)]
            self._visible = sorted({position for each in conditions for position in reader.positions(each)})
        # From the newest back, since an undo that was itself undone does not count.
        self.undone: dict[int, AnyRecorded] = {}
        for first in reversed(self.firsts.values()):
            if first.stamp.undoes and first.position not in self.undone:
                self.undone[first.stamp.undoes] = first

    def start_of(self, position: int) -> int:
        return self._starts[bisect_right(self._starts, position) - 1]

    def positions(self, start: int) -> Sequence[int]:
        following = self._starts[bisect_right(self._starts, start)]
        return self._visible[bisect_left(self._visible, start) : bisect_left(self._visible, following)]

    def events(self, start: int) -> Iterator[AnyRecorded]:
        positions = self.positions(start)
        for at in range(0, len(positions), _EVENTS_AT_ONCE):
            yield from self._reader.events_at(positions[at : at + _EVENTS_AT_ONCE])

    def imports(self) -> list[int]:
        """Oldest first."""
        from_files = (each for each in self.firsts.values() if each.origin and not each.stamp.undoes)
        return [each.position for each in from_files if is_fact(each.event) and self.positions(each.position)]

    def hashes(self, start: int) -> set[str]:
        return {each.origin.sha256 for each in self.events(start) if each.origin}


class _Survey:
    def __init__(self, commands: Commands, start: int) -> None:
        self._commands, self._start = commands, start
        self._files: dict[ImportedFile, None] = {}
        self.extents = Extents()

    def events(self) -> Iterator[AnyRecorded]:
        for each in self._commands.events(self._start):
            self.extents.add(each.event)
            # What an undo puts back names the file that it first came from.
            if each.origin and not each.stamp.undoes:
                self._files[ImportedFile(each.origin.file, each.origin.sha256)] = None
            yield each

    def about(self) -> PastImport:
        """Once `events` has been read."""
        stamp, undo = self._commands.firsts[self._start].stamp, self._commands.undone.get(self._start)
        undone_by = None
        if undo and self._commands.positions(undo.position):
            undone_by = Revision(undo.position, undo.stamp.recorded_at, undo.stamp.actor, undo.stamp.reason)
        files, extents = tuple(self._files), self.extents.listed()
        return PastImport(
            self._start, stamp.recorded_at, stamp.actor, stamp.reason, files, extents, stamp.undoes, undone_by
        )


def _in_short(commands: Commands, start: int) -> PastImport:
    survey = _Survey(commands, start)
    for _ in survey.events():
        pass
    return survey.about()


def imports(session: Session, contracts: Collection[str] | None, before: int | None, limit: int) -> Imports:
    if not session.application.store.exists():
        return Imports((), False)
    commands, limit = Commands(session.reader(), contracts), max(1, limit)
    starts = [each for each in reversed(commands.imports()) if before is None or each < before]
    return Imports(tuple(_in_short(commands, start) for start in starts[:limit]), len(starts) > limit)


def _subjects(extents: Extents, about: str) -> set[str]:
    return {each for kind, named in extents.subjects.items() if about == EVENT_TYPES[kind].SUBJECT for each in named}


def _contracts(reader: Reader, extents: Extents) -> set[str]:
    fleet = Fleet(reader.facts())
    listing = {contract.id for unit in _subjects(extents, "unit") for contract, _ in fleet.listings.get(unit, ())}
    return listing | (_subjects(extents, "contract") & fleet.contracts.keys())


def imported(
    session: Session, position: int, contracts: Collection[str] | None, change: Change | None, skip: int, limit: int
) -> ImportInFull:
    check_choice("change", change, CHANGES)
    reader = session.reader()
    if not isinstance(position, int) or not 1 <= position <= reader.head.position:
        raise Refusal(Message("ledger.no_position", position=position, last=reader.head.position))
    commands = Commands(reader, contracts)
    start = commands.start_of(position)
    if not commands.positions(start):
        raise Refusal(Message("change.of_other_contracts", position=position))
    if not is_fact(commands.firsts[start].event):
        raise Refusal(Message("change.not_an_import", position=position))
    survey, page = _Survey(commands, start), Page([change] if change else CHANGES, max(0, skip), max(0, limit))
    for each in changes_of(survey.events(), lambda: reader.facts(start - 1)):
        page.add(each)
    concerned = sorted(each for each in _contracts(reader, survey.extents) if contracts is None or each in contracts)
    auctions = sorted(_subjects(survey.extents, "auction"))
    return ImportInFull(
        survey.about(), page.counted, tuple(page.values), page.matching, tuple(concerned), tuple(auctions)
    )


def undone_files(reader: Reader, hashes: Collection[str]) -> set[str]:
    """Those whose last import was undone."""
    commands, undone = Commands(reader), set[str]()
    for start in commands.imports():
        if start in commands.undone:
            undone |= commands.hashes(start).intersection(hashes)
        elif undone:
            undone -= commands.hashes(start)
    return undone
