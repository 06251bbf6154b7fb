"""Category `supply`: what the buyer pays for what was delivered."""

from collections.abc import Callable
from fractions import Fraction

from domain.basics.messages import Message, term
from domain.basics.time import Month
from domain.basics.workings import Quantity, Working, formula
from domain.wholesale.adjustments import Figure
from domain.wholesale.prices import Prices


def priced(name: str, kwh: Fraction, kwh_written: str, price: Figure) -> list[Working]:
    """A quantity at one price. The price's own workings go beside it."""
    written = f"{kwh_written} × {formula('{}', price.value)}"
    billed = Quantity.at(name, kwh, "kWh", price.value)
    return [Working(term(name), billed.yen, formula=written, values={"kwh": kwh}, quantities=[billed]), price.working]


def basic(prices: Prices, month: Month) -> list[Working]:
    whole, days = prices.basic(month), len(prices.contract.slots(month)) // 48
    written, sources = whole.working.formula, list(whole.working.sources)
    if days < month.day_count and prices.contract.ending:
        written = f"({written}) × {days} / {month.day_count}"
        sources.append(prices.contract.ending.source)
    yen = whole.value * days / month.day_count
    working = Working(term("basic"), yen, formula=written, sources=sources, quantities=whole.working.quantities)
    return [working] if yen else []


def above_set_quantity(prices: Prices, month: Month) -> Fraction:
    """Notice β: what was delivered beyond the month's set quantity."""
    if not prices.terms.monthly_kwh:
        return Fraction(0)
    return max(Fraction(0), prices.delivery(month).delivered_kwh - prices.terms.monthly_kwh[month.months_since_april])


def on_billed_energy(prices: Prices, month: Month, unit_price: Callable[[Month], Figure]) -> list[Working]:
    price, delivery = unit_price(month), prices.delivery(month)

    def days() -> list[Working]:
        return delivery.days(
            delivery.delivered, lambda _, kwh: (kwh * price.value, formula("{} kWh × {}", kwh, price.value), [])
        )

    def billed(kwh: Fraction) -> Callable[[], list[Quantity]]:
        return lambda: [Quantity.at("delivered_kwh", kwh, "kWh", price.value)]

    kwh = delivery.delivered_kwh
    written = formula("{} kWh × {}", kwh, price.value)
    parts = [Working(term("delivered_kwh"), kwh * price.value, formula=written, values={"kwh": kwh}, detail=days)]
    parts[0].quantities = billed(kwh)
    if above := above_set_quantity(prices, month):
        written = formula("−{} kWh × {}", above, price.value)
        label = Message("tender.billed_at_spot")
        parts.append(
            Working(label, -above * price.value, prices.article("damages"), written, quantities=billed(-above))
        )
    return [*parts, price.working] if price.value else []


def excess_energy(prices: Prices, month: Month) -> list[Working]:
    if not (above := above_set_quantity(prices, month)):
        return []
    delivered = prices.delivery(month).delivered_kwh
    written = formula("({} − {}) kWh", delivered, delivered - above)
    return priced("excess_kwh", above, written, prices.weighted_spot(month))
