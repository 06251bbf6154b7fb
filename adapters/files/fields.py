"""A model's field as something to read from text. Tables and contract files both go through this."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from functools import cache, cached_property, lru_cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel

from adapters.files import limits
from adapters.files.examples import is_example
from adapters.files.labels import Label
from adapters.files.moments import read_date, read_moment, read_month, western_year
from adapters.files.numbers import checked, decimal_of, is_scientific, measure_of, read_number
from adapters.files.slots import read_slot
from domain.basics.messages import Message, Refusal, term
from domain.basics.names import IsId, fold_id
from domain.basics.time import Month
from domain.events.base import Column
from domain.events.columns import SlotNumber

ERROR_CELL = re.compile(
    r"#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!|CALC!|GETTING_DATA|ERROR!?|FORMULA|MERGED|#+)"
)
_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ufffd-\uffff\ud800-\udfff]")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f"))
# Fifteen digits and then zeros, with no area code in front: what is left of a point number in a number cell.
_ROUNDED_POINT = re.compile("[1-9][0-9]{14}0{6}|(?!10)[1-9][0-9]{14}0{7}")
_TRUTH = dict.fromkeys(("true", "1", "yes", "y", "はい", "○", "〇", "有", "あり", "取消"), True)
_TRUTH |= dict.fromkeys(("false", "0", "no", "n", "いいえ", "×", "無", "なし"), False)
YES, NO = Label("true", "はい"), Label("false", "いいえ")
TOTAL_WORDS = frozenset({"合計", "小計", "総計", "総合計", "累計", "計", "total"})
_PLAIN = Column(places=9)


@lru_cache(maxsize=4096)
def word(text: str) -> str:
    """A heading, key or code, without what does not matter in it: case, width and spaces."""
    return re.sub(r"[\s_\-]", "", unicodedata.normalize("NFKC", text).casefold().translate(_INVISIBLE))


def cleaned(text: str) -> str:
    """Refuses what no cell may hold."""
    text = text.translate(_INVISIBLE).strip()
    limits.within("cell", len(text), limits.CELL_CHARACTERS)
    if ERROR_CELL.fullmatch(text):
        why = {"#FORMULA": "file.no_result", "#MERGED": "file.merged_cell"}.get(text, "file.error_cell")
        raise Refusal(Message(why, value=text))
    if is_example(text):
        raise Refusal(Message("file.example_left", value=text))
    if _CONTROL.search(text):
        raise Refusal(Message("file.control_character", value=ascii(text)))
    return text


def read_id(text: str) -> str:
    # ="…" is how exports keep a spreadsheet from rounding a long number.
    folded = fold_id(kept[1] if (kept := re.fullmatch('="(.+)"', text)) else text)
    if is_scientific(folded) or _ROUNDED_POINT.fullmatch(folded):
        raise Refusal(Message("file.rounded_id", value=text))
    if word(folded) in TOTAL_WORDS:
        raise Refusal(Message("file.total_as_id", value=text))
    return folded


def _slot_number(text: str) -> int:
    return read_slot(text, label=None, numbered=True) + 1


@dataclass(frozen=True, eq=False)
class Field:
    """`type` is a class, or `IsId`. A field with `choices` holds one of them."""

    name: str
    type: Any
    column: Column
    required: bool = True
    choices: tuple[str, ...] = ()
    many: bool = False
    # Further names of some choices, each after its code.
    other_names: tuple[tuple[str, str], ...] = ()

    @property
    def measure(self) -> str:
        return measure_of(self.name)

    @property
    def is_number(self) -> bool:
        return self.type in (int, Decimal)

    @property
    def heading(self) -> Label:
        """As a file heads its column."""
        return Label(self.name, self.column.headings[0] if self.column.headings else self.name)

    def spelling(self, code: str) -> Label:
        """As a file writes one of the choices. Any other text is left as it is."""
        if code not in self.choices:
            return Label(code, code)
        return Label(code, self.column.codes.get(code) or term(code).text("ja"))

    @cached_property
    def words(self) -> frozenset[str]:
        return frozenset(map(word, (self.name, *self.column.headings)))

    @cached_property
    def _codes(self) -> dict[str, str]:
        named = {word(name): code for code, name in self.column.codes.items() if code in self.choices}
        # Our own screens word some codes otherwise, and what we print must be read back.
        printed = {word(term(code).text(lang)): code for code in self.choices for lang in ("en", "ja")}
        others = {word(name): code for code, name in self.other_names if code in self.choices}
        return others | printed | named | {word(code): code for code in self.choices}

    def read(self, text: str, factor: Fraction = Fraction(1)) -> Any:
        """None for an empty cell. Several values in one cell are parted by spaces, semicolons or slashes."""
        text = cleaned(text) if len(text) <= limits.CELL_CHARACTERS or not self.many else text
        if not text:
            return None
        if self.many:
            parts = re.split(r"[\s;/、|]+" if self.is_number else r"\s*[;,、|\n]\s*|(?<=[0-9]{22})\s+", text)
            return tuple(self.one(cleaned(part), factor) for part in parts if part)
        return self.one(text, factor)

    def one(self, text: str, factor: Fraction = Fraction(1)) -> Any:
        if self.choices:
            if (code := self._codes.get(word(text))) is None:
                known = [self.spelling(each).in_both() for each in self.choices]
                raise Refusal(Message("file.unknown_code", value=text, known=known))
            return code
        if self.is_number:
            text = western_year(text) if self.name.endswith("year") else text
            places, column = self.column.places if self.type is Decimal else 0, self.column
            scaled = checked(read_number(text, self.measure, factor), text, places, column.low, column.high)
            return scaled if self.type is int else decimal_of(scaled, places)
        if self.type is bool:
            if (truth := _TRUTH.get(word(text))) is None:
                raise Refusal(Message("file.unknown_code", value=text, known=[YES, NO]))
            return truth
        readers: dict[Any, Any] = {
            IsId: read_id,
            date: read_date,
            datetime: read_moment,
            Month: read_month,
            SlotNumber: _slot_number,
        }
        return readers.get(self.type, str)(text)


def _layers(annotation: Any) -> Iterator[Any]:
    """The type and each of its marks, from the outside in. `tuple` marks a field of several values."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        yield from arguments[1:]
    elif origin is tuple:
        yield tuple
    elif origin not in (Union, UnionType):
        yield annotation
        return
    yield from _layers(next(each for each in arguments if each is not NoneType))


def field_of(name: str, annotation: Any, required: bool = True, *marks: Any) -> Field:
    *found, base = (*marks, *_layers(annotation))
    column = next((mark for mark in found if isinstance(mark, Column)), _PLAIN)
    choices = get_args(base) if get_origin(base) is Literal else ()
    return Field(name, IsId if IsId in found else base, column, required, choices, tuple in found)


@cache
def fields_of(model: type[BaseModel]) -> dict[str, Field]:
    fields = model.model_fields.items()
    named = ((info.alias or name, info) for name, info in fields)
    return {name: field_of(name, info.annotation, info.is_required(), *info.metadata) for name, info in named}
