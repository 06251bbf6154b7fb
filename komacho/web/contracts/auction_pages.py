"""The rounds of the tender."""

from fastapi import APIRouter, Response

from domain.basics.messages import Refusal
from komacho.web.visit import Visitor

router = APIRouter()


@router.get("/auctions")
def auctions(visit: Visitor, auction: str = "") -> Response:
    ledger, result, fault = visit.unlimited(), None, None
    names = ledger.auctions()
    if chosen := auction or next(reversed(names), ""):
        try:
            result = ledger.auction_result(chosen)
        except Refusal as refusal:
            fault = refusal.messages[0]
    return visit.page("contracts/auctions", names=names, chosen=chosen, result=result, fault=fault)
