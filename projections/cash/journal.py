"""Double-entry bookings of documents and cash, for one party's books."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date

from domain.basics.messages import Message, term
from domain.events.documents import DocumentIssued
from domain.settlement.calendar import DAY
from domain.settlement.form import DAMAGES
from projections.cash.accounts import Movement, Standing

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


def _other_sides(
    document: DocumentIssued, movement: Movement, receives: bool, is_rebate: bool
) -> list[tuple[str, int]]:
    side = "received" if receives else "paid"
    if movement.kind == "issued":
        income, tax = "sales" if receives else "purchases", f"tax_{side}"
        if document.category == DAMAGES:
            income = f"damages_{side}"
        elif is_rebate:
            # A rebate reverses part of the supply, and its tax with it.
            income, tax = ("purchase_returns", "tax_paid") if receives else ("sales_returns", "tax_received")
        return [(income, movement.yen - movement.tax), (tax, movement.tax)]
    if movement.kind == "set_off":
        # Both documents carry the movement; it is booked once, with the claim.
        return [("payable", movement.yen)] if receives else []
    return {"interest": [(f"interest_{side}", movement.yen)], "paid": [("bank", movement.yen)]}.get(movement.kind, [])


def _movements(standing: Standing, since: date | None) -> list[Movement]:
    """A journal up to the day before had accrued interest, which this one reverses, so that periods add up."""
    if since is None:
        return standing.movements
    charged = sum(each.yen for each in standing.movements if each.kind == "interest" and each.on < since)
    accrued = standing.account.as_of(since - DAY).sum_of("interest") - charged
    return [Movement(since, "interest", -accrued, ""), *(each for each in standing.movements if each.on >= since)]


def bookings(standing: Standing, party: str, names: Mapping[str, str], since: date | None) -> Iterator[Booking]:
    """A carry stays within receivables or payables, so it books nothing."""
    document = standing.documents[-1]
    if party not in (document.payer, document.payee):
        return
    receives = party == document.payee
    own, other_name = ("receivable", document.payer_name) if receives else ("payable", document.payee_name)
    is_rebate = standing.account.contract.form.document_kinds.get(document.category) == "return_invoice"
    for movement in _movements(standing, since):
        number = movement.reference if movement.kind == "issued" else document.number
        memo = Message(
            "cash.memo", month=document.month, category=term(document.category), kind=term(f"step_{movement.kind}")
        )
        for other, yen in _other_sides(document, movement, receives, is_rebate):
            debit, credit = (own, other) if (yen > 0) == receives else (other, own)
            if yen:
                yield Booking(
                    movement.on, names[debit], names[credit], abs(yen), document.contract, number, other_name, memo
                )
