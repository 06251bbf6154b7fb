"""The same month in a ledger of one year and in one of ten."""

import os
import shutil
import zipfile
from collections import defaultdict
from pathlib import Path

from benchmarks.fleet import UNITS, YEAR, Year, copy_of
from benchmarks.timing import RUNS, SHORT_RUNS, Timing, apart, first_load, komacho, report, timed, written

_MONTH = "2024-03"


def _close(ledger: Path, files: list[Path], year: int, last_month: str) -> None:
    """Imports a year's files, and issues and pays all its contracts' months through that one."""
    from komacho import Ledger

    with Ledger(ledger) as opened:
        opened.import_files(*files)
        for contract in (each.stem for each in files if each.suffix == ".toml"):
            for document in opened.issue(contract, f"{year}-04..{last_month}", on=f"{year + 1}-04-15").issued:
                opened.pay(document.number, on=f"{year + 1}-04-15")


def build(scratch: Path, files: Path, years: int) -> Path:
    """All but the last month."""
    ledger = scratch / f"years{years}.db"
    for earlier in range(2024 - years, 2023):
        written("write_fleet", scratch / "earlier", UNITS, earlier)
        apart(_close, ledger, sorted((scratch / "earlier").iterdir()), earlier, f"{earlier + 1}-03")
        shutil.rmtree(scratch / "earlier")
    apart(_close, ledger, sorted(each for each in files.iterdir() if _MONTH not in each.name), 2023, "2024-02")
    return ledger


def _this_month(ledger: Path, files: Path) -> dict[str, Timing]:
    return {
        "this month's import": komacho(ledger, "import", *files.glob(f"*{_MONTH}.csv")),
        "its statement": komacho(ledger, "statement", "C000", _MONTH),
        "its page, first load": first_load(ledger, f"/month?contract=C000&month={_MONTH}"),
        "front page, first load": first_load(ledger),
    }


def _bundle(ledger: Path) -> None:
    bundle = ledger.with_suffix(".zip")
    komacho(ledger, "issue", "C000", YEAR, "--on", "2024-05-10")
    exported = komacho(ledger, "export", "C000", _MONTH, "--out", bundle)
    with zipfile.ZipFile(bundle) as opened:
        chain = sum(each.compress_size for each in opened.infolist() if "chain" in each.filename)
    print(
        f"A month's bundle from {ledger.name}: {bundle.stat().st_size / 2**20:.1f} MB, {chain / 2**20:.1f} of it chain"
    )
    report("export", [exported])
    checking = "verify-bundle", bundle, "--key", exported.answer["key_fingerprint"], "--json"
    report("verify-bundle", [timed("-m", "komacho", *checking) for _ in range(RUNS)])


def _as_at_the_months_start(ledger: Path, cache: Path) -> Path:
    """A copy, with the cache that the last status left."""
    shutil.copytree(cache, os.environ["KOMACHO_CACHE"], dirs_exist_ok=True)
    copy = copy_of(ledger, f"copy-of-{ledger.name}")
    # Or the first command would wait for the copy to reach the disk.
    os.sync()
    return copy


def years(scratch: Path, year: Year) -> None:
    one, ten = (build(scratch, year.files, count) for count in (1, 10))
    colds = {ledger: komacho(ledger, "status") for ledger in (one, ten)}
    cache = shutil.copytree(os.environ["KOMACHO_CACHE"], scratch / "cache-at-the-start")
    found: defaultdict[tuple[Path, str], list[Timing]] = defaultdict(list)
    for _ in range(SHORT_RUNS):
        for ledger in one, ten:
            for name, timing in _this_month(_as_at_the_months_start(ledger, cache), year.files).items():
                found[ledger, name].append(timing)
    print(f"One year and ten ({ten.stat().st_size // 2**20:,} MB), with every earlier month issued and paid")
    for name in dict.fromkeys(name for _, name in found):
        report(f"{name}, ten years", found[ten, name], report(f"{name}, one year", found[one, name]), 1.2)
    report("status, nothing cached, ten years", [colds[ten]], report("status, nothing cached, one year", [colds[one]]))
    for ledger in one, ten:
        _bundle(ledger.with_name(f"copy-of-{ledger.name}"))
