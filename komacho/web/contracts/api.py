"""Contracts, forms and auctions, in the JSON API."""

from typing import Annotated

from fastapi import APIRouter, Body, Response

from komacho.queries.charges import UnitPrices
from komacho.queries.contracts import ContractSheet, ListedContract
from komacho.queries.forms import FullForm, ListedForm
from komacho.queries.rounds import RoundSheet
from komacho.web.api_shapes import Flag, MaybeInt, MaybeText, Text, gives
from komacho.web.contracts.form_pages import form_seen, forms_seen
from komacho.web.contracts.pages import contracts_seen
from komacho.web.visit import Visitor
from projections.facts.rounds import AuctionResult, Outcome

router = APIRouter(prefix="/api")


@router.get("/contracts", responses=gives(ListedContract, "contracts"))
def contracts(visit: Visitor, as_of: str | None = None) -> Response:
    return visit.json(contracts_seen(visit, as_of), "contracts")


@router.get("/contract", responses=gives(ContractSheet))
def contract(visit: Visitor, contract: str, on: str | None = None, as_of: str | None = None) -> Response:
    return visit.json(visit.ledger.contract(visit.contract(contract), on=on, as_of=as_of))


@router.get("/prices", responses=gives(UnitPrices))
def prices(visit: Visitor, contract: str, months: str, as_of: str | None = None) -> Response:
    return visit.json(visit.ledger.prices(visit.contract(contract), months, as_of=as_of))


@router.get("/forms", responses=gives(ListedForm, "forms"))
def forms(visit: Visitor, as_of: str | None = None) -> Response:
    return visit.json(forms_seen(visit, as_of), "forms")


@router.get("/form", responses=gives(FullForm))
def form(visit: Visitor, name: str, against: str | None = None, as_of: str | None = None) -> Response:
    return visit.json(form_seen(visit, name, against, as_of))


@router.get("/rounds", responses=gives(str, "rounds"))
def rounds(visit: Visitor) -> Response:
    return visit.json(visit.unlimited().auctions(), "rounds")


@router.get("/round", responses=gives(RoundSheet))
def auction_round(visit: Visitor, auction: str, as_of: str | None = None) -> Response:
    return visit.json(visit.unlimited().auction_round(auction, as_of=as_of))


@router.get("/auction", responses=gives(AuctionResult))
def auction(visit: Visitor, auction: str) -> Response:
    return visit.json(visit.unlimited().auction_result(auction))


@router.post("/auction", responses=gives(AuctionResult))
def clear(
    visit: Visitor, auction: Text, on: MaybeText = None, dry_run: Flag = False, unchanged_since: MaybeInt = None
) -> Response:
    return visit.json(visit.writer().auction(auction, on=on, dry_run=dry_run, unchanged_since=unchanged_since))


@router.post("/award", responses=gives(AuctionResult))
def settle_awards(
    visit: Visitor,
    auction: Text,
    outcome: Annotated[Outcome, Body()],
    on: Text,
    bids: Annotated[list[str] | None, Body()] = None,
    contract: MaybeText = None,
    formula: MaybeInt = None,
    dry_run: Flag = False,
    unchanged_since: MaybeInt = None,
) -> Response:
    """Without `bids`, of every award that is still open."""
    result = visit.writer().settle_awards(
        auction,
        outcome,
        *bids or (),
        on=on,
        contract=contract,
        formula=formula,
        dry_run=dry_run,
        unchanged_since=unchanged_since,
    )
    return visit.json(result)
