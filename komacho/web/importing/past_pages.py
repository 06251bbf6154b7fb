"""The imports so far, what each changed, and taking one back."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Annotated

from fastapi import APIRouter, Form, Query, Response
from fastapi.responses import RedirectResponse

from domain.basics.messages import Message, Refusal, term, verbatim
from domain.basics.time import Month, jst
from domain.contract_terms import Amendment, ContractTerms
from domain.events.contract import Ending
from domain.own_forms import OwnForm
from komacho.queries.imports.past import ImportInFull, PastImport
from komacho.queries.imports.values import Change
from komacho.web.importing import reach
from komacho.web.importing.pages import tell_of
from komacho.web.importing.preview import digest_of
from komacho.web.lists import Listed
from komacho.web.rewording import reason_of
from komacho.web.templating import link
from komacho.web.visit import Clerk, Field, Visit, Visitor, given

router = APIRouter()
_PAGE, _LISTED, _FILES_SHOWN = 100, 50, 200
_MOST_IN_WORKBOOK = 200_000
# For more contracts than this, the board is quicker to work out and to read.
_CONTRACTS_FOLLOWED = 5
# The most urgent first.
_TO = {
    "stale": "upload.to_stale",
    "ready": "upload.to_ready",
    "partly_issued": "upload.to_missing",
    "missing_data": "upload.to_missing",
}
_OF_TERMS = {ContractTerms.TYPE, Amendment.TYPE, Ending.TYPE}


@dataclass(frozen=True)
class NextStep:
    contract: str
    month: Month
    stage: str


def _next_steps(visit: Visit, found: ImportInFull) -> list[NextStep]:
    """Its own months that are not issued yet, and any month of its contracts that is stale."""
    if len(found.contracts) > _CONTRACTS_FOLLOWED:
        return []
    spans = [(each.first, each.last) for each in found.about.extents if each.first and each.last]
    steps = []
    for contract in found.contracts:
        for each in visit.ledger.status(contract).contracts[0].months:
            is_own = any(first <= each.month <= last for first, last in spans)
            if each.stage == "stale" or (is_own and each.stage in _TO):
                steps.append(NextStep(contract, each.month, each.stage))
    return sorted(steps, key=lambda step: list(_TO).index(step.stage))


def _main_step(found: ImportInFull, steps: list[NextStep]) -> tuple[str, Message]:
    kinds = {each.kind for each in found.changes}
    if steps:
        contract, month = steps[0].contract, steps[0].month
        return link("/month", contract=contract, month=month), Message(
            _TO[steps[0].stage], contract=contract, month=month
        )
    if len(found.contracts) == 1 and kinds & _OF_TERMS:
        return link("/contract", contract=found.contracts[0]), Message(
            "upload.to_contract", contract=found.contracts[0]
        )
    if found.auctions:
        return link("/auctions", auction=found.auctions[0]), Message("upload.to_auction", auction=found.auctions[0])
    if kinds == {OwnForm.TYPE}:
        return "/forms", Message("upload.to_forms")
    return "/", Message("upload.to_board")


def _moment(at: datetime) -> str:
    return f"{jst(at):%Y-%m-%d %H:%M}"


def _import_row(each: PastImport) -> list[Listed]:
    files, kinds = [file.file for file in each.files[:_FILES_SHOWN]], [term(extent.kind) for extent in each.extents]
    state = Message("upload.undone") if each.undone_by else None
    count = sum(extent.count for extent in each.extents)
    return [
        each.recorded_at,
        each.actor,
        reason_of(each.reason),
        verbatim(files),
        verbatim(kinds),
        count,
        state,
        each.position,
    ]


@router.get("/imports")
def list_imports(visit: Visitor, before: int | None = None) -> Response:
    if visit.wants_xlsx:
        headings = [*map(term, ("recorded_at", "actor", "reason", "file", "kind")), Message("upload.count")]
        rows = map(_import_row, reach.imports(visit, before, _MOST_IN_WORKBOOK).imports)
        return visit.workbook(Message("upload.history"), [*headings, term("state"), term("position")], rows)
    return visit.page("importing/imports", found=reach.imports(visit, before, _LISTED), before=before)


def _value_rows(found: ImportInFull) -> Iterator[list[Listed]]:
    for each in found.values:
        about: list[Listed] = [term(each.change), term(each.kind), each.subject, each.key]
        yield from ([*about, line.label, line.old, line.new, each.file, each.row] for line in each.lines)


def _values_workbook(visit: Visit, position: int, change: Change | None) -> Response:
    found = reach.imported(visit, position, change, 0, 0)
    if found.matching > _MOST_IN_WORKBOOK:
        raise Refusal(Message("upload.too_many_for_workbook", count=found.matching, most=_MOST_IN_WORKBOOK))
    headings = [Message("upload.change"), term("kind"), term("subject"), Message("upload.key"), Message("upload.field")]
    headings += map(term, ("before", "after", "file", "row"))
    rows = _value_rows(reach.imported(visit, position, change, 0, found.matching))
    return visit.workbook(Message("upload.values_of", position=found.about.position), headings, rows)


@router.get("/imported")
def show_import(
    visit: Visitor, position: int, change: Change | None = None, page: Annotated[int, Query(ge=1)] = 1
) -> Response:
    if visit.wants_xlsx:
        return _values_workbook(visit, position, change)
    found = reach.imported(visit, position, change, (page - 1) * _PAGE, _PAGE)
    files, steps = found.about.files[:_FILES_SHOWN], _next_steps(visit, found) if visit.may_write else []
    return visit.page(
        "importing/imported",
        found=found,
        change=change,
        page=page,
        page_size=_PAGE,
        files=files,
        originals={sha256 for sha256 in {each.sha256 for each in files} if visit.may_have_source(sha256)},
        steps=steps,
        main_step=_main_step(found, steps),
        moment=_moment,
    )


def _undo_page(
    visit: Visit, position: int, reason: str, earlier_faults: list[Message], has_moved: bool = False
) -> Response:
    about, result = visit.writer().imported(position, limit=0).about, None
    with visit.attempt() as faults:
        result = visit.writer().undo(position, reason="preview", dry_run=True)
    return visit.page(
        "importing/undo",
        400 if earlier_faults else 200,
        about=about,
        result=result,
        digest=result and digest_of(result),
        has_moved=has_moved,
        reason=reason,
        faults=faults or earlier_faults,
        moment=_moment,
    )


@router.get("/imported/undo")
def undo_form(visit: Visitor, position: int) -> Response:
    return _undo_page(visit, position, "", [])


@router.post("/imported/undo")
def undo(
    visit: Clerk,
    position: Annotated[int, Form()],
    reason: Field = "",
    seen: Field = "",
    seen_at: Annotated[int | None, Form()] = None,
) -> Response:
    """`seen` is the digest of the preview, which was made with the ledger at `seen_at`."""
    if not given(reason):
        return _undo_page(visit, position, reason, [Message("upload.needs_reason")])
    with visit.attempt() as faults:
        has_moved = seen and visit.ledger.position() != seen_at
        if has_moved and digest_of(visit.ledger.undo(position, reason=reason, dry_run=True)) != seen:
            return _undo_page(visit, position, reason, [], has_moved=True)
        result = visit.ledger.undo(position, reason=reason)
    if faults:
        return _undo_page(visit, position, reason, faults)
    if not result.recorded:
        visit.tell(Message("upload.nothing_to_undo"))
        return RedirectResponse(link("/imported", position=position), 303)
    is_redo = visit.ledger.imported(position, limit=0).about.undoes
    tell_of(visit, result, Message("upload.was_redone" if is_redo else "upload.was_undone"))
    return RedirectResponse(link("/imported", position=result.position), 303)
