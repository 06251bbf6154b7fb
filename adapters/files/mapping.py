"""Which mappings apply to a header."""

import json
import re
from collections.abc import Iterable, Sequence

from adapters.files.across import date_columns
from adapters.files.fields import word
from adapters.files.headings import heading_of
from adapters.files.kinds import KINDS
from domain.basics.messages import Message
from domain.basics.names import fold_width
from domain.events.mappings import Mapping, RememberedMapping


class MappingFile(Mapping):
    remember: bool = False


def lasting_headings(cells: Sequence[str]) -> tuple[str, ...]:
    """Those that next month's file will have too."""
    dates = date_columns([heading_of(cell) for cell in cells])
    return tuple(cell.strip() for index, cell in enumerate(cells) if cell.strip() and index not in dates)


def has_headings(mapping: Mapping, cells: Sequence[str]) -> bool:
    """In any order."""
    own = set(map(word, mapping.headings))
    return own <= set(map(word, cells)) and own == set(map(word, lasting_headings(cells)))


def is_in_name(part: str, name: str) -> bool:
    """G1 is not in G10."""
    part, name = (fold_width(each).casefold() for each in (part, name))
    return re.search(re.escape(part) + "(?![0-9])" * part[-1:].isdigit(), name) is not None


def is_for_table(mapping: Mapping, name: str) -> bool:
    return is_in_name(mapping.name_contains or "", name)


def applying(mappings: Iterable[Mapping], name: str, cells: Sequence[str]) -> list[Mapping]:
    """Of those that list their headings, only one: a file's before the ledger's, and then the most particular."""
    named = [each for each in mappings if is_for_table(each, name)]
    exact = [each for each in named if each.headings and has_headings(each, cells)]
    exact.sort(key=lambda each: (isinstance(each, RememberedMapping), -len(each.name_contains or "")))
    return [*(each for each in named if not each.headings), *exact[:1]]


def is_for_same_tables(one: Mapping, other: Mapping) -> bool:
    return has_headings(one, other.headings) and word(one.name_contains or "") == word(other.name_contains or "")


def reading_of(mapping: Mapping) -> str:
    """What decides a table's values. The ledger may store a table of names in another order than the file had."""
    about_where = {"headings", "name_contains", "remember"}
    if mapping.headings or (isinstance(mapping, MappingFile) and mapping.remember):
        return json.dumps(mapping.model_dump(exclude_defaults=True, exclude=about_where | {"layout"}), sort_keys=True)
    return mapping.model_dump_json(exclude_defaults=True, exclude=about_where)


def fixed_values(mapping: Mapping) -> list[Message]:
    fields = (each for each in KINDS[mapping.kind].fields if each.name in mapping.fixed)
    return [Message("file.fixed", field=each.heading, value=each.spelling(mapping.fixed[each.name])) for each in fields]


def _quoted(value: object) -> str:
    # TOML reads JSON's strings, numbers and lists, but takes no bare DEL.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def mapping_text(mapping: MappingFile) -> str:
    """As a mapping file."""
    values = mapping.model_dump(exclude_defaults=True)
    tables = {name: values.pop(name) for name in ("columns", "fixed", "aliases") if name in values}
    lines = [f"{name} = {_quoted(value)}" for name, value in values.items()]
    for name, table in tables.items():
        lines += ["", f"[{name}]", *(f"{_quoted(key)} = {_quoted(value)}" for key, value in table.items())]
    return "".join(f"{line}\n" for line in lines)
