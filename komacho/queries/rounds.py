"""A round of the tender as a person reads it, also before it is cleared."""

from dataclasses import dataclass, field

from adapters.files.clauses.rows import TermRow, term_rows
from domain.wholesale.auction import Auction, AuctionCleared, Bid
from domain.wholesale.forms import WholesaleForm
from komacho.arguments import AsOf
from komacho.session import Session
from projections.facts.rounds import AuctionResult, Round


@dataclass(frozen=True)
class RoundSheet:
    """`result` is None until the round is cleared."""

    auction: str
    position: int
    # The position of its terms.
    stated_at: int
    rows: tuple[TermRow, ...]
    bids: tuple[Bid, ...]
    result: AuctionResult | None
    # Whether its terms or a bid were recorded after the result.
    changed_since_result: bool
    terms: Auction = field(repr=False)
    rules: WholesaleForm = field(repr=False)


def round_sheet(session: Session, auction: str, as_of: AsOf) -> RoundSheet:
    facts = session.facts(as_of)
    found = Round(facts, auction)
    (stated,) = facts.records(Auction, found.id)
    last_change = max([stated.position, *(each.position for each in facts.records(Bid, found.id))])
    return RoundSheet(
        auction=found.id,
        position=facts.position,
        stated_at=stated.position,
        rows=tuple(term_rows(found.auction)),
        bids=tuple(found.bids.values()),
        result=found.result() if found.cleared else None,
        changed_since_result=any(each.position < last_change for each in facts.records(AuctionCleared, found.id)),
        terms=found.auction,
        rules=found.form,
    )


def result_of(session: Session, auction: str, as_of: AsOf) -> AuctionResult:
    return Round(session.facts(as_of), auction).result()
