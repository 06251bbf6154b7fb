"""A round of the tender: its result, and the previews and recording of its clearing and of its awards."""

from typing import Annotated, Any

from fastapi import APIRouter, Form, Response
from fastapi.responses import RedirectResponse

from domain.basics.messages import Message, Refusal, term, verbatim
from komacho.arguments import day_of
from komacho.queries.rounds import RoundSheet
from komacho.web.contracts.arranging import cards_of
from komacho.web.contracts.typed.faults import reworded
from komacho.web.contracts.typed.page import Position
from komacho.web.templating import link
from komacho.web.visit import Clerk, Field, Visit, Visitor, given
from projections.facts.rounds import Outcome

router = APIRouter()


def _workbook(visit: Visit, sheet: RoundSheet) -> Response:
    title = Message("auction_page.title", auction=sheet.auction)
    if sheet.result is None:
        bids = (
            (bid.bid_id, bid.bidder, term(bid.product), bid.kw, bid.annual_kwh, bid.offered_yen, bid.bid_yen)
            for bid in sheet.bids
        )
        return visit.workbook(title, "bid bidder product kw kwh offered_price bid_price", bids)
    rows = (
        (
            *(award.bid_id, award.bidder, term(award.product), award.premium_yen, award.bid_kw or None),
            *(award.kw, award.kwh, term(award.outcome), verbatim(award.why)),
            *(term(award.settled) if award.settled else None, award.contract),
        )
        for award in sorted(sheet.result.awards, key=lambda award: -award.premium_yen)
    )
    return visit.workbook(title, "bid bidder product premium bid_kw kw kwh outcome why state contract", rows)


def _is_outdated(visit: Visit, sheet: RoundSheet) -> bool:
    """Whether clearing it again might give another result."""
    if sheet.result is None or not sheet.changed_since_result:
        return False
    with visit.attempt():
        return visit.ledger.auction(sheet.auction, on=sheet.result.notified_on, dry_run=True) != sheet.result
    return True


def _round_page(visit: Visit, auction: str, faults: list[Message], **typed: Any) -> Response:
    sheet = visit.ledger.auction_round(auction)
    awards = sheet.result.awards if sheet.result else ()
    return visit.page(
        "contracts/auction",
        400 if faults else 200,
        names=visit.ledger.auctions(),
        sheet=sheet,
        cards=cards_of(sheet.rows),
        open_awards=[each for each in awards if each.kwh and not each.settled],
        is_outdated=_is_outdated(visit, sheet),
        is_final=any(each.settled for each in awards),
        faults=[reworded(each) for each in faults],
        typed={"on": day_of(None), "bids": [], "outcome": "confirmed", "new_contract": "", "formula": None} | typed,
    )


@router.get("/auctions")
def auctions(visit: Visitor, auction: str = "") -> Response:
    names = visit.unlimited().auctions()
    if not names:
        return visit.page("contracts/no_auctions")
    if visit.wants_xlsx:
        return _workbook(visit, visit.ledger.auction_round(auction or names[-1]))
    return _round_page(visit, auction or names[-1], [])


@router.post("/auctions/clear")
def clear(visit: Clerk, auction: Field, on: Field = "", previewed: Position = None) -> Response:
    """`previewed` is the position of the preview that is confirmed. Without it, this is the preview."""
    ledger = visit.ledger
    with visit.attempt() as faults:
        position, day = ledger.position(), day_of(given(on))
        result = ledger.auction(auction, on=day, dry_run=previewed is None, unchanged_since=previewed)
        if previewed is None:
            sheet = ledger.auction_round(auction)
            if not sheet.bids:
                raise Refusal(Message("auction_page.no_bids"))
            if sheet.result == result:
                raise Refusal(Message("auction_page.same_result"))
            return visit.page("contracts/clearing", result=result, previewed=position)
        visit.tell(Message("auction_page.cleared", by=result.confirm_by))
        return RedirectResponse(link("/auctions", auction=result.auction), 303)
    return _round_page(visit, auction, faults, on=on)


@router.post("/auctions/settle")
def settle(
    visit: Clerk,
    auction: Field,
    outcome: Annotated[Outcome, Form()],
    on: Field = "",
    bids: Annotated[list[str] | None, Form()] = None,
    new_contract: Field = "",
    formula: Annotated[int | None, Form()] = None,
    previewed: Position = None,
) -> Response:
    ledger = visit.ledger
    typed = {"on": on, "bids": bids or [], "outcome": outcome, "new_contract": new_contract, "formula": formula}
    with visit.attempt() as faults:
        if not bids:
            raise Refusal(Message("auction_page.choose_awards"))
        position = ledger.position()
        result = ledger.settle_awards(
            auction,
            outcome,
            *bids,
            on=on,
            contract=given(new_contract),
            formula=formula,
            dry_run=previewed is None,
            unchanged_since=previewed,
        )
        if previewed is None:
            awards = [each for each in result.awards if each.bid_id in bids]
            return visit.page("contracts/settling", result=result, awards=awards, typed=typed, previewed=position)
        visit.tell(Message("auction_page.settled", count=len(bids), outcome=term(outcome)))
        return RedirectResponse(link("/auctions", auction=result.auction), 303)
    return _round_page(visit, auction, faults, **typed)
