"""PostgreSQL, and a local Dask cluster that loses a worker."""

import json
import os
import signal
import sys
from pathlib import Path

from benchmarks.fleet import Year, against_all, baseline_of, one_contract
from benchmarks.timing import RUNS, apart, komacho, report, timed


def _measure(scratch: Path, year: Year) -> None:
    from tests.servers import dask_cluster, postgres_server

    with postgres_server() as new_database:
        url = new_database()
        imported, baselines, replays = komacho(url, "import", year.files), [], []
        for _ in range(RUNS):
            baselines.append(baseline_of(year.files))
            replays.append(komacho(url, "replay"))
        print("PostgreSQL on the same machine")
        baseline = report("pandas baseline", baselines)
        report("import", [imported], baseline)
        report("replay", replays, baseline)
        with dask_cluster(scratch, workers=2) as (address, workers):
            on_dask = [komacho(url, "replay", "--scheduler", address) for _ in range(RUNS)]
            killed = timed("-m", __name__, url, address, workers[0].pid)
            assert workers[0].wait(10) == -signal.SIGKILL
        report("replay on Dask, two workers", on_dask, baseline)
        report("the same, one worker killed after 5 of 20 contracts", [killed], baseline)
        assert {each.answer["digest"] for each in (*replays, *on_dask, killed)} == {year.digest}
        print("  every digest is that of SQLite")
        one_contract(url, scratch, against_all(baseline))


def cluster(scratch: Path, year: Year) -> None:
    apart(_measure, scratch, year)


def _replay_and_kill(url: str, scheduler: str, worker: str) -> None:
    from komacho import Ledger, Message

    def progress(what: Message, done: int, count: int) -> None:
        if what.key == "ledger.doing_computing" and done == 5:
            os.kill(int(worker), signal.SIGKILL)

    with Ledger(url, progress=progress) as ledger:
        print(json.dumps({"digest": ledger.replay(scheduler=scheduler).digest}))


if __name__ == "__main__":
    _replay_and_kill(*sys.argv[1:])
