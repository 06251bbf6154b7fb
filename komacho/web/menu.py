"""The menu: a row of sections, and under it the pages of the one that is open."""

from typing import Literal, NamedTuple

Section = Literal["closing", "facts", "money", "contracts", "audit", "settings"]
# Everyone who is signed in, those who see every contract, those who record, or those who manage the accounts.
Audience = Literal["all", "unlimited", "clerks", "administrators"]


class Item(NamedTuple):
    section: Section
    path: str
    # The code of its name.
    word: str
    audience: Audience = "all"
    # Other paths that lie under it.
    covers: tuple[str, ...] = ()

    def is_at(self, path: str) -> bool:
        return any(path == own or path.startswith(f"{own}/") for own in (self.path, *self.covers))
