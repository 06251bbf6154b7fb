"""Exact numbers: the two roundings that the contracts use, and how a figure is written."""

from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

Exact = int | Fraction | Decimal
# int64, or Python integers in an object array where int64 could wrap.
Ints = NDArray[Any]
Mask = NDArray[np.bool_]

_INT64_SAFE = 2**62
_SHOWN_DECIMALS = 6


def truncate(value: Exact) -> int:
    """切り捨て: toward zero."""
    return int(value)


def round_half_up(value: Exact, places: int = 0) -> Fraction:
    """四捨五入: half away from zero. Negative places round to tens, hundreds and so on."""
    scale = Fraction(10) ** places
    whole = int(abs(Fraction(value)) * scale + Fraction(1, 2))
    return (whole if value >= 0 else -whole) / scale


def peak(values: Ints) -> int:
    # A search for the place is quicker than numpy's reduction, on arrays of a month.
    return max(int(values[values.argmax()]), -int(values[values.argmin()])) if len(values) else 0


def widened(values: Ints, bound: int) -> Ints:
    """The values in a type that holds `bound`, because int64 wraps silently."""
    return values if bound < _INT64_SAFE else values.astype(object)


def times(values: Ints, factor: int) -> Ints:
    """Multiplies, leaving room to add two such products."""
    return values if factor == 1 else widened(values, (peak(values) + 1) * abs(factor)) * factor


def plus(left: Ints, right: Ints) -> Ints:
    added: Ints = widened(left, peak(left) + peak(right)) + right
    return added


def total(values: Ints) -> int:
    return int(widened(values, peak(values) * len(values)).sum())


def dot(left: Ints, right: Ints) -> int:
    return int((widened(left, peak(left) * peak(right) * len(left)) * right).sum())


def round_each(numerators: Ints, denominator: int) -> Ints:
    """`round_half_up` of each numerator / denominator."""
    if denominator == 1:
        return numerators
    safe = widened(numerators, 2 * (peak(numerators) + denominator))
    whole = (2 * abs(safe) + denominator) // (2 * denominator)
    rounded: Ints = np.where(safe < 0, -whole, whole)
    return rounded


def _decimal_places(value: Fraction) -> int | None:
    denominator = value.denominator
    return next((places for places in range(denominator.bit_length()) if 10**places % denominator == 0), None)


def _digits(value: Fraction, places: int, grouping: str) -> str:
    whole, part = divmod(int(abs(value) * 10**places), 10**places)
    return f"{'-' if value < 0 else ''}{whole:{grouping}}" + (f".{part:0{places}}" if places else "")


def spell(value: Exact) -> str:
    """For programs, losing nothing: a decimal where there is one, else `numerator/denominator`."""
    fraction = Fraction(value)
    places = _decimal_places(fraction)
    return str(fraction) if places is None else _digits(fraction, places, "")


def show(value: Exact) -> str:
    """For people: thousands separated, and a long decimal cut with an ellipsis."""
    if isinstance(value, int):
        return f"{value:,}"
    fraction = Fraction(value)
    places = _decimal_places(fraction)
    if places is None or places > _SHOWN_DECIMALS:
        return _digits(fraction, _SHOWN_DECIMALS, ",") + "…"
    return _digits(fraction, places, ",")
