"""The rows that stand in one kind of table."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import groupby, islice

from adapters.files.kinds import RecordKind, SeriesKind
from adapters.store.conditions import in_streams
from adapters.store.reader import Reader
from domain.basics.names import fold_id
from domain.basics.time import Month, day_slots, fiscal_period
from domain.events.base import Record, Recorded, Stream
from komacho.arguments import AsOf, Day, optional_day, parse_months, position_of
from komacho.queries.history import PUBLIC_KINDS, of_contract
from komacho.queries.tables.rows import Row, columns_of, kind_named, record_rows, series_rows
from komacho.session import Session
from projections.facts.as_of import FactsAsOf


@dataclass(frozen=True)
class Records:
    """The latest period first. `more` says that the limit left rows out."""

    kind: str
    position: int
    columns: tuple[str, ...]
    rows: tuple[Row, ...]
    more: bool


def _streams(reader: Reader, kind: str, contracts: Collection[str] | None, subject: str | None) -> set[Stream]:
    subjects = None if subject is None else [fold_id(subject)]
    facts = reader.facts()
    if contracts is None or kind in PUBLIC_KINDS:
        return set(facts.source.streams(kind, subjects))
    of_kind = in_streams([kind], subjects)
    return {each.event.stream for name in contracts for each in reader.events(of_contract(facts, name), of_kind)}


def _latest_first(streams: Collection[Stream]) -> list[list[Stream]]:
    """Period by period, so that a list with a limit reads no further back than it must."""
    ordered = sorted(streams, key=lambda stream: (stream.period.removeprefix("FY") or "all", stream.subject))
    return [list(same) for _, same in groupby(ordered, lambda stream: stream.period)][::-1]


def _is_about(record: Record, months: Sequence[Month]) -> bool:
    return not months or record.own_months is None or not set(months).isdisjoint(record.own_months)


def _records(
    facts: FactsAsOf, kind: RecordKind, streams: Sequence[Stream], months: Sequence[Month], day: date | None
) -> Iterator[Row]:
    found: list[Recorded[Record]] = []
    for stream in streams:
        found += facts.records(kind.event, stream.subject, stream.period)
    for recorded in sorted(found, key=lambda each: -each.position):
        if _is_about(recorded.event, months) and day in (None, recorded.event.first_day):
            yield from record_rows(recorded)


def _values(facts: FactsAsOf, kind: SeriesKind, streams: Sequence[Stream], day: date | None) -> Iterator[Row]:
    for stream in streams:
        month = Month(stream.period)
        for history in facts.history(kind.event, stream.subject, month).values():
            yield from series_rows(kind, month, history, day_slots(day) if day else month.slots)


def standing_rows(
    facts: FactsAsOf,
    kind: SeriesKind | RecordKind,
    streams: Collection[Stream],
    months: Sequence[Month] = (),
    day: date | None = None,
) -> Iterator[Row]:
    periods = {"", *months, *(fiscal_period(month.fiscal_year) for month in months)}
    for same in _latest_first([each for each in streams if not months or each.period in periods]):
        facts.source.preload([each.subject for each in same], [same[0].period], kind.name)
        if isinstance(kind, SeriesKind):
            yield from _values(facts, kind, same, day)
        else:
            yield from _records(facts, kind, same, months, day)


def records(
    session: Session,
    kind: str,
    contracts: Collection[str] | None,
    subject: str | None,
    months: str | None,
    day: Day | None,
    positions: Collection[int] | None,
    limit: int | None,
    as_of: AsOf,
) -> Records:
    table, reader, on = kind_named(kind), session.reader(), optional_day(day)
    facts = reader.facts(position_of(reader, as_of))
    listed = parse_months(months) if months else []
    streams = _streams(reader, kind, contracts, subject)
    if positions is not None:
        streams &= {each.event.stream for each in reader.events_at([position_of(reader, at) for at in positions])}
    rows = standing_rows(facts, table, streams, [Month.of(on)] if on else listed, on)
    wanted = (row for row in rows if positions is None or row.position in positions)
    shown = tuple(islice(wanted, None if limit is None else max(1, limit)))
    return Records(kind, facts.position, tuple(columns_of(table)), shown, next(wanted, None) is not None)
