"""Times whole processes, and prints a line for each figure."""

import json
import os
import re
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from http.client import HTTPConnection
from multiprocessing import get_context
from statistics import median
from typing import Any, NamedTuple

RUNS = 3
# For what takes about a second, where one slow run weighs more.
SHORT_RUNS = 7


class Timing(NamedTuple):
    seconds: float
    megabytes: int
    answer: Any


def _peak_when_ended(process: subprocess.Popen[bytes]) -> tuple[int, int]:
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = status
    return status, usage.ru_maxrss // (2**20 if sys.platform == "darwin" else 2**10)


def timed(*words: object) -> Timing:
    start = time.perf_counter()
    process = subprocess.Popen([sys.executable, *map(str, words)], stdout=subprocess.PIPE)
    output = process.stdout.read() if process.stdout else b""
    status, peak = _peak_when_ended(process)
    if status:
        sys.exit(f"failed: {words}\n{output.decode()}")
    return Timing(time.perf_counter() - start, peak, json.loads(output or "null"))


def komacho(ledger: object, *words: object) -> Timing:
    return timed("-m", "komacho", *words, "--ledger", ledger, "--json")


def apart(work: Callable[..., None], *arguments: object) -> None:
    """In a process of its own: a child's peak memory starts from that of its parent."""
    process = get_context("spawn").Process(target=work, args=arguments)
    process.start()
    process.join()
    if process.exitcode:
        sys.exit(f"failed: {work.__name__}")


def written(writer: str, folder: object, *numbers: int) -> None:
    """By name, since the workload's libraries must stay out of this process too."""
    timed("-c", f"from benchmarks.workload import *; {writer}(Path({str(folder)!r}), *{numbers})")


def _get(port: int, path: str) -> float:
    connection, start = HTTPConnection("127.0.0.1", port), time.perf_counter()
    connection.request("GET", path)
    response = connection.getresponse()
    response.read()
    connection.close()
    assert response.status == 200, (path, response.status)
    return time.perf_counter() - start


@contextmanager
def _serving(ledger: object) -> Iterator[tuple[subprocess.Popen[bytes], int]]:
    command = [sys.executable, "-m", "komacho", "serve", "--port", "0", "--ledger", str(ledger)]
    server = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    try:
        told = re.search(rb"127\.0\.0\.1:(\d+)", server.stdout.readline() if server.stdout else b"")
        assert told, "the server did not start"
        yield server, int(told[1])
    finally:
        server.kill()


def first_load(ledger: object, path: str = "/") -> Timing:
    """Of a page, from a server that has started and has shown no page yet."""
    with _serving(ledger) as (server, port):
        _get(port, "/static/komacho.css")
        seconds = _get(port, path)
        server.terminate()
        return Timing(seconds, _peak_when_ended(server)[1], None)


def report(name: str, timings: Sequence[Timing], against: float | None = None, target: float | None = None) -> float:
    seconds, peak = median(each.seconds for each in timings), max(each.megabytes for each in timings)
    ratio = f"{seconds / against:7.3f}×" if against else ""
    verdict = f"  target {target}: {'met' if seconds <= target * against else 'MISSED'}" if target and against else ""
    print(f"  {name:56}{seconds:8.2f} s{peak:6} MB{ratio}{verdict}", flush=True)
    return seconds
