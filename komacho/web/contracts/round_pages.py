"""Entering a round of the tender, and correcting its terms."""

from typing import Annotated

from fastapi import APIRouter, Form, Response

from domain.basics.messages import Message, Refusal, term, verbatim
from domain.wholesale.auction import Auction
from domain.wholesale.forms import WholesaleForm
from domain.wholesale.products import PRODUCT_NAMES
from komacho.queries.rounds import RoundSheet
from komacho.web.contracts.typed.files import Files, toml_file
from komacho.web.contracts.typed.filling import Filling, Layout, Stated
from komacho.web.contracts.typed.inputs import Option
from komacho.web.contracts.typed.merging import Merge
from komacho.web.contracts.typed.page import Reasoned, TermsPage, Typed
from komacho.web.templating import link
from komacho.web.visit import Clerk, Field, Visit, Visitor

router = APIRouter()
_FLOORS = {"floors": [Option(product, term(product)) for product in PRODUCT_NAMES]}


def _new_page(visit: Visit) -> TermsPage:
    forms = (visit.ledger.form(each.form_id).rules for each in visit.ledger.forms())
    tenders = [form for form in forms if isinstance(form, WholesaleForm)]
    options = {"form": [Option(each.name, verbatim(each.title)) for each in tenders], **_FLOORS}
    return TermsPage(
        title=Message("auction_page.new"),
        lead=Message("auction_page.new_lead"),
        layout=Layout(Auction, readings=tenders[0].auction_readings, options=options),
        opened={"form": tenders[0].name},
        hidden={},
        back="/auctions",
    )


def _stated(sheet: RoundSheet) -> Stated:
    return sheet.terms.model_dump(by_alias=True, exclude_defaults=True)


def _correction_page(sheet: RoundSheet) -> TermsPage:
    return TermsPage(
        title=Message("auction_page.correct_title", auction=sheet.auction),
        lead=Message("auction_page.correct_lead"),
        layout=Layout(Auction, Reasoned, sheet.rules.auction_readings, ["auction", "form"], _FLOORS),
        opened=_stated(sheet),
        hidden={"auction": sheet.auction, "position": sheet.position},
        back=link("/auctions", auction=sheet.auction),
    )


@router.get("/auctions/new")
def new_round(visit: Visitor) -> Response:
    visit.writer()
    return _new_page(visit).shown(visit)


@router.post("/auctions/new")
def preview_round(visit: Clerk, typed: Typed) -> Response:
    def files(filling: Filling) -> Files:
        name = filling.stated["auction"]
        if name in visit.ledger.auctions():
            raise Refusal(Message("typed.round_exists", key="auction", auction=name))
        return toml_file(name, filling.stated)

    return _new_page(visit).submitted(visit, typed, files)


@router.get("/auctions/correct")
def correct_round(visit: Visitor, auction: str) -> Response:
    return _correction_page(visit.writer().auction_round(auction)).shown(visit)


@router.post("/auctions/correct")
def preview_correction(visit: Clerk, auction: Field, position: Annotated[int, Form()], typed: Typed) -> Response:
    opened, now = visit.ledger.auction_round(auction, as_of=position), visit.ledger.auction_round(auction)

    def files(filling: Filling) -> Files:
        merge = Merge(_stated(opened), filling.stated, _stated(now))
        if merge.has_clash:
            raise Refusal(Message("typed.clash"))
        if merge.stated == _stated(now):
            raise Refusal(Message("typed.nothing_changed"))
        return toml_file(now.auction, merge.stated)

    return _correction_page(opened).submitted(visit, typed, files)
