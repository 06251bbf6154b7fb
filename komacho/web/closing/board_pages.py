"""The front page, and the deadlines."""

from datetime import UTC, datetime
from typing import Annotated

from fastapi import APIRouter, Query, Response

from adapters.documents.ical import calendar_of
from domain.basics.messages import Message, term
from komacho.queries.moments import Moment
from komacho.web import pending
from komacho.web.closing.looking_back import moments_for, statuses_at
from komacho.web.closing.morning import board_of, tasks_of
from komacho.web.visit import Visit, Visitor, download, given
from projections.invoices.status import ContractStatus

router = APIRouter()


def _statuses(visit: Visit, names: list[str], moment: Moment) -> list[ContractStatus]:
    """Of those that had been recorded by then."""
    recorded = visit.ledger.contracts(as_of=moment.position)
    wanted = [name for name in recorded if name in names]
    return statuses_at(visit, wanted, moment) if wanted else []


def _board_workbook(visit: Visit, statuses: list[ContractStatus]) -> Response:
    rows = (
        (status.contract, each.month, term(each.stage), each.net_total, each.gaps, ", ".join(each.numbers))
        for status in statuses
        for each in status.months
    )
    return visit.workbook(Message("web.board"), "contract month state net_total gaps documents", rows)


@router.get("/")
def board(visit: Visitor, as_of: str = "") -> Response:
    if not (names := visit.contracts()):
        return visit.page("closing/no_contracts")
    when = moments_for(visit, as_of)
    statuses = _statuses(visit, names, when.chosen)
    if visit.wants_xlsx:
        return _board_workbook(visit, statuses)
    years = board_of(statuses, when.chosen.at.date())
    if given(as_of):
        return visit.page("closing/board", when=when, years=years, as_of=as_of, overdue=set())
    overdue = [each for each in visit.ledger.balance(*names).documents if each.overdue]
    return visit.page(
        "closing/board",
        when=when,
        years=years,
        as_of=None,
        overdue={(each.contract, each.month) for each in overdue},
        tasks=tasks_of(statuses, overdue),
        deadlines=visit.ledger.deadlines(*names),
        rejected=pending.own_rejected(visit),
        notices=[each for status in statuses for each in status.notices if each.key != "ledger.to_reissue"],
    )


@router.get("/deadlines")
def deadlines(visit: Visitor, contract: str = "", weeks: Annotated[int, Query(ge=1, le=52)] = 4) -> Response:
    found = visit.ledger.deadlines(*names, weeks=weeks) if (names := visit.contracts(contract)) else []
    if visit.wants_xlsx:
        rows = (
            (
                each.at if each.at.hour else each.at.date(),
                each.contract,
                each.what,
                Message("closing.missed") if each.overdue else None,
            )
            for each in found
        )
        return visit.workbook(Message("closing.deadlines"), "deadline contract event state", rows)
    return visit.page("closing/deadlines", deadlines=found, weeks=weeks)


@router.get("/deadlines.ics")
def calendar(visit: Visitor) -> Response:
    found = visit.ledger.deadlines(*names, weeks=12) if (names := visit.contracts()) else []
    return download(calendar_of(found, visit.lang, datetime.now(UTC)), "deadlines.ics")
