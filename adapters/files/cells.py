"""Reads the columns of one block of a table, with every fault noted."""

from collections.abc import Callable
from typing import Any

import numpy as np
import polars as pl

from adapters.files.fields import Field
from adapters.files.grid import Block
from adapters.files.statements import Said, by_mapping, disagreement
from adapters.files.table import Table
from domain.basics.exact import Ints, Mask
from domain.basics.messages import Message, Refusal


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

    def field(
        self, field: Field | None, needed: Mask | bool = False, read: Callable[[str], Any] | None = None
    ) -> tuple[list[Any], Ints]:
        """Of a column, of a mapping's fixed value, or of nothing. `needed`: the rows in which it may not be empty."""
        layout = self._table.layout
        index = layout.index(field)
        if field is None or index is None:
            fixed = layout.fixed.get(field.name) if field else None
            values, codes = [field.read(fixed) if field and fixed else None], np.zeros(len(self.bad), np.int64)
        else:
            factor = self._table.factor(index, field)
            values, codes = self.distinct(index, read or (lambda text: field.read(text, factor)))
            if layout.fixed.get(field.name) and not read:
                self._check_fixed(field, index, values, codes)
        if field and needed is not False and None in values:
            self.require(np.array([value is None for value in values])[codes] & needed, index, field)
        return values, codes

    def _check_fixed(self, field: Field, index: int, values: list[Any], codes: Ints) -> None:
        layout = self._table.layout
        text, aliases = layout.fixed[field.name], layout.mapping.aliases if layout.mapping else {}
        fixed = field.read(text)
        for code, value in enumerate(values):
            if value is not None and fixed not in (value, aliases.get(value)):
                cell = Said(value, Message("file.by_cell", value=str(value)))
                self.fault(codes == code, index, disagreement(cell, by_mapping(field.name, text)[0]))

    def require(self, lacking: Mask, index: int | None, field: Field, key: str = "file.empty_cell") -> None:
        """A cell that could not be read lacks its value too, but has its fault already."""
        if index is not None:
            lacking = lacking & ((self.block.columns[index].str.strip_chars() == "").to_numpy() | ~self.bad)
        self.fault(lacking, index, Message(key, field=field.heading))

    def finish(self) -> Mask:
        """Reports the faults of the rows that are not part of the frame, and returns the sound rows."""
        if self._faults:
            frame = self._table.frame_among(self.block, self.bad)
            for places, column, why in self._faults:
                if rows := self.block.rows[places[~frame[places]]].tolist():
                    self._table.faults.add(self._table.name, why, rows, column)
        return ~self.bad
