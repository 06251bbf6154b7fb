"""From a document's total to what is to be paid, and when."""

from datetime import date
from typing import NamedTuple

from adapters.documents.wording import day_text, ja
from domain.events.documents import DocumentIssued


class Row(NamedTuple):
    name: str
    yen: int


class DueRow(NamedTuple):
    name: str
    yen: int
    on: date


def only_due_on(document: DocumentIssued) -> date | None:
    """The due date, where the whole total is due on it and there is nothing more to say."""
    payable = document.payable
    if payable is None:
        return document.due_on
    is_plain = not payable.entries and len(payable.dues) == 1 and payable.owed > 0
    return payable.dues[0].on if is_plain else None


def account_rows(document: DocumentIssued) -> list[Row]:
    """The last is the sum of the others."""
    payable = document.payable
    if payable is None or only_due_on(document):
        return []
    entries = [Row(ja(f"entry_{each.kind}", number=each.number), each.yen) for each in payable.entries]
    return [Row(ja("own_total"), document.total), *entries, Row(ja("left", on=day_text(document.on)), payable.owed)]


def due_rows(document: DocumentIssued) -> list[DueRow]:
    """They add up to the last of the account's rows. A refund is negative."""
    payable = document.payable
    if payable is None or only_due_on(document):
        return []
    rows = [DueRow(ja("interest_now"), payable.unpaid_interest, document.on)] if payable.unpaid_interest else []
    for due in payable.dues:
        debtor = document.payer_name if due.yen > 0 else document.payee_name
        name = ja("pay_by" if due.yen > 0 else "refund_by", on=day_text(due.on), name=debtor)
        rows.append(DueRow(name, due.yen, due.on))
    return rows
