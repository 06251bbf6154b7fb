"""Issuing, recalculating, re-issuing and cancelling, each previewed first."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from domain.basics.messages import Message
from komacho.commands.settling import Reissued
from komacho.web.closing.previews import Act, Confirmation, Outcome, Run, confirm, preview
from komacho.web.templating import link
from komacho.web.visit import Clerk, Field, Visit, Visitor, download, given

router = APIRouter()


def _reissued(result: Reissued) -> Outcome:
    return Outcome(result.reissued, result.notices, result.position, result.carried, result.attribution)


def _issue(visit: Visit, contract: str, month: str, category: str) -> Act:
    def run(asked: Run) -> Outcome:
        result = visit.writer().issue(
            contract,
            month,
            on=asked.on,
            category=given(category),
            dry_run=asked.dry_run,
            unchanged_since=asked.unchanged_since,
        )
        return Outcome(result.issued, result.notices, result.position, result.carried)

    origin = link("/month", contract=contract, month=month.partition("..")[0])
    return Act("issue", {"contract": contract, "month": month, "category": category}, run, origin)


def _recalc(visit: Visit, contract: str) -> Act:
    def run(asked: Run) -> Outcome:
        return _reissued(visit.writer().recalc(contract, **asked._asdict()))

    return Act("recalc", {"contract": contract}, run, "/")


def _recalc_all(visit: Visit) -> Act:
    return Act("recalc_all", {}, lambda asked: _reissued(visit.writer().recalc_all(**asked._asdict())), "/")


def _reissue(visit: Visit, number: str) -> Act:
    def run(asked: Run) -> Outcome:
        return _reissued(visit.writer().reissue(number, on=asked.on, reason=asked.reason, dry_run=asked.dry_run))

    return Act("reissue", {"number": number}, run, link("/document", number=number))


def _cancel(visit: Visit, number: str) -> Act:
    def run(asked: Run) -> Outcome:
        result = visit.writer().cancel(number, on=asked.on, reason=asked.reason, dry_run=asked.dry_run)
        standing = [Message("closing.stands_again", number=result.standing)] if result.standing else []
        return Outcome(result.cancelled, [*standing, *result.notices], result.position)

    return Act("cancel", {"number": number}, run, link("/document", number=number))


@router.get("/issue")
def preview_issue(visit: Visitor, contract: str, month: str, on: str = "", category: str = "") -> Response:
    return preview(visit, _issue(visit, contract, month, category), on)


@router.post("/issue")
def issue(visit: Clerk, sent: Confirmation, contract: Field, month: Field, category: Field = "") -> Response:
    return confirm(visit, _issue(visit, contract, month, category), sent)


@router.get("/recalc")
def preview_recalc(visit: Visitor, contract: str, on: str = "") -> Response:
    return preview(visit, _recalc(visit, contract), on)


@router.post("/recalc")
def recalc(visit: Clerk, sent: Confirmation, contract: Field) -> Response:
    return confirm(visit, _recalc(visit, contract), sent)


@router.get("/recalc-all")
def preview_recalc_all(visit: Visitor, on: str = "") -> Response:
    return preview(visit, _recalc_all(visit), on)


@router.post("/recalc-all")
def recalc_all(visit: Clerk, sent: Confirmation) -> Response:
    return confirm(visit, _recalc_all(visit), sent)


@router.get("/reissue")
def preview_reissue(visit: Visitor, number: str, on: str = "") -> Response:
    return preview(visit, _reissue(visit, number), on)


@router.post("/reissue")
def reissue(visit: Clerk, sent: Confirmation, number: Field) -> Response:
    return confirm(visit, _reissue(visit, number), sent)


@router.get("/cancel")
def preview_cancel(visit: Visitor, number: str, on: str = "") -> Response:
    return preview(visit, _cancel(visit, number), on)


@router.post("/cancel")
def cancel(visit: Clerk, sent: Confirmation, number: Field) -> Response:
    return confirm(visit, _cancel(visit, number), sent)


@router.get("/issued")
def issued(visit: Visitor, number: str, count: Annotated[int, Query(ge=1)] = 1) -> Response:
    """The documents of one issue: `count` of them, from `number` on."""
    first = visit.ledger.document(visit.number(number))
    same_day = visit.ledger.search(contracts=visit.contracts(), issued_from=first.on, issued_to=first.on)
    start = [each.number for each in same_day].index(first.number)
    return visit.page("closing/issued", found=same_day[start : start + count])


@router.get("/draft")
def draft(visit: Visitor, contract: str, month: str, category: str = "", payer: str = "", on: str = "") -> Response:
    contract = visit.contract(contract)
    pdf = visit.ledger.draft(contract, month, category=given(category), payer=given(payer), on=given(on))
    return download(pdf, "_".join(filter(None, ("DRAFT", contract, month, category))) + ".pdf")
