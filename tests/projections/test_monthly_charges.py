"""A month of charges against plain arithmetic."""

from fractions import Fraction as F
from math import floor

import numpy as np
import pytest

from domain.basics.exact import spell
from tests.domain.test_arithmetic import half_away, integral
from tests.given import PRICES, amounts, contract, dengen2_files, table, whole_month


@pytest.mark.parametrize("seed", range(4))
def test_a_month_of_energy_equals_plain_fraction_arithmetic(seed, ledger, files):
    rng, size = np.random.default_rng(seed), 10 ** (8 + 2 * seed)
    plan, meter = (
        {(d, s): F(int(rng.integers(-size // 9, size)), 1000) for d in range(1, 32) for s in range(1, 49)} for _ in "pm"
    )
    bands = {
        kind: [(F(n * size + 1, 2000), F(int(rng.integers(1, 4000)), 100)) for n in range(4)] for kind in ("V1", "V2")
    }
    rows = [
        f"G1,{kind},2023-03-01 10:00,,,{spell(kw // 1 + F(1, 8))},{spell(yen)}"
        for kind in bands
        for kw, yen in bands[kind]
    ]
    bands = {kind: [(kw // 1 + F(1, 8), yen) for kw, yen in each] for kind, each in bands.items()}
    given_files = {
        "B1.toml": contract("B1", "chugoku-dengen2-2023", '[[units]]\nid = "G1"\nsending_end_factor = 0.98731'),
        "plan.csv": whole_month(
            "G1", "2023-10", lambda day, slot: spell(plan[day.day, slot]), "unit,date,slot,plan_kwh"
        ),
        "meter.csv": whole_month("G1", "2023-10", lambda day, slot: spell(meter[day.day, slot])),
        "prices.csv": table(PRICES, rows),
    }
    ledger.import_files(files(given_files))
    moved = {key: half_away(meter[key] * F("0.98731") - plan[key]) for key in plan}
    up = sum(integral(bands["V1"], plan[key], plan[key] + kwh) for key, kwh in moved.items() if kwh > 0)
    down = sum(integral(bands["V2"], plan[key] + kwh, plan[key]) for key, kwh in moved.items() if kwh < 0)
    assert amounts(ledger, "B1", "2023-10") == {"up_energy": floor(up), "down_energy": floor(down)}


@pytest.mark.parametrize(("threshold_kw", "gaps"), [(100_000, []), (100_200, ["V1"])])
def test_emergency_energy_alone_needs_no_v1(ledger, files, threshold_kw, gaps):
    given = dengen2_files({(10, 29): 300}) | {
        "prices.csv": table(PRICES, [f"G1,V4,2021-03-01 10:00,,,{threshold_kw},30"]),
        "d.csv": "dispatch_id,unit,ordered_at,start,end,mode\nD,G1,2023-10-10 10:00,2023-10-10 14:00,2023-10-10 14:30,op\n",
    }
    ledger.import_files(files(given))
    (statement,) = ledger.statement("B1", "2023-10").statements
    assert [gap.kind for gap in statement.gaps] == gaps
    if not gaps:
        assert amounts(ledger, "B1", "2023-10") == {"up_energy": 300 * 30}
        assert ledger.explain("B1", "2023-10", depth=None).documents and ledger.issue("B1", "2023-10", on="2023-12-14")
