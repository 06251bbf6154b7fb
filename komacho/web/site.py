"""What a running server holds: its settings, sessions and waiting uploads."""

import ipaddress
from collections.abc import Hashable
from contextlib import suppress
from pathlib import Path
from secrets import token_bytes
from typing import Self
from urllib.parse import urlsplit

from adapters.accounts import Accounts
from adapters.store.database import is_url
from domain.basics.messages import Lang, Message
from komacho.ledger import Ledger
from komacho.web.sessions import Sessions
from komacho.web.submissions import Submissions
from komacho.web.uploads import Uploads


def is_loopback(host: str) -> bool:
    with suppress(ValueError):
        return ipaddress.ip_address(host).is_loopback
    return host == "localhost"


class Site:
    def __init__(
        self,
        ledger: Ledger,
        accounts: Accounts,
        public_url: str | None = None,
        max_upload_mb: int = 256,
        lang: Lang = "en",
    ) -> None:
        self.ledger, self.accounts, self.max_upload_mb, self.lang = ledger, accounts, max_upload_mb, lang
        self.public = urlsplit(public_url.lower()) if public_url else None
        self.sessions, self.uploads, self.secret = Sessions(accounts), Uploads(), token_bytes(32)
        self.submissions = Submissions(self._state)
        # What the next page tells each browser.
        self.to_tell: dict[str, list[Message]] = {}
        self._had_accounts = bool(accounts.all())
        self._has_issued = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.uploads.close()

    def needs_sign_in(self) -> bool:
        """Removing the last account locks the door, and does not open it."""
        self._had_accounts = self._had_accounts or bool(self.accounts.all())
        return self._had_accounts

    def is_starting(self) -> bool:
        """Until the first invoice."""
        if not self._has_issued and self.ledger.exists():
            self._has_issued = bool(self.ledger.log(kind="document", limit=1).events)
        return not self._has_issued

    @property
    def ledger_place(self) -> str:
        location = self.ledger.location
        return location if is_url(location) else str(Path(location).absolute())

    def _state(self) -> Hashable:
        """It differs after anything was recorded."""
        return self.ledger.position() if self.ledger.exists() else 0, tuple(self.accounts.all())
