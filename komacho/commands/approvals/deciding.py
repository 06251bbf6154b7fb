"""Approving, rejecting and withdrawing a request, and the setting itself."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, get_args

from adapters.accounts import same_person
from adapters.files.fields import cleaned
from adapters.files.options import Options
from adapters.files.sources import InputFile
from adapters.files.spool import needing_room, scratch_folder
from adapters.store.writer import Writer
from domain.basics.messages import Message, Refusal
from domain.events.approvals import ApprovalSetting, Decision, Order, Outcome, Proposal
from domain.events.documents import DocumentIssued
from komacho.arguments import day_of, one_of, stated
from komacho.commands import importing, mending, settling, undoing
from komacho.commands.approvals.asking import Waiting, ask, has_proposals
from komacho.commands.approvals.proposals import proposals_in
from komacho.commands.approvals.transfers import transfer_proposals
from komacho.queries.approvals import approval, asked_for
from komacho.queries.transfers import transfers_due
from komacho.session import Session
from projections.audit.approvals import Request, in_full, is_approval_required


def _still_waiting(writer: Writer, name: str) -> Request:
    facts = writer.facts()
    (request,) = in_full(facts, [asked_for(facts, name)])
    if request.state != "waiting":
        state = Message(f"approval.state_{request.state}")
        raise Refusal(Message("approval.decided_already", request=request.id, state=state, by=request.decided_by))
    return request


def _decisions(
    request: Request, outcome: Outcome, note: str, issued: Sequence[DocumentIssued] = ()
) -> Iterator[Decision]:
    for contract in "", *(each.contract for each in request.proposals):
        numbers = tuple(each.number for each in issued if contract in ("", each.contract))
        yield Decision(request=request.id, contract=contract, outcome=outcome, note=note, numbers=numbers)


@dataclass(frozen=True)
class _Approving:
    """The oversight of a command that an approval runs again: all of it, with the decision, or nothing."""

    request: str
    approver: str
    note: str

    @contextmanager
    def writer(self, session: Session, reason: str, undoes: int | None) -> Iterator[Writer]:
        with session.writer(reason, undoes) as writer:
            request = _still_waiting(writer, self.request)
            yield writer
            self.conclude(writer, request, proposals_in(writer, request.id, request.action))

    def conclude(self, writer: Writer, request: Request, proposals: Sequence[Proposal]) -> None:
        if not has_proposals(request, proposals):
            raise Refusal(Message("approval.changed_since", request=request.id))
        issued = [each.event for each in writer.documents_appended()]
        writer.next_command(self.note or "approval", self.approver)
        writer.append(_decisions(request, "approved", self.note, issued))


def _import_again(session: Session, order: Order) -> None:
    reader, files = session.reader(), []
    options: dict[str, Any] = dict(order.options)
    again, restore_undone = options.pop("again"), options.pop("restore_undone")
    with scratch_folder() as folder:
        for number, ordered in enumerate(order.files):
            files.append(InputFile(Path(folder, str(number)), ordered.name, named=True))
            with needing_room(), files[-1].path.open("wb") as file:
                file.writelines(reader.original_content(ordered.sha256))
        importing.import_files(session, files, order.reason, False, Options(**options), again, True, restore_undone)


def _carry_out(session: Session, approving: _Approving, order: Order) -> None:
    on = day_of(order.on)
    match order.action:
        case "issue":
            settling.issue(session, order.contracts[0], order.months, on, order.category, False, None)
        case "recalc":
            settling.recalc(session, order.contracts, on, order.reason, False, None)
        case "cancel":
            mending.cancel(session, order.numbers[0], on, order.reason, False)
        case "reissue":
            mending.reissue(session, order.numbers, on, order.reason, False)
        case "import":
            _import_again(session, order)
        case "undo":
            undoing.undo(session, order.undoes, order.reason, False)
        case "transfer":
            due, _ = transfers_due(session, order.payer, order.contracts, on, day_of(order.due_by))
            with session.writer(order.reason) as writer:
                approving.conclude(writer, _still_waiting(writer, approving.request), transfer_proposals(due, on))
        case "stop_approvals":
            with session.book(order.reason) as book:
                book.append([ApprovalSetting(required=False)])


def _approve(session: Session, request: Request, order: Order, note: str) -> None:
    """What it records bears the name of whoever asked, and the decision that of the approver."""
    approving = _Approving(request.id, session.actor, note)
    # A recalculation of all is of those that were stale when it was asked for.
    order = order.model_copy(
        update={"contracts": order.contracts or tuple(each.contract for each in request.proposals)}
    )
    try:
        _carry_out(replace(session, actor=request.asked_by, oversight=approving), approving, order)
    except Refusal as refusal:
        if refusal.messages[0].key.startswith(("approval.", "store.")):
            raise
        raise Refusal(Message("approval.changed_since", request=request.id), *refusal.messages) from None


def decide(session: Session, name: str, outcome: Outcome, note: str) -> Request:
    one_of("outcome", outcome, get_args(Outcome))
    request = approval(session, name)
    is_own = same_person(request.asked_by, session.actor)
    if is_own != (outcome == "withdrawn"):
        key = "approval.own_request" if is_own else "approval.not_own_request"
        raise Refusal(Message(key, request=request.id, by=request.asked_by))
    note = cleaned(note)
    if outcome == "rejected" and not note:
        raise Refusal(Message("approval.needs_note"))
    if outcome == "approved" and request.state == "waiting" and request.order:
        _approve(session, request, request.order, note)
    else:
        with session.writer(note or outcome) as writer:
            writer.append(_decisions(_still_waiting(writer, name), outcome, note))
    return approval(session, name)


def require_approval(session: Session, required: bool, reason: str) -> None:
    """Switching it off waits for an approver like anything else."""
    session.application.store.create()
    with session.writer(reason := stated(reason, "reason")) as writer:
        if is_approval_required(writer.facts()) == required:
            return
        if required:
            writer.append([ApprovalSetting(required=True)])
            return
        request = ask(writer, Order(action="stop_approvals", reason=reason), [])
    raise Waiting(request)
