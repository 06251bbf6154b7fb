"""非化石証書: their price, the Shimane reduction, and their damages (§2(2), §10)."""

from collections.abc import Iterator
from fractions import Fraction

from domain.basics.exact import round_half_up
from domain.basics.messages import Message, term
from domain.basics.time import Month
from domain.basics.workings import Quantity, Working, adjusted, formula
from domain.events.base import Recorded
from domain.settlement.sheet import Findings
from domain.wholesale.adjustments import Figure, figure
from domain.wholesale.delivery import Lacking, stop_at_gaps
from domain.wholesale.events import CertificateAward, CertificateDelivery, CertificatePrice, ShimaneRun
from domain.wholesale.prices import Prices

Pair = tuple[Recorded[CertificateAward], Recorded[CertificateDelivery]]


def _awards(prices: Prices) -> list[Recorded[CertificateAward]]:
    awards = prices.contract.facts.records(CertificateAward, prices.contract.id)
    return sorted(awards, key=lambda award: award.event.certificate)


def _rows(prices: Prices, certificate: str) -> list[Recorded[CertificateDelivery]]:
    rows = prices.contract.facts.records(CertificateDelivery, prices.contract.id)
    return [row for row in rows if row.event.certificate == certificate]


def _month_rows(prices: Prices, month: Month) -> Iterator[Pair]:
    awards = {award.event.certificate: award for award in _awards(prices)}
    for certificate in "renewable", "unspecified":
        for row in _rows(prices, certificate):
            if row.event.month != month:
                continue
            if certificate not in awards:
                findings = Findings()
                findings.gap(CertificateAward.TYPE, prices.contract.id, month.slots, certificate)
                raise Lacking(findings)
            if not awards[certificate].event.not_concluded_on:
                yield awards[certificate], row


def _at_price(pair: Pair, kwh: int, price: Fraction | None = None) -> Working:
    award, row = pair
    yen = Fraction(award.event.price_yen) if price is None else price
    name, written = f"certificate_{award.event.certificate}", formula("{} kWh × {}", kwh, yen)
    working = Working(term(name), kwh * yen, formula=written, sources=[award.source, row.source], values={"kwh": kwh})
    working.quantities = [Quantity.at(name, kwh, "kWh", yen)]
    return working


def _shimane_runs(prices: Prices) -> list[Recorded[ShimaneRun]]:
    runs = prices.contract.facts.records(ShimaneRun, "")
    return [run for run in runs if run.event.year == prices.contract.fiscal_year]


def _require_shimane(prices: Prices, award: Recorded[CertificateAward] | None) -> None:
    """The quantity that the seller notified will do instead."""
    if not _shimane_runs(prices) and (award is None or award.event.notified_kwh is None):
        year, findings = prices.contract.fiscal_year, Findings()
        findings.gap(ShimaneRun.TYPE, str(year), range(Month(f"{year}-01").slots.start, Month(f"{year}-12").slots.stop))
        raise Lacking(findings)


def quantity_due(prices: Prices, award: Recorded[CertificateAward]) -> Figure:
    """Unspecified certificates shrink with the days that Shimane unit 2 did not run; the seller may raise that."""
    event, runs = award.event, _shimane_runs(prices)
    if event.certificate == "renewable" or (event.notified_kwh is not None and not runs):
        kwh = event.awarded_kwh if event.notified_kwh is None else event.notified_kwh
        return figure("certificates_due_kwh", kwh, prices.article("damages"), "", sources=[award.source])
    _require_shimane(prices, award)
    days = min(365, runs[0].event.shimane_days)
    kwh, written = event.awarded_kwh * days // 365, formula("⌊{} × {} / 365⌋", event.awarded_kwh, days)
    if event.notified_kwh is not None:
        kwh, written = max(kwh, event.notified_kwh), f"max({written}, {event.notified_kwh:,})"
    return figure(
        "certificates_due_kwh", kwh, prices.article("damages"), written, sources=[award.source, runs[0].source]
    )


def delivered(prices: Prices, month: Month) -> list[Working]:
    return [_at_price(pair, pair[1].event.delivered_kwh) for pair in _month_rows(prices, month)]


def _within_quantity(
    prices: Prices, pair: Pair, working: Working, kwh: int, price: Fraction, taken: int
) -> list[Working]:
    """Damages count only as far as the quantity due was still outstanding."""
    award, row = pair
    due = quantity_due(prices, award)
    earlier = [each.event for each in _rows(prices, award.event.certificate) if each.event.month < row.event.month]
    used = sum(each.delivered_kwh + each.not_taken_kwh + each.not_delivered_kwh for each in earlier)
    left = max(Fraction(0), due.value - used - row.event.delivered_kwh - taken)
    written = formula("min({}, {}) kWh × {}", kwh, left, price)
    return [
        adjusted(
            working,
            min(Fraction(kwh), left) * price,
            Message("tender.beyond_quantity_due"),
            prices.article("damages"),
            written,
        ),
        due.working,
    ]


def not_taken(prices: Prices, month: Month) -> list[Working]:
    parts = []
    for pair in _month_rows(prices, month):
        if kwh := pair[1].event.not_taken_kwh:
            parts += _within_quantity(prices, pair, _at_price(pair, kwh), kwh, Fraction(pair[0].event.price_yen), 0)
    return parts


def _auction_mean(prices: Prices) -> Figure:
    year, findings = prices.contract.fiscal_year, Findings()
    rounds = {each.event.key: each for each in prices.contract.facts.records(CertificatePrice, "")}
    for number in 1, 2, 3:
        if (year, number) not in rounds:
            findings.gap(CertificatePrice.TYPE, f"{year} #{number}", prices.contract.term_slots())
    stop_at_gaps(findings)
    first_three = [rounds[year, number] for number in (1, 2, 3)]
    yen = [Fraction(each.event.clearing_yen) for each in first_three]
    mean = round_half_up(sum(yen) / Fraction(3), 2)
    written = formula("({} + {} + {}) / 3 ≈ {}", *yen, mean)
    return figure(
        "certificate_auction_mean",
        mean,
        prices.article("damages"),
        written,
        sources=[each.source for each in first_three],
    )


def not_delivered(prices: Prices, month: Month) -> list[Working]:
    """Only renewable certificates carry these damages."""
    parts = []
    for pair in _month_rows(prices, month):
        award, row = pair[0].event, pair[1].event
        if award.certificate == "renewable" and (kwh := row.not_delivered_kwh):
            mean = _auction_mean(prices)
            margin = max(Fraction(0), mean.value - Fraction(award.price_yen))
            working = _at_price(pair, kwh, margin)
            working.formula = formula("{} kWh × max(0, {} − {})", kwh, mean.value, award.price_yen)
            parts += [*_within_quantity(prices, pair, working, kwh, margin, row.not_taken_kwh), mean.working]
    return parts


def look_ahead(prices: Prices, month: Month, ahead: Findings) -> None:
    """One certificate's missing award hides all that the month's others lack."""
    contract, awards = prices.contract, {award.event.certificate: award for award in _awards(prices)}
    for row in (each.event for each in contract.facts.records(CertificateDelivery, contract.id)):
        award = awards.get(row.certificate)
        if row.month != month or (award and award.event.not_concluded_on):
            continue
        if award is None:
            ahead.gap(CertificateAward.TYPE, contract.id, month.slots, row.certificate)
        try:
            if row.certificate == "renewable" and row.not_delivered_kwh:
                _auction_mean(prices)
            elif row.certificate == "unspecified" and row.not_taken_kwh:
                _require_shimane(prices, award)
        except Lacking as lack:
            ahead.take_gaps(lack.findings)


def not_concluded(prices: Prices, month: Month) -> list[Working]:
    contract, parts = prices.contract, []
    for award in _awards(prices):
        event = award.event
        # Certificates cannot be had without their contract, so they lapse with it.
        lapsed_on = contract.last_day_of(None) if contract.not_concluded else event.not_concluded_on
        if lapsed_on and min(Month.of(lapsed_on), contract.last_month) == month:
            share = prices.tender_in(month, "damages.non_conclusion_share").non_conclusion_share
            billed = Quantity.at(f"certificate_{event.certificate}", event.awarded_kwh * share, "kWh", event.price_yen)
            written = formula("{} kWh × {} / 12 × {}", event.awarded_kwh, 12 * share, event.price_yen)
            parts.append(
                Working(
                    term(billed.of), billed.yen, prices.article("damages"), written, [award.source], quantities=[billed]
                )
            )
    return parts


def report_quantities(prices: Prices, month: Month, findings: Findings) -> Iterator[Working]:
    for award in _awards(prices):
        try:
            due = quantity_due(prices, award)
        except Lacking:
            continue
        if award.event.not_concluded_on:
            continue
        name = term(f"certificate_{award.event.certificate}")
        due.working.label = Message("tender.certificates_due", certificate=name)
        yield due.working
        rows = [row.event for row in _rows(prices, award.event.certificate) if row.event.month <= month]
        used = sum(row.delivered_kwh + row.not_taken_kwh + row.not_delivered_kwh for row in rows)
        if used > due.value or (used < due.value and month == prices.contract.last_month):
            findings.notices.append(Message("tender.certificates_differ", certificate=name, used=used, due=due.value))
