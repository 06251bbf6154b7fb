"""All that one payer owes one payee under a contract. Credits meet debts here, before any cash does."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from projections.cash.accounts import Account, Change, Debt
from projections.cash.movements import Movement
from projections.cash.one_sum import net_months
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


class _Hold(NamedTuple):
    """A credit is kept for a refund or a carry on `until`. On `since`, `most` of it still met other debts."""

    since: date
    most: int
    until: date


_Holds = defaultdict[Account, list[_Hold]]


def _usable(source: Standing, holds: Sequence[_Hold], day: date) -> int:
    limits = (hold.most if hold.since == day else 0 for hold in holds if hold.since <= day < hold.until)
    return min([source.free_credit, *limits])


def _hold_for(source: Standing, outflow: int, day: date) -> _Hold | None:
    """Where a refund or a carry finds too little, the credit's latest uses did not happen."""
    short, hold = min(outflow, source.owed), None
    for since, yen in sorted(source.credit_used().items(), reverse=True):
        if short > 0:
            short, hold = short - yen, _Hold(since, max(0, yen - short), day)
    return hold


def _can_wait(target: Standing, until: date | None) -> bool:
    """What was paid on a cancelled document is for its successor, unless a debt is due or paid before that."""
    if until is None or any(target.day <= each.on < until for each in target.account.cash):
        return False
    return (target.next_due_on or date.min) >= until


def _use_credit(source: Standing, yen: int, standings: Sequence[Standing], day: date) -> None:
    """On the debt that is due first."""
    alike = (each for each in standings if each.account.pair == source.account.pair)
    owing = [each for each in alike if each.owed > 0 and not _can_wait(each, source.issued_again_on)]
    for target in sorted(owing, key=lambda each: each.next_due_on or date.min):
        if used := min(yen, target.owed):
            source.add(Movement(day, "carried", used, target.document.number, is_outgoing=True, is_credit=True))
            target.add(Movement(day, "carried", -used, source.document.number, is_credit=True))
            yen -= used


def _apply(own: Sequence[tuple[Standing, Change | Movement]], standings: Sequence[Standing]) -> list[Standing]:
    """One day's happenings. Gives the accounts that they touch."""
    touched, restated = [standing for standing, _ in own], []
    for standing, happening in own:
        if isinstance(happening, Change):
            standing.change(happening)
            restated += [standing] if happening.kind == "cancelled" or standing.account.restates else []
        else:
            standing.add(happening)
    touched += [target for standing in touched for target in standing.joined_to.values()]
    touched += [target for standing in restated for target in standing.take_back_carries(standings)]
    if any(not standing.documents for standing in restated):
        for standing in standings:
            standing.leave_cancelled()
        touched += standings
    return list(dict.fromkeys(touched))


def _run(accounts: Sequence[Account], last: date, holds: _Holds) -> list[Standing] | None:
    """Gives None where it has to add a hold, since that changes the days before."""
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
        touched = _apply(happenings[day], standings)
        for source in touched:
            outflow = sum(each.yen for each in source.account.cash if each.is_outflow and each.on == day)
            is_new = outflow and all(hold.until != day for hold in holds[source.account])
            if is_new and (hold := _hold_for(source, outflow, day)):
                holds[source.account].append(hold)
                return None
        if accounts[0].contract.form.paid_as_one_sum:
            touched += net_months(standings, touched)
        else:
            _join_increases(standings, day)
        in_credit = [each for each in dict.fromkeys([*in_credit, *touched]) if each.reckoning.credit or each.refunds()]
        for source in in_credit:
            if yen := _usable(source, holds[source.account], day):
                # An old credit has met every old debt already.
                _use_credit(source, yen, standings if source in touched else touched, day)
            source.schedule_refunds()
    for standing in standings:
        standing.day = last
    return standings


def _settled(accounts: Sequence[Account], last: date, holds: _Holds) -> list[Standing]:
    standings = None
    while standings is None:
        standings = _run(accounts, last, holds)
    return standings


def _of_group(accounts: Sequence[Account], last: date) -> list[Standing]:
    """A refund or a carry that is recorded for a later day can need a credit, so those are looked at first."""
    holds: _Holds = defaultdict(list)
    horizon = max([last, *(each.on for account in accounts for each in account.cash if each.is_outflow)])
    standings = _settled(accounts, horizon, holds)
    return standings if horizon == last else _settled(accounts, last, holds)


def standings_of(accounts: Sequence[Account], day: date) -> list[Standing]:
    """At the end of a day, in the order of the accounts, also of those on which nothing has happened yet."""
    together: defaultdict[tuple[str, str] | None, list[Account]] = defaultdict(list)
    for account in accounts:
        together[None if account.contract.form.paid_as_one_sum else account.pair].append(account)
    found = {standing.account: standing for group in together.values() for standing in _of_group(group, day)}
    return [found[account] for account in accounts]


def standing_of(accounts: Sequence[Account], number: str, day: date) -> Standing:
    return next(each for each in standings_of(accounts, day) if each.account.has(number))
