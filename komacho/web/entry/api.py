"""Tables, their standing rows, gaps and baselines, in the JSON API."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from komacho.commands.baselines import Baselined
from komacho.queries.tables.gaps import Gaps
from komacho.queries.tables.records import Records
from komacho.queries.tables.usage import Tables
from komacho.web.api_shapes import Flag, MaybeText, Text, gives, gives_file
from komacho.web.entry.gap_pages import sheet_download
from komacho.web.entry.reach import contracts_meant
from komacho.web.visit import Visitor

router = APIRouter(prefix="/api")


@router.get("/tables", responses=gives(Tables))
def tables(visit: Visitor, contract: str | None = None) -> Response:
    return visit.json(visit.ledger.tables(contracts=contracts_meant(visit, contract)))


@router.get("/records", responses=gives(Records))
def records(
    visit: Visitor,
    kind: str,
    contract: str | None = None,
    subject: str | None = None,
    months: str | None = None,
    day: str | None = None,
    limit: Annotated[int, Query(ge=1, le=100_000)] = 100,
    as_of: str | None = None,
) -> Response:
    contracts = contracts_meant(visit, contract)
    return visit.json(
        visit.ledger.records(
            kind, contracts=contracts, subject=subject, months=months, day=day, limit=limit, as_of=as_of
        )
    )


@router.get("/gaps", responses=gives(Gaps))
def gaps(visit: Visitor, contract: str, month: str, as_of: str | None = None) -> Response:
    return visit.json(visit.ledger.gaps(visit.contract(contract), month, as_of=as_of))


@router.get("/gap-sheet", response_class=Response, responses=gives_file("application/octet-stream"))
def gap_sheet(
    visit: Visitor, contract: str, month: str, kind: str | None = None, subject: str | None = None
) -> Response:
    return sheet_download(visit, contract, month, kind, subject)


@router.post("/baseline", responses=gives(Baselined))
def baseline(
    visit: Visitor,
    contract: Text,
    months: Text,
    unit: MaybeText = None,
    same_day_adjustment: Flag = False,
    dry_run: Flag = False,
) -> Response:
    ledger = visit.writer()
    return visit.json(
        ledger.baseline(contract, months, unit=unit, same_day_adjustment=same_day_adjustment, dry_run=dry_run)
    )
