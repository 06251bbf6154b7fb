"""Random work with crashes in it, against the model. A seed that fails is the test's id; KOMACHO_LONG=1 runs more."""

import random
from contextlib import contextmanager
from datetime import date, timedelta
from itertools import count
from typing import NamedTuple

import pytest
from sqlalchemy import Engine, event

from komacho import Ledger, Refusal
from tests import model
from tests.caching import assert_cache_agrees
from tests.given import ANNUAL_FEE, LONG, YEAR, kansai_files, table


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


CATEGORIES = "capacity", "energy", "penalty"


class Paper(NamedTuple):
    month: str
    category: str
    total: int
    name: str


def figures(ledger, position=None):
    computed = ledger.statement("K1", YEAR, as_of=position).statements
    return {s.month: {d.category: d.total for d in s.documents} if s.complete else None for s in computed}


class World:
    """Each step gives what to ask of the ledger, and what the model becomes if that goes through (None: refused)."""

    def __init__(self, rng, files):
        self.rng, self.files, self.day = rng, files, date(2025, 4, 1)
        self.meter, self.fees, self.name = dict.fromkeys(model.KEYS, 5400), {}, "例示発電株式会社"
        # Papers by their number, less one; and the months and categories that count as issued.
        self.papers, self.cancelled, self.closed, self.paid = [], set(), set(), 0
        # Each import that is not undone: its position, and the facts before it.
        self.imports, self.folders, self.past = [], [], {}

    @property
    def facts(self):
        return {"meter": self.meter, "fees": self.fees, "name": self.name}

    @property
    def standing(self):
        papers = enumerate(self.papers, 1)
        return {(each.month, each.category): number for number, each in papers if number not in self.cancelled}

    def _import(self, contents, **changes):
        folder, before, after = self.files(contents), self.facts, dict(changes)

        def act(ledger):
            result = ledger.import_files(folder, again=True)
            after["imports"] = self.imports + [(result.position, before)] * bool(result.recorded)
            after["folders"] = [*self.folders, folder]

        return act, after

    def _meters(self, changes):
        rows = (f"GT1,{day},{slot},{kwh or ''},{kwh is None}" for (day, slot), kwh in changes.items())
        return self._import({"m.csv": table("unit,date,slot,meter_kwh,void", rows)}, meter=self.meter | changes)

    def correct(self):
        keys = self.rng.sample(model.KEYS, 8) + [key for key, kwh in self.meter.items() if kwh is None]
        return self._meters({key: self.rng.choice([1000, 5400, 5500, 5777, 6000]) for key in keys})

    def withdraw(self):
        return self._meters({self.rng.choice(model.KEYS): None})

    def _terms(self, fees, name):
        given = {"first.toml": kansai_files(provider=name)["contract.toml"]}
        for day, fee in fees.items():
            given[f"{day}.toml"] = f"effective_from = {day}\n" + given["first.toml"].replace(str(ANNUAL_FEE), str(fee))
        return self._import(given, fees=fees, name=name)

    def amend(self):
        day, was = date(2024, 4, 1) + timedelta(days=self.rng.randrange(365)), model.totals(self.meter, self.fees)
        record, after = self._terms(self.fees | {day: self.rng.randrange(9_000_000, 60_000_000)}, self.name)

        def act(ledger):
            record(ledger)
            self.unmoved = {month: documents for month, documents in was.items() if month < f"{day:%Y-%m}"}

        return act, after

    def rename(self):
        return self._terms(self.fees, f"例示発電{self.rng.randrange(9)}株式会社")

    def import_old_folder(self):
        folder = self.rng.choice(self.folders or [self.files(kansai_files())])
        return lambda ledger: ledger.import_files(folder), {}

    def undo(self):
        if not self.imports:
            return self.correct()
        position, before = self.imports[-1]
        return lambda ledger: ledger.undo(position, reason="wrong"), before | {"imports": self.imports[:-1]}

    def issue(self):
        month = self.rng.choice(model.MONTHS)
        documents, after = model.totals(self.meter, self.fees)[month], None
        if documents is not None:
            fresh = [name for name in CATEGORIES if (month, name) not in self.closed]
            papers = [Paper(month, name, documents[name], self.name) for name in fresh if name in documents]
            after = {"papers": self.papers + papers, "closed": self.closed | {(month, name) for name in fresh}}
        return lambda ledger: ledger.issue("K1", month, on=self.day), after

    def recalc(self):
        now, standing = model.totals(self.meter, self.fees), self.standing
        if any(now[month] is None for month, _ in self.closed):
            return self.correct()
        papers = []
        for month in sorted({month for month, _ in self.closed}):
            # Those that vanished come last.
            for name in sorted(CATEGORIES, key=lambda name: name not in now[month]):
                was = self.papers[standing[month, name] - 1].total if (month, name) in standing else 0
                if (month, name) in self.closed and now[month].get(name, 0) != was:
                    papers.append(Paper(month, name, now[month].get(name, 0), self.name))
        return lambda ledger: ledger.recalc("K1", on=self.day, reason="corrected"), {"papers": self.papers + papers}

    def cancel(self):
        number, after = self.rng.randint(1, len(self.papers) + 1), None
        if number in self.standing.values():
            place, cancelled = self.papers[number - 1][:2], self.cancelled | {number}
            is_last = all(n in cancelled for n, each in enumerate(self.papers, 1) if each[:2] == place)
            after = {"cancelled": cancelled, "closed": self.closed - {place} if is_last else self.closed}
        return lambda ledger: ledger.cancel(f"INV-{number:06}", on=self.day, reason="wrong"), after

    def reissue(self):
        number, after = self.rng.randint(1, len(self.papers) + 1), None
        if number in self.standing.values():
            old = self.papers[number - 1]
            after = {"papers": self.papers + [old._replace(name=self.name)] * (old.name != self.name)}
        return lambda ledger: ledger.reissue(f"INV-{number:06}", on=self.day, reason="name"), after

    def pay(self):
        number, yen = self.rng.randint(1, len(self.papers) + 1), self.rng.randint(1, 5_000_000)
        after = {"paid": self.paid + yen} if number <= len(self.papers) else None
        return lambda ledger: ledger.pay(f"INV-{number:06}", on=self.day, yen=yen), after

    def check(self, ledger):
        now = figures(ledger)
        assert now == model.totals(self.meter, self.fees)
        assert vars(self).pop("unmoved", {}).items() <= now.items()
        self.past[assert_cache_agrees(ledger).position] = now
        found = ledger.search()
        assert [each.number for each in found] == [f"INV-{n:06}" for n in range(1, len(self.papers) + 1)]
        providers = [each.payer_name if each.category == "penalty" else each.payee_name for each in found]
        assert [(e.month, e.category, e.total, name) for e, name in zip(found, providers, strict=True)] == self.papers
        standing = {n for n, each in enumerate(found, 1) if not each.replaced_by and not each.cancelled_on}
        assert standing == set(self.standing.values())
        balances = ledger.balance(on=self.day).documents
        assert sum(each.paid for each in balances) == self.paid
        assert sum(each.total for each in balances) == sum(self.papers[number - 1].total for number in standing)


STEPS = {
    World.correct: 4,
    World.withdraw: 1,
    World.amend: 2,
    World.rename: 1,
    World.import_old_folder: 1,
    World.undo: 3,
    World.issue: 5,
    World.recalc: 3,
    World.cancel: 2,
    World.reissue: 2,
    World.pay: 2,
}


@pytest.mark.parametrize("seed", range(40 if LONG else 2))
def test_the_ledger_agrees_with_the_model_through_crashes(seed, location, files):
    rng = random.Random(seed)
    world = World(rng, files)
    with Ledger(location) as ledger:
        ledger.import_files(files(kansai_files()))
    for _ in range(100 if LONG else 50):
        world.day += timedelta(days=rng.randrange(9))
        act, after = rng.choices(list(STEPS), list(STEPS.values()))[0](world)
        with Ledger(location) as ledger:
            try:
                with crashing_at(rng.randint(1, 150)):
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
        assert {position: figures(ledger, position) for position in world.past} == world.past
