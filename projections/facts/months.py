"""The months of a contract that lists and overviews show."""

from datetime import date

from domain.basics.time import LAST_YEAR, Month, fiscal_months
from domain.events.documents import MonthClosed
from domain.events.series import Meter, Plan
from domain.settlement.contract import Contract
from projections.facts.as_of import FactsAsOf


def runs_on(contract: Contract) -> bool:
    return contract.last_day_of(None).year == LAST_YEAR


def closed_months(facts: FactsAsOf, contract_id: str, since: date = date.min) -> list[Month]:
    listed = (Month(stream.period) for stream in facts.source.streams(MonthClosed.TYPE, [contract_id]))
    months = sorted(month for month in listed if month.last_day >= since)
    facts.preload([contract_id], months)
    return [month for month in months if facts.events(MonthClosed, contract_id, month)]


def months_of(facts: FactsAsOf, contract: Contract) -> list[Month]:
    """The term. One that renews itself is listed through the last fiscal year that has facts."""
    last = contract.last_month
    if runs_on(contract):
        streams = [stream for kind in (Meter, Plan) for stream in facts.source.streams(kind.TYPE, contract.fact_ids)]
        latest = max(
            [contract.first_month, *(Month(each.period) for each in streams), *closed_months(facts, contract.id)]
        )
        last = min(last, fiscal_months(latest.fiscal_year)[-1])
    return [month for month in contract.first_month.through(last) if contract.settles(month)]
