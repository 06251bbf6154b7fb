"""A month, and its explanation."""

from collections.abc import Iterable, Iterator
from typing import Annotated

from fastapi import APIRouter, Query, Response
from fastapi.responses import RedirectResponse

from domain.basics.messages import Message, term
from domain.basics.workings import cite
from domain.settlement.statement import Statement
from komacho.web import pending
from komacho.web.closing.looking_back import moments_for, statement_at, statuses_at
from komacho.web.lists import Listed
from komacho.web.templating import link
from komacho.web.visit import Visit, Visitor, given
from projections.settlement.explanation import Step

router = APIRouter()
_DAYS_OPENED = 100


def _lines(visit: Visit, statement: Statement) -> Iterator[tuple[Listed, ...]]:
    """One column of yen, so that a document's rows add up to its total. A gap leaves its category without any."""
    for document in statement.documents:
        whose = statement.contract, statement.month, term(document.category), term(document.payer)
        for line in document.lines:
            yield *whose, term(line.charge), cite(line.article, visit.lang), line.amount
            if line.business_tax:
                yield *whose, Message("rule.business_tax_on", charge=term(line.charge)), None, line.business_tax
        yield *whose, term("consumption_tax"), None, document.consumption_tax
    for category in statement.withheld:
        yield statement.contract, statement.month, term(category), None, term("incomplete"), None, None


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
    when = moments_for(visit, as_of, contract, month)
    position = when.chosen.position
    statement = statement_at(visit, contract, month, position)
    if not statement and ledger.search(contracts=[contract], months=month, as_of=position):
        # Issued, and then taken out of the term by an ending: what is left to see is the change.
        return RedirectResponse(link("/dispute", contract=contract, month=month, to=position), 303)
    explanation = ledger.explain(contract, month, depth=2, as_of=position)
    if statement and visit.wants_xlsx:
        title = Message("closing.lines_of", contract=contract, month=statement.month)
        return visit.workbook(title, "contract month category payer charge article amount", _lines(visit, statement))
    shown, (status,) = explanation.month, statuses_at(visit, [contract], when.chosen)
    year = ledger.statement(contract, f"{status.months[0].month}..{shown}", as_of=position) if status.caps else None
    documents = ledger.search(contracts=[contract], months=shown, as_of=position)
    has_notice = status.paid_as_one_sum and not given(as_of) and any(not each.cancelled_on for each in documents)
    balances = ledger.balance(contract).documents if documents and not given(as_of) else ()
    return visit.page(
        "closing/month",
        when=when,
        status=status,
        state=next(each for each in status.months if each.month == shown),
        statement=statement,
        explanation=explanation,
        profile=ledger.profile(contract, shown, unit=given(unit), as_of=position),
        day=min(day, shown.day_count),
        year=[each for each in year.statements if each.caps] if year else [],
        documents=documents,
        overdue=[each for each in balances if each.overdue and each.month == shown],
        notice=ledger.settlement_notice(contract, shown) if has_notice else None,
        requests=[] if given(as_of) else pending.about_month(visit, contract, shown),
        as_of=given(as_of),
    )


def _days_in(steps: Iterable[Step]) -> int:
    return sum(1 if step.day else _days_in(step.parts) for step in steps)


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
    # A whole month goes down to its days and no further: ten units have some 15,000 slots.
    for depth in [None] if day else [1] if unit else [2, 3, 4]:
        explanation = visit.ledger.explain(
            *subject,
            category=given(category),
            unit=given(unit),
            day=given(day),
            slot=slot,
            depth=depth,
            as_of=given(as_of),
        )
        if days := _days_in(explanation.documents):
            break
    # A document is explained as it was computed, unless another moment is asked for.
    moment = explanation.position if number and not given(as_of) else as_of
    return visit.page(
        "closing/explain",
        explanation=explanation,
        opened=2 if days > _DAYS_OPENED and not (unit or day) else 9,
        focus=[each for each in (unit, day, slot and Message("closing.slot", slot=slot)) if each],
        when=moments_for(visit, moment, explanation.contract, explanation.month),
        as_of=given(as_of),
    )
