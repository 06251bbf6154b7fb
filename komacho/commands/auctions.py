"""Clearing a round of the tender, and settling its awards."""

from typing import get_args

from domain.basics.names import fold_id
from domain.messages import Message, Refusal
from domain.wholesale.auction import Auction
from komacho.arguments import AsOf, Base, Day, day_of, one_of, stated
from komacho.commands.awarding import Awarding
from projections.facts.rounds import AuctionResult, Outcome, Round


class Auctions(Base):
    def auctions(self) -> list[str]:
        return self._facts().subjects(Auction) if self.exists() else []

    def auction(self, auction: str, *, on: Day | None = None, dry_run: bool = False) -> AuctionResult:
        """Clears a round and records the result, if it is new, as notified `on` (default: today)."""
        with self._book("auction", dry_run) as book:
            auction_round = Awarding(book.facts(), auction)
            book.append(filter(None, [auction_round.clear(day_of(on))]))
            return auction_round.result()

    def auction_result(self, auction: str, *, as_of: AsOf = None) -> AuctionResult:
        return Round(self._facts(as_of), auction).result()

    def settle_awards(
        self,
        auction: str,
        outcome: Outcome,
        *bids: str,
        on: Day,
        contract: str | None = None,
        formula: int | None = None,
    ) -> AuctionResult:
        """Of the named bids, or of all that are still open.

        A `confirmed` award becomes a contract, a `lapsed` one a contract not concluded with its damages, and one
        `released` for unavoidable reasons costs nothing. `formula` serves the bids that gave none.
        """
        one_of("outcome", outcome, get_args(Outcome))
        with self._writer(f"award {outcome}") as writer:
            auction_round, day = Awarding(writer.facts(), auction), day_of(on)
            awards, confirm_by = (
                auction_round.open_awards([fold_id(bid) for bid in bids]),
                auction_round.result().confirm_by,
            )
            if contract is not None and len(awards) != 1:
                raise Refusal(Message("tender.one_contract_one_bid"))
            # A winner may give up at once, but is not taken to have done so before its time is out.
            if outcome == "lapsed" and not bids and day <= confirm_by:
                raise Refusal(Message("tender.not_lapsed_yet", by=confirm_by))
            name = None if contract is None else fold_id(stated(contract, "contract"))
            for award in awards:
                writer.append(auction_round.settle(award, outcome, day, name, formula))
            return auction_round.result()
