"""Recording on a document: a form, a preview that asks about what is odd, and the record."""

from collections.abc import Sequence
from datetime import date
from hashlib import sha256

from fastapi import APIRouter, Response
from fastapi.responses import RedirectResponse

from domain.basics.messages import Message
from komacho.arguments import day_of
from komacho.queries.receivables import DocumentLife
from komacho.web.cash.entries import ENTRIES, Entry, Typed
from komacho.web.cash.forms import Texts
from komacho.web.templating import link
from komacho.web.visit import Clerk, Visit, Visitor, given
from projections.cash.balances import DocumentBalance

router = APIRouter()
_MOST_OTHERS = 50


def _token_of(doubts: Sequence[Message]) -> str:
    """A tick answers the doubts that were shown, and none that has come up since."""
    return sha256(ascii([each.text() for each in doubts]).encode()).hexdigest()[:16]


def _others(visit: Visit, entry: Entry, own: DocumentBalance, day: date) -> list[DocumentBalance]:
    """The documents that a set-off or a carry could go to."""
    if entry.name == "set_off":
        possible = visit.ledger.set_offs(on=day, number=own.number)
        others = (each.debt if each.claim.number == own.number else each.claim for each in possible)
        return sorted(others, key=lambda each: each.contract != own.contract)[:_MOST_OTHERS]
    if entry.name != "carry":
        return []
    documents = visit.ledger.balance(own.contract, on=day).documents
    alike = [each for each in documents if each.payer == own.payer and each.number != own.number]
    return [each for each in alike if each.due_on >= day or (own.owed < 0 < each.owed)]


def _form(visit: Visit, entry: Entry, typed: Typed, faults: Sequence[Message] = ()) -> Response:
    life, day = visit.ledger.life(typed.number), day_of(None)
    with visit.attempt():
        day = day_of(given(typed.on))
    return visit.page(
        "cash/entry",
        400 if faults else 200,
        entry=entry,
        typed=typed,
        on=typed.on or day,
        life=life,
        others=_others(visit, entry, life.balance, day),
        faults=faults,
    )


def _preview(visit: Visit, entry: Entry, typed: Typed, tried: DocumentLife, is_whole: bool) -> Response:
    is_unanswered = visit.request.method == "POST"
    fields = {name: value for name, value in typed.model_dump().items() if value}
    return visit.page(
        "cash/entry_preview",
        409 if is_unanswered else 200,
        entry=entry,
        typed=typed,
        on=day_of(typed.on),
        fields=fields,
        back=link(entry.path, **fields | ({"yen": ""} if is_whole else {})),
        life=tried,
        token=_token_of(tried.notices),
        is_unanswered=is_unanswered,
    )


def _show(visit: Visit, entry: Entry, texts: dict[str, str]) -> Response:
    ledger, typed = visit.writer(), Typed(**texts)
    if not texts.get("preview"):
        return _form(visit, entry, typed)
    with visit.attempt() as faults:
        tried = entry.call(ledger, typed, True)
        if tried.entered and tried.entered.yen and not given(typed.yen):
            # With the amount in the address, Back shows this same record, and not what is left after it.
            fields = typed.model_dump() | {"yen": abs(tried.entered.yen)}
            return RedirectResponse(link(entry.path, **fields, preview="whole"), 303)
        return _preview(visit, entry, typed, tried, texts["preview"] == "whole")
    return _form(visit, entry, typed, faults)


def _record(visit: Visit, entry: Entry, texts: dict[str, str]) -> Response:
    typed = Typed(**texts)
    with visit.attempt() as faults:
        tried = entry.call(visit.ledger, typed, True)
        if tried.notices and texts.get("confirmed") != _token_of(tried.notices):
            return _preview(visit, entry, typed, tried, is_whole=False)
        entered = entry.call(visit.ledger, typed, False).entered
        figures = {"what": Message(f"money.{entry.name}_name"), "on": day_of(typed.on)}
        if entered is None:
            visit.tell(Message("money.recorded_before"))
        elif entered.yen:
            visit.tell(Message("money.recorded_yen", yen=abs(entered.yen), **figures))
        else:
            visit.tell(Message("money.recorded_step", **figures))
        return RedirectResponse(link("/document", number=typed.number), 303)
    return _form(visit, entry, typed, faults)


def _add_routes(entry: Entry) -> None:
    @router.get(entry.path)
    def show(visit: Visitor, texts: Texts) -> Response:
        return _show(visit, entry, texts)

    @router.post(entry.path)
    def record(visit: Clerk, texts: Texts) -> Response:
        return _record(visit, entry, texts)


for _entry in ENTRIES:
    _add_routes(_entry)
