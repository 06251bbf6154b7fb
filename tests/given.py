"""Files for tests to start from."""

import os
from datetime import date
from itertools import count
from pathlib import Path

import pytest

from domain.basics.time import Month
from komacho import Refusal

LONG = bool(os.environ.get("KOMACHO_LONG"))
ROOT = Path(__file__).parents[1]
CASES = ROOT / "tests" / "cases"
STORED = ROOT / "tests" / "stored"
ANNUAL_FEE = 36_000_005
DISPATCH_DAYS = [
    *(date(2024, month, day) for month, day in ((7, 23), (7, 24), (8, 5), (8, 20), (9, 10), (12, 17))),
    *(date(2025, month, day) for month, day in ((1, 15), (1, 28), (2, 5))),
]
SLOTS = range(29, 35)
YEAR = "2024-04..2025-03"


class Files:
    """Each call writes a new folder."""

    def __init__(self, root):
        self._root, self._numbers = root, count(1)

    def __call__(self, contents):
        folder = self._root / f"in{next(self._numbers)}"
        folder.mkdir()
        for name, content in contents.items():
            (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return folder


def table(header, rows):
    return "".join(f"{line}\n" for line in (header, *rows))


def bank(role, code):
    return (
        f'[{role}.bank]\nbank_code = "{code}"\nbank_name = "例示銀行"\nbranch_code = "001"\nbranch_name = "本店"\n'
        f'account_number = "0012345"\nholder_kana = "れいじショウジ(カ"\nclient_code = "000000{code}"\n'
    )


def parties(provider="例示発電株式会社", banks=True):
    return (
        f"[provider]\nname = '{provider}'\nregistration_number = 'T9234567890123'\nbusiness_tax_rate = 0.0105\n"
        + bank("provider", "9998") * banks
        + '[operator]\nname = "見本送配電株式会社"\nregistration_number = "T2210987654321"\nbusiness_tax_rate = 0.013\n'
        + bank("operator", "9997") * banks
    )


def contract(name, form, units, top="", **more):
    return f'id = "{name}"\nform = "{form}"\n{top}\n{parties(**more)}\n{units}\n'


def meter(kwh, days=DISPATCH_DAYS, unit="GT1"):
    return table("unit,date,slot,meter_kwh", (f"{unit},{day},{slot},{kwh}" for day in days for slot in SLOTS))


def kansai_files(name="K1", unit="GT1", **more):
    """It owes 5,000 kWh a slot above a plan of 1,000, and delivers 4,400."""
    units = f'[[units]]\nid = "{unit}"\ncontract_kw = 10000\nannual_fee = {ANNUAL_FEE}'
    dispatches = (
        f"{unit}-{n},{unit},{day} 10:00,{day} 14:00,{day} 17:00,normal" for n, day in enumerate(DISPATCH_DAYS)
    )
    return {
        "contract.toml": contract(name, "kansai-dengen1p-2021", units, "fiscal_year = 2024", **more),
        "dispatches.csv": table("dispatch_id,unit,ordered_at,start,end,mode", dispatches),
        "meter.csv": meter(5400, unit=unit),
        "plan.csv": meter(1000, unit=unit).replace("meter_kwh", "plan_kwh"),
        "prices.csv": table(PRICES, [f"{unit},V1,2024-06-25 10:00,2024-06-29 00:00,2025-03-01 00:00,0,21.35"]),
    }


PRICES = "unit,price,registered_at,valid_from,valid_to,band_from,yen"
JULY_CORRECTION = {"meter.csv": meter(6000, DISPATCH_DAYS[:1])}


def whole_month(subject, month, value, header="unit,date,slot,meter_kwh"):
    """`value` is a number, or a function of the day and slot."""
    at = value if callable(value) else lambda day, slot: value
    return table(
        header, (f"{subject},{day},{slot},{at(day, slot)}" for day in Month(month).days() for slot in range(1, 49))
    )


def dengen2_files(moved, month="2023-10", form="chugoku-dengen2-2023", v1="10", **more):
    """B1's G1 follows a plan of 50,000 kWh, but for `moved`: {(day, slot): kWh}."""
    return {
        "B1.toml": contract("B1", form, '[[units]]\nid = "G1"\nrated_kw = 4000000', **more),
        "plan.csv": whole_month("G1", month, 50_000, "unit,date,slot,plan_kwh"),
        "meter.csv": whole_month("G1", month, lambda day, slot: 50_000 + moved.get((day.day, slot), 0)),
        "prices.csv": table(PRICES, [f"G1,V1,2021-03-01 10:00,,,0,{v1}", "G1,V2,2021-03-01 10:00,,,0,8.37"]),
    }


def refusal(action, *arguments, **more):
    """The refusal's text. Both languages must be able to word it."""
    with pytest.raises(Refusal) as refused:
        action(*arguments, **more)
    assert refused.value.text("ja") != refused.value.text("en")
    return refused.value.text("en")


def amounts(ledger, contract, month, **more):
    (statement,) = ledger.statement(contract, month, **more).statements
    assert statement.complete, [str(gap.message) for gap in statement.gaps]
    return {line.charge: line.amount for line in statement.lines}


def said(messages):
    assert all(each.text("ja") for each in messages)
    return "\n".join(map(str, messages))
