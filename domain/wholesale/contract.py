"""A wholesale month: which lines it can have, and who pays each."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

from domain.basics.exact import Ints
from domain.basics.messages import Message
from domain.basics.time import Month
from domain.basics.workings import Working
from domain.events.contract import AgreedCost
from domain.settlement.amendments import Period, period_on
from domain.settlement.contract import Contract, SlotValues
from domain.settlement.form import DAMAGES
from domain.settlement.payment import PaymentRule
from domain.settlement.sheet import Sheet
from domain.settlement.terms import Terms
from domain.wholesale import alpha_year, certificates, damages, supply
from domain.wholesale.adjustments import Figure, figure
from domain.wholesale.delivery import Lacking
from domain.wholesale.events import CertificateAward, Fixing
from domain.wholesale.forms import WholesaleForm
from domain.wholesale.prices import Prices
from domain.wholesale.products import CARRY_CERTIFICATES, NOTICE
from domain.wholesale.terms import WholesaleTerms

Rule = Callable[[Prices, Month], list[Working]]


class WholesaleContract(Contract):
    form: WholesaleForm
    terms: WholesaleTerms
    periods: Sequence[Period[WholesaleTerms]]

    @cached_property
    def prices(self) -> Prices:
        return Prices(self, self.terms, self.form)

    def payment_on(self, day: date) -> PaymentRule:
        agreed = period_on(self.periods, day).terms.payment
        own: dict[str, Any] = {
            "months_after": agreed.months_after,
            "day": agreed.day,
            "interest_rate": Fraction(agreed.interest_rate),
        }
        stated = {key: value for key, value in own.items() if key not in (agreed.left_to_form or ())}
        return replace(self.form.on(day).payment, **stated)

    def fixed_terms(self, terms: Terms) -> dict[str, object]:
        free = {"seller", "buyer", "payment", "fiscal_year", "readings"}
        return super().fixed_terms(terms) | {key: value for key, value in terms if key not in free}

    def _opening_month(self) -> Month:
        lapses = [award.event.not_concluded_on for award in self.facts.records(CertificateAward, self.id)]
        return Month.of(min([self.first_day, *filter(None, lapses)]))

    def settles(self, month: Month) -> bool:
        """Before the term, only a month in which something lapsed or ended."""
        if not super().settles(month) or month >= Month.of(self.first_day):
            return super().settles(month)
        lapses = (award.event.not_concluded_on for award in self.facts.records(CertificateAward, self.id))
        agreed = (cost.event.month for cost in self.facts.records(AgreedCost, self.id))
        return month in {self.last_month, *(Month.of(day) for day in lapses if day), *agreed}

    def settle(self, sheet: Sheet) -> None:
        prices = self.prices
        for category, charge, payer, rule in self._rules(sheet):
            try:
                if parts := rule(prices, sheet.month):
                    sheet.charge(category, charge, payer, parts)
            except Lacking as lack:
                sheet.depends_on(lack.findings, category)
        if sheet.missing and self.slots(sheet.month):
            sheet.foresee(partial(damages.look_ahead, prices, sheet.month))
            sheet.foresee(partial(certificates.look_ahead, prices, sheet.month))
        sheet.figures += self.unit_prices(sheet.month)
        if self.terms.product in NOTICE or self.terms.product == "base_market":
            sheet.reading("mean_price_rounding")
        if not self.slots(sheet.month):
            return
        with suppress(Lacking):
            delivery = prices.delivery(sheet.month)
            delivery.notice_oddities(sheet)
            sheet.figures.append(figure("delivered_kwh", delivery.delivered_kwh, self.article("supply"), "").working)
        if self.terms.product == "notice_alpha":
            sheet.reading("annual_exclusion")
            alpha_year.report_utilisation(sheet, prices)
        sheet.figures += certificates.report_quantities(prices, sheet.month, sheet)

    def _rules(self, sheet: Sheet) -> Iterator[tuple[str, str, str, Rule]]:
        prices, is_last = self.prices, sheet.month == self.last_month
        if self.slots(sheet.month):
            yield "supply", "basic", "buyer", supply.basic
            for charge, unit_price in {"energy": prices.energy, **prices.adjustments()}.items():
                yield "supply", charge, "buyer", partial(supply.on_billed_energy, unit_price=unit_price)
            yield "supply", "excess_energy", "buyer", supply.excess_energy
            yield "supply", "certificates", "buyer", certificates.delivered
            yield DAMAGES, "non_delivery", "seller", damages.non_delivery
            yield DAMAGES, "non_take", "buyer", damages.non_take
            yield DAMAGES, "monthly_excess", "buyer", damages.monthly_excess
            yield DAMAGES, "monthly_shortfall", "buyer", damages.monthly_shortfall
            if is_last and self.terms.product == "notice_alpha":
                sheet.reading("annual_excess_price")
                yield DAMAGES, "annual_excess", "buyer", alpha_year.annual_excess
                yield DAMAGES, "annual_shortfall", "buyer", alpha_year.annual_shortfall
            yield DAMAGES, "certificate_non_delivery", "seller", certificates.not_delivered
            yield DAMAGES, "certificate_non_take", "buyer", certificates.not_taken
        cause = self.ending.event.cause if is_last and self.ending else None
        if cause == "buyer":
            yield DAMAGES, "termination", "buyer", damages.termination
        if cause == "not_concluded":
            yield DAMAGES, "non_conclusion", "buyer", damages.non_conclusion
        yield DAMAGES, "certificate_non_conclusion", "buyer", certificates.not_concluded

    def unit_prices(self, month: Month) -> list[Working]:
        """Those that the recorded facts allow."""
        prices = self.prices
        works: list[Callable[[Month], Figure]] = [prices.energy, *prices.adjustments().values(), prices.single]
        if self.terms.product in NOTICE and self.slots(month):
            works.append(prices.weighted_spot)
        found: dict[Message, Working] = {}
        for work in works:
            with suppress(Lacking):
                working = work(month).working
                found[working.label] = working
        return list(found.values())

    def kwh_by_slot(self, month: Month, unit: str | None) -> dict[str, SlotValues]:
        try:
            delivery = self.prices.delivery(month)
        except Lacking:
            return {}

        def of_whole_month(values: Ints) -> SlotValues:
            after_ending = [None] * (len(month.slots) - len(values))
            return (*(Fraction(kwh, delivery.scale) for kwh in values.tolist()), *after_ending)

        return {"schedule": of_whole_month(delivery.scheduled), "delivered_kwh": of_whole_month(delivery.delivered)}

    def has_consumption_tax(self, sheet: Sheet, category: str) -> bool:
        return category != DAMAGES or sheet.reading("damages_taxable") == "true"

    def fact_faults(self) -> Iterator[tuple[int, Message]]:
        terms, tender = self.terms, self.form.tender
        fixings, fixed_kw = self.facts.records(Fixing, self.id), 0
        for count, recorded in enumerate(fixings, 1):
            fixing, sizes = recorded.event, tender.fixing_kw
            fixed_kw += fixing.kw
            if terms.product != "base_market":
                yield recorded.position, Message("tender.not_for_product", key="fixings", product=terms.product)
            elif fixing.kw not in sizes:
                yield (
                    recorded.position,
                    Message("tender.fixing_kw", kw=fixing.kw, low=sizes[0], high=sizes[-1], step=sizes.step),
                )
            elif count > tender.most_fixings or fixed_kw > terms.kw:
                yield recorded.position, Message("tender.too_many_fixings", most=tender.most_fixings, kw=terms.kw)
        for award in self.facts.records(CertificateAward, self.id):
            if terms.product not in CARRY_CERTIFICATES:
                yield award.position, Message("tender.not_for_product", key="certificates", product=terms.product)
        if terms.product == "notice_beta" and not terms.monthly_kwh and self.term_slots():
            yield self.source.position, Message("tender.twelve_months")
