"""Issued documents: finding them, and one with what has become of it."""

from typing import NamedTuple

from fastapi import APIRouter, Response

from domain.basics.messages import Message, term
from domain.events.documents import DocumentIssued
from komacho.arguments import day_of
from komacho.queries.documents import SUFFIXES, Format, Found
from komacho.web.closing.looking_back import moments_for
from komacho.web.visit import Visit, Visitor, download, given, whole_yen

router = APIRouter()
_PAGE = 100


class Standing(NamedTuple):
    """What is wrong with a document that stands."""

    # Why its figures are no longer right.
    stale: Message | None = None
    # Whether the terms now give it other parties or another kind.
    is_outdated: bool = False


def _workbook(visit: Visit, found: list[Found]) -> Response:
    headings = (
        "number issued_on contract month category kind payer payee total due_on replaces replaced_by cancelled_on"
    )
    rows = (
        (
            *(each.number, each.on, each.contract, each.month, term(each.category), term(each.kind)),
            *(each.payer_name, each.payee_name, each.total, each.due_on),
            *(each.replaces, each.replaced_by, each.cancelled_on),
        )
        for each in found
    )
    return visit.workbook(Message("web.documents_page"), headings, rows)


@router.get("/documents")
def documents(
    visit: Visitor,
    contract: str = "",
    start: str = "",
    end: str = "",
    min_yen: str = "",
    max_yen: str = "",
    counterparty: str = "",
    as_of: str = "",
    page: int = 1,
) -> Response:
    found, when, low, high = [], None, whole_yen(min_yen), whole_yen(max_yen)
    if names := visit.contracts(contract):
        when = moments_for(visit, as_of, contract)
        found = visit.ledger.search(
            contracts=names,
            issued_from=given(start),
            issued_to=given(end),
            min_yen=low,
            max_yen=high,
            counterparty=counterparty,
            as_of=when.chosen.position,
        )
    if visit.wants_xlsx:
        return _workbook(visit, found)
    shown = found[::-1][max(0, page - 1) * _PAGE :]
    return visit.page(
        "closing/documents",
        found=shown[:_PAGE],
        count=len(found),
        next_page=page + 1 if shown[_PAGE:] else None,
        when=when,
    )


def _staleness(visit: Visit, document: DocumentIssued) -> Message | None:
    """Of a document in a stale month, which may be stale through another."""
    diff = visit.ledger.diff(document.contract, document.month)
    own = [each for each in diff.lines if (each.category, each.payer) == (document.category, document.payer)]
    if not own:
        return None
    if not diff.complete:
        return Message("closing.stale_with_gap")
    change = sum(each.after - each.before for each in own)
    return Message("closing.stale_document", total=document.total + change, change=change)


def _standing(visit: Visit, document: DocumentIssued) -> Standing | None:
    """None for one that was replaced or cancelled."""
    (status,) = visit.ledger.status(document.contract).contracts
    month = next((each for each in status.months if document.number in each.numbers), None)
    if month is None:
        return None
    stale = _staleness(visit, document) if month.state == "stale" else None
    return Standing(stale, document.number in status.to_reissue)


@router.get("/document")
def document(visit: Visitor, number: str) -> Response:
    found = visit.ledger.document(visit.number(number))
    return visit.page(
        "closing/document",
        document=found,
        standing=_standing(visit, found),
        life=visit.life(found.number),
        today=day_of(None),
    )


@router.get("/download")
def document_file(visit: Visitor, number: str, format: Format = "pdf") -> Response:
    number = visit.number(number)
    return download(visit.ledger.render(number, format=format), f"{number}.{SUFFIXES[format]}")
