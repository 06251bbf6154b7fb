"""Changes in what a payer owes."""

from dataclasses import dataclass, field
from datetime import date
from typing import Literal, get_args

MovementKind = Literal[
    "billed", "issued", "cancelled", "carried", "set_off", "paid", "waived", "written_off", "interest"
]


@dataclass(frozen=True)
class Movement:
    """`tax` is the consumption tax within an issued or cancelled amount."""

    on: date
    kind: MovementKind
    yen: int
    reference: str
    tax: int = 0
    principal_first: bool = False
    # Of a carry: it leaves this account.
    is_outgoing: bool = False
    # Of a carry: a credit that was used by itself, in place of cash.
    is_credit: bool = False
    # Of a carry or a set-off: one of its two documents is a third party's, for which the operator collects.
    is_collected: bool = False
    # Of an amount that the payer comes to owe.
    due: date | None = None
    # Of the record behind it. What follows by itself from the rules has none.
    position: int | None = field(default=None, compare=False)

    @property
    def is_cash(self) -> bool:
        return self.is_credit or self.kind in ("paid", "set_off")

    @property
    def is_outflow(self) -> bool:
        """A refund, or a credit that is carried away."""
        return self.yen > 0 and (self.is_outgoing or self.kind == "paid")

    @property
    def order(self) -> tuple[date, bool, int]:
        return self.on, self.is_credit, get_args(MovementKind).index(self.kind)
