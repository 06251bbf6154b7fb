"""What was recorded, as the rows of the table that would record it."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from adapters.files.kinds import DATE, KINDS, QUALITY, SLOT, SUBMITTED, TAX, VOID, RecordKind, SeriesKind
from adapters.files.numbers import decimal_of
from domain.basics.messages import Message, Refusal
from domain.basics.names import suggestion
from domain.basics.time import Month, moment_of, slot_day, slot_number
from domain.events.balancing import PriceRegistration
from domain.events.base import Record, Recorded
from domain.events.contract import HolidayList
from domain.events.series import NOT_STATED, Mark
from domain.settlement.series import History, standing

Value = str | bool | int | Decimal | datetime | date | tuple[int, ...] | None
Cells = dict[str, Value]


@dataclass(frozen=True)
class Row:
    """The bands of one price, and the holidays of one year, share a position."""

    position: int
    cells: Cells


def kind_named(name: str) -> SeriesKind | RecordKind:
    if name not in KINDS:
        raise Refusal(Message("ledger.unknown_kind", kind=name, hint=suggestion(name, KINDS)))
    return KINDS[name]


def columns_of(kind: SeriesKind | RecordKind) -> list[str]:
    return [field.name for field in kind.fields if field is not VOID]


def record_rows(recorded: Recorded[Record]) -> list[Row]:
    record = recorded.event
    found: list[Cells] = [dict(record)]
    if isinstance(record, PriceRegistration):
        key = {name: value for name, value in record if name in record.KEY}
        bands = zip(record.band_from, record.sen, strict=True)
        found = [{**key, "band_from": edge, "yen": decimal_of(sen, 2)} for edge, sen in bands]
    elif isinstance(record, HolidayList):
        found = [{"holiday": day} for day in record.days]
    return [Row(recorded.position, cells) for cells in found]


def slot_cells(slot: int) -> Cells:
    return {DATE.name: slot_day(slot), SLOT.name: slot_number(slot)}


def _extra(kind: SeriesKind, mark: Mark, submitted: int) -> Cells:
    if kind.extra is SUBMITTED:
        return {SUBMITTED.name: None if submitted == NOT_STATED else moment_of(submitted)}
    if kind.extra is TAX:
        return {TAX.name: "excluded" if mark is Mark.WITHOUT_TAX else "included"}
    return {QUALITY.name: mark.name.lower()} if kind.extra is QUALITY else {}


def series_rows(kind: SeriesKind, month: Month, history: History, within: range) -> Iterator[Row]:
    """Of one site or cause. A slot has a row for each of its submissions."""
    entries, givers = standing(history)
    event = history[0].event
    about: Cells = {kind.subject.name: event.subject, **({kind.part.name: event.part} if kind.part else {})}
    columns = entries.slots + month.slots.start, entries.all_submitted, entries.values, entries.all_marks, givers
    for slot, submitted, value, mark, giver in sorted(zip(*(each.tolist() for each in columns), strict=True)):
        if slot in within:
            cells = {**about, **slot_cells(slot), kind.value.name: decimal_of(value, entries.decimals)}
            yield Row(history[giver].position, cells | _extra(kind, Mark(mark), submitted))
