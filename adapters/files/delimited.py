"""CSV and its kin. A stretch of plain lines goes through polars, and any other through the csv module."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import TextIO

import numpy as np
import polars as pl

from adapters.files import limits
from adapters.files.grid import Block, Row, blocks_of
from domain.basics.messages import Message, Refusal

SEPARATORS = {",": "CSV", "\t": "TSV", ";": "CSV (;)", "|": "CSV (|)"}
_CHUNK = 2**22


class DelimitedGrid:
    def __init__(self, path: Path, name: str, encoding: str, separator: str) -> None:
        self._path, self._encoding, self._separator = path, encoding, separator
        self.name, self.form = name, f"{SEPARATORS[separator]}, {encoding.removesuffix('-sig').upper()}"
        self.ends_mid_line = False

    def _open(self) -> TextIO:
        return self._path.open(encoding=self._encoding)

    def _lines(self, file: TextIO) -> Iterator[str]:
        while line := file.readline(limits.LINE_CHARACTERS + 1):
            limits.within("line", len(line), limits.LINE_CHARACTERS)
            yield line

    def _cells(self, lines: Iterator[str], strict: bool) -> Iterator[list[str]]:
        return csv.reader(lines, delimiter=self._separator, skipinitialspace=True, strict=strict)

    def head(self) -> list[Row]:
        rows: list[Row] = []
        with self._open() as file, suppress(csv.Error):
            rows.extend(enumerate(islice(self._cells(self._lines(file), False), limits.HEADER_ROWS), 1))
        return rows

    def european_looking(self) -> str | None:
        """Where semicolons part the cells, 45.678 is often forty-five thousand."""
        cells = (cell.strip() for _, row in self.head() for cell in row) if self._separator == ";" else ()
        return next((cell for cell in cells if re.fullmatch(r"-?[1-9][0-9]{0,2}[.,][0-9]{3}", cell)), None)

    def blocks(self, after: int, width: int) -> Iterator[Block]:
        with self._open() as file:
            for _ in islice(self._cells(self._lines(file), False), after):
                pass
            while text := file.read(_CHUNK):
                text += next(self._lines(file), "")
                # A quoted cell may run over the end of the line, and so of the chunk.
                for _ in range(100 if '"' in text and text.count('"') % 2 else 0):
                    text += (line := next(self._lines(file), ""))
                    if not line or line.count('"') % 2:
                        break
                self.ends_mid_line = not text.endswith(("\n", "\x1a"))
                text = text.removesuffix("\x1a")
                if block := self._plain(text, after, width):
                    after += len(block.rows)
                    yield block
                else:
                    rows = self._any(text, after)
                    after += len(rows)
                    yield from blocks_of(rows, width)

    def _plain(self, text: str, after: int, width: int) -> Block | None:
        if '"' in text or width < 2:
            return None
        data, schema = text.encode(), {str(index): pl.String for index in range(width)}
        try:
            frame = pl.read_csv(data, has_header=False, separator=self._separator, quote_char=None, schema=schema)
        except pl.exceptions.PolarsError:
            return None
        # polars fills a short row with nulls. With none too long, the right total means that none was short.
        codes = np.frombuffer(data, np.uint8)
        lines = np.count_nonzero(codes == ord("\n")) + (not text.endswith("\n"))
        if frame.height != lines or np.count_nonzero(codes == ord(self._separator)) != lines * (width - 1):
            return None
        return Block(np.arange(frame.height) + after + 1, [column.fill_null("") for column in frame.get_columns()], [])

    def _any(self, text: str, after: int) -> list[Row]:
        rows: list[Row] = []
        try:
            rows.extend(enumerate(self._cells(io.StringIO(text), True), after + 1))
        except csv.Error:
            raise Refusal(Message("file.bad_quotes", row=after + len(rows) + 1)) from None
        return rows
