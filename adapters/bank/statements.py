"""Reads statements of any layout. A file that does not add up is refused whole."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import NamedTuple

from adapters.bank.fixed_width import is_fixed_width, read_fixed_width
from adapters.bank.lines import ReadLine
from adapters.bank.tables import header_of, read_table
from adapters.files import limits
from adapters.files.delimited import SEPARATORS, DelimitedGrid
from adapters.files.encoding import encoding_of
from adapters.files.faults import Faults, located
from adapters.files.grid import Grid
from adapters.files.sources import InputFile, Sources
from adapters.files.spool import scratch_folder
from adapters.files.workbook import SheetGrid, Workbook
from adapters.store.originals import Received
from domain.basics.messages import Message, Refusal, refuse_if
from domain.events.base import Origin

_MOST_BYTES = 64 * 2**20


class ReadStatement(NamedTuple):
    file: Received
    # Oldest first.
    lines: list[ReadLine]


def _grids(file: InputFile, book: Workbook) -> Iterator[Grid]:
    if file.container in ("xlsx", "xls"):
        return book.sheets()
    encoding = encoding_of(file.path)
    return (DelimitedGrid(file.path, file.name, encoding, separator) for separator in SEPARATORS)


def _read(file: InputFile, today: date, notices: Faults) -> list[ReadLine]:
    try:
        limits.within("file", file.path.stat().st_size, _MOST_BYTES)
        if is_fixed_width(content := file.path.read_bytes()):
            return read_fixed_width(content, Origin(file.name, file.sha256), today)
        book = Workbook(file.path, file.name, file.container, notices)
        for grid in (grids := _grids(file, book)):
            if (lines := read_table(grid, file.sha256)) is not None:
                for other in filter(header_of, grids) if isinstance(grid, SheetGrid) else ():
                    notices.add(other.name, Message("bank.later_sheet"))
                return lines
        raise Refusal(book.only_hidden() or Message("bank.unknown_layout"))
    except OSError as error:
        raise Refusal(located(file.name, None, None, Message("file.cannot_read", detail=error.strerror))) from None
    except Refusal as refusal:
        placed = (each if "file" in each.values else located(file.name, None, None, each) for each in refusal.messages)
        raise Refusal(*placed) from None


@contextmanager
def opened_statements(paths: Sequence[Path], today: date, notices: Faults) -> Iterator[list[ReadStatement]]:
    """A file out of a zip is there until the block ends."""
    faults = Faults()
    with scratch_folder() as scratch:
        files = Sources(scratch, faults, notices).find(paths)
        refuse_if(faults.messages())
        if not files:
            raise Refusal(Message("file.no_files", paths=[str(path) for path in paths]))
        # A statement also tells of other business, so no bundle may take it for a file about one contract.
        received = (Received(file.path, file.name, file.sha256, has_unread_parts=True) for file in files)
        yield [ReadStatement(kept, _read(file, today, notices)) for kept, file in zip(received, files, strict=True)]


def read_statements(paths: Sequence[Path], today: date, notices: Faults) -> list[list[ReadLine]]:
    with opened_statements(paths, today, notices) as statements:
        return [each.lines for each in statements]
