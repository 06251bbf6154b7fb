"""A wholesale contract's unit prices and quantities, month by month. Each raises Lacking at a gap."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

import numpy as np

from domain.basics.exact import Ints, dot, round_half_up, total
from domain.basics.time import Month, fiscal_months
from domain.basics.workings import Quantity, formula
from domain.events.base import Recorded
from domain.events.series import Schedule, SpotPrice
from domain.settlement.contract import Contract
from domain.settlement.series import Series
from domain.settlement.sheet import Findings
from domain.wholesale.adjustments import Figure, averaging_months, figure, mean_spot
from domain.wholesale.delivery import Delivery, Lacking, schedule_of, stop_at_gaps
from domain.wholesale.events import Fixing, FuelPrices
from domain.wholesale.forms import WholesaleForm
from domain.wholesale.products import SHAPED, Tender
from domain.wholesale.terms import WholesaleTerms


def together(*works: Callable[[], Figure]) -> list[Figure]:
    """Tries every one, so that all their gaps are reported at once."""
    figures, findings = [], Findings()
    for work in works:
        try:
            figures.append(work())
        except Lacking as lack:
            findings.take_gaps(lack.findings)
    stop_at_gaps(findings)
    return figures


class Prices:
    def __init__(self, contract: Contract, terms: WholesaleTerms, form: WholesaleForm) -> None:
        self.contract, self.terms, self._form, self.tender = contract, terms, form, form.tender
        self.year, self.article = fiscal_months(contract.fiscal_year), form.article

    def tender_in(self, month: Month, key: str) -> Tender:
        """For a value, or a table of them, that can change from month to month."""
        findings = Findings()
        findings.require_form(self._form, month.slots, key)
        stop_at_gaps(findings)
        return self._form.on(month.first_day).tender

    def delivery(self, month: Month) -> Delivery:
        return self.contract.remember(
            ("delivery", month), lambda: Delivery(self.contract, self.terms, self._form, month)
        )

    def spot(self, months: list[Month], indexes: Ints | None = None) -> list[Series]:
        """Every slot of the months must be known, or only these."""
        area, findings, found = self.tender.area, Findings(), []
        for month in months:
            found.append(Series.fold(month, self.contract.facts.history(SpotPrice, area, month).get(None, ())))
            findings.require(
                found[-1], SpotPrice.TYPE, area, np.arange(len(month.slots)) if indexes is None else indexes
            )
        stop_at_gaps(findings)
        return found

    def fuel(self, month: Month) -> Figure:
        months, number = averaging_months(month), self.terms.formula or 1
        rule, article = self.tender_in(month, f"fuel.{number}").fuel[number], self.article("fuel_adjustment")
        for recorded in self.contract.facts.records(FuelPrices, months[0]):
            row = recorded.event
            return rule.unit_price(row.crude_yen, row.lng_yen, row.coal_yen, recorded.source, article=article)
        findings = Findings()
        findings.gap(FuelPrices.TYPE, months[0], range(months[0].slots.start, months[-1].slots.stop))
        raise Lacking(findings)

    def market(self, month: Month) -> Figure:
        number = self.terms.formula or 1
        rule, article = self.tender_in(month, f"market.{number}").market[number], self.article("market_adjustment")
        return self.contract.remember(
            ("market", month), lambda: rule.unit_price(self.spot(averaging_months(month)), article)
        )

    def adjustments(self) -> dict[str, Callable[[Month], Figure]]:
        """By the line that each gives. The market-linked plan has none."""
        formula = self.terms.formula
        fuel = {"fuel_adjustment": self.fuel} if formula in self.tender.fuel else {}
        return {**fuel, **({"market_adjustment": self.market} if formula in self.tender.market else {})}

    def _mean(self, name: str, exact: Fraction, written: str, article: str, spot: Series) -> Figure:
        value = round_half_up(exact, 2) if self.contract.reading("mean_price_rounding") == "sen" else exact
        written += formula(" = {}", exact) + (formula(" ≈ {}", value) if value != exact else "")
        return figure(name, value, article, written, sources=spot.sources())

    def mean_spot(self, month: Month) -> Figure:
        spot = self.spot([month])
        return self._mean("mean_spot", *mean_spot(spot), self.article("supply"), spot[0])

    def weighted_spot(self, month: Month) -> Figure:
        delivery = self.delivery(month)
        if not delivery.delivered_kwh:
            return self.mean_spot(month)
        (spot,) = self.spot([month], np.flatnonzero(delivery.delivered))
        worth = Fraction(dot(delivery.delivered, spot.values[: len(delivery.slots)]), delivery.scale * spot.scale)
        written = formula("{} / {}", worth, delivery.delivered_kwh)
        return self._mean("weighted_spot", worth / delivery.delivered_kwh, written, self.article("damages"), spot)

    def fixings(self, month: Month) -> list[Recorded[Fixing]]:
        """In force from the month after each is agreed."""
        agreed = self.contract.facts.records(Fixing, self.contract.id) if self.terms.product == "base_market" else ()
        ordered = sorted(agreed, key=lambda each: (each.event.agreed_on, each.event.fixing_id))
        return [each for each in ordered if Month.of(each.event.agreed_on) < month]

    def energy(self, month: Month) -> Figure:
        terms, sources = self.terms, [self.contract.source]
        if terms.product != "base_market":
            return figure("energy_price", terms.energy_price or 0, self.article("supply"), "", sources=sources)
        fixings, fee = self.fixings(month), Fraction(terms.market_fee or 0)
        parts = [(each.event.kw, Fraction(each.event.energy_yen)) for each in fixings]
        written, inputs = [formula("{} × {}", *part) for part in parts], []
        if linked_kw := terms.kw - sum(kw for kw, _ in parts):
            inputs.append(self.mean_spot(month))
            parts.append((linked_kw, inputs[0].value + fee))
            written.append(formula("{} × ({} + {})", linked_kw, inputs[0].value, fee))
        price = sum((kw * yen for kw, yen in parts), Fraction(0)) / terms.kw
        sources += [each.source for each in fixings]
        return figure(
            "energy_price",
            price,
            self.article("supply"),
            f"({' + '.join(written)}) / {terms.kw:,}",
            *inputs,
            sources=sources,
        )

    def basic(self, month: Month) -> Figure:
        """Of a whole month."""
        terms, fixings = self.terms, self.fixings(month)
        kw = terms.monthly_kw[month.months_since_april] if terms.monthly_kw else terms.kw
        parts = [(kw, terms.basic_price)] if terms.basic_price else []
        parts += [(each.event.kw, each.event.basic_yen) for each in fixings if each.event.basic_yen]
        written = " + ".join(formula("{} kW × {}", *part) for part in parts)
        sources = [self.contract.source, *(each.source for each in fixings)]
        whole = figure(
            "basic", sum(kw * Fraction(yen) for kw, yen in parts), self.article("supply"), written, sources=sources
        )
        whole.working.quantities = lambda: [Quantity.at("basic", kw, "kW", yen) for kw, yen in parts]
        return whole

    def planned(self) -> Figure:
        """年間予定受給電力量. An ending does not shorten it."""
        contract, terms, sources = self.contract, self.terms, [self.contract.source]
        if terms.awarded_kwh or terms.product == "notice_beta":
            kwh = Fraction(terms.awarded_kwh or sum(terms.monthly_kwh))
        elif terms.product in SHAPED:
            findings, schedules = Findings(), [schedule_of(contract.facts, contract.id, month) for month in self.year]
            for schedule in schedules:
                findings.require(schedule, Schedule.TYPE, contract.id, np.arange(len(schedule.values)))
            stop_at_gaps(findings)
            kwh = sum((Fraction(total(each.values), each.scale) for each in schedules), Fraction(0))
            sources = [source for each in schedules for source in each.sources()]
        else:
            kwh = self.tender.planned_kwh(
                terms.product, terms.kw, terms.window, contract.fiscal_year, contract.calendar
            )
        return figure("planned_year_kwh", kwh, self.article("award"), "", sources=sources)

    def single(self, month: Month) -> Figure:
        """単純従量料金制の受給料金単価 (§10, note 1)."""
        months = [month] * 12 if self.terms.product == "base_market" else self.year
        if not (basic := sum(self.basic(each).value for each in months)):
            return self.energy(month)
        energy, planned = together(lambda: self.energy(month), self.planned)
        if not planned.value:
            return energy
        written = formula("{} + {} / {}", energy.value, basic, planned.value)
        return figure(
            "single_price", energy.value + basic / planned.value, self.article("damages"), written, energy, planned
        )

    def adjusted(self, price: Callable[[Month], Figure], month: Month) -> Figure:
        """The energy or single price, with the month's adjustments."""
        works = [price, *self.adjustments().values()]
        parts = together(*(partial(work, month) for work in works))
        if len(parts) == 1:
            return parts[0]
        written = " + ".join(formula("{}", part.value) for part in parts)
        return figure("adjusted_price", sum(part.value for part in parts), self.article("damages"), written, *parts)
