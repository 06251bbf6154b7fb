"""Forms and auctions, in the JSON API."""

from fastapi import APIRouter, Response

from domain.basics.messages import Message, Refusal
from domain.basics.names import fold_id, suggestion
from komacho.queries.forms import FullForm, ListedForm
from komacho.web.api_shapes import gives
from komacho.web.visit import Visitor
from projections.facts.rounds import AuctionResult

router = APIRouter(prefix="/api")


def _forms_seen(visit: Visitor, as_of: str | None) -> list[ListedForm]:
    """An account that is limited to some contracts sees the built-in forms, and those of its contracts."""
    listed = visit.ledger.forms(as_of=as_of)
    if not visit.is_limited:
        return listed
    own = {visit.site.status(name, visit.ledger.position(as_of)).form for name in visit.contracts()}
    return [each for each in listed if each.based_on is None or each.form_id in own]


@router.get("/forms", responses=gives(ListedForm, "forms"))
def forms(visit: Visitor, as_of: str | None = None) -> Response:
    return visit.json(_forms_seen(visit, as_of), "forms")


@router.get("/form", responses=gives(FullForm))
def form(visit: Visitor, name: str, against: str | None = None, as_of: str | None = None) -> Response:
    seen = {each.form_id for each in _forms_seen(visit, as_of)}
    for asked in (each for each in (name, against) if each is not None and fold_id(each) not in seen):
        raise Refusal(Message("form.not_found", form=asked, hint=suggestion(asked, seen)))
    return visit.json(visit.ledger.form(name, against=against, as_of=as_of))


@router.get("/auction", responses=gives(AuctionResult))
def auction(visit: Visitor, auction: str) -> Response:
    return visit.json(visit.unlimited().auction_result(auction))
