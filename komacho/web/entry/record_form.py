"""The form of a kind of record, derived from its columns."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import count

from adapters.files.fields import Field
from adapters.files.kinds import HOLIDAYS, PRICES, SLOT, VOID, RecordKind
from domain.basics.messages import Message, Refusal
from domain.events.base import Key
from komacho.queries.tables.rows import Cells, Row
from komacho.web.entry.inputs import Control, text_of
from komacho.web.entry.typed import Fault, first_of, read_field

MOST_ROWS = 48
# In place of a row's number, for a field that all rows share.
SHARED = "all"
Texts = dict[str, str]
Place = tuple[int | str, str | None]


def identity(kind: RecordKind, cells: Cells) -> Key:
    """Of the record that a row belongs to: a later one with the same takes its place."""
    if kind is HOLIDAYS:
        return (text_of(cells["holiday"])[:4],)
    return tuple(cells.get(name) for name in dict.fromkeys((kind.event.SUBJECT, *kind.event.KEY)))


def subject_of(kind: RecordKind, cells: Cells) -> str:
    return str(identity(kind, cells)[0] or "")


def free_ids(taken: Collection[str]) -> Iterable[str]:
    """In a series of our own, which no counterparty's file will come to use."""
    own = [int(found[1]) for found in (re.fullmatch("M-([0-9]{1,9})", each) for each in taken) if found]
    return (f"M-{number:04}" for number in count(max(own, default=0) + 1))


class RecordForm:
    """`corrects` are the rows that stand, and that what is typed will replace."""

    def __init__(self, kind: RecordKind, names: Mapping[str, Sequence[str]], corrects: Sequence[Row] = ()) -> None:
        self.kind, self.corrects = kind, corrects
        fields = [each for each in kind.fields if each is not VOID and (kind is not HOLIDAYS or each.required)]
        controls = [Control.of(kind.name, each, names.get(each.name, ())) for each in fields]
        # The rows of a price are its bands, and those of a table by the half hour are one day's.
        within = {"band_from"} if kind is PRICES else {SLOT.name}.intersection(kind.key)
        shared = set(kind.key) - within if within else set()
        self.shared_controls = [each for each in controls if each.name in shared]
        self.row_controls = [each for each in controls if each.name not in shared]
        self.id_name = next((name for name in kind.key if name.endswith("_id")), None)
        self.shared: Texts = {}
        self.rows: list[Texts] = []
        self.faults: dict[Place, list[Message]] = {}
        # Which of `rows` each row of the file was.
        self._sent: list[int] = []

    @property
    def has_short_rows(self) -> bool:
        return bool(self.shared_controls) or len(self.row_controls) == 1

    @property
    def may_grow(self) -> bool:
        return len(self.rows) < MOST_ROWS and (self.has_short_rows or not self.corrects)

    @property
    def positions(self) -> list[int]:
        return list(dict.fromkeys(row.position for row in self.corrects))

    def fill(self, rows: Sequence[Mapping[str, str]]) -> None:
        """A list with a single choice starts with it."""

        def texts(controls: Sequence[Control], row: Mapping[str, str]) -> Texts:
            only = {
                each.name: each.options[0][0] for each in controls if len(each.options) == 1 and each.field.required
            }
            return {each.name: row.get(each.name) or only.get(each.name, "") for each in controls}

        self.shared = texts(self.shared_controls, rows[0])
        self.rows = [texts(self.row_controls, row) for row in rows[:MOST_ROWS]]

    def fill_with(self, rows: Iterable[Cells]) -> None:
        self.fill([{name: text_of(value) for name, value in cells.items()} for cells in rows])

    def take(self, posted: Mapping[str, Sequence[str]]) -> None:
        def texts(controls: Sequence[Control], row: int | str) -> Texts:
            return {each.name: first_of(posted, f"{row}.{each.name}") for each in controls}

        numbers = [row for row in range(MOST_ROWS) if any(name.startswith(f"{row}.") for name in posted)]
        self.shared = texts(self.shared_controls, SHARED)
        self.rows = [texts(self.row_controls, row) for row in numbers or [0]]

    def add_row(self) -> None:
        """About the same unit or contract as the last, and for its next slot."""
        last, row = self.rows[-1], dict.fromkeys(self.rows[-1], "")
        if self.kind.event.SUBJECT in row and len(self.kind.key) + self.kind.event.has_id() > 1:
            row[self.kind.event.SUBJECT] = last[self.kind.event.SUBJECT]
        following = {str(number): str(number + 1) for number in range(1, MOST_ROWS)}
        if SLOT.name in row:
            row[SLOT.name] = following.get(last[SLOT.name], "")
        self.rows.append(row)

    def suggest_ids(self, taken: Collection[str]) -> None:
        if self.id_name:
            free = iter(free_ids([*taken, *(row[self.id_name] for row in self.rows)]))
            for row in self.rows:
                row[self.id_name] = row[self.id_name] or next(free)

    def fault(self, row: int | str, name: str | None, why: Message) -> None:
        is_shared = any(each.name == name for each in self.shared_controls)
        known = self.faults.setdefault((SHARED if is_shared else row, name), [])
        known += [] if why in known else [why]

    def place(self, faults: Iterable[Fault]) -> None:
        """A withdrawal that follows from a correction has no row on the form."""
        for row, name, why in faults:
            if row is not None and row < len(self._sent):
                self.fault(self._sent[row], name, why)
            else:
                self.fault(SHARED, None, why)

    def _is_untouched(self, row: Texts) -> bool:
        suggested = self.id_name, self.kind.event.SUBJECT, SLOT.name
        return not any(text for name, text in row.items() if name not in suggested)

    def _read(self, row: int | str, fields: Iterable[Field], texts: Texts) -> Cells:
        cells: Cells = {}
        for field in fields:
            try:
                cells[field.name] = read_field(field, texts[field.name], field.required)
            except Refusal as refusal:
                self.fault(row, field.name, refusal.messages[0])
        return cells

    def read(self) -> list[Cells]:
        """The rows that were filled in. What cannot be read is among the `faults`."""
        self._sent = [index for index, row in enumerate(self.rows) if not self._is_untouched(row)] or [0]
        shared = self._read(SHARED, (each.field for each in self.shared_controls), self.shared)
        fields = [each.field for each in self.row_controls]
        return [shared | self._read(index, fields, self.rows[index]) for index in self._sent]

    def refuse_taken(self, rows: Sequence[Cells], standing: Iterable[Row]) -> list[Row]:
        """A file corrects whatever has its key. A form does so only where Correct opened it."""
        own = {identity(self.kind, row.cells) for row in self.corrects}
        others = {identity(self.kind, row.cells): row for row in standing}
        name, found = self.id_name or self.kind.key[-1], []
        for index, cells in zip(self._sent, rows, strict=True):
            key = identity(self.kind, cells)
            if key in others and key not in own:
                why = Message("entry.id_taken" if self.id_name else "entry.key_taken")
                self.fault(index, "registered_at" if self.kind is PRICES else name, why)
                found.append(others[key])
        return found

    def withdrawals(self, rows: Sequence[Cells]) -> list[Cells]:
        """A correction of the key or the unit makes another record, so the old one must go."""
        kept = {identity(self.kind, cells) for cells in rows}
        gone = [row.cells for row in self.corrects if identity(self.kind, row.cells) not in kept]
        return [cells | {VOID.name: True} for cells in gone] if VOID in self.kind.fields else []
