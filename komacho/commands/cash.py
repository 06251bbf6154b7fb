"""Recording what happens to a document after its issue."""

from dataclasses import replace
from typing import get_args

from adapters.files.fields import cleaned
from domain.basics.messages import Message, Refusal, refuse_if
from domain.basics.names import fold_id
from domain.events.cash import Carry, CashRecord, DocumentStep, Payment, SetOff, StepName, Waiver
from domain.events.documents import DocumentIssued
from komacho.arguments import Day, day_of, document_of, one_of, stated
from komacho.commands.cash_rules import Before, cash_faults
from komacho.commands.dates import far_from, unlikely
from komacho.queries.receivables import DocumentLife, life_on
from komacho.session import Book, Session


def _amount(yen: int, signed: bool = False) -> int:
    if not isinstance(yen, int) or not 0 < (abs(yen) if signed else yen) < 10**15:
        raise Refusal(Message("cash.bad_amount", yen=yen))
    return yen


def _record(book: Book, record: CashRecord, document: DocumentIssued) -> DocumentLife:
    book.append([record])
    facts = book.facts()
    refuse_if(cash_faults(facts, record, book.document))
    if isinstance(record, DocumentStep) and record.step == "due":
        return replace(life_on(facts, document, None), notices=tuple(far_from(record.on, document.month)))
    return replace(life_on(facts, document, record.day), notices=tuple(unlikely(record.day, [document.month])))


def record_step(session: Session, number: str, step: StepName, on: Day, note: str | None) -> DocumentLife:
    one_of("step", step, get_args(StepName))
    with session.book(step) as book:
        document, day = document_of(book, number), day_of(on)
        record = DocumentStep(number=document.number, step=step, on=day, note=cleaned(note or "") or None)
        if any(each.event == record for each in book.facts().records(DocumentStep, document.number)):
            return life_on(book.facts(), document, None if step == "due" else day)
        return _record(book, record, document)


def pay(
    session: Session, number: str, on: Day, yen: int | None, payment_id: str | None, refund: bool, principal_first: bool
) -> DocumentLife:
    with session.book("refund" if refund else "payment") as book:
        document, day, facts = document_of(book, number), day_of(on), book.facts()
        name = fold_id(stated(payment_id, "id")) if payment_id else f"PAY-{book.position + 1}"
        life = life_on(facts, document, day)
        recorded = [each.event for own in life.documents for each in facts.records(Payment, own.number)]
        for old in (each for each in recorded if each.payment_id == name):
            if (old.paid_on, old.refund) != (day, refund) or yen not in (None, old.yen):
                raise Refusal(Message("cash.payment_id_taken", id=name, number=old.number))
            return life
        if yen is None:
            if any(each.on > day for each in Before(facts, document, day, None).then.account.cash):
                raise Refusal(Message("cash.later_cash", number=document.number, on=day))
            if (yen := -life.balance.owed if refund else life.balance.owed) <= 0:
                key = "cash.no_credit" if refund else "cash.nothing_owed"
                raise Refusal(Message(key, number=document.number, on=day, yen=0))
        record = Payment(
            payment_id=name,
            number=document.number,
            paid_on=day,
            yen=_amount(yen),
            refund=refund,
            principal_first=principal_first,
        )
        return _record(book, record, document)


def set_off(session: Session, number: str, against: str, on: Day, yen: int | None) -> DocumentLife:
    with session.book("set-off") as book:
        day, claim, debt = day_of(on), document_of(book, number), document_of(book, against)
        if yen is None:
            own, other = (Before(book.facts(), document, day, None) for document in (claim, debt))
            # Where nothing can be set off, one yen brings out the reason.
            yen = max(1, min(own.left_to_set_off, own.least_owed, other.least_owed))
        name = f"SET-{book.position + 1}"
        record = SetOff(set_off_id=name, number=claim.number, against=debt.number, on=day, yen=_amount(yen))
        return _record(book, record, claim)


def carry(session: Session, number: str, to: str, on: Day, yen: int | None) -> DocumentLife:
    with session.book("carry") as book:
        day, source, target = day_of(on), document_of(book, number), document_of(book, to)
        open_yen = Before(book.facts(), source, max(day, source.on), None).then.principal
        amount = open_yen if yen is None else _amount(yen, signed=True)
        if not amount:
            raise Refusal(Message("cash.carry_above_open", number=source.number, yen=open_yen))
        name = f"CARRY-{book.position + 1}"
        record = Carry(carry_id=name, number=source.number, carried_to=target.number, on=day, yen=amount)
        return _record(book, record, source)


def waive(session: Session, number: str, on: Day, reason: str, yen: int | None, principal: bool) -> DocumentLife:
    with session.book(reason) as book:
        document, day = document_of(book, number), day_of(on)
        if yen is None:
            then = Before(book.facts(), document, day, None).then
            yen = max(1, then.owed if principal else then.reckoning.waivable)
        record = Waiver(
            waiver_id=f"WAIVE-{book.position + 1}",
            number=document.number,
            on=day,
            yen=_amount(yen),
            principal=principal,
            reason=stated(reason, "reason"),
        )
        return _record(book, record, document)
