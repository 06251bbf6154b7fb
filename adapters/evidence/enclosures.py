"""What a bundle holds besides its own events and figures: the files that were imported, and time stamps."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

# holds_others: it also has another contract's data, or parts that were never read. not_kept: only its hash was kept.
# shared: the bundle is one part of an export of several contracts, which holds the file once for all of them.
LeftOut = Literal["not_asked_for", "holds_others", "not_kept", "shared"]


@dataclass(frozen=True)
class EnclosedSource:
    """A file that the bundle's events came from. It has either a path from the bag's root, or why it is left out."""

    name: str
    sha256: str
    path: str | None = None
    left_out: LeftOut | None = None


@dataclass(frozen=True)
class EnclosedStamp:
    """An authority's word that the ledger, up to `position`, existed by `at`."""

    position: int
    at: datetime
    authority: str
    path: str
    checkpoint_path: str


@dataclass(frozen=True)
class Enclosures:
    sources: tuple[EnclosedSource, ...] = ()
    stamps: tuple[EnclosedStamp, ...] = ()
