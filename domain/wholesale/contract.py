"""A wholesale month: which lines it can have, and who pays each."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from functools import partial
from typing import cast

from domain.basics.time import Month
from domain.basics.workings import Working
from domain.messages import Message
from domain.settlement.contract import Contract
from domain.settlement.form import DAMAGES, Form, Readings
from domain.settlement.payment import PaymentRule
from domain.settlement.sheet import Sheet
from domain.settlement.terms import Terms
from domain.wholesale import alpha_year, certificates, damages, supply
from domain.wholesale.adjustments import Figure, figure
from domain.wholesale.delivery import Lacking
from domain.wholesale.events import CertificateAward, Fixing
from domain.wholesale.prices import Prices
from domain.wholesale.products import CARRY_CERTIFICATES, NOTICE, Tender
from domain.wholesale.terms import WholesaleTerms, terms_faults

Rule = Callable[[Prices, Month], list[Working]]


@dataclass(frozen=True, kw_only=True)
class AsAgreed(PaymentRule):
    """The due date and interest are terms of each contract."""

    def notice_due_on(self, contract: Contract, month: Month, category: str) -> None:
        return None

    def due_on(self, contract: Contract, month: Month, notified_on: date) -> date:
        terms = cast(WholesaleTerms, contract.terms).payment
        later = month.shifted(terms.months_after)
        return contract.calendar.bank_day_on_or_before(later.day(terms.day) if terms.day else later.last_day)

    def next_payment_on(self, contract: Contract, day: date) -> date:
        month = Month.of(day).shifted(-cast(WholesaleTerms, contract.terms).payment.months_after)
        return next(due for later in range(3) if (due := self.due_on(contract, month.shifted(later), day)) > day)

    def interest_rate(self, contract: Contract) -> Fraction:
        return Fraction(cast(WholesaleTerms, contract.terms).payment.interest_rate)


@dataclass(frozen=True, kw_only=True, eq=False)
class WholesaleForm(Form):
    tender: Tender
    auction_readings: Readings

    def prices(self, contract: Contract) -> Prices:
        return Prices(contract, cast(WholesaleTerms, contract.terms), self.tender)

    def first_month(self, contract: Contract) -> Month:
        awards = contract.facts.records(CertificateAward, contract.id)
        return Month.of(min([contract.first_day, *(day for award in awards if (day := award.event.not_concluded_on))]))

    def settle(self, sheet: Sheet) -> None:
        prices = self.prices(sheet.contract)
        for category, charge, payer, rule in self._rules(sheet, prices):
            try:
                if parts := rule(prices, sheet.month):
                    sheet.charge(category, charge, payer, parts)
            except Lacking as lack:
                sheet.depends_on(lack.findings, category)
        sheet.figures += self.unit_prices(prices, sheet.month)
        if prices.terms.product in NOTICE or prices.terms.product == "base_market":
            sheet.reading("mean_price_rounding")
        if not sheet.contract.slots(sheet.month):
            return
        with suppress(Lacking):
            delivery = prices.delivery(sheet.month)
            delivery.notice_oddities(sheet)
            sheet.figures.append(figure("delivered_kwh", delivery.delivered_kwh, "§2", "").working)
        if prices.terms.product == "notice_alpha":
            sheet.reading("annual_exclusion")
            alpha_year.report_utilisation(sheet, prices)
        sheet.figures += certificates.report_quantities(prices, sheet.month, sheet)

    def _rules(self, sheet: Sheet, prices: Prices) -> Iterator[tuple[str, str, str, Rule]]:
        contract, is_last = sheet.contract, sheet.month == sheet.contract.last_month
        if contract.slots(sheet.month):
            yield "supply", "basic", "buyer", supply.basic
            for charge, unit_price in {"energy": prices.energy, **prices.adjustments()}.items():
                yield "supply", charge, "buyer", partial(supply.on_billed_energy, unit_price=unit_price)
            yield "supply", "excess_energy", "buyer", supply.excess_energy
            yield "supply", "certificates", "buyer", certificates.delivered
            yield DAMAGES, "non_delivery", "seller", damages.non_delivery
            yield DAMAGES, "non_take", "buyer", damages.non_take
            yield DAMAGES, "monthly_excess", "buyer", damages.monthly_excess
            yield DAMAGES, "monthly_shortfall", "buyer", damages.monthly_shortfall
            if is_last and prices.terms.product == "notice_alpha":
                sheet.reading("annual_excess_price")
                yield DAMAGES, "annual_excess", "buyer", alpha_year.annual_excess
                yield DAMAGES, "annual_shortfall", "buyer", alpha_year.annual_shortfall
            yield DAMAGES, "certificate_non_delivery", "seller", certificates.not_delivered
            yield DAMAGES, "certificate_non_take", "buyer", certificates.not_taken
        cause = contract.ending.event.cause if is_last and contract.ending else None
        if cause == "buyer":
            yield DAMAGES, "termination", "buyer", partial(damages.for_ending, share=self.tender.termination_share)
        if cause == "not_concluded":
            yield (
                DAMAGES,
                "non_conclusion",
                "buyer",
                partial(damages.for_ending, share=self.tender.non_conclusion_share),
            )
        yield DAMAGES, "certificate_non_conclusion", "buyer", certificates.not_concluded

    def unit_prices(self, prices: Prices, month: Month) -> list[Working]:
        """Those that the recorded facts allow."""
        works: list[Callable[[Month], Figure]] = [prices.energy, *prices.adjustments().values(), prices.single]
        if prices.terms.product in NOTICE and prices.contract.slots(month):
            works.append(prices.weighted_spot)
        found: dict[Message, Working] = {}
        for work in works:
            with suppress(Lacking):
                working = work(month).working
                found[working.label] = working
        return list(found.values())

    def has_consumption_tax(self, sheet: Sheet, category: str) -> bool:
        return category != DAMAGES or sheet.reading("damages_taxable") == "true"

    def faults(self, terms: Terms) -> Iterator[Message]:
        yield from super().faults(terms)
        yield from terms_faults(self.tender, cast(WholesaleTerms, terms), terms.fiscal_year or self.fiscal_year)

    def fact_faults(self, contract: Contract) -> Iterator[tuple[int, Message]]:
        terms, tender = cast(WholesaleTerms, contract.terms), self.tender
        fixings, fixed_kw = contract.facts.records(Fixing, contract.id), 0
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
        for award in contract.facts.records(CertificateAward, contract.id):
            if terms.product not in CARRY_CERTIFICATES:
                yield award.position, Message("tender.not_for_product", key="certificates", product=terms.product)
        if terms.product == "notice_beta" and not terms.monthly_kwh and contract.term_slots():
            yield contract.source.position, Message("tender.twelve_months")
