"""Recording what happens to a document after its issue."""

from datetime import date
from typing import get_args

from adapters.files.fields import cleaned
from domain.basics.messages import Message, Refusal, refuse_if
from domain.basics.names import fold_id
from domain.events.cash import Carry, CashRecord, DocumentStep, Payment, SetOff, StepName
from komacho.arguments import Day, day_of, document_of, one_of, stated
from komacho.commands.cash_rules import cash_faults, may_set_off
from komacho.queries.receivables import DocumentLife, account_of, life_on
from komacho.session import Book, Session
from projections.cash.accounts import Account


def _account(book: Book, number: str) -> Account:
    return account_of(book.facts(), document_of(book, number))


def _record(book: Book, record: CashRecord, number: str, day: date) -> DocumentLife:
    book.append([record])
    refuse_if(cash_faults(book.facts(), record, book.document))
    return life_on(_account(book, number), day)


def _amount(yen: int, signed: bool = False) -> int:
    if not isinstance(yen, int) or not 0 < (abs(yen) if signed else yen) < 10**15:
        raise Refusal(Message("cash.bad_amount", yen=yen))
    return yen


def record_step(session: Session, number: str, step: StepName, on: Day, note: str | None) -> DocumentLife:
    one_of("step", step, get_args(StepName))
    with session.book(step) as book:
        number, day = document_of(book, number).number, day_of(on)
        record = DocumentStep(number=number, step=step, on=day, note=cleaned(note or "") or None)
        if any(each.event == record for each in book.facts().records(DocumentStep, number)):
            return life_on(_account(book, number), day)
        return _record(book, record, number, day)


def pay(
    session: Session, number: str, on: Day, yen: int | None, payment_id: str | None, refund: bool, principal_first: bool
) -> DocumentLife:
    with session.book("refund" if refund else "payment") as book:
        number, day = document_of(book, number).number, day_of(on)
        name = fold_id(stated(payment_id, "id")) if payment_id else f"PAY-{book.position + 1}"
        facts, account = book.facts(), _account(book, number)
        for subject in (each.number for each in account.documents):
            for old in (each.event for each in facts.records(Payment, subject) if each.event.payment_id == name):
                if (old.paid_on, old.refund) != (day, refund) or yen not in (None, old.yen):
                    raise Refusal(Message("cash.payment_id_taken", id=name, number=subject))
                return life_on(account, day)
        owed = life_on(account, day).balance.owed * (-1 if refund else 1)
        if yen is None and any(each.on > day for each in account.cash):
            raise Refusal(Message("cash.later_cash", number=number, on=day))
        if yen is None and owed <= 0:
            raise Refusal(Message("cash.no_credit" if refund else "cash.nothing_owed", number=number, on=day, yen=0))
        amount = _amount(owed if yen is None else yen)
        record = Payment(
            payment_id=name, number=number, paid_on=day, yen=amount, refund=refund, principal_first=principal_first
        )
        return _record(book, record, number, day)


def set_off(session: Session, number: str, against: str, on: Day, yen: int | None) -> DocumentLife:
    with session.book("set-off") as book:
        day, claim, debt = day_of(on), document_of(book, number), document_of(book, against)
        if yen is None:
            standing = _account(book, number).as_of(max(day, claim.on))
            allowed = may_set_off(standing.account.contract, standing.documents[-1]) + standing.sum_of("set_off")
            yen = max(1, min(allowed, standing.owed, life_on(_account(book, against), day).balance.owed))
        record = SetOff(
            set_off_id=f"SET-{book.position + 1}",
            number=claim.number,
            against=debt.number,
            on=day,
            yen=_amount(yen),
        )
        return _record(book, record, claim.number, day)


def carry(session: Session, number: str, to: str, on: Day, yen: int | None) -> DocumentLife:
    with session.book("carry") as book:
        day, source, target = day_of(on), document_of(book, number), document_of(book, to)
        open_yen = _account(book, number).as_of(max(day, source.on)).principal
        amount = open_yen if yen is None else _amount(yen, signed=True)
        if not amount:
            raise Refusal(Message("cash.carry_above_open", number=source.number, yen=open_yen))
        record = Carry(
            carry_id=f"CARRY-{book.position + 1}",
            number=source.number,
            carried_to=target.number,
            on=day,
            yen=amount,
        )
        return _record(book, record, source.number, day)
