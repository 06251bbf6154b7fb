"""売掛金年齢表: what is open between each payer and payee, by how long it has been overdue."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date

from projections.cash.standing import Standing

_MOST_DAYS = (0, 30, 60, 90)


@dataclass(frozen=True)
class AgedRow:
    """`owed` is the five ages and the interest, less the credit."""

    contract: str
    payer_name: str
    payee_name: str
    not_due: int
    days_1_to_30: int
    days_31_to_60: int
    days_61_to_90: int
    over_90_days: int
    interest: int
    credit: int
    owed: int


@dataclass(frozen=True)
class Aged:
    on: date
    rows: tuple[AgedRow, ...]


def _row(standings: Sequence[Standing], on: date) -> AgedRow:
    ages, document = [0] * (len(_MOST_DAYS) + 1), standings[-1].document
    for due, yen in (debt for standing in standings for debt in standing.unpaid()):
        ages[bisect_left(_MOST_DAYS, (on - due).days)] += yen
    interest, owed = sum(each.unpaid_interest for each in standings), sum(each.owed for each in standings)
    not_due, first, second, third, older = ages
    names = document.contract, document.payer_name, document.payee_name
    return AgedRow(*names, not_due, first, second, third, older, interest, sum(ages) + interest - owed, owed)


def aged(on: date, standings: Iterable[Standing]) -> Aged:
    pairs: defaultdict[tuple[str, str, str], list[Standing]] = defaultdict(list)
    for standing in (each for each in standings if each.owed):
        document = standing.document
        pairs[document.contract, document.payer, document.payee].append(standing)
    return Aged(on, tuple(_row(group, on) for group in pairs.values()))
