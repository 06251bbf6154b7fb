"""Entering a new contract."""

from fastapi import APIRouter, Response

from domain.basics.messages import Message, Refusal
from komacho.web.contracts.typed.files import Files, toml_file
from komacho.web.contracts.typed.filling import Filling, Layout
from komacho.web.contracts.typed.page import TermsPage, Typed
from komacho.web.visit import Clerk, Field, Visit, Visitor

router = APIRouter()


def _page(visit: Visit, name: str) -> TermsPage:
    form = visit.ledger.form(name).rules
    return TermsPage(
        title=Message("contract_page.new"),
        lead=Message("contract_page.new_lead", title=form.title),
        layout=Layout(form.terms, readings=form.readings, hidden=["form"]),
        opened={"form": form.name, "fiscal_year": form.fiscal_year},
        hidden={"form": form.name},
        back="/contract/new",
    )


@router.get("/contract/new")
def new_contract(visit: Visitor, form: str = "") -> Response:
    ledger = visit.writer()
    if form:
        return _page(visit, form).shown(visit)
    return visit.page("contracts/choose_form", forms=ledger.forms())


@router.post("/contract/new")
def preview_contract(visit: Clerk, form: Field, typed: Typed) -> Response:
    def files(filling: Filling) -> Files:
        name = filling.stated["id"]
        # Its file would be taken for a correction of that one.
        if name in visit.ledger.contracts():
            raise Refusal(Message("typed_fault.contract_exists", key="id", contract=name))
        return toml_file(name, filling.stated)

    return _page(visit, form).submitted(visit, typed, files)
