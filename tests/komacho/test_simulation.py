"""Random work with crashes in it, against the model. A seed that fails is the test's id; KOMACHO_LONG=1 runs more."""

import random
from collections import Counter
from contextlib import contextmanager
from datetime import date, timedelta
from itertools import count

import pytest
from sqlalchemy import Engine, event

from komacho import Ledger, Refusal
from tests import model
from tests.given import LONG, YEAR, kansai_files, table


class Crash(BaseException):
    pass


@contextmanager
def crashing_at(statement):
    numbers = count(1)

    def begun(*_):
        if next(numbers) == statement:
            raise Crash

    event.listen(Engine, "before_cursor_execute", begun)
    try:
        yield
    finally:
        event.remove(Engine, "before_cursor_execute", begun)


class World:
    """Each step gives what to ask of the ledger, and what the model becomes if that goes through (None: refused)."""

    def __init__(self, rng, files):
        self.rng, self.files, self.day = rng, files, date(2025, 4, 1)
        self.meter, self.issued, self.numbers, self.paid = dict.fromkeys(model.KEYS, 5400), {}, 0, Counter()

    def _import(self, changes):
        rows = (f"GT1,{day},{slot},{kwh or ''},{kwh is None}" for (day, slot), kwh in changes.items())
        folder = self.files({"m.csv": table("unit,date,slot,meter_kwh,void", rows)})
        return lambda ledger: ledger.import_files(folder), {"meter": self.meter | changes}

    def correct(self):
        keys = self.rng.sample(model.KEYS, 8) + [key for key, kwh in self.meter.items() if kwh is None]
        return self._import({key: self.rng.choice([1000, 5400, 5500, 5777, 6000]) for key in keys})

    def withdraw(self):
        return self._import({self.rng.choice(model.KEYS): None})

    def issue(self):
        month = self.rng.choice(model.MONTHS)
        documents = model.totals(self.meter)[month]
        after = (
            {}
            if month in self.issued
            else {"issued": self.issued | {month: documents}, "numbers": self.numbers + len(documents or ())}
        )
        return lambda ledger: ledger.issue("K1", month, on=self.day), None if documents is None else after

    def recalc(self):
        now, after = {month: model.totals(self.meter)[month] for month in self.issued}, None
        if None not in now.values():
            changed = sum(
                now[m].get(name) != old.get(name) for m, old in self.issued.items() for name in {*old, *now[m]}
            )
            after = {"issued": now, "numbers": self.numbers + changed}
        return lambda ledger: ledger.recalc("K1", on=self.day, reason="corrected"), after

    def pay(self):
        number, yen = self.rng.randint(1, self.numbers + 1), self.rng.randint(1, 5_000_000)
        after = {"paid": self.paid + Counter({number: yen})} if number <= self.numbers else None
        return lambda ledger: ledger.pay(f"INV-{number:06}", on=self.day, yen=yen), after

    def check(self, ledger):
        computed = ledger.statement("K1", YEAR).statements
        assert {
            s.month: {d.category: d.total for d in s.documents} if s.complete else None for s in computed
        } == model.totals(self.meter)
        found = ledger.search()
        assert [each.number for each in found] == [f"INV-{n:06}" for n in range(1, self.numbers + 1)]
        standing = {(each.month, each.category): each.total for each in found if each.total and not each.replaced_by}
        assert standing == {
            (month, name): yen for month, documents in self.issued.items() for name, yen in documents.items()
        }
        assert sum(each.paid for each in ledger.balance(on=self.day).documents) == self.paid.total()


@pytest.mark.parametrize("seed", range(40 if LONG else 2))
def test_the_ledger_agrees_with_the_model_through_crashes(seed, location, files):
    rng = random.Random(seed)
    world = World(rng, files)
    with Ledger(location) as ledger:
        ledger.import_files(files(kansai_files()))
    for _ in range(80 if LONG else 40):
        world.day += timedelta(days=rng.randrange(9))
        act, after = rng.choices(
            [world.correct, world.withdraw, world.issue, world.recalc, world.pay], [4, 1, 4, 3, 2]
        )[0]()
        with Ledger(location) as ledger:
            try:
                with crashing_at(rng.randint(1, 80)):
                    act(ledger)
                assert after is not None
                vars(world).update(after)
            except Refusal:
                assert after is None
            except Crash:
                pass
        with Ledger(location) as ledger:
            world.check(ledger)
    with Ledger(location) as ledger:
        assert ledger.verify().ok
