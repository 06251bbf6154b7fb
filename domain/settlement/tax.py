"""Consumption tax and business tax."""

from decimal import Decimal
from fractions import Fraction

from domain.basics.exact import truncate
from domain.basics.messages import term
from domain.basics.time import Month
from domain.basics.workings import Working, formula

QUALIFIED_INVOICES_FROM = Month("2023-10")
BUSINESS_TAX_FORMULA = {"business_tax_formula": ("gross_up", "plain")}
_RATES_FROM = (("2019-10", 10), ("2014-04", 8), ("", 5))


def consumption_tax_percent(month: Month) -> int:
    return next(percent for first, percent in _RATES_FROM if month >= first)


def consumption_tax_rate(month: Month) -> Fraction:
    return Fraction(consumption_tax_percent(month), 100)


def business_tax(amount: int, rate: Decimal | None, gross_up: bool, article: str) -> Working:
    """事業税相当額, at the rate of the party that is paid."""
    share = Fraction(rate or 0)
    if gross_up:
        exact, written = amount * share / (1 - share), formula("{0} × {1} / (1 − {1})", amount, share)
    else:
        exact, written = amount * share, formula("{} × {}", amount, share)
    yen = truncate(exact)
    return Working(term("business_tax"), yen, article, written + formula(" = {} → {}", exact, yen))
