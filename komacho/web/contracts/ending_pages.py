"""Ending a contract or one of its units, and taking that back."""

import csv
import io

from fastapi import APIRouter, Response

from adapters.files.clauses.labels import choice_of
from domain.basics.messages import Message, verbatim
from domain.events.base import Model
from domain.events.contract import Ending
from komacho.queries.contracts import ContractSheet
from komacho.web.contracts.typed.files import Files
from komacho.web.contracts.typed.filling import Layout, Stated
from komacho.web.contracts.typed.inputs import Option
from komacho.web.contracts.typed.page import Reasoned, TermsPage, Typed
from komacho.web.templating import link
from komacho.web.visit import Clerk, Field, Visitor

router = APIRouter()


def _table(row: Stated) -> Files:
    text = io.StringIO()
    writer = csv.DictWriter(text, ["contract", "unit", "ended_on", "cause", "void"])
    writer.writeheader()
    writer.writerow(row)
    return {"ending.csv": text.getvalue().encode()}


def _ending_page(sheet: ContractSheet) -> TermsPage:
    form = sheet.rules
    units = dict.fromkeys(unit.id for version in sheet.versions for unit in version.terms.unit_list)
    causes = ["agreed", form.supplier, form.customer, *["not_concluded"] * form.may_lapse]
    options = {
        "unit": [Option("", Message("contract_page.whole")), *(Option(unit, verbatim(unit)) for unit in units)],
        "cause": [Option("", Message("typed.choose")), *(Option(each, choice_of(each, "cause")) for each in causes)],
    }
    return TermsPage(
        title=Message("change_title.end", contract=sheet.contract),
        lead=Message("change_lead.end"),
        layout=Layout(Ending, hidden=["contract"] if units else ["contract", "unit"], options=options),
        opened={"contract": sheet.contract},
        hidden={"contract": sheet.contract},
        back=link("/contract", contract=sheet.contract),
    )


def _resuming_page(contract: str, unit: str) -> TermsPage:
    return TermsPage(
        title=Message("change_title.resume", contract=f"{contract} {unit}".strip()),
        lead=Message("change_lead.resume"),
        layout=Layout(Model, Reasoned),
        opened={"contract": contract, "unit": unit, "void": "true"},
        hidden={"contract": contract, "unit": unit},
        back=link("/contract", contract=contract),
    )


@router.get("/contract/end")
def end(visit: Visitor, contract: str) -> Response:
    return _ending_page(visit.writer().contract(contract)).shown(visit)


@router.post("/contract/end")
def preview_ending(visit: Clerk, contract: Field, typed: Typed) -> Response:
    return _ending_page(visit.ledger.contract(contract)).submitted(visit, typed, lambda form: _table(form.stated))


@router.get("/contract/resume")
def resume(visit: Visitor, contract: str, unit: str = "") -> Response:
    return _resuming_page(visit.writer().contract(contract).contract, unit).shown(visit)


@router.post("/contract/resume")
def preview_resuming(visit: Clerk, contract: Field, typed: Typed, unit: Field = "") -> Response:
    return _resuming_page(contract, unit).submitted(visit, typed, lambda form: _table(form.stated))
