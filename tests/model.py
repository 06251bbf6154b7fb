"""K1 of `given`, worked out from the contract's articles alone, with none of komacho's code."""

from datetime import date, timedelta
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


def _fee_on(day, amendments):
    """`amendments` has the annual fee from each day."""
    return amendments[max(days)] if (days := [each for each in amendments if each <= day]) else ANNUAL_FEE


def _monthly_fee(month, amendments):
    first = date.fromisoformat(f"{month}-01")
    days = [first + timedelta(days=n) for n in range(31) if (first + timedelta(days=n)).month == first.month]
    fees = [_fee_on(day, amendments) for day in days]
    return sum(fee - 11 * (fee // 12) if first.month == 3 else fee // 12 for fee in fees) // len(days), fees[-1]


def totals(meter, amendments=()):
    """Each month's documents by category, or None where a gap leaves it incomplete. No reading is below the plan."""
    months, charged_so_far, earlier_gap = {}, 0, False
    for month in MONTHS:
        keys = [key for key in KEYS if f"{key[0]:%Y-%m}" == month]
        known = {key: meter[key] for key in keys if meter.get(key) is not None}
        counts = sum((_fee_on(day, amendments) * _shortfall(kwh) for (day, _), kwh in known.items()), F(0))
        rebate, (fee, cap) = floor(counts / 72 * F(3, 2)), _monthly_fee(month, amendments)
        charged = min(rebate, max(0, cap - charged_so_far))
        energy = floor(sum(kwh - 1000 for kwh in known.values()) * F("21.35"))
        documents = {
            "capacity": _total(fee, F("0.0105")),
            "energy": _total(energy, F("0.0105")),
            "penalty": _total(charged, F("0.013")),
        }
        is_unknown = len(known) < len(keys) or (earlier_gap and rebate)
        months[month] = None if is_unknown else {name: yen for name, yen in documents.items() if yen}
        charged_so_far, earlier_gap = charged_so_far + charged, earlier_gap or len(known) < len(keys)
    return months
