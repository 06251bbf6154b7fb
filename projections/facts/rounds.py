"""A round of the tender: its bids, its result, and what became of each award."""

from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from typing import Literal

from domain.basics.messages import Message, Refusal
from domain.basics.names import fold_id, suggestion
from domain.settlement.calendar import DAY
from domain.wholesale.auction import Auction, AuctionCleared, AwardSettled, Bid
from domain.wholesale.forms import WholesaleForm
from projections.facts.as_of import FactsAsOf
from projections.facts.forms import form_of

Outcome = Literal["confirmed", "lapsed", "released"]


@dataclass(frozen=True)
class AwardView:
    bid_id: str
    bidder: str
    product: str
    premium_yen: Fraction
    bid_kw: int
    bid_kwh: int
    kw: int
    kwh: int
    outcome: str
    why: tuple[Message, ...]
    settled: Outcome | None
    contract: str | None


@dataclass(frozen=True)
class AuctionResult:
    auction: str
    notified_on: date
    confirm_by: date
    awards: tuple[AwardView, ...]


class Round:
    def __init__(self, facts: FactsAsOf, auction_id: str) -> None:
        self.facts, self.id = facts, fold_id(auction_id)
        found = facts.records(Auction, self.id)
        if not found:
            hint = suggestion(auction_id, facts.subjects(Auction))
            raise Refusal(Message("tender.unknown_auction", auction=auction_id, hint=hint))
        self.auction = found[0].event
        form = form_of(facts, self.auction.form).of_year(self.auction.fiscal_year)
        assert isinstance(form, WholesaleForm)
        self.form, self.year = form, self.auction.fiscal_year or form.fiscal_year
        self.bids = {each.event.bid_id: each.event for each in facts.records(Bid, self.id)}
        self.cleared = next((each.event for each in facts.records(AuctionCleared, self.id)), None)
        self.settled = {each.event.bid_id: each.event for each in facts.events(AwardSettled, self.id)}

    def result(self) -> AuctionResult:
        if self.cleared is None:
            raise Refusal(Message("tender.not_cleared", auction=self.id))
        views = []
        for award in self.cleared.awards:
            settled, figures = self.settled.get(award.bid_id), award.model_dump(exclude={"why", "premium_yen"})
            views.append(
                AwardView(
                    **figures,
                    premium_yen=Fraction(award.premium_yen),
                    why=tuple(map(why_of, award.why)),
                    settled=settled.outcome if settled else None,
                    contract=settled.contract if settled else None,
                )
            )
        notified = self.cleared.notified_on
        return AuctionResult(self.id, notified, notified + self.form.tender.confirmation_days * DAY, tuple(views))


def why_of(code: str) -> Message:
    if code.startswith("cut_by_"):
        return Message("tender.why_cut", limit=Message(f"tender.limit_{code.removeprefix('cut_by_')}"))
    if code.endswith("_reached"):
        return Message("tender.why_reached", limit=Message(f"tender.limit_{code.removesuffix('_reached')}"))
    return Message(f"tender.why_{code}")
