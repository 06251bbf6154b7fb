"""Whether a waiting request would still do what it shows. Only a warning: the approval itself checks all of it."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from domain.basics.messages import Refusal
from domain.events.approvals import Order, ProposedDocument
from domain.events.documents import DocumentIssued
from komacho.arguments import day_of
from komacho.ledger import Ledger
from komacho.queries.approvals import transfers_in
from projections.audit.approvals import Request

# A cancellation is proposed under its own date, and nothing has its number yet.
_COMPARED = sorted(ProposedDocument.model_fields.keys() & DocumentIssued.model_fields.keys() - {"number", "on"})


def _figures(documents: Iterable[ProposedDocument | DocumentIssued]) -> list[list[object]]:
    return [[dict(each)[name] for name in _COMPARED] for each in documents]


def _rehearsed(ledger: Ledger, order: Order, contracts: Sequence[str]) -> Sequence[DocumentIssued]:
    on, reason = day_of(order.on), order.reason
    match order.action:
        case "issue":
            return ledger.issue(contracts[0], order.months, on=on, category=order.category, dry_run=True).issued
        case "recalc":
            return [
                each for name in contracts for each in ledger.recalc(name, on=on, reason=reason, dry_run=True).reissued
            ]
        case "cancel":
            return ledger.cancel(order.numbers[0], on=on, reason=reason, dry_run=True).cancelled
        case "reissue":
            return ledger.reissue(*order.numbers, on=on, reason=reason, dry_run=True).reissued
    return []


def _differs(ledger: Ledger, request: Request, order: Order) -> bool:
    contracts = [each.contract for each in request.proposals]
    if order.action == "transfer":
        tried = ledger.transfer_file(
            order.payer, Path("transfer.txt"), *contracts, on=day_of(order.on), due_by=order.due_by, dry_run=True
        )
        return {each.number: each.yen for each in tried.transfers} != {
            each.number: each.yen for each in transfers_in(request)
        }
    now = sorted(_rehearsed(ledger, order, contracts), key=lambda each: each.contract)
    return _figures(now) != _figures(each for proposal in request.proposals for each in proposal.documents)


def is_stale(ledger: Ledger, request: Request) -> bool:
    if request.state != "waiting" or request.order is None:
        return False
    try:
        last_of_its_own = request.position + len(request.proposals)
        has_moved = any(ledger.last_change(each.contract) > last_of_its_own for each in request.proposals)
        return has_moved and _differs(ledger, request, request.order)
    except Refusal:
        return True
