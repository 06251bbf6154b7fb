"""The accounts. Whoever sees every contract sees who has which rights; an administrator changes them."""

from dataclasses import dataclass
from typing import Annotated, Self

from fastapi import APIRouter, Depends, Form, Response
from fastapi.responses import RedirectResponse

from adapters.accounts import LEAST_CHARACTERS, Account, Role
from domain.basics.messages import Message, term
from komacho.web.access import rights
from komacho.web.templating import link
from komacho.web.visit import Field, Poster, Visit, Visitor

router = APIRouter(prefix="/accounts")


@dataclass(frozen=True)
class Chosen:
    """The rights on a form."""

    role: Role = "clerk"
    contracts: tuple[str, ...] | None = None
    administrator: bool = False

    @classmethod
    def of(cls, account: Account) -> Self:
        return cls(account.role, account.contracts, account.administrator)


def _chosen(
    role: Annotated[Role, Form()] = "clerk",
    reach: Field = "all",
    contracts: Annotated[list[str] | None, Form()] = None,
    administrator: Field = "",
) -> Chosen:
    # A ticked contract limits the auditor even if "all" is left chosen: a slip must not show more.
    is_limited = role == "auditor" and (reach != "all" or bool(contracts))
    return Chosen(role, tuple(contracts or ()) if is_limited else None, bool(administrator))


Choice = Annotated[Chosen, Depends(_chosen)]


def _administering(visit: Poster) -> Visit:
    rights.require_administrator(visit)
    return visit


Administrator = Annotated[Visit, Depends(_administering)]


def _form(visit: Visit, page: str, chosen: Chosen, faults: list[Message], **values: object) -> Response:
    offered = sorted({*visit.contracts(), *(chosen.contracts or ())})
    status = 400 if faults else 200
    return visit.page(page, status, chosen=chosen, offered=offered, faults=faults, least=LEAST_CHARACTERS, **values)


def _one(visit: Visit, name: str, faults: list[Message], chosen: Chosen | None = None) -> Response:
    account = visit.site.accounts.find(name)
    if account is None:
        return visit.refuse(404, Message("accounts.gone", name=name))
    return _form(visit, "access/account", chosen or Chosen.of(account), faults, account=account)


def _workbook(visit: Visit, accounts: list[Account]) -> Response:
    rows = [
        (
            each.name,
            term(each.role),
            Message("web.any") if each.contracts is None else ", ".join(each.contracts),
            term("yes" if each.administrator else "no"),
            each.set_by,
            each.last_set.at if each.last_set else None,
        )
        for each in accounts
    ]
    return visit.workbook(Message("accounts.title"), "name role contract administrator set_by set_at", rows)


@router.get("")
def listed(visit: Visitor, account: str = "") -> Response:
    visit.unlimited()
    if account:
        return _one(visit, account, [])
    accounts = visit.site.accounts.all()
    return _workbook(visit, accounts) if visit.wants_xlsx else visit.page("access/accounts", accounts=accounts)


@router.get("/new")
def new(visit: Visitor, role: Role = "clerk") -> Response:
    rights.require_administrator(visit)
    return _form(visit, "access/new_account", Chosen(role), [], name="")


@router.post("/new")
def add(visit: Administrator, chosen: Choice, name: Field = "", password: Field = "", again: Field = "") -> Response:
    with visit.attempt() as faults:
        password = rights.confirmed(password, again)
        rights.add(visit, name, chosen.role, chosen.contracts, chosen.administrator, password)
    if faults:
        return _form(visit, "access/new_account", chosen, faults, name=name)
    visit.tell(Message("accounts.added", name=name.strip()))
    return RedirectResponse("/accounts", 303)


@router.post("/change")
def change(visit: Administrator, chosen: Choice, account: Field = "") -> Response:
    with visit.attempt() as faults:
        rights.change(visit, account, chosen.role, chosen.contracts, chosen.administrator)
    if faults:
        return _one(visit, account, faults, chosen)
    visit.tell(Message("accounts.saved", name=account))
    return RedirectResponse(link("/accounts", account=account), 303)


@router.post("/reset")
def reset(visit: Administrator, account: Field = "", password: Field = "", again: Field = "") -> Response:
    with visit.attempt() as faults:
        rights.reset(visit, account, rights.confirmed(password, again))
    if faults:
        return _one(visit, account, faults)
    visit.tell(Message("accounts.was_reset", name=account))
    return RedirectResponse(link("/accounts", account=account), 303)


@router.post("/remove")
def remove(visit: Administrator, account: Field = "") -> Response:
    with visit.attempt() as faults:
        rights.managed(visit).remove(account, visit.name)
    if faults:
        return _one(visit, account, faults)
    visit.tell(Message("accounts.removed", name=account))
    return RedirectResponse("/accounts", 303)
