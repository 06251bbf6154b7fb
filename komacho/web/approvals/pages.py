"""The requests, one request with its decision, and the setting."""

from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

from fastapi import APIRouter, Form, Response
from fastapi.responses import RedirectResponse

from adapters.accounts import same_person
from domain.basics.messages import Message, Refusal
from domain.events.approvals import Order, Outcome
from komacho.arguments import day_of
from komacho.queries.approvals import approved_before, transfers_in
from komacho.web.approvals import rights
from komacho.web.approvals.staleness import is_stale
from komacho.web.templating import link
from komacho.web.visit import Clerk, Field, Visit, Visitor, download, given
from projections.audit.approvals import Request

router = APIRouter()
_HEADINGS = ("request", "what", "contracts", "state", "asked_by", "asked_at", "decided_by", "decided_at", "note")


def _list(visit: Visit, faults: Sequence[Message] = ()) -> Response:
    return visit.page(
        "approvals/list",
        400 if faults else 200,
        approvals=visit.unlimited().approvals(limit=200),
        has_two_people=rights.has_two_people(visit),
        faults=faults,
    )


@router.get("/approvals")
def approvals(visit: Visitor) -> Response:
    if not visit.wants_xlsx:
        return _list(visit)
    rows = [
        (
            *(each.id, each.what, ", ".join(proposal.contract for proposal in each.proposals)),
            *(Message(f"approval.state_{each.state}"), each.asked_by, each.asked_at),
            *(each.decided_by, each.decided_at, each.note),
        )
        for each in visit.unlimited().approvals(limit=None).requests
    ]
    return visit.workbook(Message("approval.page"), [Message(f"approval.{name}") for name in _HEADINGS], rows)


@router.post("/approvals")
def require_approval(visit: Clerk, required: Annotated[bool, Form()], reason: Field = "") -> Response:
    with visit.attempt() as faults:
        rights.require_approval(visit, required, given(reason) or "approvals")
        visit.tell(Message("approval.changed_setting"))
        return RedirectResponse("/approvals", 303)
    return _list(visit, faults)


def _where_to_ask_again(request: Request) -> str:
    order, contracts = request.order or Order(action=request.action), [each.contract for each in request.proposals]
    match request.action:
        case "issue":
            return link("/month", contract=contracts[0], month=request.months[0])
        case "recalc":
            return link("/recalc", contract=contracts[0]) if order.contracts else "/recalc-all"
        case "cancel" | "reissue":
            return link("/document", number=order.numbers[0])
        case "transfer":
            return "/transfers"
        case "import" | "undo":
            return link("/contract", contract=contracts[0])
        case "stop_approvals":
            return "/approvals"


def _repeats(visit: Visit, request: Request) -> list[Message]:
    if (request.action, request.state) != ("transfer", "waiting"):
        return []
    due = {each.number: each.yen for each in transfers_in(request)}
    return list(approved_before(visit.ledger.approvals(limit=None).requests, due))


def _request(visit: Visit, name: str, faults: Sequence[Message] = (), note: str = "") -> Response:
    request = visit.unlimited().approval(name)
    decider = visit.site.accounts.find(request.decided_by or "")
    return visit.page(
        "approvals/request",
        400 if faults else 200,
        request=request,
        transfers=transfers_in(request),
        repeats=_repeats(visit, request),
        is_stale=is_stale(visit.ledger, request),
        again=_where_to_ask_again(request),
        is_own=same_person(request.asked_by, visit.name),
        is_set_up_by_asker=bool(decider and decider.set_by and same_person(decider.set_by, request.asked_by)),
        faults=faults,
        note=note,
    )


@router.get("/approval")
def approval(visit: Visitor, request: str) -> Response:
    return _request(visit, request)


@router.post("/approval")
def decide(visit: Clerk, request: Field, outcome: Annotated[Outcome, Form()], note: Field = "") -> Response:
    with visit.attempt() as faults:
        decided = rights.decide(visit, request, outcome, note)
        visit.tell(Message(f"approval.now_{outcome}", request=decided.id))
        return RedirectResponse(link("/approval", request=decided.id), 303)
    return _request(visit, request, faults, note)


@router.post("/approval/transfer")
def transfer_file(visit: Clerk, request: Field) -> Response:
    """If what is due has changed since, this is a new request."""
    order = visit.ledger.approval(request).order
    if order is None or order.action != "transfer":
        raise Refusal(Message("web.no_page"))
    with TemporaryDirectory(prefix="komacho-") as folder:
        out = Path(folder, "transfer.txt")
        made = visit.ledger.transfer_file(order.payer, out, *order.contracts, on=day_of(order.on), due_by=order.due_by)
        return download(out.read_bytes(), f"transfer_{made.on}.txt")
