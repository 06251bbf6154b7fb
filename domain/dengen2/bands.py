"""The integral of a banded price along a path of output (Kyushu art. 12; Chugoku is read alike)."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import chain
from math import lcm

import numpy as np

from domain.basics.exact import Ints, peak, widened
from domain.events.balancing import PriceRegistration

# Outputs up to this share one table. It is far above any plant, and far below where int64 would wrap.
_USUAL_REACH = 2**32


class Bands:
    """The bands of many registrations, laid out once so that a month's slots are priced in one search."""

    def __init__(self, registrations: Sequence[PriceRegistration]) -> None:
        self._edges_kw = list(chain.from_iterable(each.band_from for each in registrations))
        self._sen = list(chain.from_iterable(each.sen for each in registrations))
        self._counts = [len(each.sen) for each in registrations]
        # The least scale at which every band's edge, kW / 2, is a whole number.
        self.scale = 2 * lcm(*(Fraction(edge).denominator for edge in set(self._edges_kw)))
        self._tables: dict[tuple[int, int], tuple[Ints, Ints, Ints, Ints]] = {}

    def _table(self, scale: int, reach: int) -> tuple[Ints, Ints, Ints, Ints]:
        scaled = {edge: int(Fraction(edge) * (scale // 2)) for edge in set(self._edges_kw)}
        reach = max(reach, *map(abs, scaled.values())) + 1
        bound = 4 * reach * len(self._sen) * max(1, max(self._sen), -min(self._sen))
        kind = widened(np.zeros(0, np.int64), bound).dtype
        edges, sen = np.array([scaled[edge] for edge in self._edges_kw], kind), np.array(self._sen, kind)
        # The area under each band's edge. It runs on across registrations, which cancels in a difference.
        areas = np.zeros(len(edges), kind)
        areas[1:] = np.cumsum(sen[:-1] * np.diff(edges))
        # Each registration gets a stretch of the number line to itself, and its lowest band starts with that stretch.
        stretch = np.arange(len(self._counts)).astype(kind) * (2 * reach)
        keys = edges + np.repeat(stretch, self._counts)
        keys[np.cumsum(self._counts) - self._counts] = stretch - reach
        # The first key is below every output, and leaving it out makes a search give the band itself.
        return keys[1:], stretch, areas - sen * edges, sen

    def integrals(self, chosen: Ints, low: Ints, high: Ints, scale: int) -> Ints:
        """Sen × scale for each path from `low` up to `high` (kWh × scale), at the registration chosen for it."""
        ends = np.concatenate((high, low))
        key = scale, max(_USUAL_REACH, 2 ** peak(ends).bit_length())
        if key not in self._tables:
            self._tables[key] = self._table(*key)
        keys, stretch, intercepts, sen = self._tables[key]
        ends, offsets = ends.astype(sen.dtype, copy=False), stretch[chosen]
        band = keys.searchsorted(ends + np.concatenate((offsets, offsets)), "right")
        areas: Ints = intercepts[band] + sen[band] * ends
        return areas[: len(high)] - areas[len(high) :]


def stretches(registration: PriceRegistration, low: Fraction, high: Fraction) -> list[tuple[Fraction, Fraction]]:
    """The kWh and price of each band that one path crosses, for its explanation."""
    inner = [min(max(Fraction(edge) / 2, low), high) for edge in registration.band_from[1:]]
    bands = zip([low, *inner], [*inner, high], registration.sen, strict=True)
    return [(end - start, Fraction(sen, 100)) for start, end, sen in bands if end > start]
