"""All that one payer owes one payee under a contract. Credits meet debts here, before any cash does."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from projections.cash.accounts import Account, Change, Debt
from projections.cash.movements import Movement
from projections.cash.standing import Standing


def _join_increases(standings: Sequence[Standing], day: date) -> None:
    """What a re-issue added is paid together with a later month's document that is due on the same day."""
    for source in standings:
        for debt in source.debts:
            if debt.due >= day and debt.yen > 0 and _is_increase(source, debt):
                target = next((each for each in standings if _can_join(source, debt, each)), None)
                if target:
                    source.join(debt, target)


def _is_increase(source: Standing, debt: Debt) -> bool:
    was_carried = debt.number in source.joined_to or any(each.is_outgoing for each in source.account.cash)
    return not was_carried and any(each.number == debt.number and each.reason for each in source.documents)


def _can_join(source: Standing, debt: Debt, target: Standing) -> bool:
    if not target.documents or target.documents[0].reason or target.document.month <= source.document.month:
        return False
    is_unpaid = dict(source.unpaid()).get(debt.due, 0) >= debt.yen
    return is_unpaid and target.debts[0].due == debt.due and target.principal > 0


def _use_credit(source: Standing, standings: Sequence[Standing], day: date) -> None:
    """On the debt that is due first."""
    owing = [each for each in standings if each.owed > 0]
    for target in sorted(owing, key=lambda each: each.next_due_on or date.min):
        if yen := min(source.free_credit, target.owed):
            source.add(Movement(day, "carried", yen, target.document.number, is_outgoing=True, is_credit=True))
            target.add(Movement(day, "carried", -yen, source.document.number, is_credit=True))


def _of_pair(accounts: Sequence[Account], last: date) -> list[Standing]:
    standings = [Standing(account) for account in accounts]
    happenings: defaultdict[date, list[tuple[Standing, Change | Movement]]] = defaultdict(list)
    for standing in standings:
        own: list[Change | Movement] = [*standing.account.changes, *standing.account.cash]
        for each in own:
            happenings[each.on].append((standing, each))
    in_credit: list[Standing] = []
    for day in sorted(each for each in happenings if each <= last):
        for standing in standings:
            standing.day = day
        for standing, happening in happenings[day]:
            if isinstance(happening, Change):
                standing.change(happening)
            else:
                standing.add(happening)
        touched = [standing for standing, _ in happenings[day]]
        touched += [target for standing in touched for target in standing.joined_to.values()]
        _join_increases(standings, day)
        in_credit = [each for each in dict.fromkeys([*in_credit, *touched]) if each.reckoning.credit or each.refunds()]
        for source in in_credit:
            if source.free_credit:
                # An old credit has met every old debt already.
                _use_credit(source, standings if source in touched else list(dict.fromkeys(touched)), day)
            source.schedule_refunds()
    for standing in standings:
        standing.day = last
    return standings


def standings_of(accounts: Sequence[Account], day: date) -> list[Standing]:
    """At the end of a day, in the order of the accounts, also of those on which nothing has happened yet."""
    pairs: defaultdict[tuple[str, str], list[Account]] = defaultdict(list)
    for account in accounts:
        pairs[account.latest.payer, account.latest.payee].append(account)
    found = {standing.account: standing for pair in pairs.values() for standing in _of_pair(pair, day)}
    return [found[account] for account in accounts]


def standing_of(accounts: Sequence[Account], number: str, day: date) -> Standing:
    return next(each for each in standings_of(accounts, day) if each.account.has(number))
