"""A transfer file is written only if an approver has seen exactly its transfers."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

from adapters.output import write_file
from domain.events.approvals import ApprovalRequest, Order, Proposal, ProposedTransfer
from komacho.commands.approvals.asking import Waiting, ask, has_proposals
from komacho.commands.approvals.proposals import payee_of
from komacho.queries.transfers import Payable, TransferFile, transfers_due
from komacho.session import Session
from projections.audit.approvals import in_full, is_approval_required


def transfer_proposals(due: Sequence[Payable], day: date) -> list[Proposal]:
    by_contract: dict[str, list[ProposedTransfer]] = {}
    for each in due:
        transfer = ProposedTransfer(
            number=each.transfer.number,
            on=day,
            yen=each.transfer.yen,
            paid_from=payee_of(each.payer),
            paid_to=payee_of(each.payee),
        )
        by_contract.setdefault(each.contract.id, []).append(transfer)
    return [
        Proposal(request="", action="transfer", contract=name, transfers=tuple(transfers))
        for name, transfers in sorted(by_contract.items())
    ]


def _require_approval(session: Session, order: Order, proposals: Sequence[Proposal]) -> None:
    facts = session.facts()
    if not is_approval_required(facts):
        return
    same_day = [each for each in facts.events(ApprovalRequest, "") if each.event.order.on == order.on]
    if not any(each.state == "approved" and has_proposals(each, proposals) for each in in_full(facts, same_day)):
        with session.writer(order.reason) as writer:
            request = ask(writer, order, proposals)
        raise Waiting(request)


def transfer_file(
    session: Session, payer: str, out: Path, contracts: Sequence[str], day: date, by: date, dry_run: bool
) -> TransferFile:
    due, content = transfers_due(session, payer, contracts, day, by)
    if not dry_run:
        named = tuple(sorted({each.contract.id for each in due}))
        order = Order(action="transfer", reason="transfer", contracts=named, on=day, payer=payer, due_by=by)
        _require_approval(session, order, transfer_proposals(due, day))
        write_file(out, content)
    transfers = tuple(each.transfer for each in due)
    return TransferFile(out, day, sum(each.yen for each in transfers), transfers)
