"""Entering a new contract."""

from fastapi import APIRouter, Response

from domain.basics.messages import Message, Refusal
from domain.basics.time import Month
from domain.settlement.form import Form
from komacho.arguments import day_of
from komacho.queries.contracts import ContractSheet
from komacho.web.contracts.typed.files import Files, toml_file
from komacho.web.contracts.typed.filling import Filling, Layout, Stated
from komacho.web.contracts.typed.page import Position, TermsPage, Typed
from komacho.web.templating import link
from komacho.web.visit import Clerk, Field, Visit, Visitor

router = APIRouter()


def _copied(like: ContractSheet, form: Form) -> Stated:
    """Its latest terms for the year after, or only its parties where the form takes other terms."""
    terms = like.versions[-1].terms
    stated = terms.as_stated()
    if type(terms) is not form.terms:
        return {role: stated[role] for role in terms.parties if role in form.terms.model_fields}
    chosen = {each.name: each.answer for each in like.readings if not each.is_default and each.name in form.readings}
    stated |= {"fiscal_year": max(like.first_day.year + 1, form.fiscal_year), "readings": chosen}
    # Links name the contracts of its own year.
    return {key: value for key, value in stated.items() if key not in ("id", "depends_on")}


def _page(visit: Visit, name: str, like: str, position: int | None) -> TermsPage:
    form = visit.ledger.form(name).rules
    model = visit.ledger.contract(like, as_of=position) if like else None
    year = max(Month.of(day_of(None)).fiscal_year, form.fiscal_year)
    return TermsPage(
        title=Message("contract_page.new"),
        lead=Message(
            "contract_page.copied_lead" if like else "contract_page.new_lead", title=form.title, contract=like
        ),
        layout=Layout(form.terms, readings=form.readings, hidden=["form"]),
        opened={"fiscal_year": year, **(_copied(model, form) if model else {}), "form": form.name},
        hidden={"form": form.name, "like": like, "position": model and model.position},
        back=link("/contract/new", like=like),
        is_new=True,
    )


@router.get("/contract/new")
def new_contract(visit: Visitor, form: str = "", like: str = "") -> Response:
    """`like` is a contract to copy."""
    ledger = visit.writer()
    if form:
        return _page(visit, form, like, None).shown(visit)
    return visit.page("contracts/choose_form", forms=ledger.forms(), like=like)


@router.post("/contract/new")
def preview_contract(visit: Clerk, form: Field, typed: Typed, like: Field = "", position: Position = None) -> Response:
    def files(filling: Filling) -> Files:
        name = filling.stated["id"]
        # Its file would be taken for a correction of that one.
        if name in visit.ledger.contracts():
            raise Refusal(Message("typed_fault.contract_exists", key="id", contract=name))
        return toml_file(name, filling.stated)

    return _page(visit, form, like, position).submitted(visit, typed, files)
