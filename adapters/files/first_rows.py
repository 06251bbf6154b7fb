"""The top of a table as it was written, for a person to say what its columns are."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from adapters.files.delimited import SEPARATORS, DelimitedGrid
from adapters.files.encoding import checked_encoding, encoding_of
from adapters.files.faults import Faults
from adapters.files.grid import Grid, Row
from adapters.files.sources import InputFile, Sources
from adapters.files.spool import scratch_folder
from adapters.files.workbook import Workbook
from domain.basics.messages import Message, Refusal


@dataclass(frozen=True)
class FirstRows:
    name: str
    # The tables of the same file, itself among them.
    sheets: tuple[str, ...]
    rows: dict[int, list[str]]

    @property
    def likely_header(self) -> int:
        """The first row that is about as full as the fullest."""
        counts = {number: _filled(cells) for number, cells in self.rows.items()}
        return next(number for number, count in counts.items() if count * 3 >= max(counts.values()) * 2)


def _filled(cells: Sequence[str]) -> int:
    return len({cell.strip() for cell in cells} - {""})


def _evenness(head: Sequence[Row]) -> tuple[int, int]:
    """The right separator parts most rows into as many cells."""
    widths = Counter(len(cells) for _, cells in head if len(cells) > 1)
    return max(((count, width) for width, count in widths.items()), default=(0, 0))


def _grids(file: InputFile, encoding: str | None) -> Iterator[Grid]:
    if file.container in ("xlsx", "xls"):
        yield from Workbook(file.path, file.name, file.container, Faults()).sheets()
    elif file.container == "text":
        known = encoding_of(file.path, checked_encoding(encoding))
        grids = [DelimitedGrid(file.path, file.name, known, separator) for separator in SEPARATORS]
        yield max(grids, key=lambda grid: _evenness(grid.head()))


def first_rows(paths: Sequence[Path], table: str, encoding: str | None = None) -> FirstRows:
    """`table` is as an import's faults name it: a file, perhaps within a zip, or a sheet in brackets after that."""
    with scratch_folder() as scratch:
        for file in Sources(scratch, Faults(), Faults()).find(paths):
            if table == file.name or table.startswith(f"{file.name}["):
                heads = {grid.name: grid.head() for grid in _grids(file, encoding)}
                name = table if table in heads else next(iter(heads), table)
                if rows := {number: cells for number, cells in heads.get(name, ()) if _filled(cells)}:
                    return FirstRows(name, tuple(heads), rows)
    raise Refusal(Message("file.no_table_to_show", table=table))
