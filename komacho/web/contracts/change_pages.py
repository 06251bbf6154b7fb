"""Amending a contract from a day, correcting what was wrong all along, and withdrawing an amendment."""

from dataclasses import replace
from datetime import date
from typing import Annotated

from fastapi import APIRouter, Depends, Form, Response

from domain.basics.messages import Message, Refusal, verbatim
from domain.events.base import Model
from komacho.arguments import day_of
from komacho.queries.contracts import ContractSheet
from komacho.web.contracts.changing import Changing
from komacho.web.contracts.typed.files import FIRST, versions_of
from komacho.web.contracts.typed.filling import Layout
from komacho.web.contracts.typed.inputs import Option
from komacho.web.contracts.typed.page import Reasoned, TermsPage, Typed
from komacho.web.templating import link
from komacho.web.visit import Clerk, Field, Visit, Visitor

router = APIRouter()


class Amending(Model):
    effective_from: date
    reason: str


def _start(sheet: ContractSheet, text: str) -> date:
    """Of the amendment that is named, or else of the first terms."""
    start = day_of(text) if text else FIRST
    if start not in versions_of(sheet):
        raise Refusal(Message("typed.no_amendment", day=start))
    return start


def _changing(
    visit: Clerk, contract: Field, position: Annotated[int, Form()], start: Field = "", carry: Field = ""
) -> Changing:
    opened = visit.ledger.contract(contract, as_of=position)
    return Changing(opened, _start(opened, start), visit.ledger.contract(contract), bool(carry))


Posted = Annotated[Changing, Depends(_changing)]


def _page(deed: str, sheet: ContractSheet, start: date, layout: Layout, **heading: date) -> TermsPage:
    versions, day = versions_of(sheet), None if start == FIRST else start
    return TermsPage(
        title=Message(f"change_title.{deed}", contract=sheet.contract, day=day),
        lead=Message(f"change_lead.{deed}"),
        layout=layout,
        opened={**heading, **versions[start]},
        hidden={"contract": sheet.contract, "position": sheet.position, "start": day},
        back=link("/contract", contract=sheet.contract),
        # A new amendment may be dated before any of them.
        later=[each for each in versions if each > (FIRST if deed == "amend" else start)],
    )


def _amendment_page(sheet: ContractSheet, start: date) -> TermsPage:
    page = _page("amend", sheet, start, Layout(sheet.rules.terms, Amending, hidden=sheet.fixed))
    return replace(page, lead=Message("change_lead.amend_parties")) if "product" in sheet.fixed else page


def _correction_page(visit: Visit, sheet: ContractSheet, start: date) -> TermsPage:
    model = sheet.rules.terms
    if start != FIRST:
        layout = Layout(model, Amending, hidden=sheet.fixed)
        return _page("correct_amendment", sheet, start, layout, effective_from=start)
    forms = visit.ledger.forms(as_of=sheet.position)
    family = next(each.family for each in forms if each.form_id == sheet.form)
    alike = [Option(each.form_id, verbatim(each.caption)) for each in forms if each.family == family]
    hidden = ["id"] if len(alike) > 1 else ["id", "form"]
    return _page("correct", sheet, start, Layout(model, Reasoned, sheet.rules.readings, hidden, {"form": alike}))


def _withdrawal_page(sheet: ContractSheet, start: date) -> TermsPage:
    if start == FIRST:
        raise Refusal(Message("typed.which_amendment"))
    return _page("withdraw", sheet, start, Layout(Model, Reasoned))


@router.get("/contract/amend")
def amend(visit: Visitor, contract: str, on: str = "") -> Response:
    """It starts from the terms in force `on` a day, or else from the latest."""
    sheet = visit.writer().contract(contract, on=on or None)
    start = sheet.effective_from if on else sheet.versions[-1].effective_from
    return _amendment_page(sheet, start or FIRST).shown(visit)


@router.post("/contract/amend")
def preview_amendment(visit: Clerk, changing: Posted, typed: Typed) -> Response:
    page = _amendment_page(changing.opened, changing.start)
    return page.submitted(visit, typed, lambda form: changing.amendment(form.stated, form.heading["effective_from"]))


@router.get("/contract/correct")
def correct(visit: Visitor, contract: str, start: str = "") -> Response:
    sheet = visit.writer().contract(contract)
    return _correction_page(visit, sheet, _start(sheet, start)).shown(visit)


@router.post("/contract/correct")
def preview_correction(visit: Clerk, changing: Posted, typed: Typed) -> Response:
    page = _correction_page(visit, changing.opened, changing.start)
    return page.submitted(
        visit, typed, lambda form: changing.correction(form.stated, form.heading.get("effective_from", FIRST))
    )


@router.get("/contract/withdraw")
def withdraw(visit: Visitor, contract: str, start: str = "") -> Response:
    sheet = visit.writer().contract(contract)
    return _withdrawal_page(sheet, _start(sheet, start)).shown(visit)


@router.post("/contract/withdraw")
def preview_withdrawal(visit: Clerk, changing: Posted, typed: Typed) -> Response:
    return _withdrawal_page(changing.opened, changing.start).submitted(visit, typed, lambda _: changing.withdrawal())
