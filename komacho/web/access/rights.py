"""What the pages and the JSON API of accounts share."""

from collections.abc import Sequence

from adapters.accounts import Account, Accounts, Role, same_person
from domain.basics.messages import Message, Refusal
from domain.basics.names import fold_id, suggestion
from komacho.web.sessions import TooManyAttempts
from komacho.web.visit import SESSION_COOKIE, Denied, Visit


def require_administrator(visit: Visit) -> None:
    if not visit.may_administer:
        raise Denied(Message("accounts.administrators_only"))


def managed(visit: Visit) -> Accounts:
    require_administrator(visit)
    if visit.is_local:
        raise Refusal(Message("accounts.first_comes_first"))
    return visit.site.accounts


def confirmed(password: str, again: str) -> str:
    if password != again:
        raise Refusal(Message("web.passwords_differ"))
    return password


def _check_contracts(visit: Visit, contracts: Sequence[str] | None, held: Sequence[str] | None = None) -> None:
    if contracts is None:
        return
    if not contracts:
        raise Refusal(Message("accounts.no_contract_chosen"))
    known = [*visit.contracts(), *(held or ())]
    for name in map(fold_id, contracts):
        if name not in known:
            raise Refusal(Message("accounts.unknown_contract", name=name, hint=suggestion(name, known)))


def _stay_signed_in(visit: Visit) -> None:
    """A change ends the account's sessions, but not the one that made it."""
    visit.site.sessions.renew(visit.request.cookies.get(SESSION_COOKIE, ""), visit.name)


def add(
    visit: Visit, name: str, role: Role, contracts: Sequence[str] | None, administrator: bool, password: str
) -> None:
    accounts = managed(visit)
    _check_contracts(visit, contracts)
    accounts.add(name.strip(), role, contracts, lambda: password, administrator, visit.name)


def change(visit: Visit, name: str, role: Role, contracts: Sequence[str] | None, administrator: bool) -> None:
    accounts = managed(visit)
    _check_contracts(visit, contracts, accounts.get(name).contracts)
    accounts.change(name, role, contracts, administrator, visit.name)
    if accounts.get(name).name == visit.name:
        _stay_signed_in(visit)


def reset(visit: Visit, name: str, password: str) -> None:
    accounts = managed(visit)
    # Or anyone at an administrator's unattended desk could keep the account.
    if same_person(name, visit.name):
        raise Refusal(Message("accounts.own_reset"))
    accounts.set_password(name, lambda: password, visit.name)


def checked(visit: Visit, name: str, password: str) -> Account | None:
    """It counts as an attempt to sign in."""
    try:
        return visit.site.sessions.check(name, password, visit.client)
    except TooManyAttempts:
        raise Refusal(Message("web.too_many_attempts")) from None


def change_own_password(visit: Visit, present: str, password: str) -> None:
    if visit.is_local:
        raise Refusal(Message("accounts.first_comes_first"))
    account = checked(visit, visit.name, present)
    if account is None:
        raise Refusal(Message("accounts.wrong_present"))
    visit.site.accounts.set_own_password(account, password)
    _stay_signed_in(visit)
