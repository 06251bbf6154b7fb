"""Where things go in a chart. Coordinates are whole pixels, and no figure is read back from them."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import groupby
from math import ceil
from typing import NamedTuple

from domain.basics.exact import Exact
from domain.basics.time import SLOTS_A_DAY
from domain.settlement.contract import SlotValues
from projections.audit.attribution import Diff
from projections.facts.rounds import AwardView
from projections.settlement.profile import Profile

_SHADES = 5


class Scale:
    """Maps values onto the pixels from `start` to `stop`. It always takes in zero."""

    def __init__(self, values: Iterable[Exact | None], start: int, stop: int) -> None:
        known = [Fraction(value) for value in values if value is not None]
        low, high = min([Fraction(0), *known]), max([Fraction(0), *known])
        span = (high - low) or Fraction(1)
        steps = (digit * Fraction(10) ** power for power in range(-2, 20) for digit in (1, 2, 5))
        step = next((each for each in steps if span <= 5 * each), span)
        self.ticks = [step * n for n in range(low // step, max(-(-high // step), low // step + 1) + 1)]
        self._start, self._each = start, (stop - start) / (self.ticks[-1] - self.ticks[0])

    def __call__(self, value: Exact) -> int:
        return round(self._start + (Fraction(value) - self.ticks[0]) * self._each)


def steps(values: SlotValues, y: Scale, left: int, width: int) -> str:
    """An SVG path with a level stretch for each slot, broken where there is no value."""
    path, count = [], len(values)
    for known, run in groupby(enumerate(values), lambda each: each[1] is not None):
        for place, (index, value) in enumerate(run if known else ()):
            path.append(f"V{y(value or 0)}" if place else f"M{left + index * width // count},{y(value or 0)}")
            path.append(f"H{left + -(-(index + 1) * width // count)}")
    return "".join(path)


def shows_anything(profile: Profile, start: int, stop: int) -> bool:
    """Whether those slots have a value, a dispatch or an outage. Without any, an axis would be made up."""
    has_value = any(value is not None for values in profile.kwh.values() for value in values[start:stop])
    return has_value or any(each.stop > start and each.start < stop for each in (*profile.dispatches, *profile.outages))


class HeatCell(NamedTuple):
    day: int
    slot: int
    # gap, or up or down with a shade from 1 to 5.
    style: str
    yen: Fraction | None


def heat(profile: Profile) -> list[HeatCell]:
    gaps = {index for gap in profile.gaps for index in range(gap.start, gap.stop)}
    peak, cells = max((abs(yen) for yen in profile.yen if yen), default=Fraction(1)), []
    for index, yen in enumerate(profile.yen):
        if index in gaps:
            cells.append(HeatCell(*divmod(index, SLOTS_A_DAY), "gap", yen))
        elif yen:
            style = f"{'up' if yen > 0 else 'down'}{ceil(abs(yen) * _SHADES / peak)}"
            cells.append(HeatCell(*divmod(index, SLOTS_A_DAY), style, yen))
    return cells


def waterfall(diff: Diff) -> list[tuple[int, int]]:
    """Where each cause's bar starts and ends, from the level before: beside the whole, a cause would not show."""
    bars, level = [], 0
    for cause in diff.causes:
        bars.append((level, level := level + cause.yen))
    return bars


def bid_curves(awards: Sequence[AwardView]) -> dict[str, list[tuple[AwardView, int]]]:
    """For each pool: its bids by falling premium, each with the kWh bid before it."""
    pools: dict[str, list[tuple[AwardView, int]]] = {}
    for award in sorted(awards, key=lambda each: -each.premium_yen):
        is_own_pool = award.product == "base_market" or award.product.startswith("certificate")
        pool = pools.setdefault(award.product if is_own_pool else "power", [])
        pool.append((award, pool[-1][1] + pool[-1][0].bid_kwh if pool else 0))
    return pools
