"""Kills real processes during import, issue and recalc: python -m tests.killer LEDGER KILLS.

A process of its own, since it forks, and a fork is safe only before polars has started its threads.
"""

import os
import random
import signal
import sys
import time
from itertools import count
from pathlib import Path

from sqlalchemy import Engine, event

import adapters.files.batch  # noqa: F401 - loaded once, and not in each child
from adapters.store.application import LedgerApplication
from adapters.store.store import Store
from komacho import Ledger
from tests.given import DISPATCH_DAYS, YEAR, Files, kansai_files, meter


def in_child(location, act, statement=None, seconds=None):
    """Killed at an SQL statement or after a time. Says whether it died, and how many statements it began."""
    reading, writing = os.pipe()
    if not (child := os.fork()):
        numbers = count(1)

        def begun(*_):
            os.write(writing, b".")
            if next(numbers) == statement:
                os.kill(os.getpid(), signal.SIGKILL)

        for name in "before_cursor_execute", "commit":
            event.listen(Engine, name, begun)
        try:
            act(Ledger(location))
            os._exit(0)
        finally:
            os._exit(1)
    os.close(writing)
    if seconds is not None:
        time.sleep(seconds)
        os.kill(child, signal.SIGKILL)
    status = os.waitpid(child, 0)[1]
    assert status in (0, signal.SIGKILL), status
    with os.fdopen(reading, "rb") as pipe:
        return bool(status), len(pipe.read())


def settled_position(location):
    # The lock waits for a server that is still finishing the dead process's commit.
    with LedgerApplication.at(location) as application, application.writer("test", "wait") as writer:
        position = writer.head.position
    with Ledger(location) as ledger:
        assert ledger.verify().ok
    return position


def acts(files, number):
    name, unit = f"K{number}", f"GT{number}"
    facts, correction = files(kansai_files(name, unit)), files({"m.csv": meter(6000, DISPATCH_DAYS[:3], unit)})
    return [
        lambda ledger: ledger.import_files(facts),
        lambda ledger: ledger.issue(name, YEAR, on="2025-05-12"),
        lambda ledger: ledger.import_files(correction),
        lambda ledger: ledger.recalc(name, on="2025-06-02", reason="corrected"),
    ]


def main(location, wanted):
    rng, files, measured, kills, whole = random.Random(7), Files(Path.cwd()), [], 0, 0
    store = Store(location)
    store.create()
    store.close()
    position = 0
    for act in acts(files, 0):
        start, (_, statements) = time.monotonic(), in_child(location, act)
        seconds, before, position = time.monotonic() - start, position, settled_position(location)
        measured.append((position - before, statements, seconds))
    for number in count(1):
        for act, (events, statements, seconds) in zip(acts(files, number), measured, strict=True):
            for tries in count():
                when = (
                    {"statement": rng.randint(1, statements)}
                    if tries % 2 == 0
                    else {"seconds": rng.uniform(0.3, 1.1) * seconds}
                )
                died, _ = in_child(location, act, **(when if tries < wanted // 8 else {}))
                before, position = position, settled_position(location)
                assert position - before in ((0, events) if died else (events,)), (before, position, events)
                kills, whole = kills + died, whole + (died and position > before)
                if kills == wanted:
                    return print(f"{kills} kills: {whole} left all, {kills - whole} left nothing")
                if position > before:
                    break
    return None


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
