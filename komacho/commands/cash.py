"""Recording what happens to a document after its issue."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import get_args

from adapters.files.fields import cleaned
from domain.basics.messages import Message, Refusal, refuse_if
from domain.basics.names import fold_id
from domain.events.cash import Carry, CashRecord, DocumentStep, Payment, SetOff, StepName, Waiver
from domain.events.documents import DocumentIssued
from komacho.arguments import Day, day_of, document_of, one_of, stated
from komacho.commands.cash_doubts import doubts
from komacho.commands.cash_rules import cash_faults, room_on
from komacho.queries.receivables import DocumentLife, Effect, Entered, accounts_beside, life_on
from komacho.session import Book, Session
from projections.cash.dealings import standings_of
from projections.cash.set_offs import most_between
from projections.facts.as_of import FactsAsOf


def _amount(yen: int, signed: bool = False) -> int:
    if not isinstance(yen, int) or not 0 < (abs(yen) if signed else yen) < 10**15:
        raise Refusal(Message("cash.bad_amount", yen=yen))
    return yen


def _owed(facts: FactsAsOf, documents: Sequence[DocumentIssued], day: date) -> dict[str, int]:
    """On each document of their contracts, since a credit goes on to meet other debts."""
    one_of_each = {each.contract: each for each in documents}.values()
    standings = (each for document in one_of_each for each in standings_of(accounts_beside(facts, document), day))
    return {each.document.number: each.owed for each in standings}


def _record(book: Book, record: CashRecord, yen: int | None, *documents: DocumentIssued) -> DocumentLife:
    document, before = documents[0], book.facts()
    # A payment can come ahead of its document, and is then held against what that will bill.
    day = life_on(before, document, record.day).on
    notices = tuple(doubts(record, room_on(before, document, day)))
    owed = _owed(before, documents, day) if yen else {}
    book.append([record])
    facts = book.facts()
    refuse_if(cash_faults(facts, record, book.document))
    after = _owed(facts, documents, day) if yen else {}
    effects = tuple(Effect(number, old, after[number]) for number, old in owed.items() if old != after[number])
    is_due_date = isinstance(record, DocumentStep) and record.step == "due"
    life = life_on(facts, document, None if is_due_date else record.day)
    return replace(life, notices=notices, entered=Entered(facts.position, yen, effects, book.is_rehearsal))


def record_step(
    session: Session, number: str, step: StepName, on: Day, note: str | None, dry_run: bool = False
) -> DocumentLife:
    one_of("step", step, get_args(StepName))
    with session.book(step, dry_run) as book:
        document, day = document_of(book, number), day_of(on)
        record = DocumentStep(number=document.number, step=step, on=day, note=cleaned(note or "") or None)
        if any(each.event == record for each in book.facts().records(DocumentStep, document.number)):
            return life_on(book.facts(), document, None if step == "due" else day)
        return _record(book, record, None, document)


def pay(
    session: Session,
    number: str,
    on: Day,
    yen: int | None,
    payment_id: str | None,
    refund: bool,
    principal_first: bool,
    dry_run: bool = False,
) -> DocumentLife:
    with session.book("refund" if refund else "payment", dry_run) as book:
        document, day, facts = document_of(book, number), day_of(on), book.facts()
        name = fold_id(stated(payment_id, "id")) if payment_id else f"PAY-{book.position + 1}"
        life = life_on(facts, document, day)
        recorded = [each.event for own in life.documents for each in facts.records(Payment, own.number)]
        for old in (each for each in recorded if each.payment_id == name):
            if (old.paid_on, old.refund) != (day, refund) or yen not in (None, old.yen):
                raise Refusal(Message("cash.payment_id_taken", id=name, number=old.number))
            return life
        if yen is None:
            if any(each.on > day for each in room_on(facts, document, day).then.account.cash):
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
        return _record(book, record, record.yen, document)


def set_off(
    session: Session, number: str, against: str, on: Day, yen: int | None, dry_run: bool = False
) -> DocumentLife:
    with session.book("set-off", dry_run) as book:
        day, claim, debt = day_of(on), document_of(book, number), document_of(book, against)
        if yen is None:
            own, other = (room_on(book.facts(), document, day) for document in (claim, debt))
            # Where nothing can be set off, one yen brings out the reason.
            yen = max(1, most_between(own, other))
        name = f"SET-{book.position + 1}"
        record = SetOff(set_off_id=name, number=claim.number, against=debt.number, on=day, yen=_amount(yen))
        return _record(book, record, record.yen, claim, debt)


def carry(session: Session, number: str, to: str, on: Day, yen: int | None, dry_run: bool = False) -> DocumentLife:
    with session.book("carry", dry_run) as book:
        day, source, target = day_of(on), document_of(book, number), document_of(book, to)
        open_yen = room_on(book.facts(), source, max(day, source.on)).then.principal
        amount = open_yen if yen is None else _amount(yen, signed=True)
        if not amount:
            raise Refusal(Message("cash.carry_above_open", number=source.number, yen=open_yen))
        name = f"CARRY-{book.position + 1}"
        record = Carry(carry_id=name, number=source.number, carried_to=target.number, on=day, yen=amount)
        return _record(book, record, record.yen, source)


def waive(
    session: Session, number: str, on: Day, reason: str, yen: int | None, principal: bool, dry_run: bool = False
) -> DocumentLife:
    with session.book(reason, dry_run) as book:
        document, day = document_of(book, number), day_of(on)
        if yen is None:
            then = room_on(book.facts(), document, day).then
            yen = max(1, then.owed if principal else then.reckoning.waivable)
        record = Waiver(
            waiver_id=f"WAIVE-{book.position + 1}",
            number=document.number,
            on=day,
            yen=_amount(yen),
            principal=principal,
            reason=stated(reason, "reason"),
        )
        return _record(book, record, record.yen, document)
