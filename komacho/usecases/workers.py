"""Computes the months of every contract: here, in several processes, or on a Dask cluster."""

import gc
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from os.path import abspath
from typing import Literal, NamedTuple

from adapters.store.database import is_url, without_password
from adapters.store.store import Reader, Store
from domain.events.terms import ContractTerms
from domain.messages import Message, Refusal
from projections.audit import figures_text
from projections.contracts import closed_months, contract_of, months_of, statements
from projections.register import MonthRegister

Scope = Literal["all", "issued"]


class Surveyed(NamedTuple):
    contract: str
    statements: int
    figures: str
    is_stale: bool


@dataclass(frozen=True)
class Job:
    # Kept out of the repr, which a scheduler may log: a URL can hold a password.
    location: str = field(repr=False)
    ledger_id: str
    position: int
    scope: Scope
    contract: str


@contextmanager
def _few_collections() -> Iterator[None]:
    """A year's events are many small objects and no garbage, and looking through them takes a fifth of the time."""
    thresholds = gc.get_threshold()
    gc.set_threshold(200_000)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


def _surveyed(reader: Reader, job: Job) -> Surveyed:
    with _few_collections():
        facts = reader.facts(job.position)
        contract = contract_of(facts, job.contract)
        computed = statements(
            contract, months_of(facts, contract) if job.scope == "all" else closed_months(facts, contract.id)
        )
        stale = job.scope == "issued" and any(
            MonthRegister.of(facts, contract.id, each.month).is_stale(each) for each in computed
        )
        return Surveyed(contract.id, len(computed), "".join(map(figures_text, computed)), stale)


def work(job: Job) -> Surveyed:
    with closing(Store(job.location)) as store:
        reader = store.reader()
        if reader.ledger_id != job.ledger_id or reader.head.position < job.position:
            raise Refusal(Message("store.worker_sees_other", ledger=store.database.name))
        return _surveyed(reader, job)


def _in_processes(jobs: Sequence[Job], workers: int) -> Iterator[Surveyed]:
    from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
    from multiprocessing import get_context

    # Spawned, since a forked child would share this process's open database.
    with ProcessPoolExecutor(min(workers, len(jobs)), get_context("spawn")) as pool:
        try:
            yield from pool.map(work, jobs)
        except BrokenExecutor:
            raise Refusal(Message("store.worker_died")) from None


def _on_dask(jobs: Sequence[Job], scheduler: str) -> Iterator[Surveyed]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise Refusal(Message("ledger.needs_extra", extra="dask")) from None
    try:
        with Client(scheduler, timeout=10, set_as_default=False) as client:  # type: ignore[no-untyped-call]
            client.wait_for_workers(1, timeout=60)
            # The scheduler runs a dead worker's jobs again elsewhere. They only read, so that is safe.
            yield from (future.result() for future in client.map(work, jobs, pure=False))
    except (OSError, ValueError, ImportError, KilledWorker) as error:
        raise Refusal(
            Message("store.cluster_failed", scheduler=scheduler, detail=without_password(str(error)))
        ) from None


def survey(
    location: str,
    reader: Reader,
    scope: Scope,
    workers: int,
    scheduler: str | None,
    advance: Callable[[int, int], None],
) -> list[Surveyed]:
    """In the order of the contracts' ids, wherever the work was done."""
    location = location if is_url(location) else abspath(location)
    names = reader.facts().subjects(ContractTerms)
    jobs, found = [Job(location, reader.ledger_id, reader.head.position, scope, name) for name in names], []
    results: Iterator[Surveyed] = (_surveyed(reader, job) for job in jobs)
    if scheduler:
        results = _on_dask(jobs, scheduler)
    elif workers > 1 and len(jobs) > 1:
        results = _in_processes(jobs, workers)
    for each in results:
        found.append(each)
        advance(len(found), len(jobs))
    return found
