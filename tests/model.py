"""K1 of `given`, worked out from the contract's articles alone, with none of komacho's code."""

from fractions import Fraction as F
from math import floor

from tests.given import ANNUAL_FEE, DISPATCH_DAYS, SLOTS

MONTHS = [f"2024-{n:02}" for n in range(4, 13)] + [f"2025-{n:02}" for n in (1, 2, 3)]
KEYS = [(day, slot) for day in DISPATCH_DAYS for slot in SLOTS]


def _total(amount, rate):
    net = amount + floor(amount * rate / (1 - rate))
    return net + net // 10


def _shortfall(kwh):
    ratio = F(5000 - (kwh - 1000), 5000)
    return 1 if ratio > F(1, 10) else F(floor(max(ratio, 0) * 100 + F(1, 2)), 100)


def totals(meter):
    """Each month's documents by category, or None where a gap leaves it incomplete. No reading is below the plan."""
    months, left, earlier_gap = {}, ANNUAL_FEE, False
    for month in MONTHS:
        values = [meter.get(key) for key in KEYS if f"{key[0]:%Y-%m}" == month]
        known = [kwh for kwh in values if kwh is not None]
        rebate = floor(ANNUAL_FEE * sum(map(_shortfall, known), F(0)) / 72 * F(3, 2))
        charged = min(rebate, left)
        fee = ANNUAL_FEE // 12 if month != "2025-03" else ANNUAL_FEE - 11 * (ANNUAL_FEE // 12)
        energy = floor(sum(kwh - 1000 for kwh in known) * F("21.35"))
        documents = {
            "capacity": _total(fee, F("0.0105")),
            "energy": _total(energy, F("0.0105")),
            "penalty": _total(charged, F("0.013")),
        }
        is_unknown = len(known) < len(values) or (earlier_gap and rebate)
        months[month] = None if is_unknown else {name: yen for name, yen in documents.items() if yen}
        left, earlier_gap = left - charged, earlier_gap or len(known) < len(values)
    return months
