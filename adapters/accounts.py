"""Who may sign in to the web pages. The accounts are a file beside the ledger, not events in it."""

import hashlib
import hmac
import os
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from secrets import token_hex
from typing import Literal

from pydantic import TypeAdapter, ValidationError

from adapters.output import writing
from adapters.store.database import is_url, location_of
from domain.basics.messages import Message, Refusal
from domain.basics.names import fold_id

# An approver is a clerk who may also decide the requests of others.
Role = Literal["clerk", "approver", "auditor"]
_LEAST_CHARACTERS = 12
_COST = (2**15, 8, 3)


@dataclass(frozen=True)
class Account:
    name: str
    role: Role
    # None: every contract.
    contracts: tuple[str, ...] | None = None
    password: str = field(default="", repr=False)

    @property
    def may_record(self) -> bool:
        return self.role != "auditor"

    @property
    def may_approve(self) -> bool:
        return self.role == "approver"


def same_person(name: str, other: str) -> bool:
    return fold_id(name).casefold() == fold_id(other).casefold()


def _hashed(password: str, salt: str, cost: Sequence[int]) -> str:
    n, r, p = cost
    digest = hashlib.scrypt(
        password.encode(errors="replace"), salt=salt.encode(), n=n, r=r, p=p, maxmem=2**28, dklen=32
    )
    return f"scrypt${n}${r}${p}${salt}${digest.hex()}"


def _new_hash(password: str) -> str:
    if len(password) < _LEAST_CHARACTERS:
        raise Refusal(Message("web.short_password", least=_LEAST_CHARACTERS))
    return _hashed(password, token_hex(16), _COST)


class Accounts:
    """The file is read at each use, so a removal takes effect at once."""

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
        return next((each for each in self.all() if each.name == name), None)

    def check(self, name: str, password: str) -> Account | None:
        """An unknown name takes as long as a wrong password."""
        account = self.find(name)
        _, *cost, salt, _ = (account.password if account else "scrypt${}${}${}$$".format(*_COST)).split("$")
        tried = _hashed(password, salt, [int(each) for each in cost])
        return account if account and hmac.compare_digest(tried, account.password) else None

    def _save(self, accounts: list[Account]) -> None:
        with writing(self.path) as partial:
            partial.touch(0o600)
            partial.write_bytes(self._form.dump_json(accounts, indent=1))

    def _others(self, name: str) -> tuple[Account, list[Account]]:
        if (account := self.find(name)) is None:
            raise Refusal(Message("web.no_account", name=name))
        return account, [each for each in self.all() if each.name != name]

    def add(self, name: str, role: Role, contracts: Sequence[str] | None, password: Callable[[], str]) -> None:
        if not re.fullmatch(r"[\w.@-]{1,64}", name):
            raise Refusal(Message("web.bad_name", name=name))
        if self.find(name):
            raise Refusal(Message("web.name_taken", name=name))
        if contracts is not None and role != "auditor":
            raise Refusal(Message("web.only_auditors_limited"))
        limited = None if contracts is None else tuple(map(fold_id, contracts))
        hashed = _new_hash(password())
        self._save([*self.all(), Account(name, role, limited, hashed)])

    def set_password(self, name: str, password: Callable[[], str]) -> None:
        account, hashed = self._others(name)[0], _new_hash(password())
        self._save([*self._others(name)[1], replace(account, password=hashed)])

    def remove(self, name: str) -> None:
        self._save(self._others(name)[1])
