"""Who may sign in to the web pages. The accounts are a file beside the ledger, not events in it."""

import hashlib
import hmac
import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from secrets import token_hex

from pydantic import TypeAdapter, ValidationError

from adapters.accounts.account import Account, Change, Deed, Role, person_of, same_person
from adapters.accounts.locking import locked
from adapters.output import writing
from adapters.store.database import is_url, location_of
from domain.basics.messages import Message, Refusal
from domain.basics.names import fold_id

__all__ = ["LEAST_CHARACTERS", "Account", "Accounts", "Role", "person_of", "same_person"]

LEAST_CHARACTERS = 12
_COST = (2**15, 8, 3)


def _hashed(password: str, salt: str, cost: Sequence[int]) -> str:
    n, r, p = cost
    digest = hashlib.scrypt(
        password.encode(errors="replace"), salt=salt.encode(), n=n, r=r, p=p, maxmem=2**28, dklen=32
    )
    return f"scrypt${n}${r}${p}${salt}${digest.hex()}"


def _new_hash(password: str) -> str:
    if len(password) < LEAST_CHARACTERS:
        raise Refusal(Message("web.short_password", least=LEAST_CHARACTERS))
    return _hashed(password, token_hex(16), _COST)


def _named(accounts: Sequence[Account], name: str) -> Account | None:
    """The exact spelling first: an older file may hold two that differ only by case."""
    alike = [each for each in accounts if same_person(each.name, name)]
    return min(alike, key=lambda each: each.name != name, default=None)


def _required(accounts: Sequence[Account], name: str) -> Account:
    if account := _named(accounts, name):
        return account
    raise Refusal(Message("web.no_account", name=name))


def _check_name(accounts: Sequence[Account], name: str) -> None:
    if not re.fullmatch(r"[\w.@-]{1,64}", name):
        raise Refusal(Message("web.bad_name", name=name))
    if taken := _named(accounts, name):
        raise Refusal(Message("web.name_taken", name=taken.name))


def _with_rights(account: Account, role: Role, contracts: Sequence[str] | None, administrator: bool) -> Account:
    if contracts is not None and role != "auditor":
        raise Refusal(Message("web.only_auditors_limited"))
    if administrator and role == "auditor":
        raise Refusal(Message("accounts.auditor_manages"))
    limited = None if contracts is None else tuple(map(fold_id, contracts))
    return replace(account, role=role, contracts=limited, administrator=administrator)


def _noted(account: Account, deed: Deed, by: str | None) -> Account:
    now = datetime.now(UTC).replace(microsecond=0)
    change = Change(now, by, deed, account.role, account.contracts, account.administrator)
    return replace(account, history=(*account.history, change))


def _require_another_administrator(accounts: Sequence[Account], leaving: Account) -> None:
    if [each for each in accounts if each.administrator] == [leaving]:
        raise Refusal(Message("accounts.last_administrator", name=leaving.name))


class Accounts:
    """The file is read at each use, so a removal takes effect at once.

    `by` is the administrator who acts. None is the command line, whose user can write the file anyway.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self._form = TypeAdapter(list[Account])

    @classmethod
    def of(cls, ledger: str | None, stated: Path | None = None) -> "Accounts":
        location = location_of(ledger)
        beside = f"{'komacho' if is_url(location) else location}.accounts.json"
        return cls(Path(stated or os.environ.get("KOMACHO_ACCOUNTS") or beside).absolute())

    def all(self) -> list[Account]:
        try:
            return self._form.validate_json(self.path.read_bytes())
        except FileNotFoundError:
            return []
        except (OSError, ValidationError):
            raise Refusal(Message("web.bad_accounts", path=self.path)) from None

    def find(self, name: str) -> Account | None:
        return _named(self.all(), name)

    def get(self, name: str) -> Account:
        return _required(self.all(), name)

    def check(self, name: str, password: str) -> Account | None:
        """An unknown name takes as long as a wrong password."""
        account = self.find(name)
        _, *cost, salt, _ = (account.password if account else "scrypt${}${}${}$$".format(*_COST)).split("$")
        tried = _hashed(password, salt, [int(each) for each in cost])
        return account if account and hmac.compare_digest(tried, account.password) else None

    @contextmanager
    def _changing(self, by: str | None) -> Iterator[list[Account]]:
        """Read, changed and written under one lock. Passwords are asked for and hashed before it is taken."""
        with locked(self.path):
            accounts = self.all()
            if by is not None and not any(each.name == by and each.administrator for each in accounts):
                raise Refusal(Message("accounts.administrators_only"))
            yield accounts
            with writing(self.path) as partial:
                partial.touch(0o600)
                partial.write_bytes(self._form.dump_json(accounts, indent=1))

    def add(
        self,
        name: str,
        role: Role,
        contracts: Sequence[str] | None,
        password: Callable[[], str],
        administrator: bool | None = None,
        by: str | None = None,
    ) -> None:
        """Unless it is stated, the first account that may record is an administrator."""
        _check_name(self.all(), name)
        account = _with_rights(Account(name, role), role, contracts, bool(administrator))
        account = replace(account, password=_new_hash(password()))
        with self._changing(by) as accounts:
            _check_name(accounts, name)
            if administrator is None and not any(each.may_record for each in accounts):
                account = replace(account, administrator=account.may_record)
            accounts.append(_noted(account, "made", by))

    def add_first(self, name: str, password: str) -> Account:
        """A clerk who is the administrator. Of two that race, one wins."""
        _check_name([], name)
        account = _noted(Account(name, "clerk", None, _new_hash(password), administrator=True), "made", name)
        with self._changing(None) as accounts:
            if accounts:
                raise Refusal(Message("accounts.not_first"))
            accounts.append(account)
        return account

    def change(
        self, name: str, role: Role, contracts: Sequence[str] | None, administrator: bool, by: str | None = None
    ) -> None:
        with self._changing(by) as accounts:
            account = _required(accounts, name)
            changed = _with_rights(account, role, contracts, administrator)
            if not administrator:
                _require_another_administrator(accounts, account)
            if changed != account:
                accounts[accounts.index(account)] = _noted(changed, "changed", by)

    def set_password(self, name: str, password: Callable[[], str], by: str | None = None) -> None:
        self.get(name)
        hashed = _new_hash(password())
        with self._changing(by) as accounts:
            account = _required(accounts, name)
            accounts[accounts.index(account)] = _noted(replace(account, password=hashed), "reset", by)

    def set_own_password(self, checked: Account, password: str) -> None:
        """`checked` is what `check` gave for the present password."""
        changed = _noted(replace(checked, password=_new_hash(password)), "own_password", checked.name)
        with self._changing(None) as accounts:
            if checked not in accounts:
                raise Refusal(Message("accounts.changed_meanwhile"))
            accounts[accounts.index(checked)] = changed

    def remove(self, name: str, by: str | None = None) -> None:
        """Only the command line may remove the last account of all, which leaves nobody to manage."""
        with self._changing(by) as accounts:
            account = _required(accounts, name)
            if by is not None or len(accounts) > 1:
                _require_another_administrator(accounts, account)
            accounts.remove(account)
