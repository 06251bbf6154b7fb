"""違約金 (§10), other than those of notice α's year and of certificates."""

from fractions import Fraction

import numpy as np

from domain.basics.messages import term
from domain.basics.source import Source
from domain.basics.time import Month
from domain.basics.workings import Quantity, Working, formula, only_price, summed
from domain.events.series import Undelivered
from domain.settlement.sheet import Findings
from domain.wholesale.adjustments import figure
from domain.wholesale.delivery import Lacking
from domain.wholesale.prices import Prices, together
from domain.wholesale.products import NOTICE, hours
from domain.wholesale.supply import priced


def non_delivery(prices: Prices, month: Month) -> list[Working]:
    delivery = prices.delivery(month)
    if not delivery.by_seller.any():
        return []
    price = prices.adjusted(prices.single, month)
    (spot,) = prices.spot([month], np.flatnonzero(delivery.by_seller))

    def owed(slot: int, kwh: Fraction) -> tuple[Fraction, str, list[Source]]:
        written = formula("{} kWh × max(0, {} − {})", kwh, spot.at(slot), price.value)
        return kwh * max(Fraction(0), spot.at(slot) - price.value), written, [spot.source(slot)]

    working = summed(term("not_delivered_kwh"), delivery.days(delivery.by_seller, owed))
    slots = (np.flatnonzero(delivery.by_seller) + delivery.slots.start).tolist()
    margin = only_price(max(Fraction(0), spot.at(slot) - price.value) for slot in slots)
    working.quantities = [
        Quantity("not_delivered_kwh", delivery.kwh(delivery.by_seller), "kWh", margin, working.amount)
    ]
    return [working, price.working]


def look_ahead(prices: Prices, month: Month, ahead: Findings) -> None:
    """The spot prices that damages may need, behind a missing schedule or another missing price."""
    contract = prices.contract
    try:
        indexes = np.flatnonzero(prices.delivery(month).by_seller)
    except Lacking:
        may_owe = prices.terms.product in NOTICE or contract.facts.history(Undelivered, contract.id, month)
        indexes = np.arange(len(contract.slots(month)) if may_owe else 0)
    try:
        prices.spot([month], indexes)
    except Lacking as lack:
        ahead.take_gaps(lack.findings)


def non_take(prices: Prices, month: Month) -> list[Working]:
    delivery = prices.delivery(month)
    if prices.terms.product in NOTICE or not delivery.by_buyer.any():
        return []
    price = prices.adjusted(prices.energy, month)
    days = delivery.days(
        delivery.by_buyer, lambda _, kwh: (kwh * price.value, formula("{} kWh × {}", kwh, price.value), [])
    )
    working = summed(term("not_taken_kwh"), days)
    working.quantities = [Quantity.at("not_taken_kwh", delivery.kwh(delivery.by_buyer), "kWh", price.value)]
    return [working, price.working]


def excess_kwh(prices: Prices, month: Month) -> tuple[Fraction, str]:
    share = prices.tender_in(month, "products.alpha_monthly").alpha_monthly[1]
    kw, delivered = prices.terms.kw, prices.delivery(month).delivered_kwh
    written = formula("({} − {} × {} × {}) kWh", delivered, share, kw, hours([month]))
    return max(Fraction(0), delivered - share * kw * hours([month])), written


def shortfall_kwh(prices: Prices, month: Month) -> tuple[Fraction, str]:
    """A month cut short by an ending has none."""
    terms, delivery = prices.terms, prices.delivery(month)
    if terms.product == "notice_alpha":
        share = prices.tender_in(month, "products.alpha_monthly").alpha_monthly[0]
        floor, written = share * terms.kw * hours([month]), formula("{} × {} × {}", share, terms.kw, hours([month]))
    else:
        floor = Fraction(terms.monthly_kwh[month.months_since_april])
        written = formula("{}", floor)
    short = max(Fraction(0), floor - delivery.credited_kwh) if delivery.slots == month.slots else Fraction(0)
    return short, f"({written} − {formula('{}', delivery.credited_kwh)}) kWh"


def monthly_excess(prices: Prices, month: Month) -> list[Working]:
    if prices.terms.product != "notice_alpha":
        return []
    kwh, written = excess_kwh(prices, month)
    return priced("excess_kwh", kwh, written, prices.weighted_spot(month)) if kwh else []


def monthly_shortfall(prices: Prices, month: Month) -> list[Working]:
    if prices.terms.product not in NOTICE:
        return []
    kwh, written = shortfall_kwh(prices, month)
    if not kwh:
        return []
    if prices.terms.product == "notice_alpha":
        return priced("shortfall_kwh", kwh, written, prices.adjusted(prices.energy, month))
    price, spot = together(lambda: prices.adjusted(prices.energy, month), lambda: prices.weighted_spot(month))
    margin = max(Fraction(0), price.value - spot.value)
    margin_written = formula("max(0, {} − {})", price.value, spot.value)
    return priced(
        "shortfall_kwh",
        kwh,
        written,
        figure("price_above_spot", margin, prices.article("damages"), margin_written, price, spot),
    )


def termination(prices: Prices, month: Month) -> list[Working]:
    return _for_ending(prices, month, prices.tender_in(month, "damages.termination_share").termination_share)


def non_conclusion(prices: Prices, month: Month) -> list[Working]:
    return _for_ending(prices, month, prices.tender_in(month, "damages.non_conclusion_share").non_conclusion_share)


def _for_ending(prices: Prices, month: Month, share: Fraction) -> list[Working]:
    """Some months of the year's planned energy, at the ending month's single price."""
    price, planned = together(lambda: prices.adjusted(prices.single, month), prices.planned)
    parts = priced(
        "planned_year_kwh", planned.value * share, formula("{} kWh × {} / 12", planned.value, share * 12), price
    )
    ending = prices.contract.ending
    parts[0].sources = [*planned.working.sources, *([ending.source] if ending else [])]
    return parts
