"""販売商品 (§2), and the numbers that a year's tender sets for them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from typing import Annotated, Any, Literal

from pydantic import Field

from domain.basics.messages import Message, Refusal
from domain.basics.time import Month, fiscal_months
from domain.events.base import Model
from domain.events.columns import Area
from domain.settlement.calendar import Calendar, MonthDay
from domain.settlement.marks import (
    DAILY,
    MONTHLY_WHERE_USED,
    SHARE,
    UNDATED,
    AnyKey,
    Key,
    ReadBy,
    Within,
)
from domain.settlement.notation import Shape, days_of_every_year, items, read
from domain.wholesale.adjustments import FuelFormula, MarketFormula

PowerProduct = Literal[
    "base", "base_market", "middle", "shaped_seller", "shaped_buyer_1", "shaped_buyer_2", "notice_alpha", "notice_beta"
]
Product = Literal[PowerProduct, "certificate_renewable", "certificate_unspecified"]

PRODUCT_NAMES = {
    "base": "ベース型",
    "base_market": "ベース型（市場連動型プラン）",
    "middle": "ミドル型",
    "shaped_seller": "定形型（当社指定型）",
    "shaped_buyer_1": "定形型（プラン1）",
    "shaped_buyer_2": "定形型（プラン2）",
    "notice_alpha": "通告型α",
    "notice_beta": "通告型β",
    "certificate_renewable": "再エネ指定非化石証書",
    "certificate_unspecified": "再エネ指定なし非化石証書",
}
BUYER_SHAPED = frozenset({"shaped_buyer_1", "shaped_buyer_2"})
SHAPED = BUYER_SHAPED | {"shaped_seller"}
NOTICE = frozenset({"notice_alpha", "notice_beta"})
CERTIFICATES = frozenset({"certificate_renewable", "certificate_unspecified"})
LOW_UTILISATION = BUYER_SHAPED | {"middle", "notice_alpha"}
CARRY_CERTIFICATES = SHAPED | {"base", "base_market", "middle"}


class Window(Model):
    """The hours of a middle product, as `HH:MM`."""

    days: Literal["weekdays", "all"] = "weekdays"
    start: str = Field(default="08:00", alias="from")
    end: str = Field(default="20:00", alias="to")

    @property
    def slots(self) -> Sequence[int]:
        """Of a day, from 0. Empty unless both times are on the half hour."""
        clock = {f"{slot // 2:02}:{slot % 2 * 30:02}": slot for slot in range(49)}
        start, end = (clock.get(re.sub("(?<=:..):00$", "", time).zfill(5)) for time in (self.start, self.end))
        if start is None or end is None:
            return ()
        is_overnight = end < start and self.days == "all"
        return [*range(end), *range(start, 48)] if is_overnight else range(start, end)


Share = Annotated[Fraction, SHARE]
Positive = Annotated[int, Within(1, 10**9)]


def _sizes(written: Any) -> range:
    """The least, the most and the step."""
    least, most, step = (read(Shape(int, Within(1, 10**9)), each) for each in items(written, 3))
    if least > most or (most - least) % step:
        raise Refusal(Message("form.needs_sizes"))
    return range(least, most + 1, step)


@dataclass(frozen=True)
class BuyerPattern:
    """What a buyer's own pattern must keep to (§2, notes 7 and 8)."""

    peak_ratio: Annotated[Fraction, Within(1, 100)]
    least_share: Share
    utilisation: tuple[Share, Share]


@dataclass(frozen=True, kw_only=True)
class Tender:
    trade_unit_kw: Mapping[str, Positive]
    closed_days: Annotated[frozenset[MonthDay], ReadBy(days_of_every_year)]
    least_window_hours: Annotated[int, Within(1, 24)]
    buyer_patterns: Mapping[str, BuyerPattern]
    peak_months: Annotated[frozenset[int], Within(1, 12)]
    pattern_step_kwh: Positive
    alpha_monthly: Annotated[tuple[Share, Share], MONTHLY_WHERE_USED]
    alpha_annual: tuple[Share, Share]
    beta_least_kw_share: Share
    beta_least_utilisation: Share
    fixing_kw: Annotated[range, ReadBy(_sizes)]
    most_fixings: int
    fuel: Annotated[Mapping[int, FuelFormula], Key("fuel", at_top=True), AnyKey, MONTHLY_WHERE_USED]
    market: Annotated[Mapping[int, MarketFormula], Key("market", at_top=True), AnyKey, MONTHLY_WHERE_USED]
    area: Annotated[Area, UNDATED]
    emergency_share: Annotated[Share, Key("damages.emergency_share", at_top=True), DAILY]
    termination_share: Annotated[Share, Key("damages.termination_share", at_top=True), MONTHLY_WHERE_USED]
    non_conclusion_share: Annotated[Share, Key("damages.non_conclusion_share", at_top=True), MONTHLY_WHERE_USED]
    confirmation_days: Annotated[int, Within(0, 366)]

    def supplies_on(self, window: Window, day: date, calendar: Calendar) -> bool:
        return window.days == "all" or calendar.is_weekday(day, self.closed_days)

    def planned_kwh(self, product: str, kw: int, window: Window | None, year: int, calendar: Calendar) -> Fraction:
        """Of a product whose year follows from its kW alone."""
        months = fiscal_months(year)
        if product == "middle":
            window = window or Window()
            days = sum(self.supplies_on(window, day, calendar) for month in months for day in month.days())
            return Fraction(kw * days * len(window.slots), 2)
        return kw * hours(months) * (self.alpha_annual[0] if product == "notice_alpha" else Fraction(1))


def hours(months: Sequence[Month]) -> int:
    return 24 * sum(month.day_count for month in months)
