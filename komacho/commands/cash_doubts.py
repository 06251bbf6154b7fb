"""What is odd in a cash record but can be true. A page asks first; a command records it, with a notice."""

from collections.abc import Iterator

from domain.basics.messages import Message
from domain.events.cash import CashRecord, DocumentStep, Payment
from komacho.commands.dates import far_from, unlikely
from projections.cash.room import Room

# Twice what is owed can be two months paid at once. From here on, a slipped digit is likelier.
_FAR_ABOVE = 5


def repeats(payment: Payment, before: Room) -> Iterator[Message]:
    moved = payment.yen if payment.refund else -payment.yen
    same = [each for each in before.then.account.cash if (each.kind, each.on, each.yen) == ("paid", payment.day, moved)]
    if same:
        yield Message("cash.same_payment", number=payment.number, on=payment.day, yen=payment.yen, id=same[0].reference)


def _excess(payment: Payment, before: Room) -> Iterator[Message]:
    """Later cash counts too, since it may be this very payment under another date."""
    owed, figures = before.least_owed, {"number": payment.number, "yen": payment.yen}
    if not owed:
        yield Message("cash.paid_with_nothing_owed", **figures)
    elif payment.yen >= _FAR_ABOVE * owed:
        yield Message("cash.far_above_owed", owed=owed, times=payment.yen // owed, **figures)
    elif payment.yen > owed:
        yield Message("cash.above_owed", owed=owed, excess=payment.yen - owed, **figures)


def doubts(record: CashRecord, before: Room) -> Iterator[Message]:
    month = before.then.document.month
    if isinstance(record, DocumentStep) and record.step == "due":
        yield from far_from(record.on, month)
        return
    yield from unlikely(record.day, [month])
    if isinstance(record, Payment):
        yield from repeats(record, before)
        if not record.refund:
            yield from _excess(record, before)
