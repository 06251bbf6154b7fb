"""The operators' messages of meter values and plans, as a plain table whose row numbers are the file's lines."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from adapters.files.faults import Faults
from adapters.files.grid import Block, Row, blocks_of
from adapters.files.xml_rows import Item, XmlRow, xml_encoding, xml_rows
from domain.basics.messages import Message, Refusal
from domain.events.mappings import Mapping

_SLOT = "JP06219"


@dataclass(frozen=True)
class _Kind:
    """The tags of one kind of message."""

    title: str
    series: str
    subject: str
    date: str
    values: tuple[str, ...]
    # Anything but 0 says that there is no reading, whatever stands in its place.
    flag: str = ""
    # The only rows to read, where others hold totals of the same energy.
    row: str | None = None

    def is_flagged(self, row: XmlRow) -> bool:
        return (flag := row.find(self.flag)) is not None and flag.text != "0"

    def has(self, row: XmlRow) -> bool:
        """Whether the row is a slot's, or a site's that is flagged."""
        if self.row not in (None, row.tag):
            return False
        if any(tag in row.items for tag in self.values) or (self.flag in row.items and self.is_flagged(row)):
            return True
        is_innermost = _SLOT in row.items or self.subject in row.items
        return is_innermost and all(row.find(tag) for tag in (self.subject, self.date, _SLOT))


_KINDS = (
    _Kind("確定使用量", "meter", "JP06400", "JP06423", ("JP06424",), flag="JP06405"),
    _Kind("30分電力量", "meter", "JP06400", "JP06116", ("JP06123", "JP06125"), flag="JP06122"),
    _Kind("発電販売計画", "plan", "JP06186", "JP06171", ("JP06231",), row="JPMR00017"),
)
_TAGS = {_SLOT, *(tag for kind in _KINDS for tag in (kind.subject, kind.date, kind.flag, *kind.values))}


class OtherMessage(Refusal):
    """Sound XML, of a kind that is not read."""


def _text(row: XmlRow, tag: str) -> str:
    return item.text if (item := row.find(tag)) else ""


class XmlGrid:
    def __init__(self, path: Path, name: str, encoding: str | None, notices: Faults) -> None:
        self._path, self._encoding, self._notices = path, xml_encoding(path, encoding), notices
        self.name, self.form = name, f"XML, {self._encoding.removesuffix('-sig').upper()}"
        if not (first := next(self._entries(), None)):
            raise OtherMessage(Message("file.xml_other"))
        kind = self._kind = first[0]
        columns = {"unit": kind.subject, "date": kind.date, "slot": _SLOT, f"{kind.series}_kwh": "/".join(kind.values)}
        self.mapping = Mapping.model_validate({"layout": kind.title, "kind": kind.series, "columns": columns})
        self._is_noticed = False

    def _entries(self) -> Iterator[tuple[_Kind, XmlRow]]:
        for row in xml_rows(self._path, self._encoding, _TAGS):
            yield from ((kind, row) for kind in _KINDS if kind.has(row))

    def _value(self, row: XmlRow) -> Item | None:
        given = [(tag, item) for tag in self._kind.values if (item := row.items.get(tag)) and item.text]
        if len(given) > 1:
            raise Refusal(Message("file.xml_twice", line=given[1][1].line, tag=given[1][0]))
        return given[0][1] if given and not self._kind.is_flagged(row) else None

    def _rows(self) -> Iterator[Row]:
        gaps, first_gap = 0, None
        planned: dict[tuple[str, str, str], int] = {}
        for kind, row in self._entries():
            if kind is not self._kind:
                raise Refusal(Message("file.xml_mixed", line=row.line, kind=kind.title, first=self._kind.title))
            if not (value := self._value(row)):
                gaps, first_gap = gaps + 1, first_gap or row
                continue
            subject, day, slot = (_text(row, tag) for tag in (kind.subject, kind.date, _SLOT))
            if kind.series == "plan":
                # A plant may be shared between groups. Two equal shares would pass for one value said twice.
                if first := planned.get(key := (subject, day, slot.lstrip("0"))):
                    why = Message("file.xml_plant_twice", first=first, line=value.line, slot=slot, plant=subject)
                    raise Refusal(why)
                planned[key] = value.line
            yield value.line, [subject, day, slot, value.text]
        if first_gap and not self._is_noticed:
            subject = _text(first_gap, self._kind.subject)
            self._notices.add(self.name, Message("file.xml_gaps", count=gaps, subject=subject, line=first_gap.line))
        self._is_noticed = True

    def head(self) -> list[Row]:
        return [(0, list(self.mapping.columns.values()))]

    def blocks(self, after: int, width: int) -> Iterator[Block]:
        return blocks_of(self._rows(), width)
