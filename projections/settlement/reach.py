"""Which of a contract's months some events can move. It may name too many, and never too few."""

from collections.abc import Container, Mapping, Sequence
from datetime import date

from domain.basics.time import Month, fiscal_period
from domain.catalogue import EVENT_TYPES
from domain.events.base import Record, Stream, Withdrawal, holds
from domain.settlement.contract import Contract
from projections.facts.as_of import FactsAsOf


def _first_day(facts: FactsAsOf, stream: Stream, positions: Container[int]) -> date:
    """Of every version of the records that were entered or withdrawn at these positions."""
    events = facts.read(stream)
    withdrawn = {each.event.withdraws for each in events if holds(each, Withdrawal) and each.position in positions}
    records = [(each.position, each.event) for each in events if isinstance(each.event, Record)]
    keys = {record.key for position, record in records if position in positions or position in withdrawn}
    return min((record.first_day or date.min for _, record in records if record.key in keys), default=date.min)


def _reached_by(facts: FactsAsOf, stream: Stream, positions: Container[int], months: Sequence[Month]) -> list[Month]:
    if not stream.is_of_a_month:
        since = _first_day(facts, stream, positions) if EVENT_TYPES[stream.kind].SUBJECT == "unit" else date.min
        in_period = (month for month in months if stream.period in ("", fiscal_period(month.fiscal_year)))
        return [month for month in in_period if month.last_day >= since]
    return [month for month in months if month == stream.period]


def months_reached(
    facts: FactsAsOf, contract: Contract, changes: Mapping[Stream, Container[int]], months: Sequence[Month]
) -> list[Month]:
    """`changes` has the positions of the events, for each stream that the contract reads. `facts` must show them."""
    if not contract.SETTLES_MONTHS_APART:
        return list(months) if changes else []
    reached: set[Month] = set()
    for stream, positions in changes.items():
        if rest := [month for month in months if month not in reached]:
            reached.update(_reached_by(facts, stream, positions, rest))
    return sorted(reached)
