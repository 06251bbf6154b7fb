"""Why a month moved, what it would be otherwise, and the record of a dispute over it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Depends, File, Form, Response, UploadFile
from fastapi.responses import RedirectResponse

from adapters.files.clauses.labels import answer_of, question_of
from domain.basics.messages import Message, term
from domain.basics.time import jst
from komacho.arguments import day_of
from komacho.commands.what_if import WhatIf
from komacho.queries.moments import Moments
from komacho.web.closing.looking_back import moments_for, statement_at, times_of
from komacho.web.closing.side_by_side import side_by_side
from komacho.web.templating import link
from komacho.web.visit import Clerk, Field, Poster, Visit, Visitor, given, whole_yen
from projections.audit.reconciliation import Reconciliation

router = APIRouter()


@dataclass(frozen=True)
class Compared:
    """A month, and the two moments that it is seen at."""

    contract: Field
    month: Field
    since: Field = ""
    to: Field = ""


Posted = Annotated[Compared, Depends()]


def _first_issue(visit: Visit, asked: Compared, moments: Moments) -> int:
    """The position of the month's first issue, or else of the contract's first recording."""
    issued = visit.ledger.search(contracts=[asked.contract], months=asked.month)
    if not issued:
        return visit.ledger.revisions(asked.contract)[0].position
    first = issued[0]
    named = (each.position for each in moments.moments if each.at == jst(first.recorded_at))
    return min((position for position in named if position >= first.position), default=first.position)


def _page(visit: Visit, asked: Compared, status: int = 200, /, **answers: Any) -> Response:
    ledger, contract, month = visit.ledger, visit.contract(asked.contract), asked.month
    later = moments_for(visit, asked.to, contract, month)
    end = later.chosen.position
    earlier = moments_for(visit, given(asked.since) or min(end, _first_issue(visit, asked, later)), contract, month)
    start = earlier.chosen.position
    if start > end:
        # Either picker offers every moment, so the two may be picked in either order.
        return _page(visit, replace(asked, since=asked.to, to=asked.since), status, **answers)
    diff = ledger.diff(contract, month, since=start, to=end)
    before, after = (statement_at(visit, contract, month, position) for position in (start, end))
    readings = ledger.readings(contract, month, as_of=end if after else start).readings if after or before else ()
    return visit.page(
        "closing/dispute",
        status,
        asked=asked,
        contract=contract,
        month=month,
        earlier=earlier,
        later=later,
        diff=diff,
        before=before,
        after=after,
        paired=list(side_by_side(before, after)),
        readings=readings,
        dispute=next((each for each in ledger.disputes(contract) if each.month == month), None),
        today=day_of(None),
        **answers,
    )


@router.get("/dispute")
def dispute(visit: Visitor, contract: str, month: str, since: str = "", to: str = "") -> Response:
    return _page(visit, Compared(contract, month, since, to))


def _in_words(visit: Visit, match: Message) -> Message:
    """With the reading's question in place of its id, or a time in place of a position."""
    how = match.values["how"]
    assert isinstance(how, Message)
    if "reading" in how.values:
        question, answer = question_of(str(how.values["reading"])), answer_of(str(how.values["answer"]))
        return Message(match.key, how=Message("closing.by_reading", question=question, answer=answer))
    position = int(str(how.values["position"]))
    return Message(match.key, how=Message("closing.by_time", at=times_of(visit, [position]).get(position)))


def _reconciled(visit: Visit, compared: Reconciliation) -> dict[str, Any]:
    return {
        "compared": compared,
        "matches": [[_in_words(visit, each.message) for each in line.matches] for line in compared.lines],
        "slots_match": compared.slots_match and _in_words(visit, compared.slots_match),
    }


@router.post("/reconcile")
def reconcile(visit: Poster, asked: Posted, file: UploadFile) -> Response:
    contract = visit.contract(asked.contract)
    with visit.attempt() as faults:
        with visit.site.uploads.briefly(visit.name, [file]) as (path,):
            compared = visit.ledger.reconcile(contract, path, months=asked.month, as_of=given(asked.to))
        return _page(visit, asked, **_reconciled(visit, compared))
    return _page(visit, asked, 400, reconcile_faults=faults)


def supposed(visit: Visit, contract: str, months: str, files: Sequence[UploadFile], readings: Sequence[str]) -> WhatIf:
    """Each reading is `name=answer`. Files need sight of every contract, since their faults may name any."""
    contract = visit.contract(contract)
    chosen = {name.strip(): answer.strip() for name, _, answer in (each.partition("=") for each in readings if each)}
    if not any(file.filename for file in files):
        return visit.ledger.what_if(contract, months, readings=chosen)
    ledger = visit.unlimited()
    with visit.site.uploads.briefly(visit.name, files) as paths:
        return ledger.what_if(contract, months, *paths, readings=chosen)


Uploaded = Annotated[list[UploadFile] | None, File()]
Readings = Annotated[list[str] | None, Form()]


@router.post("/what-if")
def what_if(visit: Poster, asked: Posted, files: Uploaded = None, reading: Readings = None) -> Response:
    typed = {"chosen": reading or [], "tried_files": [each.filename for each in files or () if each.filename]}
    with visit.attempt() as faults:
        result = supposed(visit, asked.contract, asked.month, files or (), reading or ())
        now = statement_at(visit, result.contract, asked.month, None)
        return _page(visit, asked, what_if=result, supposed=list(side_by_side(now, result.statements[0])), **typed)
    return _page(visit, asked, 400, what_if_faults=faults, **typed)


@router.post("/dispute")
def dispute_step(
    visit: Clerk,
    asked: Posted,
    step: Annotated[Literal["opened", "answered", "closed"], Form()],
    note: Field = "",
    on: Field = "",
    yen: Field = "",
) -> Response:
    with visit.attempt() as faults:
        visit.writer().dispute(asked.contract, asked.month, step, note=note, on=given(on), claimed_yen=whole_yen(yen))
        visit.tell(Message("closing.dispute_recorded", step=term(step)))
        return RedirectResponse(link("/dispute", contract=asked.contract, month=asked.month), 303)
    return _page(visit, asked, 400, step_faults=faults, typed={"step": step, "note": note, "on": on, "yen": yen})


@router.get("/disputes")
def disputes(visit: Visitor) -> Response:
    """Open ones first, and of those the one that has waited longest."""
    found = [each for name in visit.contracts() for each in visit.ledger.disputes(name)]
    found.sort(key=lambda each: (each.state == "closed", each.steps[-1].on))
    if visit.wants_xlsx:
        rows = (
            (
                each.contract,
                each.month,
                term(each.state),
                step.on,
                term(step.step),
                step.claimed_yen,
                step.actor,
                step.note,
            )
            for each in found
            for step in each.steps
        )
        return visit.workbook(Message("closing.disputes"), "contract month state date step claimed actor note", rows)
    return visit.page("closing/disputes", disputes=found)
