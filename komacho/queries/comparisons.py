"""Our figures against others: an earlier state, another reading, or the counterparty's statement."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from domain.basics.messages import Message, Refusal, refuse_if
from domain.basics.time import Month
from domain.events.documents import DisputeStep
from komacho.arguments import (
    AsOf,
    FilePath,
    contract_months,
    parse_months,
    position_of,
)
from komacho.session import Session
from projections.audit.attribution import Diff, between, since_issue
from projections.audit.disputes import Dispute, dispute_of
from projections.audit.readings import ReadingWorth, reading_worths
from projections.audit.reconciliation import Reconciliation, reconcile
from projections.facts.as_of import FactsAsOf
from projections.facts.contracts import contract_of
from projections.facts.months import closed_months, months_of
from projections.invoices.register import MonthRegister
from projections.invoices.reissues import mendings
from projections.settlement.monthly_charges import statements


@dataclass(frozen=True)
class Readings:
    contract: str
    readings: tuple[ReadingWorth, ...]


def _with_mendings(found: Diff, facts: FactsAsOf, months: Sequence[Month]) -> Diff:
    registers = (MonthRegister.of(facts, found.contract, month) for month in months)
    return replace(found, mendings=tuple(each for one in registers for each in mendings(one, found.from_position or 0)))


def diff(session: Session, contract: str, months: str, since: AsOf, to: AsOf) -> Diff:
    reader = session.reader()
    facts = reader.facts(position_of(reader, to))
    try:
        found, listed = contract_months(facts, contract, months, or_issued=True)
    except Refusal:
        # An ending since then may have taken the month out of the term, which is a change like any other.
        if since is None:
            raise
        found, listed = contract_months(facts.as_of(min(facts.position, position_of(reader, since))), contract, months)
    if since is None:
        if set(closed_months(facts, found.id)).isdisjoint(listed):
            raise Refusal(Message("ledger.nothing_issued", months=months))
        return _with_mendings(since_issue(facts, found.id, listed), facts, listed)
    if (start := position_of(reader, since)) > facts.position:
        raise Refusal(Message("ledger.from_after_to", start=start, end=facts.position))
    return _with_mendings(between(facts, found.id, listed, start), facts, listed)


def readings(facts: FactsAsOf, contract: str, months: str | None) -> Readings:
    found = contract_of(facts, contract)
    listed = months_of(facts, found) if months is None else contract_months(facts, contract, months)[1]
    return Readings(found.id, tuple(reading_worths(facts, found, listed)))


def reconcile_with(facts: FactsAsOf, contract: str, path: FilePath, months: str | None) -> Reconciliation:
    from adapters.files.billed import read_billed

    found = contract_of(facts, contract)
    rows = read_billed(Path(path), found.form)
    listed = sorted({row.month for row in rows}) if months is None else parse_months(months)
    if not (rows := [row for row in rows if row.month in listed]):
        raise Refusal(Message("evidence.no_billed_rows", months=months))
    computed = statements(found, [contract_months(facts, contract, month, or_issued=True)[1][0] for month in listed])
    refuse_if(
        Message("evidence.cannot_reconcile", month=each.month, gap=each.gaps[0].message)
        for each in computed
        if each.gaps
    )
    return reconcile(facts, found, computed, rows)


def disputes(facts: FactsAsOf, contract: str | None) -> list[Dispute]:
    streams = facts.source.streams(DisputeStep.TYPE, None if contract is None else [contract_of(facts, contract).id])
    found = (dispute_of(facts, each.subject, Month(each.period)) for each in sorted(streams))
    return [dispute for dispute in found if dispute]
