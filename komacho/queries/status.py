"""Where each month stands. This alone is answered from a cache: a month is computed again when an event reaches it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from adapters.store.cache import Cached, SummaryCache
from adapters.store.reader import Reader
from domain.basics.time import Month, by_fiscal_year
from domain.settlement.contract import Contract
from komacho.arguments import AsOf, position_of
from komacho.queries.moments import time_of
from komacho.session import Session
from projections.facts.as_of import FactsAsOf
from projections.facts.contracts import contract_ids, contract_of
from projections.facts.months import closed_months, months_of
from projections.invoices.status import ContractStatus, MonthSummary, contract_status, summary_of
from projections.settlement.monthly_charges import each_statement
from projections.settlement.reach import months_reached


@dataclass(frozen=True)
class Status:
    position: int
    contracts: tuple[ContractStatus, ...]


class _Summaries:
    """Of any contract, as of one position."""

    def __init__(self, reader: Reader, position: int) -> None:
        self._reader, self._position, self._cache = reader, position, SummaryCache(reader.ledger_id)
        self._hash_at, self._streams_between = cache(reader.hash_at), cache(reader.streams_between)

    def _cached(self, contract: Contract) -> Cached | None:
        cached = self._cache.get(contract.id)
        if cached is None or cached.position > self._reader.head.position:
            return None
        is_sound = cached.rule_version == contract.form.rule_version and cached.hash == self._hash_at(cached.position)
        return cached if is_sound else None

    def _unmoved(self, facts: FactsAsOf, contract: Contract, cached: Cached) -> dict[Month, MonthSummary]:
        """It serves an earlier position as it does a later one."""
        after, through = sorted((cached.position, self._position))
        read = (stream for stream in self._streams_between(after, through) if stream[:2] in cached.read)
        changes = dict.fromkeys(read, range(after + 1, through + 1))
        later = facts if through == facts.position else self._reader.facts(through)
        reached = months_reached(later, contract, changes, [each.month for each in cached.months])
        return {each.month: each for each in cached.months if each.month not in reached}

    def of(self, facts: FactsAsOf, contract: Contract) -> list[MonthSummary]:
        months = sorted({*months_of(facts, contract), *closed_months(facts, contract.id)})
        cached = self._cached(contract)
        found, read = (self._unmoved(facts, contract, cached), set(cached.read)) if cached else ({}, set())
        for of_year in by_fiscal_year(month for month in months if month not in found):
            # Each year with facts of its own, so that memory does not grow with the years.
            own_facts = self._reader.facts(self._position)
            own = contract_of(own_facts, contract.id)
            found |= {each.month: summary_of(own_facts, own, each) for each in each_statement(own, of_year)}
            read |= {stream[:2] for stream in own_facts.touched}
        summaries = tuple(found[month] for month in months)
        if self._position == self._reader.head.position and not (cached and cached.position == self._position):
            fresh = Cached(*self._reader.head, contract.form.rule_version, frozenset(read), summaries)
            self._cache.put(contract.id, fresh)
        return list(summaries)


def status(session: Session, contracts: Sequence[str], as_of: AsOf) -> Status:
    reader, found = session.reader(), []
    position, day = position_of(reader, as_of), time_of(reader, as_of).date()
    names, summaries = contracts or contract_ids(reader.facts(position)), _Summaries(reader, position)
    for done, name in enumerate(names):
        session.advance("computing")(done, len(names))
        facts = reader.facts(position)
        contract = contract_of(facts, name)
        found.append(contract_status(facts, contract, summaries.of(facts, contract)).on(day))
    return Status(position, tuple(found))
