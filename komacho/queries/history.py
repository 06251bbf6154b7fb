"""Looking through what was recorded."""

from bisect import bisect_right
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from adapters.store.conditions import Condition, in_periods, in_streams, positioned
from adapters.store.reader import Reader
from domain.basics.messages import Message, Refusal
from domain.basics.names import fold_id, suggestion
from domain.basics.time import Month, at
from domain.catalogue import EVENT_TYPES
from domain.contract_terms import Amendment, ContractTerms
from domain.events.base import Withdrawal
from domain.events.documents import DocumentIssued
from domain.own_forms import OwnForm
from komacho.arguments import AsOf, day_of, parse_months, position_of
from komacho.session import Session
from projections.facts.as_of import FactsAsOf
from projections.facts.contracts import contract_of
from projections.facts.forms import lineage_of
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


@dataclass(frozen=True)
class Followed:
    """Oldest first, each with its data. `position` is the `after` to ask with next."""

    events: tuple[LogEntry, ...]
    position: int
    more: bool


def _check_kind(kind: str, known: Collection[str]) -> None:
    if kind not in known:
        raise Refusal(Message("ledger.unknown_kind", kind=kind, hint=suggestion(kind, known)))


def kinds_about(subject: str) -> list[str]:
    return [name for name, kind in EVENT_TYPES.items() if subject == kind.SUBJECT]


def of_contract(facts: FactsAsOf, contract: str) -> Condition:
    """Its own events, and those of its forms, its documents and its units within its term."""
    found = contract_of(facts, contract)
    name = found.id
    every_terms = [each.event.terms for kind in (ContractTerms, Amendment) for each in facts.events(kind, name)]
    units = {name for terms in every_terms for unit in terms.unit_list for name in unit.fact_ids}
    numbers = [
        each.event.number for month in closed_months(facts, name) for each in facts.events(DocumentIssued, name, month)
    ]
    own = [kind for kind, event in EVENT_TYPES.items() if "contract" in event.model_fields and event.TYPE != "award"]
    in_term = in_periods(Month.of(found.first_day), Month.of(found.expires_on))
    return (
        in_streams([*own, *kinds_about("contract")], [name])
        | (in_streams(kinds_about("unit"), units) & in_term)
        | in_streams(kinds_about("number"), numbers)
        | in_streams([OwnForm.TYPE], [each.form_id for each in lineage_of(facts, found.form.name).own])
    )


def _position_before(reader: Reader, since: AsOf) -> int:
    """Of the last event that `since` leaves out. A date alone means the start of that day."""
    if since is None:
        return 0
    if isinstance(since, int) or (isinstance(since, str) and since.isdecimal()):
        return position_of(reader, since) - 1
    if isinstance(since, datetime) or (isinstance(since, str) and ":" in since):
        return position_of(reader, since)
    return position_of(reader, at(day_of(since)) - timedelta(microseconds=1))


def log(
    session: Session,
    contract: str | None,
    unit: str | None,
    kind: str | None,
    months: str | None,
    since: AsOf,
    until: AsOf,
    position: int | None,
    limit: int,
    data: bool,
) -> Log:
    reader = session.reader()
    conditions = [positioned(_position_before(reader, since), position_of(reader, until))]
    if contract is not None:
        conditions.append(of_contract(reader.facts(), contract))
    if unit is not None:
        conditions.append(in_streams(kinds_about("unit"), [fold_id(unit)]))
    if kind is not None:
        _check_kind(kind, EVENT_TYPES.keys() - {Withdrawal.TYPE})
        conditions.append(in_streams([kind]))
    if months is not None:
        conditions.append(in_streams(periods=parse_months(months)))
    if position is not None:
        conditions.append(positioned(position_of(reader, position) - 1, position_of(reader, position)))
    found = reader.events(*conditions, limit=max(1, limit) + 1)
    return Log(
        tuple(log_entry(each, data or position is not None) for each in found[-max(1, limit) :]),
        len(found) > max(1, limit),
    )


def follow(session: Session, after: int, kinds: Sequence[str], limit: int) -> Followed:
    for kind in kinds:
        _check_kind(kind, EVENT_TYPES)
    reader, application = session.reader(), session.application
    start, last = position_of(reader, after) + 1, reader.head.position
    limit = min(max(1, limit), application.log_section_size)
    page = application.notification_log.select(start, limit, last, kinds)
    reached = page[-1].id if len(page) == limit else last
    entries = (log_entry(application.mapper.to_domain_event(each), with_data=True) for each in page)
    return Followed(tuple(entries), reached, reached < last)


def revisions(session: Session, contract: str) -> list[Revision]:
    reader = session.reader()
    starts = [*reader.command_starts(), reader.head.position + 1]
    found = {bisect_right(starts, each) for each in reader.positions(of_contract(reader.facts(), contract))}
    lasts = reader.events_at([starts[following] - 1 for following in found])
    return [Revision(each.position, each.stamp.recorded_at, each.stamp.actor, each.stamp.reason) for each in lasts]


def last_change(session: Session, contract: str) -> int:
    reader = session.reader()
    conditions = of_contract(reader.facts(), contract), in_streams(PUBLIC_KINDS)
    return max(position for each in conditions for position in reader.positions(each))
