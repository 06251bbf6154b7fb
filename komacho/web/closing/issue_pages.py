"""Issuing and recalculating, each previewed first."""

from typing import Annotated

from fastapi import APIRouter, Form, Response

from komacho.arguments import day_of
from komacho.web.visit import Field, Poster, Visitor, given

router = APIRouter()


@router.get("/issue")
def preview_issue(visit: Visitor, contract: str, month: str, on: str = "", category: str = "") -> Response:
    day = day_of(given(on))
    result = visit.writer().issue(contract, month, on=day, category=given(category), dry_run=True)
    return visit.page(
        "closing/issue",
        result=result,
        documents=result.issued,
        asked={"contract": contract, "month": month, "on": day, "category": category},
    )


@router.post("/issue")
def issue(
    visit: Poster, contract: Field, month: Field, on: Field, position: Annotated[int, Form()], category: Field = ""
) -> Response:
    result = visit.writer().issue(contract, month, on=on, category=given(category), unchanged_since=position)
    return visit.page(
        "closing/issue", result=result, documents=result.issued, asked={"contract": contract, "month": month}
    )


@router.get("/recalc")
def preview_recalc(visit: Visitor, contract: str, on: str = "") -> Response:
    day = day_of(given(on))
    result = visit.writer().recalc(contract, on=day, reason="preview", dry_run=True)
    return visit.page(
        "closing/recalc", result=result, documents=result.reissued, asked={"contract": contract, "on": day}
    )


@router.post("/recalc")
def recalc(visit: Poster, contract: Field, on: Field, position: Annotated[int, Form()], reason: Field = "") -> Response:
    result = visit.writer().recalc(contract, on=on, reason=reason, unchanged_since=position)
    return visit.page("closing/recalc", result=result, documents=result.reissued, asked={"contract": contract})
