"""An account, and what has been done to it."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal

from domain.basics.names import fold_id

# An approver is a clerk who may also decide the requests of others.
Role = Literal["clerk", "approver", "auditor"]
Deed = Literal["made", "reset", "changed", "own_password"]


def person_of(name: str) -> str:
    """Names that differ only by case or width are one person."""
    return fold_id(name).casefold()


def same_person(name: str, other: str) -> bool:
    return person_of(name) == person_of(other)


@dataclass(frozen=True)
class Change:
    """With the rights that the account had after it."""

    at: datetime
    # None: at the command line, by whoever can write the file.
    by: str | None
    deed: Deed
    role: Role
    contracts: tuple[str, ...] | None
    administrator: bool


@dataclass(frozen=True)
class Account:
    name: str
    role: Role
    # None: every contract.
    contracts: tuple[str, ...] | None = None
    password: str = field(default="", repr=False)
    administrator: bool = False
    # It only grows, so that a later change cannot hide an earlier one.
    history: tuple[Change, ...] = ()

    @property
    def may_record(self) -> bool:
        return self.role != "auditor"

    @property
    def may_approve(self) -> bool:
        return self.role == "approver"

    @property
    def last_set(self) -> Change | None:
        """Its making, or the latest reset or change of rights. A password of one's own hides none of them."""
        return next((each for each in reversed(self.history) if each.deed != "own_password"), None)

    @property
    def set_by(self) -> str | None:
        return self.last_set.by if self.last_set else None

    @property
    def is_self_made_approver(self) -> bool:
        raised = None
        for change in self.history:
            raised = (raised or change) if change.role == "approver" else None
        return raised is not None and raised.by == self.name
