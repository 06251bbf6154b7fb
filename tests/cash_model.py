"""What one party owes under a 電源Ⅱ contract, counted day by day. It uses none of komacho's code."""

from dataclasses import dataclass, field
from datetime import date, timedelta
from fractions import Fraction

DAY = timedelta(days=1)
DAILY_RATE = Fraction(1, 10) / 365
# The weekdays near a month's end on which banks are closed, from 2023 to 2026.
CLOSED = {date(2024, 4, 29), date(2024, 12, 31), date(2025, 4, 29), date(2025, 12, 31), date(2026, 12, 31)}


def last_bank_day(day):
    last = (day.replace(day=28) + 4 * DAY).replace(day=1) - DAY
    while last.weekday() > 4 or last in CLOSED:
        last -= DAY
    return last


def due_after(notice, claim=None):
    period_ends = notice + 6 * DAY
    if claim is None:
        return last_bank_day(period_ends)
    return last_bank_day(claim) if claim <= period_ends else last_bank_day(period_ends) + (claim - period_ends)


@dataclass
class Bill:
    number: str
    on: date
    total: int
    claimed: date | None = None
    agreed_due: date | None = None
    cancelled: date | None = None


@dataclass(frozen=True)
class Move:
    """`kind` is cash (also a set-off, or a credit from another month), refund, waiver or write_off."""

    on: date
    kind: str
    yen: int


@dataclass
class Part:
    yen: int
    due: date
    since: date


@dataclass
class State:
    parts: list = field(default_factory=list)
    credit: int = 0
    # Interest: all that was charged, what is unpaid of it, and what has run since cash last moved.
    charged: int = 0
    unpaid: int = 0
    running: Fraction = Fraction(0)
    waived: int = 0
    written_off: int = 0

    @property
    def principal(self):
        return sum(part.yen for part in self.parts)

    @property
    def owed(self):
        return self.principal + self.unpaid - self.credit

    def overdue(self, day):
        return sum(part.yen for part in self.parts if part.due < day)

    def charge(self):
        self.charged += int(self.running)
        self.unpaid += int(self.running)
        self.running = Fraction(0)

    def use_credit(self):
        used = min(self.credit, self.unpaid)
        self.unpaid -= used
        self.credit = take(self.parts, self.credit - used)

    def add(self, *parts):
        self.parts = sorted([*self.parts, *parts], key=lambda part: part.due)


def take(parts, yen):
    """Takes yen off the parts in their order, and gives what is left over."""
    for part in parts:
        taken = min(part.yen, yen)
        part.yen -= taken
        yen -= taken
    return yen


@dataclass
class Account:
    """A month's document with its re-issues. `share` is the part of a total that bears interest."""

    share: Fraction
    on_corrected: bool
    bills: list = field(default_factory=list)
    moves: list = field(default_factory=list)

    def standing(self, day):
        return [bill for bill in self.bills if bill.on <= day and not (bill.cancelled and bill.cancelled <= day)]

    def total(self, day):
        return bills[-1].total if (bills := self.standing(day)) else 0

    def billed(self, day):
        """The parts with their due dates, and the reductions that count only from their own day."""
        parts, reductions, before = [], [], 0
        for bill in self.standing(day):
            if bill.total > before:
                due = due_after(bill.on, bill.claimed)
                parts.append(Part(bill.total - before, max(due, parts[0].due) if parts else due, bill.on))
            elif self.on_corrected:
                take(reversed(parts), before - bill.total)
            else:
                reductions.append(Move(bill.on, "reduction", before - bill.total))
            before = bill.total
            for part in parts if bill.agreed_due else ():
                part.due = bill.agreed_due
        return parts, reductions

    def state(self, until, credits=()):
        parts, reductions = self.billed(until)
        moves, state = [*reductions, *self.moves, *credits], State()
        day = min([until, *(part.since for part in parts), *(move.on for move in moves)])
        while day <= until:
            if new := [part for part in parts if part.since == day]:
                state.add(*new)
                state.use_credit()
            if overdue := state.overdue(day):
                state.running += overdue * self.share * DAILY_RATE
            for move in moves:
                if move.on == day:
                    apply(move, state)
            day += DAY
        state.charge()
        state.use_credit()
        return state


def apply(move, state):
    if move.kind == "reduction":
        # What was written off was never paid, so it is not paid back.
        left = take(reversed(state.parts), move.yen)
        unpaid = min(left, state.written_off)
        state.written_off -= unpaid
        state.credit += left - unpaid
        state.use_credit()
        return
    state.charge()
    if move.kind == "cash":
        state.credit += move.yen
    elif move.kind == "refund":
        # What is paid back beyond the credit is owed again, with the next regular payment.
        covered = min(state.credit, move.yen)
        state.credit -= covered
        state.add(Part(move.yen - covered, due_after(move.on), move.on))
    elif move.kind == "waiver":
        # Only interest that was charged can be given up.
        waived = min(move.yen, state.charged - state.waived)
        state.credit += waived
        state.waived += waived
    else:
        left = take(state.parts, move.yen)
        interest = min(left, state.unpaid)
        state.unpaid -= interest
        state.written_off += move.yen - left + interest
    state.use_credit()


def states(accounts, until):
    """One payer's accounts at the end of a day, after each credit has met the debt that is due first."""
    days = {move.on for account in accounts for move in account.moves}
    days |= {day for account in accounts for bill in account.bills for day in (bill.on, bill.cancelled) if day}
    credits = [[] for _ in accounts]
    for day in sorted(day for day in days if day <= until):
        now = {
            index: account.state(day, credits[index])
            for index, account in enumerate(accounts)
            if account.bills[0].on <= day
        }
        debts = {index: state.owed for index, state in now.items() if state.owed > 0}
        order = sorted(debts, key=lambda index: min((p.due for p in now[index].parts if p.yen), default=date.min))
        for source, state in now.items():
            left = -state.owed
            for target in order:
                if (yen := min(left, debts[target])) > 0:
                    credits[source].append(Move(day, "refund", yen))
                    credits[target].append(Move(day, "cash", yen))
                    left, debts[target] = left - yen, debts[target] - yen
    return [account.state(until, moves) for account, moves in zip(accounts, credits, strict=True)]
