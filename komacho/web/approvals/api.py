"""Approvals in the JSON API. A call that waits for one answers 202, with the `request`."""

from typing import Annotated

from fastapi import APIRouter, Body, Query, Response

from domain.events.approvals import Outcome
from komacho.queries.approvals import Approvals
from komacho.web.api_shapes import Flag, Text, gives
from komacho.web.approvals import rights
from komacho.web.visit import Recorder, Visitor
from projections.audit.approvals import Request

router = APIRouter(prefix="/api")


@router.get("/approvals", responses=gives(Approvals))
def approvals(visit: Visitor, contract: str | None = None, limit: Annotated[int, Query(ge=0)] = 50) -> Response:
    if contract:
        return visit.json(visit.ledger.approvals(visit.contract(contract), limit=limit))
    return visit.json(visit.unlimited().approvals(limit=limit))


@router.get("/approval", responses=gives(Request))
def approval(visit: Visitor, request: str) -> Response:
    return visit.json(visit.unlimited().approval(request))


@router.post("/approvals", responses=gives(Approvals))
def require_approval(visit: Recorder, required: Flag, reason: Text = "approvals") -> Response:
    return visit.json(rights.require_approval(visit, required, reason))


@router.post("/approval", responses=gives(Request))
def decide(visit: Recorder, request: Text, outcome: Annotated[Outcome, Body()], note: Text = "") -> Response:
    return visit.json(rights.decide(visit, request, outcome, note))
