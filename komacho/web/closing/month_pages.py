"""The front page, a month, its explanation, and the dispute over it."""

from contextlib import suppress
from typing import Annotated, Literal

from fastapi import APIRouter, Form, Query, Response, UploadFile
from fastapi.responses import RedirectResponse

from domain.basics.messages import Refusal
from domain.basics.time import fiscal_months
from domain.settlement.statement import Statement
from komacho.arguments import day_of
from komacho.ledger import Ledger
from komacho.web.templating import link
from komacho.web.visit import Field, Poster, Visit, Visitor, given, whole_yen
from projections.audit.reconciliation import Reconciliation

router = APIRouter()


@router.get("/")
def board(visit: Visitor) -> Response:
    if not (names := visit.contracts()):
        return visit.page("closing/board", years={}, overdue=set(), deadlines=[])
    ledger = visit.ledger
    years: dict[int, list[object]] = {}
    for status in (visit.site.status(name, ledger.last_change(name)) for name in names):
        for year in {each.month.fiscal_year for each in status.months}:
            months = {each.month: each for each in status.months}
            years.setdefault(year, []).append((status, [months.get(month) for month in fiscal_months(year)]))
    overdue = {(each.contract, each.month) for each in ledger.balance(*names).documents if each.overdue}
    return visit.page(
        "closing/board",
        years=dict(sorted(years.items(), reverse=True)),
        overdue=overdue,
        deadlines=ledger.deadlines(*names),
    )


@router.get("/month")
def month_page(
    visit: Visitor,
    contract: str,
    month: str,
    as_of: str = "",
    unit: str = "",
    day: Annotated[int, Query(ge=0, le=31)] = 0,
) -> Response:
    ledger, contract = visit.ledger, visit.contract(contract)
    position = ledger.position(given(as_of))
    statement = _statement_at(ledger, contract, month, position)
    if not statement and ledger.search(contracts=[contract], months=month, as_of=position):
        # Issued, and then taken out of the term by an ending: what is left to see is the change.
        return RedirectResponse(link("/dispute", contract=contract, month=month, to=position), 303)
    explanation = ledger.explain(contract, month, depth=2, as_of=position)
    shown, status = explanation.month, visit.site.status(contract, min(position, ledger.last_change(contract)))
    year = f"{status.months[0].month}..{shown}"
    documents = ledger.search(contracts=[contract], months=shown, as_of=position)
    has_notice = status.paid_as_one_sum and not given(as_of) and any(not each.cancelled_on for each in documents)
    return visit.page(
        "closing/month",
        status=status,
        state=next(each for each in status.months if each.month == shown),
        statement=statement,
        explanation=explanation,
        profile=ledger.profile(contract, shown, unit=given(unit), as_of=position),
        day=min(day, shown.day_count),
        year=[each for each in ledger.statement(contract, year, as_of=position).statements if each.caps]
        if status.caps
        else [],
        documents=documents,
        notice=ledger.settlement_notice(contract, shown) if has_notice else None,
        revisions=ledger.revisions(contract),
        as_of=position if given(as_of) else None,
    )


@router.get("/explain")
def explain(
    visit: Visitor,
    contract: str = "",
    month: str = "",
    number: str = "",
    category: str = "",
    unit: str = "",
    day: str = "",
    slot: int | None = None,
    as_of: str = "",
) -> Response:
    subject = (visit.number(number), None) if number else (visit.contract(contract), month)
    levels = 1 if unit else 4
    depth = None if day else levels
    explanation = visit.ledger.explain(
        *subject, category=given(category), unit=given(unit), day=given(day), slot=slot, depth=depth, as_of=given(as_of)
    )
    return visit.page(
        "closing/explain", explanation=explanation, focus=[each for each in (unit, day, slot and f"#{slot}") if each]
    )


def _statement_at(ledger: Ledger, contract: str, month: str, position: int | None) -> Statement | None:
    """None where the contract was not recorded yet, or did not settle the month."""
    with suppress(Refusal):
        return ledger.statement(contract, month, as_of=position).statements[0]
    return None


def _dispute_page(
    visit: Visit, contract: str, month: str, since: str, to: str, compared: Reconciliation | None
) -> Response:
    ledger, contract = visit.ledger, visit.contract(contract)
    issued = [each for each in ledger.search(contracts=[contract], months=month) if not each.replaces]
    revisions = ledger.revisions(contract)
    start = given(since) or (issued[0].position if issued else revisions[0].position)
    end = ledger.position(given(to))
    diff = ledger.diff(contract, month, since=min(end, ledger.position(start)) if not given(since) else start, to=end)
    states = [(position, _statement_at(ledger, contract, month, position)) for position in (diff.from_position, end)]
    settled = [position for position, statement in states if statement]
    return visit.page(
        "closing/dispute",
        contract=contract,
        month=month,
        diff=diff,
        states=states,
        readings=ledger.readings(contract, month, as_of=settled[-1]).readings if settled else [],
        dispute=next((each for each in ledger.disputes(contract) if each.month == month), None),
        compared=compared,
        revisions=revisions,
        today=day_of(None),
    )


@router.get("/dispute")
def dispute(visit: Visitor, contract: str, month: str, since: str = "", to: str = "") -> Response:
    return _dispute_page(visit, contract, month, since, to, None)


@router.post("/reconcile")
def reconcile(
    visit: Poster, contract: Field, month: Field, file: UploadFile, since: Field = "", to: Field = ""
) -> Response:
    with visit.site.uploads.briefly(visit.name, [file]) as (path,):
        compared = visit.ledger.reconcile(visit.contract(contract), path, months=month, as_of=given(to))
    return _dispute_page(visit, contract, month, since, to, compared)


@router.post("/dispute")
def dispute_step(
    visit: Poster,
    contract: Field,
    month: Field,
    step: Annotated[Literal["opened", "answered", "closed"], Form()],
    note: Field = "",
    on: Field = "",
    yen: Field = "",
) -> Response:
    visit.writer().dispute(contract, month, step, note=note, on=given(on), claimed_yen=whole_yen(yen))
    return RedirectResponse(link("/dispute", contract=contract, month=month), 303)
