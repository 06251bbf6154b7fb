"""The fast arithmetic against plain fractions."""

from datetime import datetime
from decimal import Decimal
from fractions import Fraction as F
from math import floor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from domain.basics.exact import dot, plus, round_each, round_half_up, show, spell, times, total, truncate
from domain.dengen2.bands import Bands
from domain.events.balancing import PriceRegistration
from domain.events.series import expanded, runs_of
from domain.settlement.tax import business_tax

LARGE = st.integers(-(10**18), 10**18)
ARRAYS = st.lists(LARGE, min_size=1, max_size=12)


def half_away(value):
    return floor(abs(value) + F(1, 2)) * (1 if value > 0 else -1)


def integral(bands, low, high):
    """Bands are (kW from, yen), and the path is in kWh."""
    edges = [min(low, high) - 1, *(F(kw) / 2 for kw, _ in bands[1:]), max(low, high) + 1]
    return sum(
        max(0, min(high, end) - max(low, start)) * F(yen)
        for (_, yen), start, end in zip(bands, edges, edges[1:], strict=False)
    )


def test_2961_yen_at_1_30_percent_grosses_up_by_39():
    assert business_tax(2961, Decimal("0.013"), True, "").yen == 39


@pytest.mark.parametrize(
    ("value", "cut", "rounded"), [("2.5", 2, 3), ("-2.5", -2, -3), ("-0.49", 0, 0), ("7.999", 7, 8)]
)
def test_truncation_is_toward_zero_and_rounding_away_from_it(value, cut, rounded):
    assert (truncate(F(value)), round_half_up(F(value))) == (cut, rounded)


@given(st.fractions())
def test_a_figure_for_programs_loses_nothing(value):
    assert F(spell(value)) == value


def test_a_figure_for_people_shows_that_it_was_cut():
    assert (show(F(-10_000, 3)), show(F("1234.50"))) == ("-3,333.333333…", "1,234.5")


@given(ARRAYS, LARGE, st.integers(1, 10**18))
def test_scaled_integers_never_wrap(values, factor, denominator):
    array = np.array(values)
    assert times(array, factor).tolist() == [each * factor for each in values]
    assert plus(times(array, 4), times(array, 4)).tolist() == [8 * each for each in values]
    assert (total(array), dot(array, array)) == (sum(values), sum(each * each for each in values))
    assert round_each(array, denominator).tolist() == [half_away(F(each, denominator)) for each in values]


@given(st.lists(st.integers(0, 9), min_size=1, max_size=30))
def test_runs_give_back_their_numbers(values):
    assert expanded(runs_of(np.array(values))).tolist() == values


BANDS = st.dictionaries(st.integers(-(10**5), 10**5), st.integers(-3000, 10**13), min_size=1, max_size=5).map(
    lambda d: sorted(d.items())
)
OUTPUTS = st.integers(-(10**5), 10**5) | st.integers(-(10**15), 10**15)


@given(
    st.lists(BANDS, min_size=1, max_size=3),
    st.lists(st.tuples(st.integers(0, 2), OUTPUTS, OUTPUTS), min_size=1, max_size=6),
)
def test_the_band_search_equals_the_integral(registrations, paths):
    events = [
        PriceRegistration(
            unit="G",
            price="V1",
            registered_at=datetime(2023, 1, 1),
            band_from=[kw for kw, _ in each],
            sen=[s for _, s in each],
        )
        for each in registrations
    ]
    paths = [(which % len(events), *sorted(ends)) for which, *ends in paths]
    found = Bands(events).integrals(*map(np.array, zip(*paths, strict=True)), 2)
    assert found.tolist() == [2 * integral(registrations[which], F(low, 2), F(high, 2)) for which, low, high in paths]
