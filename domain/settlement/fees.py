"""Monthly fees from an annual one."""

from fractions import Fraction

from domain.basics.exact import truncate
from domain.basics.messages import verbatim
from domain.basics.time import Month
from domain.basics.workings import Working, formula
from domain.settlement.contract import Contract


def monthly_fee(contract: Contract, unit: str, month: Month, annual: int, agreed: int | None, rule: str) -> Working:
    """Eleven equal months, and the rest in March. The month of an ending goes by days."""
    usual = annual // 12 if agreed is None else agreed
    if month.number == 3:
        yen, written = annual - 11 * usual, formula("({} − 11 × {})", annual, usual)
    else:
        yen, written = usual, formula("⌊{} / 12⌋", annual) if agreed is None else formula("{}", agreed)
    sources = [contract.source]
    if (ending := contract.ending_of(unit)) and Month.of(ending.event.ended_on) == month:
        days = ending.event.ended_on.day
        yen = truncate(Fraction(yen * days, month.day_count))
        written = f"⌊{written} × {days} / {month.day_count}⌋"
        sources.append(ending.source)
    return Working(verbatim(unit), yen, contract.article(rule), written, sources, unit=unit)
