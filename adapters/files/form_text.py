"""Writes a form in full as TOML, with the comments of the built-in form at its root."""

import json
import re
from collections import defaultdict
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any

from domain.basics.exact import spell
from domain.own_forms import Lineage
from domain.settlement import notation
from domain.settlement.form_builder import Steps

_COMMENTED = re.compile(r"(?:\[(?P<table>[\w.-]+)\]|(?P<name>[\w-]+) = .*?)(?:  # (?P<comment>.*))?")


def comments_in(text: str) -> dict[str, str]:
    """By key or table. A built-in form has each on a line of its own, with its comment after two spaces."""
    comments, prefix = {}, ""
    for line in filter(None, map(_COMMENTED.fullmatch, text.splitlines())):
        prefix = f"{line['table']}." if line["table"] else prefix
        comments[line["table"] or prefix + line["name"]] = line["comment"] or ""
    return comments


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _name(key: str) -> str:
    return ".".join(part if re.fullmatch("[A-Za-z0-9_-]+", part) else _quoted(part) for part in key.split("."))


def _value(written: Any, read: Any) -> str:
    """A decimal is stored as text, so only what it was read as tells it from an article such as 19.2."""
    if isinstance(written, list):
        parts = read if isinstance(read, tuple) else [None] * len(written)
        return f"[{', '.join(_value(*pair) for pair in zip(written, parts, strict=True))}]"
    if isinstance(written, bool | int):
        return str(written).lower()
    if isinstance(read, int | Fraction | Decimal) and not re.search("[:：/／]", str(written)):
        return written if re.fullmatch(r"-?(0|[1-9][0-9]*)\.[0-9]+", written) else spell(read)
    return _quoted(str(written))


def _dated(written: Any, steps: Steps) -> str:
    if steps[0][0] == date.min:
        return _value(written, steps[0][1])
    by_day = {notation.day(each["from"]): each["value"] for each in written}
    return f"[{', '.join(f'{{from = {day}, value = {_value(by_day[day], read)}}}' for day, read in steps)}]"


def values_of(lineage: Lineage) -> dict[str, str]:
    """Every value that the form takes, as TOML."""
    steps, written = lineage.built().steps, {**lineage.built_in.values, **lineage.own_values}
    return {key: _dated(value, steps[key]) for key, value in written.items() if key in steps}


def text_of(lineage: Lineage) -> str:
    form, comments = lineage.built().form, comments_in(lineage.built_in.text)
    heading = {"form_id": form.name, "based_on": lineage.root, "title": form.title}
    tables: defaultdict[str, list[str]] = defaultdict(list)

    def commented(key: str, line: str) -> str:
        # A formula that the user added is explained as the first one is.
        comment = comments.get(key) or comments.get(re.sub(r"\.[0-9]+\.", ".1.", key))
        return f"{line}  # {comment}" if comment else line

    for key, value in ({key: _quoted(text) for key, text in heading.items()} | values_of(lineage)).items():
        table, _, name = key.rpartition(".")
        tables[table].append(commented(key, f"{_name(name)} = {value}"))
    blocks = ([commented(table, f"[{_name(table)}]"), *lines] if table else lines for table, lines in tables.items())
    return "\n\n".join("\n".join(block) for block in blocks) + "\n"
