"""Contract, auction and mapping files."""

import json
import re
import tomllib
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime, time
from decimal import Decimal, InvalidOperation
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar, get_args, get_origin

from pydantic import BaseModel

from adapters.files import limits
from adapters.files.encoding import encoding_of
from adapters.files.errors import toml_fault
from adapters.files.fields import Field, cleaned, field_of, fields_of, word
from domain.basics.messages import Message, Refusal
from domain.basics.names import fold_width, suggestion
from domain.events.columns import ROLE_NAMES

M = TypeVar("M", bound=BaseModel)
_JAPANESE_KEYS = {
    **{name: role for role, name in ROLE_NAMES.items()},
    "契約番号": "id",
    "様式": "form",
    "年度": "fiscal_year",
    "名称": "name",
    "登録番号": "registration_number",
    "事業税率": "business_tax_rate",
    "住所": "address",
    "口座": "bank",
    "解釈": "readings",
    "契約電源等": "units",
}
_ASSIGNMENT = re.compile(r"\s*([^\s=＝#\"'\[\]]+)\s*[=＝]\s*(.*)")
_KEY = re.compile(r"\s*+(?:\[++(?P<table>[^\[\]]+)\]|(?P<key>[^=#\[]+)=)")
_COMMENT = re.compile(r"\s[#＃]")
_SECTION = re.compile(r"\s*(\[\[?)\s*([^\s\"'\[\]]+)\s*(\]\]?)\s*")


def _is_toml(text: str) -> bool:
    try:
        tomllib.loads(text)
    except (ValueError, RecursionError):
        return False
    return True


def _mended(line: str) -> str:
    """Quotes what a person typed bare and TOML does not allow so: 36,000,005, １００, 2025/2/4, a Japanese key."""
    if _is_toml(line):
        return line
    # A comment may follow a full-width space, which TOML does not take for one.
    after_quotes = max(line.rfind('"'), line.rfind("'")) + 1
    comment = _COMMENT.search(line, after_quotes)
    if _is_toml(bare := line[: comment.start() if comment else None].strip()):
        return bare
    line = bare
    if section := _SECTION.fullmatch(fold_width(line)):
        return section[1] + ".".join(json.dumps(part) for part in section[2].split(".")) + section[3]
    if not (found := _ASSIGNMENT.fullmatch(line)):
        return line
    value = found[2]
    if value and value[0] not in "\"'[{“”‘’＂「" and not _is_toml(f"a = {value}"):
        value = json.dumps(re.split(r"\s#", value)[0].strip(), ensure_ascii=False)
    return f"{json.dumps(found[1], ensure_ascii=False)} = {value}"


def load_toml(path: Path, encoding: str | None = None) -> tuple[dict[str, Any], str]:
    """The data, and the text that it came from."""
    limits.within("toml", path.stat().st_size, limits.TOML_BYTES)
    text = path.read_text(encoding_of(path, encoding)).removesuffix("\x1a")
    if not _is_toml(text) and '"""' not in text and "'''" not in text:
        text = "\n".join(map(_mended, text.split("\n")))
    try:
        return tomllib.loads(text, parse_float=Decimal), text
    except InvalidOperation:
        raise Refusal(Message("file.toml_exponent")) from None
    except (ValueError, RecursionError) as error:
        raise Refusal(toml_fault(error, text)) from None


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Decimal) and value.is_finite() and abs(value.adjusted()) < 15:
        return f"{value:f}"
    return value.isoformat() if isinstance(value, date | datetime | time) else str(value)


class TomlModels:
    """Builds a model from TOML data, with each value read as a table's cell would be. Faults come with their line."""

    def __init__(self, text: str) -> None:
        self._lines = text.split("\n")
        self.faults: list[tuple[int, Message]] = []

    @cached_property
    def _lines_of_keys(self) -> dict[str, list[int]]:
        found: defaultdict[str, list[int]] = defaultdict(list)
        for number, text in enumerate(self._lines, 1):
            if key := _KEY.match(text):
                name = key["table"].rpartition(".")[2] if key["table"] else key["key"]
                found[name.strip(' \t"')].append(number)
        return dict(found)

    def _line(self, path: tuple[str | int, ...]) -> int:
        """tomllib keeps no places, so this follows the path's keys down the text."""
        line, last = 0, ""
        for part in path:
            last = part if isinstance(part, str) else last
            found = self._lines_of_keys.get(last, [])
            wanted = part if isinstance(part, int) and self._lines[line - 1].lstrip().startswith("[[") else 0
            place = bisect_left(found, line) + wanted
            line = found[place] if place < len(found) else line
        return line

    def _fault(self, path: tuple[str | int, ...], name: str, **values: Any) -> None:
        key = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in path).lstrip(".")
        self.faults.append((self._line(path), Message(name, key=key, **values)))

    def build(self, model: type[M], data: Any, path: tuple[str | int, ...] = ()) -> M | None:
        if not isinstance(data, dict):
            self._fault(path, "terms.needs_table")
            return None
        fields, values, before = fields_of(model), dict[str, Any](), len(self.faults)
        for key, value in data.items():
            named = [each for each in fields.values() if word(key) in each.words]
            field = named[0] if named else fields.get(_JAPANESE_KEYS.get(key, ""))
            if field is None:
                self._fault((*path, key), "terms.unknown_key", hint=suggestion(key, fields))
            elif field.name in values:
                self._fault((*path, key), "terms.key_twice")
            else:
                values[field.name] = self._value(field, value, (*path, key))
        for name in (name for name, field in fields.items() if field.required and name not in values):
            self._fault((*path, name), "terms.missing_key")
        return model.model_validate(values) if len(self.faults) == before else None

    def _value(self, field: Field, value: Any, path: tuple[str | int, ...]) -> Any:
        if field.many:
            if not isinstance(value, list):
                return self._fault(path, "terms.needs_list")
            return tuple(self._one(field, item, (*path, index)) for index, item in enumerate(value))
        if get_origin(field.type) is dict:
            if not isinstance(value, dict):
                return self._fault(path, "terms.needs_table")
            return dict(self._pairs(field, value, path))
        return self._one(field, value, path)

    def _pairs(self, field: Field, table: dict[str, Any], path: tuple[str | int, ...]) -> Iterator[tuple[str, Any]]:
        each = field_of(field.name, get_args(field.type)[1])
        for key, value in table.items():
            read = self._one(each, value, (*path, key))
            yield fold_width(key).strip(), fold_width(read).lower() if read and field.name == "readings" else read

    def _one(self, field: Field, value: Any, path: tuple[str | int, ...]) -> Any:
        if isinstance(field.type, type) and issubclass(field.type, BaseModel):
            return value if isinstance(value, field.type) else self.build(field.type, value, path)
        if isinstance(value, dict | list):
            return self._fault(path, "terms.needs_value")
        try:
            text = cleaned(_text(value))
            return field.one(text) if text or field.type is str else self._fault(path, "terms.empty")
        except Refusal as refusal:
            return self._fault(path, "terms.bad_value", why=refusal.messages[0])
