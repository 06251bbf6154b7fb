from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Literal

import typer

from domain.basics.messages import Message, term
from komacho.cli import views
from komacho.cli.frame import AsOf, Commands, Contract, DryRun, Months, On, Run

if TYPE_CHECKING:
    from komacho.cli.screen import Screen
    from komacho.queries.charges import UnitPrices
    from komacho.queries.rounds import RoundSheet
    from projections.facts.rounds import AuctionResult, Outcome

commands = Commands("tender")
_OUTCOMES: dict[str, Outcome] = {"confirm": "confirmed", "lapse": "lapsed", "release": "released"}
AuctionId = Annotated[str, typer.Argument(metavar="AUCTION")]


def auction_view(screen: Screen, result: AuctionResult) -> None:
    screen.heading(result.auction, Message("screen.auction", notified=result.notified_on, by=result.confirm_by))
    rows = [
        (
            e.bid_id,
            e.bidder,
            term(e.product),
            e.premium_yen,
            e.bid_kw or None,
            e.kw,
            e.kwh,
            term(e.outcome),
            e.why,
            e.settled and term(e.settled),
            e.contract,
        )
        for e in sorted(result.awards, key=lambda award: -award.premium_yen)
    ]
    screen.table("bid bidder product premium bid_kw kw kwh outcome why state contract", rows)


def _round(screen: Screen, sheet: RoundSheet) -> None:
    screen.table("term_item value", ((row.title, row.value) for row in sheet.rows))
    rows = ((e.bid_id, e.bidder, term(e.product), e.kw, e.annual_kwh, e.offered_yen, e.bid_yen) for e in sheet.bids)
    screen.table("bid bidder product kw kwh offered_price bid_price", rows)
    if sheet.result:
        auction_view(screen, sheet.result)


def _rounds(screen: Screen, names: list[str]) -> None:
    screen.table("auction", ([name] for name in names))


@commands("round")
def show_round(
    run: Run,
    auction: Annotated[str | None, typer.Argument(metavar="[AUCTION]")] = None,
    as_of: AsOf = None,
) -> None:
    if auction is None:
        run.show(run.ledger.auctions(), _rounds, "rounds")
    else:
        run.show(run.ledger.auction_round(auction, as_of=as_of), _round)


@commands("auction")
def auction(
    run: Run,
    auction: AuctionId,
    on: Annotated[str | None, typer.Option(metavar="DATE")] = None,
    dry_run: DryRun = False,
) -> None:
    run.show(run.ledger.auction(auction, on=on, dry_run=dry_run), auction_view)


@commands("award")
def award(
    run: Run,
    action: Annotated[Literal["confirm", "lapse", "release"], typer.Argument()],
    auction: AuctionId,
    on: On,
    bids: Annotated[list[str] | None, typer.Argument(metavar="[BID]...")] = None,
    contract: str | None = None,
    formula: int | None = None,
    dry_run: DryRun = False,
) -> None:
    result = run.ledger.settle_awards(
        auction, _OUTCOMES[action], *bids or (), on=on, contract=contract, formula=formula, dry_run=dry_run
    )
    run.show(result, auction_view)


def _prices(screen: Screen, result: UnitPrices) -> None:
    for month in result.months:
        screen.heading(result.contract, month.month)
        screen.steps(month.prices)
        views.some(screen, month.gaps, "✗", "red")


@commands("prices")
def prices(run: Run, contract: Contract, months: Months, as_of: AsOf = None) -> None:
    run.show(run.ledger.prices(contract, months, as_of=as_of), _prices)
