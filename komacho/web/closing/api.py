"""Closing a month and looking into it, in the JSON API."""

from typing import Annotated, Any, Literal

from fastapi import APIRouter, Body, Form, Query, Response, UploadFile

from komacho.commands.mending import Cancelled
from komacho.commands.settling import Issued, Reissued
from komacho.commands.what_if import WhatIf
from komacho.queries.charges import Statements
from komacho.queries.comparisons import Readings
from komacho.queries.documents import SUFFIXES, Format, Found
from komacho.queries.history import Followed, Log
from komacho.queries.moments import Moments
from komacho.queries.status import Status
from komacho.web.api_shapes import Flag, MaybeInt, MaybeText, Text, gives, gives_file
from komacho.web.closing import dispute_pages
from komacho.web.closing.document_pages import document_file
from komacho.web.closing.looking_back import moments_for
from komacho.web.visit import Visitor, download
from projections.audit.attribution import Diff
from projections.audit.disputes import Dispute
from projections.audit.reconciliation import Reconciliation
from projections.settlement.explanation import Explanation
from projections.settlement.profile import Profile

router = APIRouter(prefix="/api")


@router.get("/status", responses=gives(Status))
def status(visit: Visitor, contract: str | None = None, as_of: str | None = None) -> Response:
    if contract or not visit.is_limited:
        return visit.json(visit.ledger.status(*visit.contracts(contract) if contract else (), as_of=as_of))
    names = visit.contracts()
    return visit.json(visit.ledger.status(*names, as_of=as_of) if names else Status(visit.ledger.position(as_of), ()))


@router.get("/moments", responses=gives(Moments))
def moments(
    visit: Visitor,
    contract: str | None = None,
    months: str | None = None,
    as_of: str | None = None,
    limit: Annotated[int, Query(ge=1, le=500)] = 40,
) -> Response:
    """Named moments, whose `position` any route takes as its `as_of`."""
    return visit.json(moments_for(visit, as_of or "", contract or "", months, limit))


@router.get("/statement", responses=gives(Statements))
def statement(visit: Visitor, contract: str, months: str, as_of: str | None = None) -> Response:
    return visit.json(visit.ledger.statement(visit.contract(contract), months, as_of=as_of))


@router.get("/explain", responses=gives(Explanation))
def explain(
    visit: Visitor,
    contract: str = "",
    month: str = "",
    number: str | None = None,
    category: str | None = None,
    charge: str | None = None,
    unit: str | None = None,
    day: str | None = None,
    slot: int | None = None,
    depth: Annotated[int, Query(ge=0)] = 2,
    as_of: str | None = None,
) -> Response:
    """Of a document by its `number`, or of a `contract` and `month`."""
    subject = (visit.number(number), None) if number else (visit.contract(contract), month)
    return visit.json(
        visit.ledger.explain(
            *subject, category=category, charge=charge, unit=unit, day=day, slot=slot, depth=depth, as_of=as_of
        )
    )


@router.get("/profile", responses=gives(Profile))
def profile(visit: Visitor, contract: str, month: str, unit: str | None = None, as_of: str | None = None) -> Response:
    return visit.json(visit.ledger.profile(visit.contract(contract), month, unit=unit, as_of=as_of))


@router.get("/diff", responses=gives(Diff))
def diff(visit: Visitor, contract: str, months: str, since: str | None = None, to: str | None = None) -> Response:
    """Without `since`, from the issued documents."""
    return visit.json(visit.ledger.diff(visit.contract(contract), months, since=since, to=to))


@router.get("/readings", responses=gives(Readings))
def readings(visit: Visitor, contract: str, months: str | None = None, as_of: str | None = None) -> Response:
    return visit.json(visit.ledger.readings(visit.contract(contract), months, as_of=as_of))


@router.get("/disputes", responses=gives(Dispute, "disputes"))
def disputes(visit: Visitor, contract: str | None = None) -> Response:
    return visit.json([each for name in visit.contracts(contract) for each in visit.ledger.disputes(name)], "disputes")


@router.get("/documents", responses=gives(Found, "documents"))
def search(
    visit: Visitor,
    contract: str | None = None,
    months: str | None = None,
    issued_from: str | None = None,
    issued_to: str | None = None,
    min_yen: int | None = None,
    max_yen: int | None = None,
    counterparty: str | None = None,
    as_of: str | None = None,
) -> Response:
    ranges: dict[str, Any] = {
        "as_of": as_of,
        "issued_from": issued_from,
        "issued_to": issued_to,
        "min_yen": min_yen,
        "max_yen": max_yen,
    }
    return visit.json(
        visit.ledger.search(contracts=visit.contracts(contract), months=months, counterparty=counterparty, **ranges),
        "documents",
    )


@router.get(
    "/render",
    response_class=Response,
    responses=gives_file("application/pdf", "application/xml", "application/octet-stream"),
)
def render(visit: Visitor, number: str, format: Format = "pdf") -> Response:
    return document_file(visit, number, format)


@router.get("/draft", response_class=Response, responses=gives_file("application/pdf", "application/octet-stream"))
def draft(
    visit: Visitor,
    contract: str,
    month: str,
    category: str | None = None,
    payer: str | None = None,
    on: str | None = None,
    format: Literal["pdf", "xlsx"] = "pdf",
) -> Response:
    """One document as an issue would give it."""
    content = visit.ledger.draft(visit.contract(contract), month, category=category, payer=payer, on=on, format=format)
    return download(content, f"DRAFT.{SUFFIXES[format]}")


@router.get("/log", responses=gives(Log))
def log(
    visit: Visitor,
    contract: str | None = None,
    unit: str | None = None,
    kind: str | None = None,
    since: str | None = None,
    until: str | None = None,
    position: int | None = None,
    limit: Annotated[int, Query(ge=1, le=1000)] = 50,
) -> Response:
    """With a `position`, that event and its data."""
    return visit.json(
        visit.log(contract, unit=unit, kind=kind, since=since, until=until, position=position, limit=limit)
    )


@router.get("/follow", responses=gives(Followed))
def follow(
    visit: Visitor,
    after: Annotated[int, Query(ge=0)] = 0,
    kind: Annotated[list[str] | None, Query()] = None,
    limit: Annotated[int, Query(ge=1, le=500)] = 500,
) -> Response:
    """The next events with their data. Ask again with the answer's `position` as `after`."""
    return visit.json(visit.unlimited().follow(after, kinds=kind or (), limit=limit))


@router.post("/reconcile", responses=gives(Reconciliation))
def reconcile(visit: Visitor, contract: Annotated[str, Form()], file: UploadFile) -> Response:
    """Records nothing."""
    with visit.site.uploads.briefly(visit.name, [file]) as (path,):
        return visit.json(visit.ledger.reconcile(visit.contract(contract), path))


@router.post("/what-if", responses=gives(WhatIf))
def what_if(
    visit: Visitor,
    contract: Annotated[str, Form()],
    months: Annotated[str, Form()],
    files: dispute_pages.Uploaded = None,
    reading: dispute_pages.Readings = None,
) -> Response:
    """With files or other readings, each as `name=answer`, laid over the ledger. Records nothing."""
    return visit.json(dispute_pages.supposed(visit, contract, months, files or (), reading or ()))


@router.post("/issue", responses=gives(Issued))
def issue(
    visit: Visitor,
    contract: Text,
    months: Text,
    on: Text,
    category: MaybeText = None,
    dry_run: Flag = False,
    unchanged_since: MaybeInt = None,
) -> Response:
    """Pass a dry run's `position` as `unchanged_since` to get 409 if the facts have changed since."""
    return visit.json(
        visit.writer().issue(
            contract, months, on=on, category=category, dry_run=dry_run, unchanged_since=unchanged_since
        )
    )


@router.post("/recalc", responses=gives(Reissued))
def recalc(
    visit: Visitor, contract: Text, on: Text, reason: Text, dry_run: Flag = False, unchanged_since: MaybeInt = None
) -> Response:
    return visit.json(
        visit.writer().recalc(contract, on=on, reason=reason, dry_run=dry_run, unchanged_since=unchanged_since)
    )


@router.post("/recalc-all", responses=gives(Reissued))
def recalc_all(
    visit: Visitor, on: Text, reason: Text, dry_run: Flag = False, unchanged_since: MaybeInt = None
) -> Response:
    return visit.json(visit.writer().recalc_all(on=on, reason=reason, dry_run=dry_run, unchanged_since=unchanged_since))


@router.post("/cancel", responses=gives(Cancelled))
def cancel(visit: Visitor, number: Text, on: Text, reason: Text, dry_run: Flag = False) -> Response:
    return visit.json(visit.writer().cancel(number, on=on, reason=reason, dry_run=dry_run))


@router.post("/reissue", responses=gives(Reissued))
def reissue(
    visit: Visitor, numbers: Annotated[list[str], Body()], on: Text, reason: Text, dry_run: Flag = False
) -> Response:
    return visit.json(visit.writer().reissue(*numbers, on=on, reason=reason, dry_run=dry_run))


@router.post("/dispute", responses=gives(Dispute))
def dispute(
    visit: Visitor,
    contract: Text,
    month: Text,
    step: Annotated[Literal["opened", "answered", "closed"], Body()],
    note: Text,
    on: MaybeText = None,
    claimed_yen: MaybeInt = None,
) -> Response:
    return visit.json(visit.writer().dispute(contract, month, step, note=note, on=on, claimed_yen=claimed_yen))
