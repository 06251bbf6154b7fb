"""Where a value came from."""

from typing import NamedTuple


class Source(NamedTuple):
    """An event, and the file and row that it was read from."""

    position: int
    file: str | None
    row: int | None

    @property
    def label(self) -> str:
        return f"#{self.position}" + (f" {self.file}" if self.file else "") + (f":{self.row}" if self.row else "")
