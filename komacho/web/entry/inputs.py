"""A table's column as a control of a form."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from adapters.files.fields import Field
from domain.basics.exact import spell
from domain.basics.messages import Message, verbatim
from domain.basics.time import SLOTS_A_DAY, Month
from domain.basics.words import texts_of
from domain.events.columns import SlotNumber
from komacho.queries.tables.rows import Value
from komacho.queries.tables.wording import code_label, field_label

_TYPES: dict[Any, str] = {bool: "checkbox", date: "date", datetime: "datetime-local", Month: "month"}
Options = Sequence[tuple[str, Message]]


def slot_times(number: int) -> str:
    """`14:00-14:30` for slot 29."""
    return "-".join(f"{edge // 2:02}:{edge % 2 * 30:02}" for edge in (number - 1, number))


SLOT_OPTIONS: Options = [
    (str(n), Message("web.slot_at", when=slot_times(n), number=n)) for n in range(1, SLOTS_A_DAY + 1)
]


def text_of(value: Value) -> str:
    """As a control holds it, and as an import reads it back."""
    match value:
        case None | False:
            return ""
        case True:
            return "yes"
        case datetime():
            return value.isoformat("T", "seconds" if value.second else "minutes")
        case Decimal():
            return spell(value)
        case tuple():
            return " ".join(map(str, value))
    return str(value)


@dataclass(frozen=True)
class Control:
    """With `options` it is a list to choose from."""

    kind: str
    field: Field
    options: Options = ()

    @classmethod
    def of(cls, kind: str, field: Field, names: Sequence[str] = ()) -> "Control":
        """`names` are the ids in the ledger that it may hold."""
        if field.type is SlotNumber:
            return cls(kind, field, SLOT_OPTIONS)
        if field.choices:
            return cls(kind, field, [(code, code_label(field, code)) for code in field.choices])
        return cls(kind, field, [(name, verbatim(name)) for name in names])

    @property
    def name(self) -> str:
        return self.field.name

    @property
    def label(self) -> Message:
        return field_label(self.kind, self.field)

    @property
    def type(self) -> str:
        return _TYPES.get(self.field.type, "text")

    @property
    def is_figure(self) -> bool:
        return self.field.is_number and not self.field.many

    @property
    def hint(self) -> Message | None:
        return Message(f"hint.{self.name}") if self.name in texts_of("hint") else None

    def has_seconds(self, text: str) -> bool:
        """Of two submissions, a second may decide which was in time."""
        return self.type == "datetime-local" and (self.name == "submitted_at" or text.count(":") > 1)

    def offering(self, text: str) -> Options:
        """A record may name a unit that no contract lists any longer."""
        is_listed = not text or any(value == text for value, _ in self.options)
        return self.options if is_listed else [(text, verbatim(text)), *self.options]
