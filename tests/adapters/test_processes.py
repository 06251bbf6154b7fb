"""Many processes: killed, writing at once, and sharing a replay."""

import json
import os
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import pytest

from komacho import Ledger
from tests.given import DISPATCH_DAYS, LONG, YEAR, kansai_files, meter, refusal
from tests.model import MONTHS
from tests.servers import dask_cluster

ROOT = str(Path(__file__).parents[2])


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_kills_during_import_issue_and_recalc_leave_all_or_nothing(location):
    kills = "200" if LONG else "24"
    command = [sys.executable, "-m", "tests.killer", location, kills]
    done = subprocess.run(command, env=os.environ | {"PYTHONPATH": ROOT}, capture_output=True, text=True)
    assert done.stdout.startswith(f"{kills} kills"), done.stderr


def clerk(location, start, facts, corrections):
    start.wait()
    with Ledger(location) as ledger:
        ledger.import_files(facts)
        for month, correction in zip(MONTHS[3::4], corrections, strict=True):
            ledger.import_files(correction)
            ledger.issue("K1", f"2024-04..{month}", on="2025-05-12")
            ledger.recalc("K1", on="2025-05-12", reason="corrected")


def test_eight_writers_keep_one_chain_gapless_numbers_and_no_double_or_stale_document(location, new_ledger, files):
    facts, context = files(kansai_files()), get_context("spawn")
    corrections = [
        [files({"m.csv": meter(5500 + 61 * n + k, [DISPATCH_DAYS[(n + k) % 9]])}) for k in range(3)] for n in range(8)
    ]
    with context.Manager() as manager, ProcessPoolExecutor(8, context) as pool:
        start = manager.Barrier(8)
        for future in [pool.submit(clerk, location, start, facts, own) for own in corrections]:
            future.result()
    ledger = new_ledger(location)
    found, events = ledger.search(), ledger.log(limit=9999).events
    assert ledger.verify().ok and [each.number for each in found] == [f"INV-{n:06}" for n in range(1, len(found) + 1)]
    standing = [(each.month, each.category) for each in found if not each.replaced_by]
    assert len(standing) == len(set(standing)) and len(found) > 24
    for each in found:
        since = events[ledger.document(each.number).computed_at : each.position]
        assert {event.kind for event in since} <= {"document", "closing"}
    assert ledger.recalc("K1", on="2025-05-12", reason="nothing new").reissued == ()


@pytest.fixture
def fleet(new_ledger, location, files):
    ledger = new_ledger(location)
    ledger.import_files(*(files(kansai_files(f"K{n:02}", f"GT{n}")) for n in range(30)))
    for name in "K03", "K04", "K17":
        ledger.issue(name, YEAR, on="2025-05-12")
    ledger.import_files(files({f"{n}.csv": meter(6000, DISPATCH_DAYS[:1], f"GT{n}") for n in (3, 17)}))
    return ledger


def test_several_processes_give_the_digest_and_the_reissues_of_one(fleet):
    assert fleet.replay(workers=3) == fleet.replay()
    alone = fleet.recalc_all(on="2025-06-02", reason="corrected", dry_run=True)
    shared = fleet.recalc_all(on="2025-06-02", reason="corrected", workers=3)
    assert shared.digest == alone.digest and [each.total for each in shared.reissued] == [
        each.total for each in alone.reissued
    ]
    assert [each.contract for each in shared.reissued] == ["K03"] * 3 + ["K17"] * 3 and fleet.verify().ok


def test_the_commands_workers_give_that_digest_too(fleet, location):
    """The command has one thread, and so forks them where the system can."""
    command = [sys.executable, "-m", "komacho", "replay", "--workers", "3", "--ledger", location, "--json"]
    done = subprocess.run(command, env=os.environ | {"PYTHONPATH": ROOT}, capture_output=True, text=True)
    assert json.loads(done.stdout)["digest"] == fleet.replay(workers=1).digest and not done.stderr


def test_a_dask_cluster_gives_the_same_digest_when_a_worker_is_killed_midway(fleet, location, tmp_path):
    with dask_cluster(tmp_path, workers=2) as (address, workers):

        def kill_one(what, done, count):
            if what.key == "ledger.doing_computing" and done == 2:
                workers[0].kill()

        with Ledger(location, progress=kill_one) as watched:
            assert watched.replay(scheduler=address) == fleet.replay()
        assert workers[0].wait(10)
        assert len(fleet.recalc_all(on="2025-06-02", reason="x", scheduler=address).reissued) == 6
    assert "did not finish" in refusal(fleet.replay, scheduler="nonsense://")
