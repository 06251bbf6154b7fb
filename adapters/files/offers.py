"""What the files of an import offer, before it is compared with what the ledger holds."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple

from domain.basics.time import period_of
from domain.events.base import Origin, Record, Stream
from domain.events.series import Entries

# Where a band starts, its price in sen (None withdraws it), and its row.
Band = tuple[int | Decimal, int | None, int]


class OfferedRecord(NamedTuple):
    key: tuple[Any, ...]
    # None withdraws the key.
    record: Record | None
    origin: Origin | None


class OfferedBands(NamedTuple):
    key: tuple[Any, ...]
    bands: list[Band]
    origin: Origin


class OfferedSeries(NamedTuple):
    part: str | None
    entries: Entries
    origin: Origin | None
    method: str | None = None


Offer = OfferedRecord | OfferedBands | OfferedSeries


def filed_under(stream: Stream, offer: Offer) -> Stream:
    """With its period: records are spooled by their subject alone."""
    if isinstance(offer, OfferedBands):
        *_, valid_from, valid_to = offer.key
        return stream._replace(period=period_of(valid_from, valid_to) if valid_from else "")
    if isinstance(offer, OfferedRecord) and offer.record:
        return stream._replace(period=offer.record.period)
    return stream


@dataclass(frozen=True)
class FileReport:
    """What a file, or one sheet of it, was taken to be."""

    file: str
    sha256: str
    form: str
    kinds: tuple[str, ...]
    # A published layout, or a mapping's name.
    layout: str | None
    header_row: int | None
    rows: int
    columns: dict[str, str]
