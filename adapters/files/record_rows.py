"""Reads a table whose rows are records: dispatches, prices, bids and the like."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache
from itertools import chain
from typing import Any

import numpy as np

from adapters.files.cells import Cells
from adapters.files.fields import Field, word
from adapters.files.kinds import HOLIDAYS, PRICES, TAX, UNIT, VOID, RecordKind
from adapters.files.offers import Band, OfferedBands, OfferedRecord
from adapters.files.record_slots import dates_and_slots, day_of, is_day_of_event
from adapters.files.spool import Spool
from adapters.files.statements import Said, by_title
from adapters.files.table import Table
from adapters.files.tax import check_tax, money_columns, stated_tax
from adapters.files.titles import taxes_in
from domain.basics.messages import Message, Refusal
from domain.events.base import Origin, Stream
from domain.events.contract import HolidayList

# No year since 1950 has had fewer, so a shorter list is an addition that would wipe out the real holidays.
_FEWEST_HOLIDAYS = 9
# As month and day. Every year has had the first, and none the second, which firms and banks take off.
_ALWAYS, _NEVER = {(1, 1), (5, 3), (5, 5), (11, 3), (11, 23)}, {(1, 3), (12, 29), (12, 30), (12, 31)}


def _check_taxes(table: Table, cells: Cells, money: list[tuple[int, Field]]) -> None:
    taxes, codes = cells.field(TAX)
    for code, tax in enumerate(taxes):
        try:
            check_tax(
                table.layout, money[0][1], tax and Said(tax, Message("file.by_tax_column", value=TAX.spelling(tax)))
            )
        except Refusal as refusal:
            cells.fault(codes == code, table.layout.index(TAX), refusal.messages[0])


def rows_of(table: Table, kind: RecordKind) -> Iterator[list[tuple[Any, ...]]]:
    """Block by block: the row's number, and then a value for each field of the kind."""
    layout = table.layout
    aliases, money = layout.mapping.aliases if layout.mapping else {}, list(money_columns(layout))
    for index, field in money:
        check_tax(layout, field, stated_tax(layout, layout.headings[index].text))
    for block in table.blocks():
        cells = Cells(table, block)
        voids, codes = cells.field(VOID)
        live = ~np.array([bool(each) for each in voids])[codes]
        columns, dated = [], dates_and_slots(cells, layout, kind)
        for field in kind.fields:
            needed = field.required and (field.name in kind.key or live)
            if field is VOID or field.name in dated:
                values, which = dated.get(field.name, (voids, codes))
            else:
                values, which = cells.field(field, needed, day_of if is_day_of_event(field) else None)
            columns.append(([aliases.get(each, each) for each in values] if field.name == UNIT.name else values, which))
        if money:
            _check_taxes(table, cells, money)
        sound = cells.finish()
        lists = ([values[code] for code in which[sound].tolist()] for values, which in columns)
        yield list(zip(block.rows[sound].tolist(), *lists, strict=True))
    for number, text in table.notes if money else ():
        for tax in taxes_in(text):
            try:
                check_tax(layout, money[0][1], by_title(tax, text))
            except Refusal as refusal:
                table.faults.add(table.name, refusal.messages[0], [number])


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


def _with_headings(fault: Message, kind: RecordKind) -> Message:
    """A record's own checks know its fields only by their English names."""
    fields = {each.name: each for each in kind.fields}
    named = {place: str(fault.values[place]) for place in ("first", "second", "key") if place in fault.values}
    headings = {place: fields[name].heading for place, name in named.items() if name in fields}
    return Message(fault.key, **fault.values | headings)


def _records(table: Table, kind: RecordKind, rows: list[tuple[Any, ...]], file: Origin) -> Iterator[tuple[Stream, Any]]:
    event, names = kind.event, [field.name for field in kind.fields]
    for number, *cells in rows:
        values = {name: cell for name, cell in zip(names, cells, strict=True) if cell is not None}
        record = None if values.pop(VOID.name, False) else event.model_validate(values)
        origin, key = file._replace(row=number), tuple(values.get(name) for name in event.KEY)
        for fault in record.faults() if record else ():
            table.faults.at(origin, _with_headings(fault, kind))
        yield Stream(kind.name, values.get(event.SUBJECT, "")), OfferedRecord(key, record, origin)


def _odd_days(given: set[tuple[int, int]]) -> set[tuple[int, int]]:
    """Of a firm's own calendar, or of the national list cut short, as to a fiscal year."""
    return (_NEVER & given) | (_ALWAYS - given if len(_ALWAYS & given) > 1 else set())


def _holidays(table: Table, rows: list[tuple[Any, ...]], file: Origin) -> Iterator[tuple[Stream, Any]]:
    years = defaultdict(list)
    for number, day, _ in rows:
        years[str(day.year)].append((day, number))
    for year, listed in years.items():
        days, origin = tuple(sorted({day for day, _ in listed})), file._replace(row=listed[0][1])
        if len(days) < _FEWEST_HOLIDAYS:
            table.faults.at(origin, Message("file.few_holidays", year=year, count=len(days)))
        elif odd := _odd_days({(day.month, day.day) for day in days}):
            table.faults.at(origin, Message("file.not_national", year=year, days=[f"{m}/{d}" for m, d in sorted(odd)]))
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
