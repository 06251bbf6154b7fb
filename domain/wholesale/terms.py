"""A wholesale contract's terms, and what the tender does not allow in them."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Annotated, Any, Self

from domain.basics.messages import Message
from domain.basics.time import fiscal_months
from domain.events.base import Column, Model
from domain.settlement.party import Party
from domain.settlement.terms import Derived, Kw, Terms
from domain.wholesale.products import BUYER_SHAPED, PowerProduct, Tender, Window, hours

UnitPrice = Annotated[Decimal | None, Column(places=6)]


class PaymentTerms(Model):
    """The tender leaves payment to each contract. Without a `day`, it is the month's last bank day."""

    months_after: Annotated[int, Column(high=12)] = 1
    day: Annotated[int | None, Column(low=1, high=28)] = None
    interest_rate: Annotated[Decimal, Column(places=6, high=1)] = Decimal(0)
    # Under a user's form, those of the above that the contract did not state.
    left_to_form: Annotated[tuple[str, ...] | None, Derived] = None


class WholesaleTerms(Terms):
    seller: Party
    buyer: Party
    product: PowerProduct
    kw: Kw
    energy_price: UnitPrice = None
    basic_price: UnitPrice = None
    formula: int | None = None
    market_fee: Annotated[Decimal | None, Column(places=6, low=None)] = None
    monthly_kw: Annotated[tuple[int, ...], Column(low=1)] = ()
    monthly_kwh: Annotated[tuple[int, ...], Column(low=1)] = ()
    # The year's kWh in the award notice, for an award that lapsed before any schedule was agreed.
    awarded_kwh: Annotated[int | None, Column(low=1)] = None
    window: Window | None = None
    payment: PaymentTerms = PaymentTerms()

    @property
    def parties(self) -> dict[str, Party]:
        return {"seller": self.seller, "buyer": self.buyer}

    def as_stated(self) -> dict[str, Any]:
        if self.payment.left_to_form is None:
            return super().as_stated()
        payment = self.payment.model_dump(exclude={"left_to_form", *self.payment.left_to_form}, exclude_none=True)
        return super().as_stated() | {"payment": payment}

    def under_own_form(self) -> Self:
        left = tuple(
            key for key in ("months_after", "day", "interest_rate") if key not in self.payment.model_fields_set
        )
        return self.model_copy(update={"payment": self.payment.model_copy(update={"left_to_form": left})})


def trade_unit_faults(tender: Tender, product: str, kw: int) -> Iterator[Message]:
    if kw % tender.trade_unit_kw[product]:
        yield Message("tender.trade_unit", kw=kw, unit=tender.trade_unit_kw[product], product=product)


def window_faults(tender: Tender, product: str, window: Window | None) -> Iterator[Message]:
    if window and product != "middle":
        yield Message("tender.not_for_product", key="window", product=product)
    elif window and len(window.slots) < 2 * tender.least_window_hours:
        yield Message("tender.window", start=window.start, end=window.end, hours=tender.least_window_hours)


def beta_kw_faults(tender: Tender, year: int, kw: int, kws: Sequence[int], annual_kwh: int) -> Iterator[Message]:
    """§2, note 11: what can be judged without each month's kWh."""
    months, highest, least = fiscal_months(year), max(kws), tender.beta_least_utilisation
    if highest > kw:
        yield Message("tender.beta_above_kw", highest=highest, kw=kw)
    for month, month_kw in zip(months, kws, strict=True):
        if month_kw < highest * tender.beta_least_kw_share:
            yield Message("tender.beta_kw", month=month, kw=month_kw, percent=100 * tender.beta_least_kw_share)
    if annual_kwh < least * highest * hours(months):
        yield Message("tender.beta_utilisation", period=f"{months[0]}..{months[-1]}", percent=100 * least)


def beta_faults(tender: Tender, year: int, kw: int, kws: Sequence[int], kwhs: Sequence[int]) -> Iterator[Message]:
    if len(kws) != 12 or len(kwhs) != 12:
        yield Message("tender.twelve_months")
        return
    yield from beta_kw_faults(tender, year, kw, kws, sum(kwhs))
    least = tender.beta_least_utilisation
    for month, month_kw, month_kwh in zip(fiscal_months(year), kws, kwhs, strict=True):
        if not least * month_kw * hours([month]) <= month_kwh <= month_kw * hours([month]):
            yield Message("tender.beta_utilisation", period=month, percent=100 * least)


def terms_faults(tender: Tender, terms: WholesaleTerms, year: int) -> Iterator[Message]:
    product = terms.product
    yield from trade_unit_faults(tender, product, terms.kw)
    yield from window_faults(tender, product, terms.window)
    needed, barred = ["energy_price", "formula"], ["market_fee"]
    if product == "base_market":
        needed, barred = barred, [*needed, "basic_price"]
    if product in BUYER_SHAPED:
        barred.append("basic_price")
    if product != "notice_beta":
        barred += ["monthly_kw", "monthly_kwh"]
    elif terms.awarded_kwh is None or terms.monthly_kwh:
        yield from beta_faults(tender, year, terms.kw, terms.monthly_kw, terms.monthly_kwh)
    given = dict(terms)
    yield from (Message("tender.needs", key=key, product=product) for key in needed if given[key] is None)
    yield from (Message("tender.not_for_product", key=key, product=product) for key in barred if given[key])
    if terms.formula is not None and terms.formula not in tender.fuel:
        yield Message("terms.unknown_value", key="formula", value=terms.formula, known=list(tender.fuel))
    for role, party in terms.parties.items():
        if party.business_tax_rate:
            yield Message("tender.no_business_tax", role=role)
