"""Random histories of a contract, held against the rules of cash and against a plain calculation."""

import shutil
from collections import Counter
from contextlib import suppress
from datetime import date
from fractions import Fraction
from itertools import pairwise
from random import Random

import pytest

from komacho import Ledger, Refusal
from tests.cash_model import DAY, Account, Bill, Move, due_after, states
from tests.given import LONG, PRICES, Files, contract, table, whole_month

MONTHS = ("2023-04", "2023-05", "2023-06")
CHUGOKU, KYUSHU = "chugoku-dengen2-2023", "kyushu-dengen2-2021"
OTHER = {"operator": "provider", "provider": "operator"}
# 790 yen bear 10 of business tax and 80 of consumption tax, so that no share is rounded.
STEP, STEP_TOTAL = 790, 880


def terms(form, reading, provider="例示発電株式会社"):
    units = f'[[units]]\nid = "G1"\nrated_kw = 4000000\n[readings]\ninterest_after_reduction = "{reading}"'
    return contract("B1", form, units, provider=provider).replace("0.0105", "0.0125").replace("0.013", "0.0125")


@pytest.fixture(scope="module")
def blank(tmp_path_factory):
    """Ledgers in which G1 follows its plan, so that nothing is owed yet."""
    root, made = tmp_path_factory.mktemp("blank"), {}
    files = Files(root)

    def path(form, reading):
        if (form, reading) not in made:
            given = {"B1.toml": terms(form, reading)}
            given["prices.csv"] = table(PRICES, [f"G1,{price},2021-03-01 10:00,,,0,7.90" for price in ("V1", "V2")])
            for month in MONTHS:
                given[f"plan-{month}.csv"] = whole_month("G1", month, 1_000_000, "unit,date,slot,plan_kwh")
                given[f"meter-{month}.csv"] = whole_month("G1", month, 1_000_000)
            made[form, reading] = root / f"{form}-{reading}.db"
            with Ledger(made[form, reading], actor="clerk") as ledger:
                ledger.import_files(files(given))
        return made[form, reading]

    return path


class History:
    """Does each thing to the ledger and to the calculation, on days that only go forward."""

    def __init__(self, ledger, files, form, reading, seed):
        self.ledger, self.files, self.form, self.reading = ledger, files, form, reading
        self.random, self.day = Random(seed), date(2023, 7, 1)
        self.accounts, self.steps, self.payments, self.told = {}, Counter(), [], []
        # Once false, the rules leave open which document bears the interest.
        self.is_exact = True

    def of(self, payer):
        return [account for (_, own), account in sorted(self.accounts.items()) if own == payer]

    def pick(self, payer=None):
        """An account with a document that stands, and that document."""
        found = [(key, each) for key, each in self.accounts.items() if each.standing(self.day)]
        if not (found := [(key, each) for key, each in found if payer in (None, key[1])]):
            raise LookupError
        key, account = self.random.choice(found)
        return key, account, account.standing(self.day)[-1]

    def owed(self, bill):
        return self.ledger.life(bill.number, on=self.day).balance.owed

    def agree(self, month, payer, steps):
        self.steps[month, payer] = steps
        if payer == "operator":
            row = table(
                "cost_id,contract,month,charge,payer,yen", [f"{month},B1,{month},condenser,{payer},{steps * STEP}"]
            )
        else:
            row = table("unit,date,slot,meter_kwh", [f"G1,{month}-01,1,{1_000_000 - steps * 100}"])
        self.ledger.import_files(self.files({"facts.csv": row}), again=True)

    def note(self, documents):
        share = Fraction(STEP, STEP_TOTAL) if self.form == CHUGOKU else Fraction(1)
        for document in documents:
            key = str(document.month), document.payer
            assert document.total == self.steps[key] * STEP_TOTAL
            account = self.accounts.setdefault(key, Account(share, self.reading == "on_corrected"))
            account.bills.append(Bill(document.number, self.day, document.total))

    def changes_the_past(self):
        """A refund may then have taken a credit that is no longer there."""
        self.is_exact &= not any(move.kind == "refund" for each in self.accounts.values() for move in each.moves)

    def issue(self):
        cancelled = [month for (month, _), each in self.accounts.items() if not each.standing(self.day)]
        month = [*cancelled, *(month for month in MONTHS if (month, "operator") not in self.accounts)][0]
        if (month, "operator") not in self.accounts:
            self.agree(month, "operator", self.random.randint(1, 9000))
            if self.random.random() < 0.4:
                self.agree(month, "provider", self.random.randint(1, 3000))
        self.note(issued := self.ledger.issue("B1", month, on=self.day).issued)
        if issued and not cancelled and self.random.random() < 0.2:
            self.changes_the_past()
            early, yen = self.day - self.random.randint(1, 20) * DAY, self.random.randint(1, 2 * issued[0].total)
            self.ledger.pay(issued[0].number, on=early, yen=yen)
            self.accounts[month, issued[0].payer].moves.append(Move(early, "cash", yen))

    def correct(self):
        key, _, _ = self.pick()
        if any(not each.standing(self.day) for each in self.accounts.values()):
            raise LookupError
        steps = self.steps[key]
        self.agree(*key, self.random.choice([0, steps // 2, steps * 9 // 10, steps + 1, steps + 900]))
        self.note(self.ledger.recalc("B1", on=self.day, reason="corrected").reissued)

    def rename(self):
        _, account, bill = self.pick()
        renamed = terms(self.form, self.reading, f"例示発電{len(self.told)}株式会社")
        self.ledger.import_files(self.files({"B1.toml": renamed}))
        (new,) = self.ledger.reissue(bill.number, on=self.day, reason="renamed").reissued
        account.bills.append(Bill(new.number, self.day, bill.total))

    def cancel(self):
        key, account, bill = self.pick()
        self.ledger.cancel(bill.number, on=self.day, reason="mistaken")
        bill.cancelled = self.day
        self.agree(*key, account.total(self.day) // STEP_TOTAL or self.random.randint(1, 9000))

    def pay(self):
        _, account, bill = self.pick()
        owed = self.owed(bill)
        yen = max(1, self.random.choice([owed, owed, bill.total, owed // 3, owed - 440, owed + 250_000]))
        self.ledger.pay(bill.number, on=self.day, yen=yen)
        account.moves.append(Move(self.day, "cash", yen))
        self.payments.append((self.ledger.log(limit=1).events[0].position, account, account.moves[-1]))

    def undo(self):
        position, account, move = self.payments.pop()
        self.ledger.undo(position, reason="another customer's")
        account.moves.remove(move)
        self.changes_the_past()

    def refund(self):
        in_credit = [each for each in self.ledger.balance(on=self.day).documents if each.owed < 0]
        balance = self.random.choice(in_credit)
        yen = self.random.choice([-balance.owed, (1 - balance.owed) // 2])
        self.ledger.pay(balance.number, on=self.day, yen=yen, refund=True)
        self.accounts[str(balance.month), balance.payer].moves.append(Move(self.day, "refund", yen))

    def claim(self):
        _, account, _ = self.pick()
        bill = self.random.choice(account.standing(self.day))
        bill.claimed = min(self.day, bill.on + self.random.choice([0, 1, 6, 7, 12]) * DAY)
        self.ledger.record_step(bill.number, "claim", on=bill.claimed)
        self.changes_the_past()

    def put_off(self):
        _, _, bill = self.pick()
        bill.agreed_due = self.day + self.random.randint(0, 45) * DAY
        self.ledger.record_step(bill.number, "due", on=bill.agreed_due)
        self.changes_the_past()

    def give_up(self, kind):
        _, account, bill = self.pick()
        before = self.ledger.life(bill.number, on=self.day).balance
        yen = min(before.owed, 440) if kind == "write_off" and self.random.random() < 0.5 else None
        with suppress(Refusal):
            after = self.ledger.waive(bill.number, on=self.day, reason="agreed", yen=yen, principal=kind != "waiver")
            account.moves.append(Move(self.day, kind, after.balance.waived - before.waived))
            assert 0 <= after.balance.owed < before.owed

    def waive(self):
        self.give_up("waiver")

    def write_off(self):
        self.give_up("write_off")

    def set_off(self):
        (_, claims, claim), (_, debts, debt) = self.pick("provider"), self.pick("operator")
        yen = min(self.owed(claim), self.owed(debt), claim.total) // 2
        with suppress(Refusal):
            self.ledger.set_off(claim.number, debt.number, on=self.day, yen=yen)
            assert self.form == CHUGOKU
            for account in claims, debts:
                account.moves.append(Move(self.day, "cash", yen))

    def carry(self):
        (_, _, source), (_, _, target) = self.pick("operator"), self.pick("operator")
        with suppress(Refusal):
            self.ledger.carry(source.number, target.number, on=self.day)
            self.is_exact = False

    def go_on(self):
        acts = {"issue": 5, "correct": 6, "pay": 7, "refund": 4, "claim": 2, "cancel": 2, "waive": 2, "set_off": 2}
        acts |= dict.fromkeys(["rename", "undo", "put_off", "write_off", "carry"], 1)
        self.day += self.random.choice([1, 2, 5, 11, 23, 40]) * DAY
        while True:
            (act,) = self.random.choices(list(acts), list(acts.values()))
            # Where there is nothing to do it to, another act is drawn.
            with suppress(LookupError):
                getattr(self, act)()
                self.told.append(f"{self.day} {act}")
                return


def dues(life):
    return Counter({due.on: due.yen for due in life.dues if due.yen > 0})


def check_balances(history, balance):
    """Rules 1, 3, 4 and 5."""
    ledger, day = history.ledger, history.day
    for party in balance.balances:
        accounts = history.of(party.payer)
        documents = sorted((each for each in balance.documents if each.payer == party.payer), key=lambda d: d.month)
        moves = [move for account in accounts for move in account.moves]
        cash = sum(move.yen * {"cash": 1, "refund": -1}.get(move.kind, 0) for move in moves)
        interest, waived = sum(each.interest for each in documents), sum(each.waived for each in documents)
        assert party.owed == sum(account.total(day) for account in accounts) + interest - waived - cash
        assert -party.owed <= max(cash, 0), "only what was paid is paid back"
        assert all(each.owed >= 0 for each in documents) or all(each.owed <= 0 for each in documents)
        assert sum(each.carried for each in documents) == 0
        happenings = [each for document in documents for each in ledger.life(document.number, on=day).happenings]
        # An increase that is paid with another month's document shares that one's cash.
        history.is_exact &= not any(each.step == "carried" for each in happenings) or not may_join(accounts)
        history.is_exact &= not is_issued_again_beside_others(accounts)
        if history.is_exact:
            for document, state in zip(documents, states(accounts, day), strict=True):
                expected = state.owed, state.charged, state.overdue(day), state.waived + state.written_off
                assert (document.owed, document.interest, document.overdue, document.waived) == expected
                parts = sum((Counter({part.due: part.yen}) for part in state.parts), Counter())
                assert dues(ledger.life(document.number, on=day)) == parts


def may_join(accounts):
    def days(account, bills):
        agreed = {bill.agreed_due for bill in account.bills} - {None}
        return {due_after(bill.on, bill.claimed) for bill in bills} | agreed

    return any(
        days(one, one.bills) & days(later, later.bills)
        for index, one in enumerate(accounts)
        if any(new.total > old.total for old, new in pairwise(one.bills))
        for later in accounts[index + 1 :]
    )


def is_issued_again_beside_others(accounts):
    """What was paid on a cancelled document may then wait for its successor, or meet another month's debt."""
    return len(accounts) > 1 and any(
        each.moves and bill.cancelled and not each.standing(bill.cancelled) and each.bills[-1] is not bill
        for each in accounts
        for bill in each.bills
    )


def check_deadlines(history, balance):
    """Rules 2 and 8: every yen that is open is listed, however long ago it fell due."""
    found = history.ledger.deadlines(start=history.day, weeks=30)
    listed = Counter()
    for deadline in (each for each in found if each.kind in ("payment", "refund")):
        assert deadline.overdue == (deadline.at.date() < history.day)
        listed[deadline.what.values["number"], deadline.kind] += deadline.what.values["yen"]
        assert deadline.kind == "payment" or deadline.at.date() <= due_after(history.day)
    assert listed == {
        (each.number, "payment" if each.owed > 0 else "refund"): abs(each.owed)
        for each in balance.documents
        if each.owed
    }
    assert len({each.id for each in found}) == len(found)


def check_transfers(history):
    """Rules 1 and 2: once all is due, the two files settle the balances to the yen."""
    day = due_after(history.day + 120 * DAY)
    owed = Counter({each.payer: each.owed for each in history.ledger.balance(on=day).balances})
    for payer, other in OTHER.items():
        total = 0
        with suppress(Refusal):
            total = history.ledger.transfer_file(payer, f"{payer}.txt", on=day).total
        assert total == max(0, owed[payer]) + max(0, -owed[other])


def check_journals(history):
    """Rule 7."""
    ledger, first = history.ledger, date(2023, 4, 1)
    cuts = sorted(history.random.sample(range(1, (history.day - first).days), 3))
    ends = [first - DAY, *(first + cut * DAY for cut in cuts), history.day]

    def sums(party, start, end):
        found = Counter()
        for booking in ledger.journal(party, start=start, end=end).bookings:
            assert booking.yen > 0 and (start or first) <= booking.on <= end
            found[booking.debit] += booking.yen
            found[booking.credit] -= booking.yen
        return found

    for party, other in OTHER.items():
        so_far = Counter()
        for before, end in pairwise(ends):
            so_far.update(sums(party, before + DAY, end))
            assert so_far == sums(party, None, end)
            owed = Counter({each.payer: each.owed for each in ledger.balance(on=end).balances})
            assert so_far["売掛金"] + so_far["前受金"] == owed[other]
            assert so_far["買掛金"] + so_far["前払金"] == -owed[party]
            paid = Counter()
            for (_, payer), account in history.accounts.items():
                for move in (move for move in account.moves if move.on <= end):
                    paid[payer] += move.yen * {"cash": 1, "refund": -1}.get(move.kind, 0)
            assert so_far["普通預金"] == paid[other] - paid[party]


@pytest.mark.parametrize("seed", range(25 if LONG else 4))
@pytest.mark.parametrize("reading", ["on_corrected", "as_billed"])
@pytest.mark.parametrize("form", [CHUGOKU, KYUSHU])
def test_any_history_keeps_the_rules_of_cash(form, reading, seed, blank, new_ledger, files, tmp_path):
    ledger = new_ledger(shutil.copy(blank(form, reading), tmp_path / "ledger.db"))
    history = History(ledger, files, form, reading, f"{form} {reading} {seed}")
    try:
        for _ in range(14):
            history.go_on()
            balance = ledger.balance(on=history.day)
            check_balances(history, balance)
            check_deadlines(history, balance)
        check_transfers(history)
        check_journals(history)
    except AssertionError as error:
        error.add_note("\n".join([*history.told, *map(str, history.accounts.items())]))
        raise
