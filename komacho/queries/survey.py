"""Computes the months of every contract: here, in several processes, or on a Dask cluster."""

import gc
import os
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, NamedTuple

from adapters.store.application import LedgerApplication
from adapters.store.database import is_url, without_password
from adapters.store.reader import Reader
from domain.basics.messages import Message, Refusal
from domain.basics.time import by_fiscal_year
from projections.audit.documents import figures_text
from projections.facts.contracts import contract_ids, contract_of
from projections.facts.months import closed_months, months_of
from projections.invoices.register import MonthRegister
from projections.invoices.reissues import is_stale
from projections.settlement.monthly_charges import each_statement

Scope = Literal["all", "issued"]
# A process takes as long to start as about 6,000 events take to compute, and about 100 MB.
_EVENTS_A_WORKER, _MOST_WORKERS = 6000, 4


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


def _surveyed(reader: Reader, job: Job) -> Surveyed:
    facts, texts, stale = reader.facts(job.position), [], False
    contract = contract_of(facts, job.contract)
    months = months_of(facts, contract) if job.scope == "all" else closed_months(facts, contract.id)
    for count, of_year in enumerate(by_fiscal_year(months)):
        if count:
            # Lets go of the year before, so that memory does not grow with the years.
            facts = reader.facts(job.position)
            contract = contract_of(facts, job.contract)
        for statement in each_statement(contract, of_year):
            texts.append(figures_text(statement))
            if job.scope == "issued" and not stale:
                stale = is_stale(MonthRegister.of(facts, contract.id, statement.month), statement)
    return Surveyed(contract.id, len(texts), "".join(texts), stale)


def work(job: Job) -> Surveyed:
    with LedgerApplication.at(job.location) as application:
        reader = application.reader()
        if reader.ledger_id != job.ledger_id or reader.head.position < job.position:
            raise Refusal(Message("store.worker_sees_other", ledger=application.store.database.name))
        return _surveyed(reader, job)


@contextmanager
def _children_ignore_ctrl_c() -> Iterator[None]:
    """Processes started within keep the signal blocked, so that this one alone answers it."""
    with ExitStack() as stack:
        if hasattr(signal, "pthread_sigmask"):
            before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
            stack.callback(signal.pthread_sigmask, signal.SIG_SETMASK, before)
        yield


def _can_fork() -> bool:
    """A forked worker need not load the program again. Another thread could hold a lock that it would wait on."""
    return sys.platform == "linux" and sum(1 for _ in Path("/proc/self/task").glob("*")) == 1


def _in_processes(reader: Reader, jobs: Sequence[Job], workers: int, first: Callable[[], None]) -> Iterator[Surveyed]:
    """Forked workers do all the jobs. Others start slowly, so this process is one of them, and works from the back."""
    from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
    from multiprocessing import get_context

    # A forked worker must not inherit an open database. This process connects again when it next reads.
    reader.access.store.close()
    forks, count = _can_fork(), min(workers, len(jobs))
    pool = ProcessPoolExecutor(count if forks else count - 1, get_context("fork" if forks else "spawn"), gc.freeze)
    try:
        with _children_ignore_ctrl_c():
            futures = [pool.submit(work, job) for job in jobs]
        first()
        if forks:
            yield from (future.result() for future in futures)
            return
        for job, future in reversed(list(zip(jobs, futures, strict=True))):
            yield _surveyed(reader, job) if future.cancel() else future.result()
    except BrokenExecutor:
        raise Refusal(Message("store.worker_died")) from None
    finally:
        # Left to the interpreter's exit, the pool's shutdown can race with it and print a traceback.
        pool.shutdown(wait=True, cancel_futures=True)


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
    reader: Reader,
    scope: Scope,
    workers: int | None,
    scheduler: str | None,
    advance: Callable[[int, int], None],
    first: Callable[[], None] = lambda: None,
) -> list[Surveyed]:
    """In the order of the contracts' ids, wherever the work was done. `first` runs while other processes start."""
    location = reader.access.store.location
    location = location if is_url(location) else os.path.abspath(location)
    names = contract_ids(reader.facts())
    jobs, found = [Job(location, reader.ledger_id, reader.head.position, scope, name) for name in names], []
    workers = workers or min(os.cpu_count() or 1, _MOST_WORKERS, reader.head.position // _EVENTS_A_WORKER)
    if workers > 1 and len(jobs) > 1 and not scheduler:
        results = _in_processes(reader, jobs, workers, first)
    else:
        first()
        results = _on_dask(jobs, scheduler) if scheduler else (_surveyed(reader, job) for job in jobs)
    for each in results:
        found.append(each)
        advance(len(found), len(jobs))
    return sorted(found)
