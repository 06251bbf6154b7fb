"""Recording the steps of a dispute."""

from typing import Literal

from domain.basics.messages import Message, Refusal, term
from domain.events.documents import DisputeStep
from komacho.arguments import Day, contract_months, day_of, one_month, one_of, parse_months, stated
from komacho.session import Session
from projections.audit.disputes import Dispute, dispute_of
from projections.facts.contracts import contract_of


def _check_step(dispute: Dispute | None, step: DisputeStep) -> None:
    is_open = dispute is not None and dispute.state != "closed"
    if is_open == (step.step == "opened"):
        raise Refusal(Message("evidence.dispute_open" if is_open else "evidence.no_dispute", month=step.month))
    if dispute and step.on < dispute.steps[-1].on:
        raise Refusal(
            Message("evidence.dispute_order", on=step.on, step=term(dispute.state), last=dispute.steps[-1].on)
        )


def record_dispute(
    session: Session,
    contract: str,
    month: str,
    step: Literal["opened", "answered", "closed"],
    note: str,
    on: Day | None,
    claimed_yen: int | None,
) -> Dispute:
    one_of("step", step, ("opened", "answered", "closed"))
    with session.book(stated(note, "note")) as book:
        found, months = contract_of(book.facts(), contract), parse_months(month)
        if step == "opened":
            contract_months(book.facts(), contract, month, or_issued=True)
        event = DisputeStep(
            contract=found.id,
            month=one_month(months),
            on=day_of(on),
            step=step,
            note=stated(note, "note"),
            claimed_yen=claimed_yen,
        )
        _check_step(dispute_of(book.facts(), found.id, event.month), event)
        book.append([event])
        recorded = dispute_of(book.facts(), found.id, event.month)
        assert recorded is not None
        return recorded
