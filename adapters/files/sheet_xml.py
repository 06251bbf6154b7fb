"""What calamine does not tell of an xlsx sheet, read from its XML: its reach, its errors and what is hidden.

calamine lays out the whole rectangle from A1 to the farthest cell, so one stray cell must be found before it starts.
"""

import html
import io
import re
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from xml.etree import ElementTree

from adapters.files import limits
from domain.basics.messages import Message, Refusal

_CELL = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Z]{1,7})([0-9]{1,12})["'][^<>]*(?<!/)>""")
_UNPLACED = re.compile(rb"""<(?:\w+:)?c(?=[\s>])(?![^<>]*?\br=["'][A-Z]{1,7}[0-9]{1,12}["'])""")
_ERROR = re.compile(rb"""<(?:\w+:)?c(\s[^<>]*?\bt=["']e["'][^<>]*)>(?:(?!</(?:\w+:)?c>).)*?v>([^<]*)<""", re.DOTALL)
_NO_RESULT = re.compile(
    rb"""<(?:\w+:)?c(\s(?![^<>]*\bt=["']str)[^<>]*)>"""
    rb"""<(?:\w+:)?f\b(?:[^<>]*/>|[^<]*<[^<>]*>)(?:<v ?/>|<v></v>)?</(?:\w+:)?c>"""
)
_REFERENCE = re.compile(rb"""\br=["']([A-Z]{1,7})([0-9]{1,12})""")
_HIDING = re.compile(rb"""hidden=["'](?:1|true)["']|(?:ht|width)=["']0(?:\.0*)?["']""")
_ROW_OR_COLUMN = re.compile(rb"<(?:\w+:)?(row|col)(\s[^<>]*)>")
_ROW_OR_CELL = re.compile(
    rb"<(?:\w+:)?row(?P<row>\s[^<>]*|/?)>|<(?:\w+:)?c(?P<cell>\s[^<>]*?|)(?:/>|>(?P<content>.*?)(?:</(?:\w+:)?c>|\Z))",
    re.DOTALL,
)
_ATTRIBUTE = re.compile(rb"""([\w:]+)\s*=\s*["']([^"']*)""")
_TEXT = re.compile(rb"<(?:\w+:)?[vt](?:\s[^<>]*)?>([^<]*)")
# A row and a column, each from 1.
Place = tuple[int, int]


def column_name(number: int) -> str:
    return column_name((number - 1) // 26) + chr(ord("A") + (number - 1) % 26) if number > 0 else ""


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


def _place(reference: bytes) -> Place:
    if not (found := re.fullmatch(rb"([A-Z]{1,7})([0-9]{1,12})", reference.upper())):
        raise Refusal(Message("file.damaged_workbook"))
    return int(found[2]), _column_number(found[1])


@dataclass
class Reach:
    """The cells that lie farthest down and farthest to the right."""

    lowest: Place = (0, 0)
    rightmost: Place = (0, 0)

    def add(self, row: int, column: int) -> None:
        self.lowest = max(self.lowest, (row, column))
        if column >= self.rightmost[1]:
            self.rightmost = row, column

    @property
    def corner(self) -> Place:
        return self.lowest[0], self.rightmost[1]

    @property
    def area(self) -> int:
        return self.lowest[0] * self.rightmost[1]

    def past(self, sheet: str, what: Message, limit: int) -> Refusal:
        cells = [f"{column_name(column)}{row}" for row, column in dict.fromkeys([self.lowest, self.rightmost])]
        return Refusal(Message("file.sheet_past_limit", sheet=sheet, what=what, limit=limit, cells=cells))


@dataclass
class Survey:
    reach: Reach = field(default_factory=Reach)
    cells: int = 0
    # A cell need not say where it is, and then `reach` leaves it out.
    has_unplaced: bool = False
    # By row and column, from 0. calamine gives them as blanks.
    errors: dict[int, dict[int, str]] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)

    def take(self, xml: bytes) -> None:
        if places := _CELL.findall(xml):
            self.cells += len(places)
            last_rows = dict(places)
            for letters, row in *last_rows.items(), max(places, key=lambda place: int(place[1])):
                self.reach.add(int(row), _column_number(letters))
        unplaced = len(_UNPLACED.findall(xml))
        self.cells, self.has_unplaced = self.cells + unplaced, self.has_unplaced or unplaced > 0
        self._take_errors(xml)
        if _HIDING.search(xml):
            self._take_hidden(xml)

    def _take_errors(self, xml: bytes) -> None:
        found = _ERROR.findall(xml) if b'="e"' in xml or b"='e'" in xml else []
        found += [(each, b"#FORMULA") for each in _NO_RESULT.findall(xml)] if b"<f" in xml or b":f" in xml else []
        for attributes, text in found:
            error = text.decode(errors="replace")
            if not (place := _REFERENCE.search(attributes)):
                raise Refusal(Message("file.error_cell", value=error))
            row = self.errors.setdefault(int(place[2]) - 1, {})
            row[_column_number(place[1]) - 1] = error if error[:1] == "#" else "#ERROR"

    def _take_hidden(self, xml: bytes) -> None:
        for tag, attributes in _ROW_OR_COLUMN.findall(xml):
            stated = dict(_ATTRIBUTE.findall(attributes)) if _HIDING.search(attributes) else {}
            if tag == b"row" and b"r" in stated:
                self.hidden_rows.add(int(stated[b"r"]))
            elif b"min" in stated:
                first, last = int(stated[b"min"]), int(stated.get(b"max", stated[b"min"]))
                self.hidden_columns.update(range(max(first, 1), min(last, limits.COLUMNS) + 1))


class SheetXml:
    def __init__(self, archive: zipfile.ZipFile, part: str) -> None:
        self._archive, self._part = archive, part

    def _pieces(self) -> Iterator[bytes]:
        """No cell is cut in two."""
        rest = b""
        with self._archive.open(self._part) as stream:
            while chunk := stream.read(2**22):
                xml, end, rest = (rest + chunk).rpartition(b"c>")
                limits.within("workbook_part", len(rest), limits.WORKBOOK_PART_BYTES)
                yield xml + end
        yield rest

    def survey(self) -> Survey:
        survey = Survey()
        for xml in self._pieces():
            survey.take(xml)
        return survey

    def _stretches(self) -> Iterator[tuple[Place | None, re.Match[bytes] | None, bytes]]:
        """The whole XML in order: each cell with its place, and what lies between cells. Slower than a survey."""
        row = column = 0
        for xml in self._pieces():
            done = 0
            for found in _ROW_OR_CELL.finditer(xml):
                stated = dict(_ATTRIBUTE.findall(found["row"] or found["cell"] or b"")).get(b"r")
                if found["row"] is not None:
                    row, column = int(stated) if stated else row + 1, 0
                    continue
                at_row, column = _place(stated) if stated else (row, column + 1)
                yield None, None, xml[done : found.start()]
                yield (at_row, column), found, found[0]
                done = found.end()
            yield None, None, xml[done:]

    def filled(self, blank_strings: Callable[[], set[int]]) -> Reach:
        """Of the cells that show something."""
        reach = Reach()
        for place, cell, xml in self._stretches():
            if place and cell and cell["content"]:
                text = html.unescape(b"".join(_TEXT.findall(cell["content"])).decode(errors="replace")).strip()
                is_shared = dict(_ATTRIBUTE.findall(cell["cell"])).get(b"t") == b"s"
                if (text and not (is_shared and int(text) in blank_strings())) or _NO_RESULT.match(xml):
                    reach.add(*place)
        return reach

    def clipped(self, corner: Place) -> io.BytesIO:
        """A workbook with this sheet alone, and none of its cells beyond `corner`."""
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
            for name in dict.fromkeys(self._archive.namelist()):
                if name.endswith((".xml", ".rels")) and "worksheets/" not in name and name != self._part:
                    copy.writestr(name, self._archive.read(name))
            with copy.open(self._part, "w") as sheet:
                for place, _, xml in self._stretches():
                    if not place or (place[0] <= corner[0] and place[1] <= corner[1]):
                        sheet.write(xml)
        file.seek(0)
        return file


def blank_strings(archive: zipfile.ZipFile) -> set[int]:
    """The numbers of the shared strings that are only spaces."""
    blank, number = set(), 0
    for name in (name for name in archive.namelist() if name.lower() == "xl/sharedstrings.xml"):
        with archive.open(name) as stream:
            for _, element in ElementTree.iterparse(stream):
                if element.tag.rpartition("}")[2] == "si":
                    if not "".join(element.itertext()).strip():
                        blank.add(number)
                    number += 1
                    element.clear()
    return blank
