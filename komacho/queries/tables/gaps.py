"""All that a month lacks, and the rows of tables that would fill it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from adapters.files.kinds import PRICES, RECORD_KINDS, SERIES_KINDS, RecordKind
from domain.basics.messages import Lang, Message, Refusal
from domain.basics.names import fold_id
from domain.basics.time import Month, at, touched_slots
from domain.eprx.events import Assessment
from domain.events.balancing import Pumping
from domain.events.base import Key
from domain.settlement.price_week import tuesday_before_week_of
from domain.settlement.sheet import Gap
from domain.wholesale.events import CertificateAward, CertificatePrice, FuelPrices, ShimaneRun
from komacho.arguments import contract_months, one_month
from komacho.queries.tables.records import standing_rows
from komacho.queries.tables.rows import Cells, slot_cells
from komacho.queries.templates import worklist
from projections.facts.as_of import FactsAsOf
from projections.settlement.monthly_charges import statements

# A gap is named after its table, unless it is of one column or one price.
_TABLES = {
    **dict.fromkeys(("V1", "V2", "V3", "V4"), PRICES.name),
    **dict.fromkeys(("planned_kwh", "pumped_kw"), Pumping.TYPE),
    "assessment_2": Assessment.TYPE,
}
# A month of one series for 200 units.
_MOST_ROWS = 300_000
_WEEK = timedelta(weeks=1)
_TUESDAY_TO_SATURDAY = timedelta(days=4)


@dataclass(frozen=True)
class Gaps:
    """`foreseen` are missing too. Whether the month needs them depends on the values that fill the `gaps`."""

    contract: str
    month: Month
    position: int
    gaps: tuple[Gap, ...]
    foreseen: tuple[Gap, ...]


def table_of(gap_kind: str) -> str | None:
    """None where the value belongs in the contract's form."""
    name = _TABLES.get(gap_kind, gap_kind)
    return name if name in SERIES_KINDS or name in RECORD_KINDS else None


def _price_weeks(gap: Gap) -> Iterator[datetime]:
    saturday = at(tuesday_before_week_of(gap.start.date()) + _TUESDAY_TO_SATURDAY)
    while saturday < gap.end:
        yield saturday
        saturday += _WEEK


def keys_of(gap: Gap) -> list[Cells]:
    """The rows that would fill it, with the cells that are known."""
    table, slots = table_of(gap.kind), touched_slots(gap.start, gap.end)
    if table in SERIES_KINDS:
        kind = SERIES_KINDS[table]
        about: Cells = {kind.subject.name: gap.subject, **({kind.part.name: gap.site} if kind.part else {})}
        return [about | slot_cells(slot) for slot in slots]
    match table:
        case PRICES.name:
            price: Cells = {"unit": gap.subject, "price": gap.kind, "band_from": None if gap.kind == "V4" else 0}
            return [price | {"valid_from": start, "valid_to": start + _WEEK} for start in _price_weeks(gap)]
        case Assessment.TYPE:
            return [{"unit": gap.subject, **slot_cells(slot)} for slot in slots]
        case Pumping.TYPE:
            return [{"unit": gap.subject, "month": Month.of(gap.start)}]
        case FuelPrices.TYPE:
            return [{"period_start": gap.subject}]
        case CertificateAward.TYPE:
            return [{"contract": gap.subject, "certificate": gap.site}]
        case CertificatePrice.TYPE:
            year, number = map(int, gap.subject.split(" #"))
            return [{"fiscal_year": year, "round": number}]
        case ShimaneRun.TYPE:
            return [{"year": int(gap.subject)}]
    return [] if table is None else [{RECORD_KINDS[table].event.SUBJECT: gap.subject}]


def key_of(kind: RecordKind, cells: Cells) -> Key:
    return tuple(cells.get(name) for name in kind.key)


def lacks_a_cell(gap_kind: str) -> bool:
    """The record stands, and is to be corrected."""
    return _TABLES.get(gap_kind, PRICES.name) != PRICES.name


def gaps(facts: FactsAsOf, contract: str, month: str) -> Gaps:
    found, listed = contract_months(facts, contract, month)
    (statement,) = statements(found, [one_month(listed)])
    return Gaps(found.id, statement.month, facts.position, statement.gaps, tuple(statement.foreseen_gaps()))


def _records_to_fill(facts: FactsAsOf, kind: RecordKind, own: Sequence[Gap]) -> Iterable[Cells]:
    """Each once, though several gaps may lie in one week of prices."""
    rows = {key_of(kind, cells): cells for gap in own for cells in keys_of(gap)}
    if partial := [gap for gap in own if lacks_a_cell(gap.kind)]:
        streams = facts.source.streams(kind.name, {gap.subject for gap in partial})
        for row in standing_rows(facts, kind, streams, [Month.of(gap.start) for gap in partial]):
            if key_of(kind, row.cells) in rows:
                rows[key_of(kind, row.cells)] = row.cells
    return rows.values()


def _rows_to_fill(facts: FactsAsOf, table: str, own: Sequence[Gap]) -> Iterable[Cells]:
    if table in RECORD_KINDS:
        return _records_to_fill(facts, RECORD_KINDS[table], own)
    return (cells for gap in own for cells in keys_of(gap))


def gap_sheet(facts: FactsAsOf, contract: str, month: str, kind: str | None, subject: str | None, lang: Lang) -> bytes:
    found = gaps(facts, contract, month)
    by_table: defaultdict[str, list[Gap]] = defaultdict(list)
    for gap in (*found.gaps, *found.foreseen):
        table = table_of(gap.kind)
        if table and kind in (None, table, gap.kind) and (subject is None or gap.subject == fold_id(subject)):
            by_table[table].append(gap)
    if not by_table:
        raise Refusal(Message("gaps.nothing_to_fill", contract=found.contract, month=found.month))
    slots = sum(gap.slots for table in by_table.keys() & SERIES_KINDS.keys() for gap in by_table[table])
    if slots > _MOST_ROWS:
        raise Refusal(Message("gaps.too_many", count=slots, most=_MOST_ROWS))
    return worklist({table: _rows_to_fill(facts, table, own) for table, own in by_table.items()}, lang)
