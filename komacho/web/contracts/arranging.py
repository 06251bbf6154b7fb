"""Arranges rows of terms for a page: a card for each party, and one table for the units."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from adapters.files.clauses.rows import TermRow
from domain.basics.messages import Message


class UnitTable(NamedTuple):
    """A cell is None where its unit states nothing."""

    columns: Sequence[TermRow]
    rows: Sequence[Sequence[TermRow | None]]


def _is_of_unit(row: TermRow) -> bool:
    return row.key.startswith("units.")


def cards_of(rows: Iterable[TermRow]) -> dict[Message | None, list[TermRow]]:
    """By their heading. That of the rows at the top is None."""
    cards: dict[Message | None, list[TermRow]] = {}
    for row in rows:
        if not _is_of_unit(row):
            cards.setdefault(next(iter(row.place), None), []).append(row)
    return cards


def unit_table(rows: Iterable[TermRow]) -> UnitTable:
    units: dict[Message, dict[Message, TermRow]] = {}
    for row in filter(_is_of_unit, rows):
        units.setdefault(row.place[0], {})[row.label] = row
    # The fullest unit first, since it has most of the columns in their order.
    columns = {label: row for unit in sorted(units.values(), key=len, reverse=True) for label, row in unit.items()}
    return UnitTable(list(columns.values()), [[unit.get(label) for label in columns] for unit in units.values()])
