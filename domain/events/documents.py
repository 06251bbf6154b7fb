"""What was issued, recalculated, disputed and exported."""

from datetime import date
from typing import Literal

from domain.basics.time import Month
from domain.events.base import Event, Model, Stream

# 適格請求書, 仕入明細書, 適格返還請求書 and the ordinary 請求書.
DocumentKind = Literal["qualified_invoice", "self_billed_invoice", "return_invoice", "invoice"]
# What a document issued now looks like. One that was issued keeps its own for ever.
LAYOUT = 2


class MonthEvent(Event):
    contract: str
    month: Month
    on: date

    @property
    def stream(self) -> Stream:
        return Stream(self.TYPE, self.contract, self.month)

    @property
    def of_month(self) -> Month:
        return self.month


class MonthClosed(MonthEvent):
    """These categories were issued, even those that had no document. Later changes need a recalculation."""

    TYPE = "closing"

    categories: tuple[str, ...]
    computed_at: int
    rule_version: int


class UnitShare(Model):
    unit: str
    yen: int


class IssuedQuantity(Model):
    """`amount` and `price` are exact: a decimal, or `numerator/denominator`. `yen` is truncated."""

    of: str
    unit: str | None = None
    amount: str
    measure: str
    price: str | None = None
    yen: int


class IssuedLine(Model):
    charge: str
    amount: int
    business_tax: int
    article: str
    # Each unit's part, truncated. The line is truncated as a whole, so they may fall short of it.
    units: tuple[UnitShare, ...] = ()
    # Its quantity and price, where it has just one of each: `720,000 kWh × 11.37`.
    formula: str | None = None
    # A rounding, a cap or a part of a month can leave them short of the amount, or beyond it.
    quantities: tuple[IssuedQuantity, ...] = ()


class Due(Model):
    """A negative amount is one that the payee pays back."""

    on: date
    yen: int


EntryKind = Literal[
    "carried_in",
    "credit_in",
    "carried_out",
    "credit_out",
    "interest",
    "waived",
    "written_off",
    "set_off",
    "paid",
    "refunded",
]


class AccountEntry(Model):
    """Something besides its total that changed what is owed on a document. `number` is the other document's."""

    kind: EntryKind
    number: str | None = None
    yen: int


class Payable(Model):
    """A document's account at its issue: total + entries = dues + unpaid_interest, which is due at once."""

    entries: tuple[AccountEntry, ...]
    dues: tuple[Due, ...]
    unpaid_interest: int

    @property
    def owed(self) -> int:
        return sum(due.yen for due in self.dues) + self.unpaid_interest


class DocumentIssued(MonthEvent):
    """It keeps all that is needed to print it again, and to compute it again."""

    TYPE = "document"

    number: str
    category: str
    payer: str
    payee: str
    payer_name: str
    payee_name: str
    kind: DocumentKind
    lines: tuple[IssuedLine, ...]
    net: int
    tax_percent: int | None = None
    consumption_tax: int
    total: int
    due_on: date
    computed_at: int
    rule_version: int
    holidays: dict[int, tuple[date, ...]]
    # Only a re-issue has a reason. One that is new to its month replaces nothing.
    reason: str | None = None
    replaces: str | None = None
    previous_total: int = 0
    # The position of the terms that name its parties, where only those were mended and the figures are older.
    parties_at: int | None = None
    layout: int = 1
    # From layout 2 on.
    payable: Payable | None = None

    @property
    def difference(self) -> int:
        return self.total - self.previous_total


class DocumentCancelled(MonthEvent):
    """取消: it keeps its number, and owes nothing."""

    TYPE = "cancellation"

    number: str
    reason: str


class RecordedCause(Model):
    kind: Literal["facts", "rules", "holidays"]
    positions: tuple[int, ...]
    files: tuple[str, ...]
    yen: int


class Recalculated(MonthEvent):
    """The causes add up to `difference`: the change in what the provider or seller receives, net."""

    TYPE = "recalculation"

    reason: str
    numbers: tuple[str, ...]
    difference: int
    causes: tuple[RecordedCause, ...]


class DisputeStep(MonthEvent):
    TYPE = "dispute"

    step: Literal["opened", "answered", "closed"]
    note: str
    claimed_yen: int | None = None


class Exported(Event):
    TYPE = "export"

    contract: str
    months: tuple[Month, ...]
    checkpoint_position: int
    checkpoint_hash: str
    key_fingerprint: str
    bundle_sha256: str
    # None: no imported file went in. With `all`, the user insisted on those that hold other contracts' data too.
    sources: Literal["own", "all"] | None = None

    @property
    def stream(self) -> Stream:
        return Stream(self.TYPE, self.contract)
