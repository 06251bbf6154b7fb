"""A year of 200 units on SQLite, against the baseline."""

import shutil
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benchmarks.timing import RUNS, SHORT_RUNS, Timing, apart, first_load, komacho, report, timed, written

UNITS = 200
YEAR = "2023-04..2024-03"
_ONE_CONTRACT = {
    "statement": ["statement", "C000", "2023-10"],
    "explain": ["explain", "C000", "2023-10", "--unit", "G0000", "--day", "2023-10-10"],
    "recalc": ["recalc", "C000", "--on", "2024-05-20", "--reason", "corrected", "--dry-run"],
}

# What every command loads before any of komacho's own code.
_LIBRARIES = (
    "import eventsourcing.application, numpy, pydantic.fields, pydantic.main, sqlalchemy.dialects.sqlite, typer"
)


class Year(NamedTuple):
    """What the other parts are held against."""

    files: Path
    # Imported by the month, and nothing else done.
    ledger: Path
    digest: str


def baseline_of(files: Path) -> Timing:
    return timed(Path(__file__).with_name("baseline.py"), files)


def floor(name: str, code: str, baseline: float) -> None:
    """Loaded as the command loads them."""
    quickly = "import gc, os; gc.disable(); os.environ['OPENBLAS_NUM_THREADS'] = '1'"
    report(f"floor: {name}", [timed("-c", f"{quickly}; {code}; gc.freeze()") for _ in range(SHORT_RUNS)], baseline)


def copy_of(ledger: Path, name: str) -> Path:
    return Path(shutil.copyfile(ledger, ledger.with_name(name)))


def import_each(ledger: Path, paths: list[Path]) -> None:
    from komacho import Ledger

    with Ledger(ledger) as opened:
        for path in paths:
            opened.import_files(path)


def one_contract(
    ledger: object, scratch: Path, against: dict[str, float], target: float | None = None
) -> dict[str, float]:
    """After its year is issued and one day corrected."""
    komacho(ledger, "issue", "C000", YEAR, "--on", "2024-05-10")
    komacho(ledger, "import", scratch / "correction")
    found = {}
    for name, words in _ONE_CONTRACT.items():
        timings = [komacho(ledger, *words) for _ in range(SHORT_RUNS)]
        wanted = None if name == "statement" else target
        found[name] = report(f"{name}, one contract", timings, against.get(name), wanted)
    return found


def against_all(seconds: float) -> dict[str, float]:
    return dict.fromkeys(_ONE_CONTRACT, seconds)


def _agrees_with(baseline: Timing, ledger: Path) -> bool:
    lines = komacho(ledger, "statement", "C000", "2023-10").answer["statements"][0]["lines"]
    ours, theirs = {line["charge"]: line["amount"] for line in lines}, baseline.answer
    return abs(ours["up_energy"] - theirs["V1"]) < 2 and abs(ours["down_energy"] - theirs["V2"]) < 2


def monthly(scratch: Path) -> Year:
    files, ledger, hashed = scratch / "fleet", scratch / "fleet.db", scratch / "hashed.db"
    written("write_fleet", files, UNITS)
    written("write_correction", scratch / "correction")
    baselines, imports, bare_imports, colds, replays, alone = ([] for _ in range(6))
    # In turns, since the machine's speed drifts.
    for _ in range(RUNS):
        ledger.unlink(missing_ok=True)
        hashed.unlink(missing_ok=True)
        baselines.append(baseline_of(files))
        imports.append(komacho(ledger, "import", files))
        bare_imports.append(komacho(hashed, "import", files, "--hash-only"))
        replays.append(komacho(ledger, "replay"))
        alone.append(komacho(ledger, "replay", "--workers", "1"))
        colds.append(komacho(ledger, "status"))
    digest, events = replays[0].answer["digest"], replays[0].answer["position"]
    assert _agrees_with(baselines[0], ledger) and alone[0].answer["digest"] == digest
    sizes = [each.stat().st_size // 2**20 for each in (ledger, hashed)]
    print(f"A year imported by the month: {events:,} events, {sizes[0]} MB, or {sizes[1]} MB with hashes only")
    baseline = report("pandas baseline", baselines)
    report("import, originals kept", imports, baseline, 1.0)
    report("the same, against hashes only", imports, median(each.seconds for each in bare_imports), 1.1)
    report("replay", replays, baseline, 0.25)
    report("replay, one process", alone, baseline)
    report("status, nothing cached", colds, baseline, 0.15)
    report("status", [komacho(ledger, "status") for _ in range(SHORT_RUNS)], baseline, 0.15)
    report("front page, first load", [first_load(ledger) for _ in range(RUNS)], baseline, 0.15)
    one_contract(copy_of(ledger, "issued.db"), scratch, against_all(baseline), 0.08)
    floor("Python and the libraries", _LIBRARIES, baseline)
    floor("the same with polars, as for an import", f"{_LIBRARIES}, polars", baseline)
    return Year(files, ledger, digest)


def daily(scratch: Path, year: Year) -> None:
    files, ledger = scratch / "daily", scratch / "daily.db"
    written("write_daily", files, UNITS)
    days = sorted(files.glob("20*"))
    apart(import_each, ledger, [files / "terms", *days[: -2 * SHORT_RUNS]])
    baselines, colds = [baseline_of(year.files)], [komacho(ledger, "status")]
    imports, statuses, pages, replays = [], [], [], []
    for count, day in enumerate(days[-2 * SHORT_RUNS :]):
        imports.append(komacho(ledger, "import", day))
        if count % 2:
            pages.append(first_load(ledger))
        else:
            statuses.append(komacho(ledger, "status"))
    for _ in range(RUNS - 1):
        replays += [komacho(ledger, "replay"), komacho(ledger, "replay")]
        colds.append(komacho(ledger, "status"))
        baselines.append(baseline_of(year.files))
    assert replays[0].answer["digest"] == year.digest
    print(f"The year imported a day at a time: {replays[0].answer['position']:,} events")
    baseline = report("pandas baseline", baselines)
    report("one day's import, at the year's end", imports, baseline, 0.1)
    report("status, just after it", statuses, baseline, 0.15)
    report("front page, first load, just after it", pages, baseline, 0.15)
    report("status, nothing cached", colds, baseline, 0.15)
    report("replay", replays, baseline, 0.5)
    one_contract(ledger, scratch, against_all(baseline), 0.08)


def corrections(scratch: Path, year: Year) -> None:
    ledger, against = copy_of(year.ledger, "corrected.db"), None
    written("write_corrections", scratch / "corrections", 300)
    files = sorted((scratch / "corrections").iterdir())
    komacho(ledger, "issue", "C000", YEAR, "--on", "2024-05-10")
    print("One contract's issued year, after corrections that were each imported alone")
    for before, count in (0, 30), (30, 300):
        apart(import_each, ledger, files[before:count])
        timings = [komacho(ledger, *_ONE_CONTRACT["recalc"]) for _ in range(RUNS)]
        against = report(f"recalc after {count}", timings, against, 10)
