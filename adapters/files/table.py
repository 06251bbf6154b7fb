"""A table under its header: its frame is set aside, and its columns are read with every fault noted."""

import re
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import zip_longest
from typing import Any

import numpy as np
import polars as pl

from adapters.files import limits
from adapters.files.fields import Field, word
from adapters.files.grid import Block, Grid, Row
from adapters.files.headings import title_measure, unit_row
from adapters.files.layout import Layout, layouts_of
from adapters.files.mapping import Mapping
from adapters.files.numbers import factor_of
from domain.exact import Ints, Mask
from domain.faults import Faults
from domain.messages import Message, Refusal

_TOTAL = re.compile(r"[【\[<(]?(.*(合計|小計|総計)|[日月年]?計|(grand|sub)?totals?|sum)[】\]>):]*(\(.*\))?")
_NOTE = re.compile(r"※|\*|#(?![A-Z#])|注|\(注|以上|備考|出典|出所|作成|notes?\b|source\b", re.IGNORECASE)


class NoHeader(Refusal):
    """`likeness` is how many columns of the nearest kind were found."""

    likeness = 0


def find_layout(grid: Grid, mappings: Sequence[Mapping]) -> Layout:
    head, nearest = grid.head(), None
    for place, (number, cells) in enumerate(head):
        limits.within("columns", len(cells), limits.COLUMNS)
        layouts = layouts_of(cells, mappings)
        if layouts and not layouts[0].missing and head[place + 1 :] and (units := unit_row(head[place + 1][1])):
            joined = [f"{cell}({unit})" if unit else cell for cell, unit in zip_longest(cells, units, fillvalue="")]
            layouts, number = layouts_of(joined, mappings), number + 1
        if layouts and not layouts[0].missing:
            best, *others = (layout for layout in layouts if not layout.missing)
            if others and len(others[0].used) == len(best.used):
                raise Refusal(Message("file.two_kinds", row=number, kinds=[best.title, others[0].title]))
            best.row, best.measure = number, title_measure(cells for _, cells in head[:place])
            return best
        if layouts and (nearest is None or len(layouts[0].used) > len(nearest.used)):
            nearest, nearest.row = layouts[0], number
        if nearest and len(nearest.used) >= 3 and number > nearest.row + 2:
            break
    if nearest is None or len(nearest.used) < 2:
        raise NoHeader(Message("file.no_header" if nearest else "file.empty", rows=limits.HEADER_ROWS))
    lacking = [f"{each.name} ({each.column.headings[0]})" for each in nearest.missing]
    refusal = NoHeader(
        Message("file.lacks_columns", row=nearest.row, columns=lacking, unknown=nearest.unknown() or None)
    )
    refusal.likeness = len(nearest.used)
    raise refusal


class Table:
    def __init__(self, grid: Grid, layout: Layout, faults: Faults, notices: Faults) -> None:
        self.grid, self.layout, self.faults, self.notices = grid, layout, faults, notices
        self.name, self.rows = grid.name, 0
        self.totals: list[Row] = []
        self._header = [word(heading.text) for heading in layout.headings]
        self._faults_before = faults.count

    def factor(self, index: int, field: Field) -> Fraction:
        """Of the heading's unit, or else of the one that a title row states."""
        own, stated = self.layout.factor(index, field), self.layout.measure
        titled = factor_of(stated, field.measure) if stated and field.is_number else None
        if own and titled not in (None, own) and field.measure != "yen":
            raise Refusal(Message("file.two_measures", heading=self.layout.headings[index].text, measure=stated))
        if titled not in (None, 1) and not own:
            # A title's 千円 is about amounts, and may or may not be about unit prices.
            if field.measure == "yen":
                raise Refusal(Message("file.two_measures", heading=self.layout.headings[index].text, measure=stated))
            self.notices.add(self.name, Message("file.measure_from_title", measure=stated))
        return own or titled or Fraction(1)

    def _is_frame(self, number: int, cells: Sequence[str]) -> bool:
        """An empty row, a total, a note, or the header again."""
        words = [word(cell) for cell in cells]
        filled = [cell.strip() for cell in cells if cell.strip()]
        if not any(words) or words[: len(self._header)] == self._header:
            return True
        if self.layout.published == "imbalance" and words[0] in ("h", "e", "f"):
            return True
        known = self.layout.found.items()
        keys = [i for field, (i, *_) in known if not field.is_number and i < len(cells) and field.name != "note"]
        # A row that is otherwise whole is data, even where a unit or a bidder is called 合計.
        dated = [i for field, (i, *_) in known if i in keys and field.required and field.name not in ("unit", "bidder")]
        labels = [i for i in {*keys, next(i for i, each in enumerate(words) if each)} if _TOTAL.fullmatch(words[i])]
        if labels and (len(cells) < len(self._header) or not dated or any(i in labels or not words[i] for i in dated)):
            self.totals.append((number, list(cells)))
            return True
        return len(filled) == 1 and bool(_NOTE.match(filled[0]))

    def blocks(self) -> Iterator[Block]:
        """With their frame still in them: such a row always has a cell that fails, and is judged then."""
        width = len(self._header)
        for block in self.grid.blocks(self.layout.row, width):
            self.rows += len(block.rows)
            limits.within("rows", self.rows, limits.ROWS)
            for number, cells in block.ragged:
                if not self._is_frame(number, cells):
                    why = "file.row_too_short" if len(cells) < width else "file.row_too_long"
                    self.faults.add(self.name, Message(why, count=len(cells), width=width), [number])
            if len(block.rows):
                yield block
            if self.faults.count - self._faults_before > limits.FAULTS:
                raise Refusal(Message("file.gave_up", count=limits.FAULTS))

    def cells(self, block: Block) -> "Cells":
        return Cells(self, block)

    def frame_among(self, block: Block, suspect: Mask) -> Mask:
        frame, places = np.zeros(len(suspect), bool), np.flatnonzero(suspect)
        rows = zip(*(column.gather(places).to_list() for column in block.columns), strict=True)
        for place, cells in zip(places.tolist(), rows, strict=True):
            frame[place] = self._is_frame(int(block.rows[place]), cells)
        self.rows -= int(frame.sum())
        return frame


def _coded(column: pl.Series) -> tuple[pl.Series, Ints]:
    """Its distinct texts, and which of them each row has."""
    if column.head(512).rle_id()[-1] < min(len(column), 512) // 8:
        # Units and dates come in long runs, and comparing neighbours is quicker than hashing every cell.
        starts = np.append(0, np.flatnonzero((column[1:] != column[:-1]).to_numpy()) + 1)
        if len(starts) * 4 < len(column):
            texts, codes = _coded(column.gather(starts))
            return texts, np.repeat(codes, np.diff(starts, append=len(column)))
    texts = column.unique(maintain_order=True)
    return texts, column.cast(pl.Enum(texts)).to_physical().to_numpy().astype(np.int64)


class Cells:
    """Reads a block's columns. A text is parsed once however often it stands, and faults wait for `finish`."""

    def __init__(self, table: Table, block: Block) -> None:
        self._table, self.block = table, block
        self.bad = np.zeros(len(block.rows), bool)
        self._faults: list[tuple[Ints, str | None, Message]] = []

    def fault(self, where: Mask | Ints, index: int | None, why: Message) -> None:
        places = np.flatnonzero(where) if where.dtype == bool else where
        if len(places):
            self.bad[places] = True
            self._faults.append((places, None if index is None else self._table.layout.headings[index].text, why))

    def distinct(self, index: int, parse: Callable[[str], Any], among: Mask | None = None) -> tuple[list[Any], Ints]:
        """The column's values, None where empty or faulty, and which of them each row has."""
        column = self.block.columns[index]
        if among is not None:
            column = column.zip_with(pl.Series(among), pl.Series([""]))
        texts, codes = _coded(column)
        values: list[Any] = []
        failed: dict[int, Message] = {}
        for code, text in enumerate(texts.to_list()):
            try:
                values.append(parse(text) if text.strip() else None)
            except Refusal as refusal:
                values.append(None)
                failed[code] = refusal.messages[0]
        if failed:
            places = np.flatnonzero(np.isin(codes, list(failed)))
            places = places[np.argsort(codes[places], kind="stable")]
            for same in np.split(places, np.flatnonzero(np.diff(codes[places])) + 1):
                self.fault(same, index, failed[int(codes[same[0]])])
        return values, codes

    def field(self, field: Field | None, needed: Mask | bool = False) -> tuple[list[Any], Ints]:
        """Of a column, of a mapping's fixed value, or of nothing. `needed`: the rows in which it may not be empty."""
        layout = self._table.layout
        index = layout.index(field)
        if field is None or index is None:
            fixed = layout.fixed.get(field.name) if field else None
            values, codes = [field.read(fixed) if field and fixed else None], np.zeros(len(self.bad), np.int64)
        else:
            factor = self._table.factor(index, field)
            values, codes = self.distinct(index, lambda text: field.read(text, factor))
        if field and needed is not False and None in values:
            self.require(np.array([value is None for value in values])[codes] & needed, index, field.name)
        return values, codes

    def require(self, lacking: Mask, index: int | None, name: str) -> None:
        """A cell that could not be read lacks its value too, but has its fault already."""
        if index is not None:
            lacking = lacking & ((self.block.columns[index].str.strip_chars() == "").to_numpy() | ~self.bad)
        self.fault(lacking, index, Message("file.empty_cell", field=name))

    def finish(self) -> Mask:
        """Reports the faults of the rows that are not part of the frame, and returns the sound rows."""
        if self._faults:
            frame = self._table.frame_among(self.block, self.bad)
            for places, column, why in self._faults:
                if rows := self.block.rows[places[~frame[places]]].tolist():
                    self._table.faults.add(self._table.name, why, rows, column)
        return ~self.bad
