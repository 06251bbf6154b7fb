"""Double-entry bookings of documents and cash, for one party's books."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date

from domain.basics.messages import Message, term
from domain.events.documents import DocumentIssued
from domain.settlement.calendar import DAY
from domain.settlement.form import DAMAGES
from projections.cash.movements import Movement
from projections.cash.standing import Standing

ACCOUNT_NAMES = {
    "receivable": "売掛金",
    "payable": "買掛金",
    "sales": "売上高",
    "purchases": "仕入高",
    "sales_returns": "売上割戻し",
    "purchase_returns": "仕入割戻し",
    "damages_received": "雑収入",
    "damages_paid": "雑損失",
    "tax_received": "仮受消費税等",
    "tax_paid": "仮払消費税等",
    "interest_received": "受取利息",
    "interest_paid": "支払利息",
    "bank": "普通預金",
    "advances_received": "前受金",
    "advances_paid": "前払金",
    "write_offs": "支払手数料",
    "write_offs_received": "雑収入",
    "collected": "預り金",
    "with_collector": "未収入金",
}


@dataclass(frozen=True)
class Booking:
    on: date
    debit: str
    credit: str
    yen: int
    contract: str
    number: str
    counterparty: str
    memo: Message


@dataclass(frozen=True)
class Entry:
    """One booking with its tax included, between two keys of `ACCOUNT_NAMES`. The tax belongs to `taxed`."""

    on: date
    debit: str
    credit: str
    yen: int
    document: DocumentIssued
    counterparty: str
    memo: Message
    taxed: str | None = None
    tax: int = 0

    @property
    def tax_account(self) -> str:
        """A rebate reverses part of the supply, and its tax with it."""
        return "tax_received" if self.taxed in ("sales", "sales_returns", "damages_received") else "tax_paid"

    def bookings(self, names: Mapping[str, str]) -> Iterator[Booking]:
        """With the tax in an account of its own."""
        for account, yen in (self.taxed, self.yen - self.tax), (self.tax_account, self.tax):
            sides = [
                names[account or side] if side == self.taxed else names[side] for side in (self.debit, self.credit)
            ]
            debit, credit = sides if yen > 0 else sides[::-1]
            if yen:
                about = self.document.contract, self.document.number, self.counterparty, self.memo
                yield Booking(self.on, debit, credit, abs(yen), *about)


def _income(standing: Standing, receives: bool) -> str:
    category = standing.document.category
    if category == DAMAGES:
        return "damages_received" if receives else "damages_paid"
    if standing.account.contract.form.document_kinds.get(category) == "return_invoice":
        return "purchase_returns" if receives else "sales_returns"
    return "sales" if receives else "purchases"


def _other_side(standing: Standing, movement: Movement, party: str) -> str | None:
    """A carry stays within receivables or payables. Both documents have a set-off, which is booked with the claim."""
    if movement.is_collected and party != standing.account.contract.form.supplier:
        return "with_collector" if standing.is_collected else "collected"
    receives = party == standing.document.payee
    interest = "interest_received" if receives else "interest_paid"
    return {
        "issued": _income(standing, receives),
        "cancelled": _income(standing, receives),
        "paid": "bank",
        "set_off": "payable" if receives else None,
        "interest": interest,
        "waived": interest,
        "written_off": "write_offs" if receives else "write_offs_received",
    }.get(movement.kind)


def _in_period(standing: Standing, before: Standing | None) -> list[Movement]:
    """A journal up to `before` had accrued interest that a later day can restate. This one books the difference."""
    if before is None:
        return standing.movements
    since, restated = before.day + DAY, []
    for kind in "interest", "waived", "written_off":
        now = sum(each.yen for each in standing.movements if each.kind == kind and each.on < since)
        restated.append(Movement(since, kind, now - before.sum_of(kind), ""))
    return [*restated, *(each for each in standing.movements if each.on >= since)]


def entries(standing: Standing, before: Standing | None, party: str) -> Iterator[Entry]:
    """In the books of a role, from the day after `before`."""
    if party not in (standing.document.payer, standing.document.payee):
        return
    account, receives = standing.account, party == standing.document.payee
    own, advances = ("receivable", "advances_received") if receives else ("payable", "advances_paid")
    billed_on = account.changes[0].on if account.changes else date.max
    by_number = {each.number: each for each in account.documents}

    def entry(movement: Movement, own: str, other: str) -> Entry:
        is_billing = movement.kind in ("issued", "cancelled")
        document = by_number[movement.reference] if is_billing else standing.document
        sides, sign = (own, other), 1 if movement.yen > 0 else -1
        debit, credit = sides if (sign > 0) == receives else sides[::-1]
        names = {"category": term(document.category), "kind": term(f"step_{movement.kind}")}
        memo = Message("cash.memo", month=document.month, **names)
        counterparty = document.payer_name if receives else document.payee_name
        taxed = other if is_billing and document.tax_percent is not None else None
        return Entry(
            movement.on, debit, credit, abs(movement.yen), document, counterparty, memo, taxed, sign * movement.tax
        )

    for movement in _in_period(standing, before):
        if movement.yen and (other := _other_side(standing, movement, party)):
            is_ahead = movement.kind == "paid" and movement.on < billed_on
            yield entry(movement, advances if is_ahead else own, other)
    paid_ahead = sum(each.yen for each in standing.movements if each.kind == "paid" and each.on < billed_on)
    if paid_ahead and (before.day if before else date.min) < billed_on <= standing.day:
        yield entry(Movement(billed_on, "paid", paid_ahead, ""), own, advances)
