"""Reads a table whose rows are records: dispatches, prices, bids and the like."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache
from itertools import chain
from typing import Any

import numpy as np

from adapters.files.cells import Cells
from adapters.files.fields import word
from adapters.files.kinds import HOLIDAYS, PRICES, UNIT, VOID, RecordKind
from adapters.files.offers import Band, OfferedBands, OfferedRecord
from adapters.files.spool import Spool
from adapters.files.table import Table
from domain.basics.messages import Message
from domain.events.base import Origin, Stream
from domain.events.contract import HolidayList

# No year since 1950 has had fewer, so a shorter list is an addition that would wipe out the real holidays.
_FEWEST_HOLIDAYS = 9


def rows_of(table: Table, kind: RecordKind) -> Iterator[list[tuple[Any, ...]]]:
    """Block by block: the row's number, and then a value for each field of the kind."""
    aliases = table.layout.mapping.aliases if table.layout.mapping else {}
    for block in table.blocks():
        cells = Cells(table, block)
        voids, codes = cells.field(VOID)
        live = ~np.array([bool(each) for each in voids])[codes]
        columns = []
        for field in kind.fields:
            needed = field.required and (field.name in kind.key or live)
            values, which = (voids, codes) if field is VOID else cells.field(field, needed)
            columns.append(([aliases.get(each, each) for each in values] if field.name == UNIT.name else values, which))
        sound = cells.finish()
        lists = ([values[code] for code in which[sound].tolist()] for values, which in columns)
        yield list(zip(block.rows[sound].tolist(), *lists, strict=True))


@lru_cache(maxsize=4096)
def _sen(yen: Decimal) -> int:
    return int(yen * 100)


@lru_cache(maxsize=4096)
def _whole(number: Decimal) -> int | Decimal:
    return int(number) if number == number.to_integral_value() else number


def _bands(table: Table, rows: list[tuple[Any, ...]], file: Origin) -> Iterator[tuple[Stream, Any]]:
    found, band, yen = table.layout.found, *PRICES.fields[5:7]
    in_mw = band in found and table.factor(found[band][0], band) != 1
    if in_mw or (yen in found and "mwh" in word(table.layout.headings[found[yen][0]].text)):
        for row in (row for row in rows if row[2] == "V3"):
            table.faults.add(table.name, Message("file.v3_measure"), [row[0]])
    registrations: defaultdict[tuple[Any, ...], list[Band]] = defaultdict(list)
    for row in rows:
        registrations[row[1:6]].append((_whole(row[6]), None if row[8] else _sen(row[7]), row[0]))
    for key, bands in registrations.items():
        yield Stream(PRICES.name, key[0]), OfferedBands(key, bands, file)


def _records(table: Table, kind: RecordKind, rows: list[tuple[Any, ...]], file: Origin) -> Iterator[tuple[Stream, Any]]:
    event, names = kind.event, [field.name for field in kind.fields]
    for number, *cells in rows:
        values = {name: cell for name, cell in zip(names, cells, strict=True) if cell is not None}
        record = None if values.pop(VOID.name, False) else event.model_validate(values)
        origin, key = file._replace(row=number), tuple(values.get(name) for name in event.KEY)
        for fault in record.faults() if record else ():
            table.faults.at(origin, fault)
        yield Stream(kind.name, values.get(event.SUBJECT, "")), OfferedRecord(key, record, origin)


def _holidays(table: Table, rows: list[tuple[Any, ...]], file: Origin) -> Iterator[tuple[Stream, Any]]:
    years = defaultdict(list)
    for number, day, _ in rows:
        years[str(day.year)].append((day, number))
    for year, listed in years.items():
        days, origin = tuple(sorted({day for day, _ in listed})), file._replace(row=listed[0][1])
        if len(days) < _FEWEST_HOLIDAYS:
            table.faults.at(origin, Message("file.few_holidays", year=year, count=len(days)))
        yield Stream(HOLIDAYS.name, year), OfferedRecord((year,), HolidayList(year=year, days=days), origin)


def read_records(table: Table, kind: RecordKind, file: Origin, spool: Spool) -> None:
    blocks = rows_of(table, kind)
    for rows in [list(chain.from_iterable(blocks))] if kind is HOLIDAYS else blocks:
        if kind is PRICES:
            offers = _bands(table, rows, file)
        else:
            offers = _holidays(table, rows, file) if kind is HOLIDAYS else _records(table, kind, rows, file)
        streams = defaultdict(list)
        for stream, offer in offers:
            streams[stream].append(offer)
        for stream, items in streams.items():
            spool.add(stream, items)
