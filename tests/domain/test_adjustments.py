"""The fuel and market formulas against published figures."""

from fractions import Fraction as F

import numpy as np
import pytest

from domain.basics.time import Month
from domain.events.base import Recorded
from domain.events.series import Entries, SpotPrice
from domain.forms import FORMS
from domain.settlement.series import Series
from domain.wholesale.adjustments import FuelFormula


@pytest.mark.parametrize(
    ("prices", "weights", "base", "rate", "published"),
    [
        # Kyushu Electric's notices of 燃料費調整: June 2015, October 2016 and December 2010, low voltage.
        ((42061, 83915, 10178), ("0.1490", "0.2575", "0.7179"), 33500, "0.176", "0.30"),
        ((29879, 33419, 7326), ("0.1490", "0.2575", "0.7179"), 33500, "0.176", "-2.68"),
        ((41280, 50089, 9776), ("0.0848", "0.2323", "0.8667"), 26500, "0.142", "-0.41"),
    ],
)
def test_the_fuel_formula_gives_published_adjustments(prices, weights, base, rate, published):
    assert FuelFormula(*map(F, weights), base, F(rate)).unit_price(*prices).value == F(published)


def test_the_tenders_base_of_9_45_follows_from_jepx_means_of_10_70_and_8_27():
    """Those are the all-day and daytime means of JEPX's Chugoku price for May to July 2024."""
    month = Month("2024-06")
    sen = np.tile([827 if 16 <= slot < 32 else 1191 + slot % 2 for slot in range(48)], 30)
    event = SpotPrice.of("chugoku", month, None, Entries(np.arange(1440), sen, 2, np.arange(1440)))
    rule = FORMS["chugoku-wholesale-2025"].tender.market[1]
    price = rule.unit_price([Series.fold(month, [Recorded(1, event, None, None)])])
    assert (price.working.parts[0].values["mean_market_price"], price.value) == (F("9.45"), 0)
