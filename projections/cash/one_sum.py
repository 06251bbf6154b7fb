"""Forms whose documents are always set off. All that is open moves to one of them, which is then paid."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from projections.cash.movements import Movement
from projections.cash.standing import Standing


def _open(standing: Standing) -> list[tuple[date, int]]:
    """Principal by due date. A credit is negative, and is due as a refund."""
    if credit := standing.free_credit:
        refunds = standing.refunds()
        return [(refunds[0][0] if refunds else standing.account.contract.next_payment_on(standing.day), -credit)]
    return standing.unpaid()


def _received(standing: Standing) -> int:
    """What the provider gets of it, or pays if that is negative."""
    yen = sum(yen for _, yen in _open(standing))
    return -yen if standing.document.payer == standing.account.contract.form.supplier else yen


def _move(source: Standing, target: Standing) -> None:
    day, numbers = source.day, (target.document.number, source.document.number)
    is_collected = source.is_collected != target.is_collected
    for due, yen in _open(source):
        # What falls due with the target goes on following it, when a claim or an agreement moves that date.
        own_due = target.debts[-1].due if target.debts and due == target.document.due_on else due
        if source.document.payer == target.document.payer:
            leaving = Movement(day, "carried", -yen, numbers[0], is_outgoing=True, is_collected=is_collected)
            arriving = Movement(day, "carried", yen, numbers[1], is_collected=is_collected, due=own_due)
        else:
            leaving = Movement(day, "set_off", -yen, numbers[0], principal_first=True, is_collected=is_collected)
            arriving = replace(leaving, reference=numbers[1], due=own_due)
        source.add(leaving)
        target.add(arriving)


def _net(standings: Sequence[Standing]) -> list[Standing]:
    """The sum stays on the largest of those that go its way, and where it can on a debt to the other party."""
    amounts = {each: yen for each in standings if (yen := _received(each))}
    if len(amounts) < 2:
        return []
    way = 1 if sum(amounts.values()) >= 0 else -1
    going = (each for each, yen in amounts.items() if yen * way > 0)
    target = max(going, key=lambda each: (not each.is_collected, not each.free_credit, abs(amounts[each])))
    for source in amounts:
        if source is not target:
            _move(source, target)
    return list(amounts)


def _with_next_payment(standings: Sequence[Standing]) -> list[Standing]:
    """Re-issues' differences join the sum of the latest month that is due on the same day."""
    by_due: defaultdict[date, list[Standing]] = defaultdict(list)
    for standing in standings:
        dues = _open(standing) if standing.documents else []
        if len(dues) == 1 and dues[0][0] >= standing.day:
            by_due[dues[0][0]].append(standing)
    moved, reissued = [], {each.document.month for each in standings if each.documents and each.document.reason}
    for same in by_due.values():
        regular = [each for each in same if each.document.month not in reissued]
        moved += _net([*(each for each in same if each.document.month in reissued), *regular[-1:]])
    return moved


def net_months(standings: Sequence[Standing], touched: Sequence[Standing]) -> list[Standing]:
    """Gives the accounts that it changed."""
    moved = []
    for month in dict.fromkeys(each.document.month for each in touched):
        moved += _net([each for each in standings if each.document.month == month])
    return moved + _with_next_payment(standings)
