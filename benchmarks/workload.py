"""The benchmark's files: a fiscal year of Chugoku 電源Ⅱ generators, ten to a contract. Seeded and made up."""

from datetime import date, datetime, timedelta
from itertools import groupby
from pathlib import Path

import numpy as np
import polars as pl

YEAR = 2023
BANDS = 10
_PARTIES = """
[provider]
name = "例示発電株式会社"
registration_number = "T9234567890123"
business_tax_rate = 0.0105

[operator]
name = "見本送配電株式会社"
registration_number = "T2210987654321"
business_tax_rate = 0.013
"""


def unit_ids(count: int) -> list[str]:
    return [f"G{number:04}" for number in range(count)]


def days_of(year: int) -> list[date]:
    first = date(year, 4, 1)
    return [first + timedelta(days=n) for n in range((date(year + 1, 4, 1) - first).days)]


def _weeks_of(year: int) -> list[tuple[date, list[date]]]:
    """Each Saturday, with those of its week's days that lie in the year."""
    weeks = groupby(days_of(year), lambda day: day - timedelta(days=(day.weekday() - 5) % 7))
    return [(saturday, list(days)) for saturday, days in weeks]


def write_terms(folder: Path, units: int, year: int = YEAR) -> None:
    """The form does not renew itself, so each earlier year has contracts of its own."""
    folder.mkdir(parents=True)
    ids, rng = unit_ids(units), np.random.default_rng(1)
    for number in range(units // 10):
        listed = "".join(f'\n[[units]]\nid = "{unit}"\nrated_kw = 200000\n' for unit in ids[10 * number :][:10])
        name = f"C{number:03}" if year == YEAR else f"C{number:03}-{year}"
        text = f'id = "{name}"\nform = "chugoku-dengen2-2023"\nfiscal_year = {year}\n{_PARTIES}{listed}'
        (folder / f"{name}.toml").write_text(text, "utf-8")
    with (folder / "prices.csv").open("w") as file:
        file.write("unit,price,registered_at,valid_from,valid_to,band_from,yen\n")
        for saturday, days in _weeks_of(year):
            week = f"{saturday - timedelta(days=4)} 10:00,{days[0]} 00:00,{days[-1] + timedelta(days=1)} 00:00"
            for unit in ids:
                for kind, lowest in ("V1", 1100), ("V2", 800):
                    sen = (lowest + rng.integers(5, 60, BANDS).cumsum()).tolist()
                    file.writelines(
                        f"{unit},{kind},{week},{20000 * n},{s // 100}.{s % 100:02}\n" for n, s in enumerate(sen)
                    )


def _keys(name: str, subjects: list[str], days: list[date]) -> pl.DataFrame:
    frame = pl.DataFrame({name: subjects}).join(pl.DataFrame({"date": days}), how="cross")
    return frame.join(pl.DataFrame({"slot": range(1, 49)}), how="cross")


def write_series(folder: Path, units: int, days: list[date], name: str) -> None:
    """A day's values depend on the day alone, so that monthly and daily files say the same."""
    folder.mkdir(parents=True, exist_ok=True)
    rngs = [np.random.default_rng(day.toordinal()) for day in days]
    plan = np.stack([rng.integers(20_000, 80_000, (units, 48)) for rng in rngs], axis=1).ravel()
    moved = np.stack([rng.integers(-15_000, 15_000, (units, 48)) for rng in rngs], axis=1).ravel()
    keys = _keys("unit", unit_ids(units), days)
    keys.with_columns(plan_kwh=plan).write_csv(folder / f"plan-{name}.csv")
    keys.with_columns(meter_kwh=plan + moved).write_csv(folder / f"meter-{name}.csv")


def write_fleet(folder: Path, units: int, year: int = YEAR) -> None:
    write_terms(folder, units, year)
    for month, days in groupby(days_of(year), lambda day: f"{day:%Y-%m}"):
        write_series(folder, units, list(days), month)


def write_daily(folder: Path, units: int) -> None:
    write_terms(folder / "terms", units)
    for day in days_of(YEAR):
        write_series(folder / str(day), units, [day], str(day))


def write_correction(folder: Path) -> None:
    """One unit's 10 October."""
    folder.mkdir(parents=True)
    _keys("unit", unit_ids(1), [date(2023, 10, 10)]).with_columns(meter_kwh=51_234).write_csv(folder / "meter.csv")


def write_corrections(folder: Path, count: int) -> None:
    """Each file corrects another day of one of the first contract's units, all over the year."""
    folder.mkdir(parents=True)
    days = days_of(YEAR)
    for number in range(count):
        keys = _keys("unit", [unit_ids(10)[number % 10]], [days[number * 37 % len(days)]])
        keys.with_columns(meter_kwh=51_000 + number).write_csv(folder / f"meter-{number:03}.csv")


def write_aggregator(folder: Path, sites: int) -> None:
    """A Hokkaido DR unit with every site's meter for all of January, and six dispatches in it."""
    folder.mkdir(parents=True)
    ids, january = [f"01{number:020}" for number in range(1, sites + 1)], [date(2021, 1, day) for day in range(1, 32)]
    unit = f'\n[[units]]\nid = "AG"\ncontract_kw = 50000\nannual_fee = 190000007\nloss_rate = 0.047\nsites = {ids}\n'
    (folder / "H.toml").write_text(f'id = "H"\nform = "hokkaido-dengen1p-2020"\n{_PARTIES}{unit}', "utf-8")
    keys = _keys("site", ids, january)
    kwh = np.random.default_rng(2).integers(5, 40, keys.height)
    keys.with_columns(unit=pl.lit("AG"), meter_kwh=kwh).write_csv(folder / "meter.csv")
    days = [date(2021, 1, day) for day in (6, 7, 13, 19, 21, 27)]
    _keys("unit", ["AG"], days).with_columns(baseline_kwh=sites * 23 + 24_000).write_csv(folder / "baseline.csv")
    rows = "".join(f"D{day.day},AG,{day} 09:00,{day} 16:00,{day} 19:00,normal\n" for day in days)
    (folder / "dispatches.csv").write_text(f"dispatch_id,unit,ordered_at,start,end,mode\n{rows}")


def write_market(folder: Path, resources: int) -> None:
    """October 2026 of one market contract. Each resource is awarded in every slot, in blocks of three hours."""
    folder.mkdir(parents=True)
    ids, october = unit_ids(resources), [date(2026, 10, day) for day in range(1, 32)]
    units = "".join(f'\n[[units]]\nid = "{name}"\nkind = "generator"\nspare = "both"\n' for name in ids)
    exchange = '\n[exchange]\nname = "見本調整力取引所"\n'
    (folder / "M.toml").write_text(f'id = "M"\nform = "eprx-market-2026"\n{_PARTIES}{exchange}{units}', "utf-8")
    keys, random = _keys("unit", ids, october), np.random.default_rng(3)
    ordered = random.integers(-400, 1000, keys.height)
    keys.with_columns(plan_kwh=20_000).write_csv(folder / "plan.csv")
    metered = 20_000 + ordered // 2 + random.integers(-55, 56, keys.height)
    keys.with_columns(meter_kwh=metered).write_csv(folder / "meter.csv")
    suppliable = random.integers(980, 1400, keys.height)
    keys.with_columns(suppliable_kw=suppliable, ordered_kw=ordered).write_csv(folder / "assessments.csv")
    starts = [datetime(2026, 10, 1) + timedelta(hours=hours) for hours in range(0, 31 * 24, 3)]
    awards = "".join(
        f"A{count},{name},tertiary_2,{start},{start + timedelta(hours=3)},1000,{3 + count % 7}.25\n"
        for name in ids
        for count, start in enumerate(starts)
    )
    (folder / "awards.csv").write_text(f"award_id,unit,product,start,end,awarded_kw,delta_kw_yen\n{awards}")
    prices = "".join(f"{name},V1,2026-03-02 10:00,0,11.27\n{name},V2,2026-03-02 10:00,0,9.41\n" for name in ids)
    (folder / "prices.csv").write_text(f"unit,price,registered_at,band_from,yen\n{prices}")
