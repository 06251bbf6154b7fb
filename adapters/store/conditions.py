"""Conditions on events and documents, so that nothing above the store writes SQL. `|` joins two."""

from collections.abc import Collection, Iterator
from datetime import date

from sqlalchemy import ColumnElement, and_, or_, true

from adapters.store.schema import documents, events
from domain.basics.time import Month, fiscal_period

Condition = ColumnElement[bool]
_LARGEST = 2**62


def _storable(yen: int) -> int:
    return max(-_LARGEST, min(_LARGEST, yen))


def positioned(after: int, through: int) -> Condition:
    return and_(events.c.position > after, events.c.position <= through)


def in_streams(
    kinds: Collection[str] | None = None,
    subjects: Collection[str] | None = None,
    periods: Collection[str] | None = None,
) -> Condition:
    given = (events.c.kind, kinds), (events.c.subject, subjects), (events.c.period, periods)
    return and_(true(), *(column.in_(values) for column, values in given if values is not None))


def in_periods(first: Month, last: Month) -> Condition:
    """Filed under one of these months, under one of their fiscal years, or for all time."""
    period, years = events.c.period, (fiscal_period(first.fiscal_year), fiscal_period(last.fiscal_year))
    return or_(period == "", period.between(first, last), period.between(*years))


def documents_with(
    through: int,
    contracts: Collection[str] | None,
    months: Collection[Month] | None,
    days: tuple[date | None, date | None],
    yen: tuple[int | None, int | None],
) -> Iterator[Condition]:
    """Ranges include their ends."""
    column = documents.c
    yield column.position <= through
    if contracts is not None:
        yield column.contract.in_(contracts)
    if months is not None:
        yield column.month.in_(months)
    yield column.issued_on.between(str(days[0] or date.min), str(days[1] or date.max))
    least, most = yen
    if least is not None:
        yield column.total >= _storable(least)
    if most is not None:
        yield column.total <= _storable(most)
