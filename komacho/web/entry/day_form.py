"""The form of one day's 48 values."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date

from adapters.files.fields import Field
from adapters.files.kinds import DATE, SLOT, SUBMITTED, TAX, VOID, SeriesKind
from domain.basics.messages import Message, Refusal
from domain.basics.time import SLOTS_A_DAY
from komacho.queries.tables.rows import Cells, Row
from komacho.queries.tables.usage import Tables
from komacho.web.entry.inputs import Control, slot_times, text_of
from komacho.web.entry.paste import spread
from komacho.web.entry.typed import Fault, first_of, for_a_form, read_field

SLOTS = range(1, SLOTS_A_DAY + 1)


def mark_of(row: Row) -> str:
    """Tells a value that stands from the day's others, among them other submissions for its slot."""
    return f"{row.cells[SLOT.name]} {text_of(row.cells.get(SUBMITTED.name))}".strip()


class DayForm:
    """Its cells start empty, beside what stands, so that only what was typed is sent."""

    def __init__(self, kind: SeriesKind, tables: Tables, posted: Mapping[str, Sequence[str]]) -> None:
        self.kind, self.subjects = kind, tables.of(kind.name).subjects
        named = {"subject": kind.subject, "part": kind.part, "day": DATE, "extra": kind.extra}
        self._fields = {name: field for name, field in named.items() if field}
        self.texts = {name: first_of(posted, name) for name in (*self._fields, "paste", "first", "reason")}
        self.texts["paste"] = "".join(posted.get("paste", ()))
        self.texts["subject"] = self.texts["subject"] or next(iter(self.subjects), "")
        self.values = {slot: first_of(posted, f"v{slot}") for slot in SLOTS}
        self.withdrawn = set(posted.get("withdraw", ()))
        self._sites = tables.sites.get(self.texts["subject"], ()) if kind.subject.name == "unit" else ()
        names = {"subject": self.subjects, "part": self._sites}
        self.controls = {name: Control.of(kind.name, each, names.get(name, ())) for name, each in self._fields.items()}
        # By the name of a control, or the number of a slot. None is the form as a whole.
        self.faults: dict[str | int | None, list[Message]] = {}
        self._sent: list[int] = []

    def fault(self, place: str | int | None, why: Message) -> None:
        known = self.faults.setdefault(place, [])
        known += [] if why in known else [why]

    def is_required(self, name: str) -> bool:
        """A file that says nothing has tax in its prices, but a clerk is asked."""
        field = self._fields[name]
        return field.required or (field is TAX and any(self.values.values())) or (name == "part" and bool(self._sites))

    @property
    def day(self) -> date | None:
        try:
            found: date | None = DATE.read(self.texts["day"])
        except Refusal:
            return None
        return found

    def is_about(self, row: Row) -> bool:
        part = self.kind.part
        return part is None or text_of(row.cells[part.name]) == self.texts["part"]

    def spread_paste(self) -> int:
        """Returns how many cells the paste had."""
        if not self.texts["paste"].strip():
            return 0
        first = {str(slot): slot for slot in SLOTS}.get(self.texts["first"])
        try:
            pasted = spread(self.texts["paste"], first)
        except Refusal as refusal:
            self.fault("paste", for_a_form(refusal.messages[0]))
            return 0
        self.values |= pasted
        self.texts |= {"paste": "", "first": ""}
        return len(pasted)

    def _read(self, place: str | int, field: Field, text: str, is_required: bool) -> Cells:
        try:
            return {field.name: read_field(field, text, is_required)}
        except Refusal as refusal:
            self.fault(place, refusal.messages[0])
            return {}

    def read(self, standing: Iterable[Row]) -> list[Cells]:
        """The values that were typed, and the withdrawals that were ticked."""
        about: Cells = {}
        for name, field in self._fields.items():
            about |= self._read(name, field, self.texts[name], self.is_required(name))
        rows = [
            about | {SLOT.name: slot} | self._read(slot, self.kind.value, text, False)
            for slot, text in self.values.items()
            if text
        ]
        rows += [row.cells | {VOID.name: True} for row in standing if {mark_of(row), "all"} & self.withdrawn]
        self._sent = [int(str(cells[SLOT.name])) for cells in rows]
        if not rows and not self.faults:
            self.fault(None, Message("entry.no_values"))
        # By its times, a slot cannot be taken for an hour.
        return [cells | {SLOT.name: slot_times(slot)} for slot, cells in zip(self._sent, rows, strict=True)]

    def place(self, faults: Iterable[Fault]) -> None:
        by_field = {field.name: name for name, field in self._fields.items()}
        for row, field, why in faults:
            if why.key == "entry.typed_twice" and row is not None:
                self.fault(self._sent[row], Message("entry.typed_and_withdrawn"))
            elif field == self.kind.value.name and row is not None:
                self.fault(self._sent[row], why)
            else:
                self.fault(by_field.get(field or ""), why)
