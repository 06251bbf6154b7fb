"""Clearing a round of the tender, and settling its awards."""

from collections.abc import Sequence
from typing import get_args

from domain.basics.messages import Message, Refusal
from domain.basics.names import fold_id
from komacho.arguments import Day, day_of, one_of, stated
from komacho.commands.awarding import Awarding
from komacho.commands.settling import refuse_if_changed
from komacho.session import Session
from projections.facts.rounds import AuctionResult, Outcome


def clear(
    session: Session, auction: str, on: Day | None, dry_run: bool, unchanged_since: int | None = None
) -> AuctionResult:
    with session.book("auction", dry_run) as book:
        auction_round = Awarding(book.facts(), auction)
        cleared = auction_round.clear(day_of(on))
        refuse_if_changed(auction_round.facts, unchanged_since)
        book.append(filter(None, [cleared]))
        return auction_round.result()


def settle_awards(
    session: Session,
    auction: str,
    outcome: Outcome,
    bids: Sequence[str],
    on: Day,
    contract: str | None,
    formula: int | None,
    dry_run: bool = False,
    unchanged_since: int | None = None,
) -> AuctionResult:
    one_of("outcome", outcome, get_args(Outcome))
    with session.book(f"award {outcome}", dry_run) as book:
        auction_round, day = Awarding(book.facts(), auction), day_of(on)
        refuse_if_changed(auction_round.facts, unchanged_since)
        awards = auction_round.open_awards([fold_id(bid) for bid in bids])
        confirm_by = auction_round.result().confirm_by
        if contract is not None and len(awards) != 1:
            raise Refusal(Message("tender.one_contract_one_bid"))
        # A winner may give up at once, but is not taken to have done so before its time is out.
        if outcome == "lapsed" and not bids and day <= confirm_by:
            raise Refusal(Message("tender.not_lapsed_yet", by=confirm_by))
        name = None if contract is None else fold_id(stated(contract, "contract"))
        for award in awards:
            book.append(auction_round.settle(award, outcome, day, name, formula))
        return auction_round.result()
