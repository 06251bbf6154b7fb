"""A second pair of eyes: the setting, what was asked for, and what was decided."""

from collections.abc import Iterator
from datetime import date
from typing import Literal

from pydantic import Field

from domain.basics.messages import Message, term
from domain.basics.time import Month
from domain.events.base import Event, Model, Stream
from domain.events.documents import DocumentKind, IssuedLine

Action = Literal["issue", "recalc", "cancel", "reissue", "transfer", "import", "undo", "stop_approvals"]
Outcome = Literal["approved", "rejected", "withdrawn"]


class ApprovalSetting(Event):
    TYPE = "approval_setting"

    required: bool

    @property
    def stream(self) -> Stream:
        return Stream(self.TYPE, "")


class OrderedFile(Model):
    name: str
    sha256: str


class Order(Model):
    """All that is needed to carry a request out later. Each action has its own few fields."""

    action: Action
    reason: str = ""
    contracts: tuple[str, ...] = ()
    months: str = ""
    category: str | None = None
    numbers: tuple[str, ...] = ()
    on: date | None = None
    payer: str = ""
    due_by: date | None = None
    undoes: int = 0
    files: tuple[OrderedFile, ...] = ()
    # How the files are to be read.
    options: dict[str, str | int | bool | None] = Field(default_factory=dict)


class ApprovalRequest(Event):
    """It may name several contracts, so evidence holds only each one's `Proposal`."""

    TYPE = "approval_request"

    request: str
    order: Order
    # Those with a proposal.
    contracts: tuple[str, ...]

    @property
    def stream(self) -> Stream:
        return Stream(self.TYPE, "")


class Payee(Model):
    """`account` is every particular of a bank account, by name. It is empty where there is none."""

    name: str
    account: dict[str, str] = Field(default_factory=dict)

    @property
    def text(self) -> Message:
        if not self.account:
            return Message("approval.no_account", name=self.name)
        account = self.account
        kind = Message("approval.current" if account["account_type"] == "current" else "approval.ordinary")
        others: list[object] = [
            account[name] for name in ("holder_kana", "bank_kana", "branch_kana") if account.get(name)
        ]
        if code := account.get("client_code"):
            # Bare, it looks like a second account number.
            others.append(Message("approval.client_code", code=code))
        return Message("approval.account", name=self.name, kind=kind, others=others, **account)


class ProposedDocument(Model):
    """One to be issued, or with its `number`, one to be cancelled."""

    number: str | None = None
    month: Month
    category: str
    kind: DocumentKind
    on: date
    due_on: date
    payer: str
    payer_name: str
    payee_name: str
    lines: tuple[IssuedLine, ...]
    total: int
    replaces: str | None = None
    previous_total: int = 0
    # With credits and interest.
    owed: int | None = None
    paid_to: Payee | None = None

    @property
    def account_line(self) -> Message | None:
        if not (self.paid_to and self.paid_to.account):
            return None
        is_refund = self.paid_to.name == self.payer_name != self.payee_name
        return Message("approval.refunded_to" if is_refund else "approval.paid_to", account=self.paid_to.text)


class ProposedTransfer(Model):
    number: str
    on: date
    yen: int
    paid_from: Payee
    paid_to: Payee


class AccountChange(Model):
    role: str
    # None: from the start of the contract.
    since: date | None = None
    old: Payee
    new: Payee


class Proposal(Event):
    """What a request would do to one contract. An approval does exactly this, or nothing."""

    TYPE = "proposal"

    request: str
    action: Action
    contract: str
    # Each that it closes, recalculates or mends, also one with no document.
    months: tuple[Month, ...] = ()
    documents: tuple[ProposedDocument, ...] = ()
    transfers: tuple[ProposedTransfer, ...] = ()
    accounts: tuple[AccountChange, ...] = ()

    @property
    def stream(self) -> Stream:
        return Stream(self.TYPE, self.contract)

    def told(self) -> Iterator[Message]:
        """A line for each thing in it."""
        for each in self.documents:
            about = {"month": each.month, "category": term(each.category), "yen": each.total, "on": each.on}
            if each.number:
                yield Message("approval.cancels", number=each.number, **about)
            elif each.replaces:
                yield Message("approval.replaces", number=each.replaces, before=each.previous_total, **about)
            else:
                yield Message("approval.issues", payer=each.payer_name, **about)
            if each.account_line and not each.number:
                yield each.account_line
        if self.months and not self.documents:
            yield Message("approval.no_documents", months=self.months)
        for transfer in self.transfers:
            paid = {"yen": transfer.yen, "on": transfer.on, "account": transfer.paid_to.text}
            yield Message("approval.transfers", number=transfer.number, **paid)
        for change in self.accounts:
            since = Message("approval.since", day=change.since) if change.since else Message("approval.from_the_start")
            yield Message(
                "approval.changes", role=term(change.role), since=since, old=change.old.text, new=change.new.text
            )


class Decision(Event):
    """One for the request, with no contract, and one for each of its proposals."""

    TYPE = "decision"

    request: str
    contract: str = ""
    outcome: Outcome
    note: str = ""
    # The documents that the approval issued.
    numbers: tuple[str, ...] = ()

    @property
    def stream(self) -> Stream:
        return Stream(self.TYPE, self.contract)
