"""Looking through what was recorded."""

from bisect import bisect_right
from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlalchemy import ColumnElement, and_, or_

from adapters.store.schema import events
from domain.basics.names import fold_id, suggestion
from domain.basics.time import JST, Month, at, fiscal_period
from domain.catalogue import EVENT_TYPES
from domain.contract_terms import ContractTerms
from domain.events.documents import DocumentIssued
from domain.messages import Message, Refusal
from komacho.arguments import AsOf, Base, day_of, parse_months, position_of
from komacho.commands.cash_rules import CASH_RECORDS
from projections.facts.as_of import FactsAsOf
from projections.facts.contracts import contract_of
from projections.facts.log import LogEntry, log_entry
from projections.facts.months import closed_months

# Published prices and calendars, on which any contract may rest.
PUBLIC_KINDS = ("spot", "imbalance", "fuel", "holidays", "certificate_price", "shimane")


@dataclass(frozen=True)
class Log:
    """Oldest first. `more` says that earlier events match too."""

    events: tuple[LogEntry, ...]
    more: bool


@dataclass(frozen=True)
class Revision:
    """One command, and the position at which it left the ledger."""

    position: int
    recorded_at: datetime
    actor: str
    reason: str


def kinds_about(subject: str) -> list[str]:
    return [name for name, kind in EVENT_TYPES.items() if subject == kind.SUBJECT]


def _of_contract(facts: FactsAsOf, contract: str) -> ColumnElement[bool]:
    """Its own events, those of its units within its term, and those of its documents."""
    found = contract_of(facts, contract)
    name = found.id
    units = {unit.id for each in facts.events(ContractTerms, name) for unit in each.event.terms.unit_list}
    numbers = [
        each.event.number for month in closed_months(facts, name) for each in facts.events(DocumentIssued, name, month)
    ]
    own = [kind for kind, event in EVENT_TYPES.items() if "contract" in event.model_fields and event.TYPE != "award"]
    last, period = Month.of(found.expires_on), events.c.period
    in_term = or_(
        period == "",
        period.between(Month.of(found.first_day), last),
        period.between(fiscal_period(found.fiscal_year), fiscal_period(last.fiscal_year)),
    )
    return or_(
        and_(events.c.kind.in_([*own, *kinds_about("contract")]), events.c.subject == name),
        and_(events.c.kind.in_(kinds_about("unit")), events.c.subject.in_(units), in_term),
        and_(events.c.kind.in_([kind.TYPE for kind in CASH_RECORDS]), events.c.subject.in_(numbers)),
    )


class History(Base):
    def log(
        self,
        *,
        contract: str | None = None,
        unit: str | None = None,
        kind: str | None = None,
        months: str | None = None,
        since: AsOf = None,
        until: AsOf = None,
        position: int | None = None,
        limit: int = 50,
        data: bool = False,
    ) -> Log:
        """The latest `limit` events that match. `since` and `until` bound their recording, inclusively."""
        reader, column = self._store.reader(), events.c
        conditions = [column.position <= position_of(reader, until)]
        if since is not None:
            if isinstance(since, str) and not since.isdecimal() and ":" not in since:
                since = day_of(since)
            if not isinstance(since, int | str | datetime):
                since = at(since).replace(tzinfo=JST) - timedelta(microseconds=1)
            is_position = isinstance(since, int) or (isinstance(since, str) and since.isdecimal())
            conditions.append(column.position > position_of(reader, since) - is_position)
        if contract is not None:
            conditions.append(_of_contract(reader.facts(), contract))
        if unit is not None:
            conditions += [column.subject == fold_id(unit), column.kind.in_(kinds_about("unit"))]
        if kind is not None:
            if kind not in (kinds := [name for name in EVENT_TYPES if name != "withdrawal"]):
                raise Refusal(Message("ledger.unknown_kind", kind=kind, hint=suggestion(kind, kinds)))
            conditions.append(column.kind == kind)
        if months is not None:
            conditions.append(column.period.in_(parse_months(months)))
        if position is not None:
            conditions.append(column.position == position_of(reader, position))
        found = reader.events(*conditions, limit=max(1, limit) + 1)
        return Log(
            tuple(log_entry(each, data or position is not None) for each in found[-max(1, limit) :]),
            len(found) > max(1, limit),
        )

    def revisions(self, contract: str) -> list[Revision]:
        """Each command that recorded something about the contract, its units or its documents, oldest first."""
        reader = self._store.reader()
        starts = [*reader.command_starts(), reader.head.position + 1]
        found = {bisect_right(starts, each) for each in reader.positions(_of_contract(reader.facts(), contract))}
        lasts = reader.events_at([starts[following] - 1 for following in found])
        return [Revision(each.position, each.stamp.recorded_at, each.stamp.actor, each.stamp.reason) for each in lasts]

    def last_change(self, contract: str) -> int:
        """The position since which nothing was recorded that could bear on the contract."""
        reader = self._store.reader()
        conditions = _of_contract(reader.facts(), contract), events.c.kind.in_(PUBLIC_KINDS)
        return max(position for each in conditions for position in reader.positions(each))
