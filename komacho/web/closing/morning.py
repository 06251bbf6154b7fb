"""What needs doing, and the board of months."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from domain.basics.messages import Message, verbatim
from domain.basics.time import fiscal_months
from komacho.web.templating import link
from projections.cash.balances import DocumentBalance
from projections.invoices.status import ContractStatus, MonthStatus


class Task(NamedTuple):
    name: str
    address: str
    detail: Message | None = None


class BoardRow(NamedTuple):
    status: ContractStatus
    # April to March. None: the contract does not settle that month.
    months: list[MonthStatus | None]


def _to_do(month: MonthStatus) -> str | None:
    if month.state == "stale":
        return "stale"
    if not month.ended or month.stage in ("issued", "nothing_to_bill"):
        return None
    return "missing_data" if month.gaps else "ready"


def _month_task(contract: str, month: MonthStatus) -> Task:
    name, address = f"{contract} {month.month}", link("/month", contract=contract, month=month.month)
    if month.gaps:
        return Task(name, f"{address}#gaps", month.first_gap)
    return Task(name, address, Message("word.in_yen", yen=f"{month.net_total:,}"))


def _overdue_tasks(documents: Sequence[DocumentBalance]) -> Iterator[Task]:
    for each in sorted(documents, key=lambda each: each.due_on):
        detail = Message("closing.overdue_since", contract=each.contract, yen=each.overdue, on=each.due_on)
        yield Task(each.number, link("/document", number=each.number), detail)


def tasks_of(statuses: Sequence[ContractStatus], overdue: Sequence[DocumentBalance]) -> dict[str, list[Task]]:
    """In the order of the work, each kind with its oldest first."""
    tasks: dict[str, list[Task]] = {"missing_data": [], "ready": [], "stale": []}
    months = [(status.contract, month) for status in statuses for month in status.months]
    for contract, month in sorted(months, key=lambda each: each[1].month):
        if kind := _to_do(month):
            tasks[kind].append(_month_task(contract, month))
    outdated = [
        Task(number, link("/document", number=number), verbatim(status.contract))
        for status in statuses
        for number in status.to_reissue
    ]
    if outdated:
        tasks["outdated"] = outdated
    return tasks | {"overdue": list(_overdue_tasks(overdue))}


def board_of(statuses: Sequence[ContractStatus], today: date) -> dict[int, list[BoardRow]]:
    """By fiscal year: the latest that has begun comes first, and those still ahead come last."""
    years: dict[int, list[BoardRow]] = {}
    for status in statuses:
        months = {each.month: each for each in status.months}
        for year in {month.fiscal_year for month in months}:
            years.setdefault(year, []).append(BoardRow(status, [months.get(month) for month in fiscal_months(year)]))
    ahead = sorted(year for year in years if fiscal_months(year)[0].first_day > today)
    begun = sorted(years.keys() - ahead, reverse=True)
    return {year: years[year] for year in (*begun, *ahead)}
