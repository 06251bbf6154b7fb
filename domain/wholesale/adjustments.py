"""燃料費等調整 (the tender's appendix). The coefficients are data, so other utilities' formulas fit too."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Annotated, Any

from domain.basics.exact import Exact, round_half_up, total
from domain.basics.messages import Message, Refusal, term
from domain.basics.source import Source
from domain.basics.time import SLOTS_A_DAY, Month
from domain.basics.workings import Working, formula
from domain.settlement.marks import (
    SHARE,
    Key,
    ReadBy,
    Within,
)
from domain.settlement.notation import hour_of_day, items
from domain.settlement.series import Series

Weight = Annotated[Fraction, Within(0, 100)]


@dataclass(frozen=True)
class Figure:
    """A unit price or a quantity, with its workings."""

    value: Fraction
    working: Working


def figure(
    name: str, value: Exact, article: str, written: str, *inputs: Figure, sources: Sequence[Source] = ()
) -> Figure:
    parts = [each.working for each in inputs]
    return Figure(Fraction(value), Working(term(name), None, article, written, sources, {name: value}, detail=parts))


def _rounded(article: str, name: str, exact: Fraction, places: int, written: str, *inputs: Figure) -> Figure:
    value = round_half_up(exact, places)
    return figure(name, value, article, written + formula(" = {} ≈ {}", exact, value), *inputs)


def averaging_months(month: Month) -> list[Month]:
    """January to March for June."""
    return month.shifted(-5).through(month.shifted(-3))


@dataclass(frozen=True)
class FuelFormula:
    crude: Weight
    lng: Weight
    coal: Weight
    base_yen: Fraction
    yen_per_1000: Annotated[Weight, Key("per_1000_yen")]

    def unit_price(
        self, crude_yen: Exact, lng_yen: Exact, coal_yen: Exact, *sources: Source, article: str = ""
    ) -> Figure:
        rounded = partial(_rounded, article)
        pairs = [
            (round_half_up(yen), weight)
            for yen, weight in ((crude_yen, self.crude), (lng_yen, self.lng), (coal_yen, self.coal))
        ]
        written = " + ".join(formula("{} × {}", *pair) for pair in pairs)
        mean = rounded("mean_fuel_price", sum((yen * weight for yen, weight in pairs), Fraction(0)), -2, written)
        mean.working.sources = sources
        written = formula("({} − {}) × {} / 1,000", mean.value, self.base_yen, self.yen_per_1000)
        return rounded("fuel_unit_price", (mean.value - self.base_yen) * self.yen_per_1000 / 1000, 2, written, mean)


def mean_spot(months: Sequence[Series], slots: range = range(SLOTS_A_DAY)) -> tuple[Fraction, str]:
    """Over these slots of every day (0 is the first) of whole months."""
    chosen = [
        (each.values.reshape(-1, SLOTS_A_DAY)[:, slots.start : slots.stop].ravel(), each.scale) for each in months
    ]
    added = sum((Fraction(total(values), scale) for values, scale in chosen), Fraction(0))
    count = sum(len(values) for values, _ in chosen)
    return added / count, formula("{} / {}", added, count)


def _slots_between(written: Any) -> range:
    start, end = (int(2 * hour_of_day(each)) for each in items(written, 2))
    if start >= end:
        raise Refusal(Message("form.needs_hours"))
    return range(start, end)


@dataclass(frozen=True)
class MarketFormula:
    all_day: Annotated[Fraction, SHARE]
    daytime: Annotated[Fraction, SHARE]
    base_yen: Fraction
    coefficient: Annotated[Weight, Key("rate")]
    # A formula that a user adds may leave it out, for JEPX's usual 8:00 to 16:00.
    daytime_slots: Annotated[range, Key("daytime_hours"), ReadBy(_slots_between)] = range(16, 32)

    def unit_price(self, months: Sequence[Series], article: str = "") -> Figure:
        rounded = partial(_rounded, article)
        (all_day, all_written), (daytime, day_written) = mean_spot(months), mean_spot(months, self.daytime_slots)
        x = rounded("mean_spot_all_day", all_day, 2, all_written)
        y = rounded("mean_spot_daytime", daytime, 2, day_written)
        x.working.sources = y.working.sources = [source for month in months for source in month.sources()]
        written = formula("{} × {} + {} × {}", x.value, self.all_day, y.value, self.daytime)
        mean = rounded("mean_market_price", x.value * self.all_day + y.value * self.daytime, 2, written, x, y)
        written = formula("({} − {}) × {}", mean.value, self.base_yen, self.coefficient)
        return rounded("market_unit_price", (mean.value - self.base_yen) * self.coefficient, 2, written, mean)
