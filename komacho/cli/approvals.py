from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Literal

import typer

from domain.basics.messages import Message, Refusal
from domain.events.approvals import Outcome
from komacho import queries
from komacho.cli.frame import Commands, Run

if TYPE_CHECKING:
    from komacho.cli.screen import Screen
    from komacho.queries.approvals import Approvals
    from projections.audit.approvals import Request

commands = Commands("month")
_OUTCOMES: dict[str, Outcome] = {"approve": "approved", "reject": "rejected", "withdraw": "withdrawn"}


def _state(request: Request) -> Message:
    return Message(f"approval.state_{request.state}")


def _request(screen: Screen, request: Request) -> None:
    screen.heading(request.id, request.what, _state(request))
    screen.say(Message("approval.asked_by"), request.asked_by, request.asked_at, request.reason)
    for proposal in request.proposals:
        screen.heading(proposal.contract)
        screen.notes(proposal.told(), "•", "")
        for each in proposal.documents if request.action == "cancel" else ():
            key = "approval.stands_again" if each.replaces else "approval.none_stands"
            screen.say(Message(key, yen=each.previous_total), each.replaces)
    if transfers := queries.approvals.transfers_in(request):
        in_all = Message("approval.transfers_in_all", count=len(transfers), yen=sum(each.yen for each in transfers))
        screen.say(in_all, style="bold")
    screen.notes([Message("approval.with_files", files=request.files)] if request.files else [], "•", "")
    if request.decided_by:
        screen.say(
            Message("approval.decided_by"), request.decided_by, request.decided_at, request.note, request.numbers
        )


def _approvals(screen: Screen, result: Approvals) -> None:
    screen.say(Message("approval.is_on" if result.required else "approval.is_off"), style="bold")
    headings = [Message(f"approval.{name}") for name in ("request", "what", "state", "asked_by", "decided_by")]
    screen.table(
        headings, [(each.id, each.what, _state(each), each.asked_by, each.decided_by) for each in result.requests]
    )


@commands("approval")
def approval(
    run: Run,
    action: Annotated[Literal["list", "show", "approve", "reject", "withdraw", "on", "off"], typer.Argument()] = "list",
    request: Annotated[str | None, typer.Argument(metavar="[REQUEST]")] = None,
    note: Annotated[str, typer.Option(metavar="TEXT")] = "",
) -> None:
    ledger = run.ledger
    if action == "list":
        run.show(ledger.approvals(), _approvals)
    elif action in ("on", "off"):
        run.show(ledger.require_approval(action == "on", reason=note or "approvals"), _approvals)
    elif request is None:
        raise Refusal(Message("approval.which_request"))
    elif action == "show":
        shown = ledger.approval(request)
        run.show(shown, _request)
        if due := {each.number: each.yen for each in queries.approvals.transfers_in(shown) if shown.state == "waiting"}:
            for warning in queries.approvals.approved_before(ledger.approvals(limit=None).requests, due):
                run.tell(warning)
    else:
        run.show(ledger.decide(request, _OUTCOMES[action], note=note), _request)
