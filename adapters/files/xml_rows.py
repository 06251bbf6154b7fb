"""The rows of an SBD-MSG, the XML in which a list JPM000nn holds rows JPMR000nn. No DTD or entity is read."""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple
from xml.parsers import expat

from adapters.files import limits
from adapters.files.encoding import encoding_of
from adapters.files.errors import xml_fault
from domain.basics.messages import Message, Refusal

_DECLARED = re.compile(rb"""<\?xml[^>]*encoding=["'](?:(utf-8)|shift.jis|windows-31j|cp932|x-sjis)["']""", re.I)
_CHUNK = 2**18


class Item(NamedTuple):
    text: str
    line: int


@dataclass
class XmlRow:
    """A row, or the message (JPTRM) that holds the outermost ones."""

    tag: str
    line: int
    parent: "XmlRow | None"
    items: dict[str, Item] = field(default_factory=dict)

    def find(self, tag: str) -> Item | None:
        """Its own, or that of the nearest row around it."""
        return self.items.get(tag) or (self.parent.find(tag) if self.parent else None)


def xml_encoding(path: Path, stated: str | None) -> str:
    """An editor may save a file in another encoding, and leave its declaration as it was."""
    with path.open("rb") as file:
        declared = _DECLARED.search(file.read(200))
    if declared:
        with suppress(Refusal):
            return encoding_of(path, "utf-8" if declared[1] else "cp932")
    return encoding_of(path, stated)


class _Reader:
    def __init__(self, wanted: Collection[str]) -> None:
        self.parser = parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        # Entities can be declared only in a DTD.
        parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = self._characters, self._doctype
        self._wanted = wanted
        self._open: list[tuple[str, int]] = []
        self._row: XmlRow | None = None
        self._text = ""
        # A row waits for the outermost one to end, since an item that it needs may follow its list.
        self._waiting: list[XmlRow] = []
        self.ready: list[XmlRow] = []

    def _doctype(self, *_: object) -> None:
        raise Refusal(Message("file.xml_dtd", line=self.parser.CurrentLineNumber))

    def _start(self, name: str, _: object) -> None:
        tag, line = name.rpartition(":")[2], self.parser.CurrentLineNumber
        if self._open and self._open[-1][0] in self._wanted:
            raise Refusal(Message("file.xml_bad", line=line, detail=f"<{self._open[-1][0]}><{tag}>"))
        self._open.append((tag, line))
        limits.within("depth", len(self._open), limits.XML_DEPTH)
        self._text = ""
        if tag.startswith("JPMR") if self._row else tag == "JPTRM" and self._open[0][0] == "SBD-MSG":
            self._row = XmlRow(tag, line, self._row)

    def _characters(self, text: str) -> None:
        if self._open[-1][0] in self._wanted:
            # One too many is kept, for the cell's reader to refuse.
            self._text = (self._text + text).lstrip()[: limits.CELL_CHARACTERS + 1]

    def _end(self, _: str) -> None:
        (tag, line), row = self._open.pop(), self._row
        if row and tag in self._wanted:
            if tag in row.items:
                raise Refusal(Message("file.xml_twice", line=line, tag=tag))
            row.items[tag] = Item(self._text.strip(), line)
        elif row and tag == row.tag:
            self._row = row.parent
            self._waiting.append(row)
            if not (row.parent and row.parent.parent):
                self.ready += self._waiting
                self._waiting = []


def xml_rows(path: Path, encoding: str, wanted: Collection[str]) -> Iterator[XmlRow]:
    """Each with those of its items that are `wanted`."""
    reader = _Reader(wanted)
    with path.open(encoding=encoding) as file:
        while True:
            text = file.read(_CHUNK)
            try:
                reader.parser.Parse(text.removesuffix("\x1a"), not text)
            except expat.ExpatError as error:
                raise Refusal(xml_fault(error)) from None
            yield from reader.ready
            reader.ready = []
            if not text:
                return
