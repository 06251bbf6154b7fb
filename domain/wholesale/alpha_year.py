"""Notice α's annual utilisation, and its damages (§10)."""

from fractions import Fraction
from functools import partial

from domain.basics.messages import Message, verbatim
from domain.basics.time import Month
from domain.basics.workings import Working, formula
from domain.settlement.sheet import Findings, Sheet
from domain.wholesale.adjustments import Figure, figure
from domain.wholesale.damages import excess_kwh, shortfall_kwh
from domain.wholesale.delivery import Lacking
from domain.wholesale.prices import Prices, together
from domain.wholesale.products import hours
from domain.wholesale.supply import priced


def _counted(prices: Prices, month: Month, toward_ceiling: bool) -> Figure:
    """A month's kWh for an annual test. What was already charged monthly is left out."""
    delivery, both = prices.delivery(month), prices.contract.reading("annual_exclusion") == "both"
    start = delivery.delivered_kwh if toward_ceiling else delivery.credited_kwh
    excess = excess_kwh(prices, month)[0] if toward_ceiling or both else 0
    short = shortfall_kwh(prices, month)[0] if not toward_ceiling or both else 0
    kwh = start - excess + short
    return Figure(kwh, Working(verbatim(month), formula=formula("{} − {} + {} = {} kWh", start, excess, short, kwh)))


def _year_so_far(prices: Prices, month: Month, toward_ceiling: bool) -> list[Figure]:
    return together(*(partial(_counted, prices, each, toward_ceiling) for each in prices.year[0].through(month)))


def _limit(prices: Prices, which: int) -> tuple[Fraction, str]:
    share, kw = prices.tender.alpha_annual[which], prices.terms.kw
    return share * kw * hours(prices.year), formula("{} × {} × {}", share, kw, hours(prices.year))


def report_utilisation(sheet: Sheet, prices: Prices) -> None:
    try:
        months = _year_so_far(prices, sheet.month, toward_ceiling=True)
    except Lacking as lack:
        findings: Findings = lack.findings
        sheet.notices.append(Message("tender.utilisation_unknown", gap=findings.gaps()[0].message))
        return
    kwh, ceiling = sum(each.value for each in months), _limit(prices, 1)[0]
    capacity = prices.terms.kw * hours(prices.year)
    written = formula("100 × {} / ({} × {})", kwh, prices.terms.kw, hours(prices.year))
    sheet.figures.append(
        figure("annual_utilisation_percent", Fraction(100 * kwh, capacity), prices.article("damages"), written).working
    )
    if kwh > ceiling:
        sheet.notices.append(Message("tender.past_annual_ceiling", kwh=Fraction(kwh), ceiling=ceiling))


def annual_excess(prices: Prices, month: Month) -> list[Working]:
    months, (ceiling, ceiling_written) = _year_so_far(prices, month, toward_ceiling=True), _limit(prices, 1)
    running, above = Fraction(0), []
    for each, counted in zip(prices.year, months, strict=False):
        before, running = running, running + counted.value
        if running > max(before, ceiling):
            above.append((each, running - max(before, ceiling)))
    if not above:
        return []
    counted_kwh = figure("counted_kwh", running, prices.article("damages"), "", *months).working
    if prices.contract.reading("annual_excess_price") == "first_month":
        written = f"({formula('{}', running)} − {ceiling_written}) kWh"
        return [*priced("excess_kwh", running - ceiling, written, prices.weighted_spot(above[0][0])), counted_kwh]
    parts = [
        priced("excess_kwh", kwh, f"{each}: {formula('{}', kwh)} kWh", prices.weighted_spot(each))
        for each, kwh in above
    ]
    return [*(part for pair in parts for part in pair), counted_kwh]


def annual_shortfall(prices: Prices, month: Month) -> list[Working]:
    if prices.contract.last_day_of(None) < prices.contract.expires_on:
        return []
    months, (floor, floor_written) = _year_so_far(prices, month, toward_ceiling=False), _limit(prices, 0)
    counted = sum((each.value for each in months), Fraction(0))
    if counted >= floor:
        return []
    twelve = together(*(partial(prices.adjusted, prices.energy, each) for each in prices.year))
    added = sum((price.value for price in twelve), Fraction(0))
    mean = figure("mean_of_twelve_prices", added / 12, prices.article("damages"), formula("{} / 12", added), *twelve)
    written = f"({floor_written} − {formula('{}', counted)}) kWh"
    return [
        *priced("shortfall_kwh", floor - counted, written, mean),
        figure("counted_kwh", counted, prices.article("damages"), "", *months).working,
    ]
