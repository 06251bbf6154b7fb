"""The integral of a banded price along a path of output (Kyushu art. 12; Chugoku is read alike)."""

from collections.abc import Sequence
from fractions import Fraction
from math import lcm

import numpy as np

from domain.events.balancing import PriceRegistration
from domain.exact import Ints, peak, widened


def band_scale(registrations: Sequence[PriceRegistration]) -> int:
    """The least scale at which every band's edge, kW / 2, is a whole number."""
    edges = (edge for each in registrations for edge in each.band_from if not isinstance(edge, int))
    return 2 * lcm(*(Fraction(edge).denominator for edge in edges))


def integrals(registrations: Sequence[PriceRegistration], chosen: Ints, low: Ints, high: Ints, scale: int) -> Ints:
    """Sen × scale for each path from `low` up to `high` (kWh × scale), at the registration chosen for it."""
    half = scale // 2
    starts = [int(edge * half) for each in registrations for edge in each.band_from]
    prices = [sen for each in registrations for sen in each.sen]
    reach = max(peak(low), peak(high), max(starts), -min(starts)) + 1
    bound = 4 * reach * max(len(prices) * max(max(prices), -min(prices)), len(prices))
    kind = widened(np.zeros(0, np.int64), bound).dtype
    edges, sen = np.array(starts, kind), np.array(prices, kind)
    # The area under each band's edge. It runs on across registrations, which cancels in a difference.
    areas = np.zeros(len(edges), kind)
    areas[1:] = np.cumsum(sen[:-1] * np.diff(edges))
    # One search serves all slots: each registration gets a stretch of the number line to itself,
    # with its lowest band reaching down to the start of that stretch.
    counts = [len(each.sen) for each in registrations]
    stretch = np.arange(len(counts)).astype(kind) * (2 * reach)
    keys = edges + np.repeat(stretch, counts)
    keys[np.cumsum(counts) - counts] = stretch - reach
    intercepts, offsets = areas - sen * edges, stretch[chosen]

    def area_to(output: Ints) -> Ints:
        output = output.astype(kind, copy=False)
        band = keys.searchsorted(output + offsets, "right") - 1
        area: Ints = intercepts[band] + sen[band] * output
        return area

    return area_to(high) - area_to(low)


def stretches(registration: PriceRegistration, low: Fraction, high: Fraction) -> list[tuple[Fraction, Fraction]]:
    """The kWh and price of each band that one path crosses, for its explanation."""
    inner = [min(max(Fraction(edge) / 2, low), high) for edge in registration.band_from[1:]]
    bands = zip([low, *inner], [*inner, high], registration.sen, strict=True)
    return [(end - start, Fraction(sen, 100)) for start, end, sen in bands if end > start]
