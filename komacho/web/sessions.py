"""Signing in, with limited attempts. Sessions live in memory, and end with the server."""

from collections import Counter
from secrets import token_urlsafe
from threading import Lock
from time import monotonic

from adapters.accounts import Account, Accounts, person_of

SESSION_SECONDS = 12 * 3600
LOCKOUT_SECONDS = 15 * 60
_ATTEMPTS_A_NAME, _ATTEMPTS_AN_ADDRESS = 5, 30


class TooManyAttempts(Exception):
    pass


class Sessions:
    def __init__(self, accounts: Accounts) -> None:
        self._accounts, self._lock = accounts, Lock()
        self._open: dict[str, tuple[Account, float]] = {}
        self._attempts: list[tuple[float, str, str]] = []

    def check(self, name: str, password: str, address: str) -> Account | None:
        attempt = monotonic(), person_of(name)[:64], address
        with self._lock:
            self._attempts = [each for each in self._attempts if each[0] > attempt[0] - LOCKOUT_SECONDS]
            names, addresses = (Counter(each[part] for each in self._attempts) for part in (1, 2))
            if names[attempt[1]] >= _ATTEMPTS_A_NAME or addresses[address] >= _ATTEMPTS_AN_ADDRESS:
                raise TooManyAttempts
            # Counted before the slow hash, so that guesses sent all at once are counted too.
            self._attempts.append(attempt)
        if account := self._accounts.check(name, password):
            with self._lock:
                self._attempts = [each for each in self._attempts if each[1:] != attempt[1:]]
        return account

    def open(self, account: Account) -> str:
        with self._lock:
            self._open = {token: each for token, each in self._open.items() if each[1] > monotonic()}
            self._open[token := token_urlsafe(32)] = account, monotonic() + SESSION_SECONDS
        return token

    def account_of(self, token: str) -> Account | None:
        """A change to the account, its password included, ends its sessions."""
        account, until = self._open.get(token, (None, 0))
        return account if account and until > monotonic() and self._accounts.find(account.name) == account else None

    def renew(self, token: str, name: str) -> None:
        """That session goes on with its account as it now is."""
        with self._lock:
            was, until = self._open.get(token, (None, 0))
            if was and was.name == name and (account := self._accounts.find(name)):
                self._open[token] = account, until

    def close(self, token: str) -> None:
        with self._lock:
            self._open.pop(token, None)
