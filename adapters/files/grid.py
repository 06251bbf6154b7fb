"""Rows of text cells, whatever held them, handed over a block of columns at a time."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Protocol

import numpy as np
import polars as pl

from domain.basics.exact import Ints

Row = tuple[int, list[str]]
_BLOCK_CELLS = 400_000


@dataclass
class Block:
    """Rows as wide as the header. Those of another width are in `ragged`."""

    rows: Ints
    columns: list[pl.Series]
    ragged: list[Row]


class Grid(Protocol):
    name: str
    # The encoding and separator, or the kind of workbook.
    form: str

    def head(self) -> list[Row]:
        """The rows among which the header must be."""

    def blocks(self, after: int, width: int) -> Iterator[Block]: ...


def blocks_of(rows: Iterable[Row], width: int) -> Iterator[Block]:
    waiting = iter(rows)
    while batch := list(islice(waiting, _BLOCK_CELLS // width)):
        whole, ragged = [], []
        # A spare empty cell in one row alone may be a value pushed along by an unquoted comma.
        usual = Counter(len(cells) for _, cells in batch if any(cells)).most_common(1)
        for number, cells in batch:
            if len(cells) == width:
                whole.append((number, cells))
            elif usual and usual[0][0] == len(cells) > width and not "".join(cells[width:]).strip():
                whole.append((number, cells[:width]))
            elif "".join(cells).strip():
                ragged.append((number, cells))
        columns = zip(*(cells for _, cells in whole), strict=True) if whole else [()] * width
        numbers = np.array([number for number, _ in whole], np.int64)
        yield Block(numbers, [pl.Series(column, dtype=pl.String) for column in columns], ragged)
