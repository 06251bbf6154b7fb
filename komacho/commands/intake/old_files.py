"""Clerks import the whole folder each month, so a file that was imported before must not take back a correction."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping

from adapters.files.faults import row_ranges
from adapters.store.known_files import KnownFile
from domain.basics.messages import Message
from domain.events.base import Draft, Origin
from domain.events.series import SeriesEvent, expanded
from komacho.session import Book

_RANGES_LISTED = 40


class OldFiles:
    """`readings` has a digest of how each file of this import was read, by its hash."""

    def __init__(self, book: Book, readings: Mapping[str, str], again: bool) -> None:
        self._book, self._readings, self._again = book, readings, again
        self._known: defaultdict[str, list[KnownFile]] = defaultdict(list)
        # The hashes that were imported before, however they were read.
        self.seen: set[str] = set()
        self._restored: set[str] = set()
        self._told: list[Message] = []
        for known in book.known_files(readings) if readings else ():
            self.seen.add(known.sha256)
            if known.reading in ("", readings[known.sha256]):
                self._known[known.sha256].append(known)
        self._aliases: dict[str, dict[str, str]] = {sha256: {} for sha256 in readings}
        self._changed_rows: defaultdict[str, set[int]] = defaultdict(set)

    def look_back(self, names: Mapping[str, str], undone: set[str], restore: bool, mapped: Collection[str]) -> None:
        """`undone` are the files whose last import was undone, and `mapped` those whose columns a clerk has picked."""
        self._restored = undone if restore else set()
        for sha256, name in names.items():
            if sha256 in self._restored and not self._again:
                self._told.append(Message("importing.restored", file=name))
            elif sha256 in mapped and sha256 in self.seen - undone and sha256 not in self._known:
                self._told.append(Message("importing.read_otherwise", file=name, sha256=sha256))

    def is_old(self, origin: Origin | None, name: str, subject: str) -> bool:
        """Of a row that names `name`, which today means `subject`. Under another alias it is a new fact."""
        if origin is None or origin.sha256 not in self._aliases:
            return False
        if name != subject:
            self._aliases[origin.sha256][name] = subject
        earlier = () if origin.sha256 in self._restored else self._known.get(origin.sha256, ())
        return not self._again and any(not each.reading or each.aliases.get(name, name) == subject for each in earlier)

    def pass_over(self, drafts: Iterable[Draft]) -> None:
        """What the old rows would have recorded."""
        for event, origin in drafts:
            if origin:
                rows = expanded(event.rows).tolist() if isinstance(event, SeriesEvent) else [origin.row]
                self._changed_rows[origin.file].update(filter(None, rows))

    def notices(self) -> Iterator[Message]:
        yield from self._told
        for file, rows in self._changed_rows.items():
            ranges = row_ranges(rows)
            listed = [*ranges[:_RANGES_LISTED], *["…"] * (len(ranges) > _RANGES_LISTED)]
            yield Message("file.old_rows" if rows else "file.old_terms", file=file, rows=listed)

    def remember(self) -> None:
        files = (KnownFile(sha256, self._readings[sha256], aliases) for sha256, aliases in self._aliases.items())
        self._book.note_files([each for each in files if each not in self._known.get(each.sha256, ())])
