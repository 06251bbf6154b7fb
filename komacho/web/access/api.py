"""Accounts and upkeep, in the JSON API. Each change of an account answers with all of them."""

from typing import Annotated

from fastapi import APIRouter, Body, Depends, Response

from adapters.accounts import Account, Role
from komacho.commands.integrity import Replayed
from komacho.web.access import rights
from komacho.web.access.upkeep import BACKUP_TYPE, backup_file
from komacho.web.api_shapes import Flag, Text, gives, gives_file
from komacho.web.visit import Visit, Visitor

router = APIRouter(prefix="/api")
_ACCOUNTS = gives(Account, "accounts")
Name = Annotated[str, Body(embed=True)]
Contracts = Annotated[list[str] | None, Body(description="An auditor's. Null is every contract.")]


def _administering(visit: Visitor) -> Visit:
    rights.require_administrator(visit)
    return visit


Administrator = Annotated[Visit, Depends(_administering)]


def _all(visit: Visit) -> Response:
    return visit.json(visit.site.accounts.all(), "accounts")


@router.get("/accounts", responses=_ACCOUNTS)
def accounts(visit: Visitor) -> Response:
    """Who has which rights, and who gave them."""
    visit.unlimited()
    return _all(visit)


@router.post("/accounts/add", responses=_ACCOUNTS)
def add_account(
    visit: Administrator,
    name: Text,
    password: Text,
    role: Annotated[Role, Body()] = "clerk",
    contracts: Contracts = None,
    administrator: Flag = False,
) -> Response:
    """For an administrator."""
    rights.add(visit, name, role, contracts, administrator, password)
    return _all(visit)


@router.post("/accounts/change", responses=_ACCOUNTS)
def change_account(
    visit: Administrator, name: Text, role: Annotated[Role, Body()], contracts: Contracts, administrator: Flag
) -> Response:
    """For an administrator. All three rights are stated, so that none is widened by being left out."""
    rights.change(visit, name, role, contracts, administrator)
    return _all(visit)


@router.post("/accounts/reset", responses=_ACCOUNTS)
def reset_password(visit: Administrator, name: Text, password: Text) -> Response:
    """For an administrator: another's password."""
    rights.reset(visit, name, password)
    return _all(visit)


@router.post("/accounts/remove", responses=_ACCOUNTS)
def remove_account(visit: Administrator, name: Name) -> Response:
    """For an administrator. What the account recorded keeps its name."""
    rights.managed(visit).remove(name, visit.name)
    return _all(visit)


@router.post("/password", responses=gives(Account))
def change_password(visit: Visitor, present: Text, password: Text) -> Response:
    """One's own. It answers with that account alone."""
    rights.change_own_password(visit, present, password)
    return visit.json(visit.site.accounts.get(visit.name))


@router.post("/backup", response_class=Response, responses=gives_file(BACKUP_TYPE))
def backup(visit: Administrator) -> Response:
    """For an administrator: the ledger as an SQLite file."""
    return backup_file(visit)


@router.post("/replay", responses=gives(Replayed))
def replay(visit: Administrator) -> Response:
    """For an administrator: checks the chain, rebuilds the read tables, and computes every month."""
    return visit.json(visit.ledger.replay())
