"""A statement's lines as they were read."""

from datetime import date
from typing import NamedTuple

from domain.events.base import Origin


class ReadLine(NamedTuple):
    """`account` is None where the file does not name one. `yen` is negative where it left the account."""

    account: str | None
    on: date
    yen: int
    name: str
    origin: Origin
    reference: str = ""
    is_reversal: bool = False
