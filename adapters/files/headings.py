"""Matches the cells of a header row to fields, and reads the units in them."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from fractions import Fraction
from functools import lru_cache

from adapters.files.fields import Field, word
from adapters.files.numbers import MEASURES, factor_of
from adapters.files.titles import TAX_WORDS
from domain.basics.messages import Message, Refusal

_BRACKETS = re.compile(r"[(\[【〔<]([^()\[\]【】〔〕<>]*)[)\]】〕>]")
_UNIT_AT_END = re.compile(r"(.+?)[ _]*((?:千|万|百万)?[kmg]wh?|(?<=[ _])wh|(?<=[ _])yen)", re.IGNORECASE)
_HARMLESS = re.compile(
    r"jst|日本時間|(?:[ymdhs/:.年月日時分]|mi|24){3,}|[01][~〜]?(?:23|24|48|96)|必須|任意|送電端|和暦|西暦|[月火水木金土日](?:曜日?)?"
)
_INTERVAL = re.compile(r"/?(?:(?:60|30|15|10|5|1)分|1時間)間?値?|/コマ$")


@dataclass(frozen=True)
class Heading:
    text: str
    # Without its brackets.
    bare: str
    # Without its unit too: `meter_MWh` and `meter (MWh)` are both `meter`.
    stem: str
    remarks: tuple[str, ...]

    def names(self, field: Field) -> bool:
        stems = {word(field.name.rpartition("_")[0])} if field.name.endswith(("_kwh", "_kw", "_yen")) else set()
        return word(self.bare) in field.words or (field.is_number and self.stem in field.words | stems)

    def factor(self, field: Field) -> Fraction | None:
        """None where the heading gives no unit. A remark that could change the meaning of a value is refused."""
        found = None
        for remark in self.remarks:
            # What a heading says of tax is judged with its table's other statements.
            if not (remark := TAX_WORDS.sub("", remark).strip()):
                continue
            if field.is_number and (factor := factor_of(remark, field.measure)) and found in (None, factor):
                found = factor
            elif _HARMLESS.fullmatch(word(remark)):
                continue
            elif field.is_number or field.type in (date, datetime) or field.name.endswith(("time", "slot")):
                raise Refusal(Message("file.unknown_measure", heading=self.text, measure=remark, field=field.heading))
        return found


@lru_cache(maxsize=4096)
def heading_of(text: str) -> Heading:
    folded = unicodedata.normalize("NFKC", text[:200]).strip()
    remarks = [part.strip() for inside in _BRACKETS.findall(folded) for part in re.split("[,、]|・(?!月)", inside)]
    remarks = [_INTERVAL.sub("", re.sub("^単位[:は]?", "", remark)).strip() for remark in remarks]
    stem = bare = _BRACKETS.sub("", folded).strip(" *※")
    # In `meter_kwh (MWh)` the bracket is the unit, and the rest only our name for the column.
    if found := _UNIT_AT_END.fullmatch(bare):
        stem, stated = found[1], any(factor_of(each, measure) for each in remarks for measure in ("kWh", "kW", "yen"))
        remarks += [] if stated or "per" in stem.split("_") else [found[2]]
    return Heading(text.strip(), bare, word(stem), tuple(filter(None, remarks)))


def matched(headings: Sequence[Heading], fields: Iterable[Field]) -> dict[Field, list[int]]:
    """Each column goes to one field, its very name before a likeness."""
    found: dict[Field, list[int]] = {}
    listed = list(fields)
    for index, heading in enumerate(headings):
        named = [field for field in listed if heading.names(field)] if heading.bare else []
        if named:
            found.setdefault(min(named, key=lambda field: word(heading.bare) not in field.words), []).append(index)
    return found


def unit_row(cells: Sequence[str]) -> list[str]:
    """The units of a row under the header that holds nothing else."""
    units = [unicodedata.normalize("NFKC", cell).strip(" ()[]【】-") for cell in cells]
    is_unit = [any(factor_of(unit, measure) for measure in MEASURES) for unit in units]
    is_whole = all(
        known or not unit or _HARMLESS.fullmatch(word(unit)) for unit, known in zip(units, is_unit, strict=True)
    )
    return units if any(is_unit) and is_whole else []
