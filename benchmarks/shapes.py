"""Ledgers of other sizes and shapes."""

import shutil
from pathlib import Path

from benchmarks.fleet import UNITS, Year, one_contract
from benchmarks.timing import RUNS, komacho, report, written


def large(scratch: Path, year: Year) -> None:
    """The smaller is timed again beside it, since the machine's speed drifts."""
    files, small, ledger = scratch / "large", scratch / "small.db", scratch / "large.db"
    written("write_fleet", files, 10 * UNITS)
    print(f"{UNITS} units, and {10 * UNITS:,} against them")
    against = report(f"import, {UNITS}", [komacho(small, "import", year.files)])
    report(f"import, {10 * UNITS:,}", [komacho(ledger, "import", files)], against)
    shutil.rmtree(files)
    for name, words in ("replay", []), ("replay, one process", ["--workers", "1"]):
        against = report(f"{name}, {UNITS}", [komacho(small, "replay", *words)])
        report(f"{name}, {10 * UNITS:,}", [komacho(ledger, "replay", *words)], against)
    one_contract(ledger, scratch, one_contract(small, scratch, {}))


def aggregator(scratch: Path) -> None:
    files, ledger = scratch / "aggregator", scratch / "aggregator.db"
    written("write_aggregator", files, 5000)
    print("A DR aggregator with 5,000 sites, a month of readings")
    report("import", [komacho(ledger, "import", files)])
    report("March's statement", found := [komacho(ledger, "statement", "H", "2021-03") for _ in range(RUNS)])
    assert found[0].answer["statements"][0]["complete"]


def market(scratch: Path) -> None:
    print("A market month with every slot awarded, the larger against the smaller")
    against: dict[str, float] = {}
    for resources in 50, 500:
        files, ledger = scratch / f"market{resources}", scratch / f"market{resources}.db"
        written("write_market", files, resources)
        for words in ["import", str(files)], ["statement", "M", "2026-10"]:
            timing = komacho(ledger, *words)
            against[words[0]] = report(f"{words[0]}, {resources} resources", [timing], against.get(words[0]))
        assert timing.answer["statements"][0]["complete"]
