"""What can be recorded on a document, and the call of the `Ledger` that each one's form makes."""

from collections.abc import Callable
from typing import NamedTuple, cast

from pydantic import BaseModel

from domain.events.cash import StepName
from komacho.ledger import Ledger
from komacho.queries.receivables import DocumentLife
from komacho.web.visit import given, whole_yen


class Typed(BaseModel):
    """The fields of all these forms, as they were typed."""

    number: str = ""
    on: str = ""
    yen: str = ""
    payment_id: str = ""
    principal_first: str = ""
    reason: str = ""
    # The second document of a set-off or a carry.
    other: str = ""
    step: str = ""
    note: str = ""


def _pay(ledger: Ledger, typed: Typed, dry_run: bool) -> DocumentLife:
    return ledger.pay(
        typed.number,
        on=typed.on,
        yen=whole_yen(typed.yen),
        payment_id=given(typed.payment_id),
        principal_first=bool(typed.principal_first),
        dry_run=dry_run,
    )


def _refund(ledger: Ledger, typed: Typed, dry_run: bool) -> DocumentLife:
    return ledger.pay(typed.number, on=typed.on, yen=whole_yen(typed.yen), refund=True, dry_run=dry_run)


def _waive(ledger: Ledger, typed: Typed, dry_run: bool) -> DocumentLife:
    return ledger.waive(typed.number, on=typed.on, reason=typed.reason, yen=whole_yen(typed.yen), dry_run=dry_run)


def _write_off(ledger: Ledger, typed: Typed, dry_run: bool) -> DocumentLife:
    yen = whole_yen(typed.yen)
    return ledger.waive(typed.number, on=typed.on, reason=typed.reason, yen=yen, principal=True, dry_run=dry_run)


def _carry(ledger: Ledger, typed: Typed, dry_run: bool) -> DocumentLife:
    """A clerk types no minus sign for a credit."""
    yen = whole_yen(typed.yen)
    if yen and ledger.life(typed.number, on=typed.on).balance.owed < 0:
        yen = -abs(yen)
    return ledger.carry(typed.number, typed.other, on=typed.on, yen=yen, dry_run=dry_run)


def _set_off(ledger: Ledger, typed: Typed, dry_run: bool) -> DocumentLife:
    """It can be started from either document."""
    is_debt = ledger.document(typed.number).payer == "operator"
    claim, debt = (typed.other, typed.number) if is_debt else (typed.number, typed.other)
    return ledger.set_off(claim, debt, on=typed.on, yen=whole_yen(typed.yen), dry_run=dry_run)


def _step(ledger: Ledger, typed: Typed, dry_run: bool) -> DocumentLife:
    step = cast(StepName, typed.step)
    return ledger.record_step(typed.number, step, on=typed.on, note=given(typed.note), dry_run=dry_run)


class Entry(NamedTuple):
    name: str
    path: str
    call: Callable[[Ledger, Typed, bool], DocumentLife]


ENTRIES = (
    Entry("pay", "/pay", _pay),
    Entry("refund", "/refund", _refund),
    Entry("waive", "/waive", _waive),
    Entry("write_off", "/write-off", _write_off),
    Entry("carry", "/carry", _carry),
    Entry("set_off", "/set-off", _set_off),
    Entry("step", "/step", _step),
)
