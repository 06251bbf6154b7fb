"""Cached and fresh answers agree. The acceptance cases and the simulation check it after each of their steps too."""

import json
import shutil
from pathlib import Path

import pytest

from domain.dengen2.contract import Dengen2Contract
from komacho import Waiting, verify_bundle
from komacho.queries import status as status_query
from tests.caching import assert_cache_agrees, fresh_status
from tests.given import JULY_CORRECTION, LONG, PRICES, contract, dengen2_files, kansai_files, table, whole_month

MONTHS = "2023-09", "2023-10", "2023-11"
ON = "2024-01-15"
UNIT = '[[units]]\nid = "G1"\nrated_kw = 4000000'


@pytest.fixture(autouse=True)
def cache(own_settings, tmp_path, monkeypatch):
    monkeypatch.setenv("KOMACHO_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def autumn(form="chugoku-dengen2-2023"):
    given = {}
    for month in MONTHS:
        of_month = dengen2_files({(1, 1): 700, (10, 29): 300, (11, 3): -200}, month, form)
        given |= {f"{month}-{name}": of_month.pop(name) for name in ("plan.csv", "meter.csv")} | of_month
    return given


def reading(day, kwh, void=False):
    return {"m.csv": table("unit,date,slot,meter_kwh,void", [f"G1,{day},29,{kwh},{void}"])}


@pytest.fixture
def computed(monkeypatch):
    """The months whose statements `status` computes."""
    months, each_statement = [], status_query.each_statement

    def noting(contract, wanted):
        months.extend(wanted)
        return each_statement(contract, wanted)

    monkeypatch.setattr(status_query, "each_statement", noting)
    return months


@pytest.mark.parametrize("form", ["chugoku-dengen2-2023", "kyushu-dengen2-2021"])
def test_they_agree_after_every_kind_of_command_and_as_of_earlier_ones(form, ledger, files, tmp_path, monkeypatch):
    def taking(contents):
        return lambda: ledger.import_files(files(contents))

    def undo():
        return ledger.undo(ledger.position(), reason="wrong")

    def approve():
        with pytest.raises(Waiting) as waiting:
            ledger.recalc("B1", on=ON, reason="corrected")
        assert_cache_agrees(ledger)
        ledger.acting_as("chief").decide(waiting.value.request, "approved")

    def number(month):
        return next(each for each in fresh_status(ledger).contracts[0].months if each.month == month).numbers[0]

    starts, week = "start_id,unit,basis,stopped_at,started_at", "2023-09-26 10:00,2023-09-30 00:00,2023-10-07 00:00"
    order = "D,G1,2023-09-30 10:00,2023-09-30 23:00,2023-10-01 01:00,op"
    renamed = contract("B1", form, UNIT, "fiscal_year = 2023", provider="改称発電株式会社")
    commands = [
        taking(autumn(form) | {"B1.toml": contract("B1", form, UNIT, "fiscal_year = 2023")}),
        lambda: ledger.issue("B1", "2023-09..2023-10", on=ON),
        taking(reading("2023-10-10", 50_900)),
        undo,
        taking(reading("2023-09-10", "", void=True)),
        undo,
        taking({"p.csv": table(PRICES, [f"G1,V1,{week},0,12"])}),
        lambda: ledger.recalc("B1", on=ON, reason="corrected"),
        taking({"p.csv": table(PRICES, ["G1,V2,2021-03-01 10:00,,,0,9", "G1,V3,2021-03-01 10:00,,,0,80000"])}),
        lambda: ledger.recalc_all(on=ON, reason="corrected"),
        taking({"s.csv": table(starts, ["S,G1,actual,2023-09-30 08:00,2023-09-30 16:00"])}),
        # The same start, moved to a later month and then to an earlier one.
        taking({"s.csv": table(starts, ["S,G1,actual,2023-10-31 22:00,2023-11-01 06:00"])}),
        taking({"s.csv": table(starts, ["S,G1,actual,2023-09-30 22:00,2023-10-01 06:00"])}),
        taking({"d.csv": table("dispatch_id,unit,ordered_at,start,end,mode", [order])}),
        undo,
        taking({"c.csv": table("cost_id,contract,month,charge,payer,yen", ["C,B1,2023-11,market,operator,938800"])}),
        lambda: ledger.record_step(number("2023-09"), "claim", on=ON),
        lambda: ledger.pay(number("2023-09"), on=ON, yen=100),
        lambda: ledger.waive(number("2023-09"), on=ON, reason="small", yen=1, principal=True),
        lambda: ledger.dispute("B1", "2023-10", "opened", note="too much"),
        taking({"B1.toml": renamed}),
        lambda: ledger.reissue(number("2023-10"), on=ON, reason="name"),
        lambda: ledger.cancel(number("2023-10"), on=ON, reason="wrong"),
        taking({"a.toml": "effective_from = 2023-10-05\n" + renamed + "sending_end_factor = 0.999"}),
        lambda: ledger.require_approval(),
        approve,
        lambda: ledger.export("B1", "2023-10", tmp_path / "bundle.zip"),
        lambda: ledger.checkpoint(tmp_path / "checkpoint.json"),
        taking({"next.csv": whole_month("G1", "2024-04", 50_000)}),
        taking({"e.csv": table("contract,ended_on,cause", ["B1,2023-10-09,agreed"])}),
        undo,
        ledger.replay,
    ]
    seen = {}
    for command in commands:
        command()
        seen[ledger.position()] = assert_cache_agrees(ledger).contracts
    assert len({each[0].months for each in seen.values()}) > 12
    for position in list(seen)[:: 1 if LONG else 3]:
        assert_cache_agrees(ledger, as_of=position)
    # Causes rest on the same knowledge of which months an event reaches.
    causes = ledger.diff("B1", "2023-09..2023-11", since=min(seen))
    monkeypatch.setattr(Dengen2Contract, "SETTLES_MONTHS_APART", False)
    assert len(causes.causes) > 3 and causes == ledger.diff("B1", "2023-09..2023-11", since=min(seen))


def test_only_the_months_that_an_event_reaches_are_computed_again(ledger, files, computed):
    ledger.import_files(files(autumn()), files(kansai_files()))
    ledger.status()
    assert len(computed) == 24
    for contents, months in (reading("2023-10-10", 50_900), 1), (JULY_CORRECTION, 12), ({}, 0):
        computed.clear()
        if contents:
            ledger.import_files(files(contents))
        ledger.status()
        assert len(computed) == months


def test_a_restored_backup_that_went_on_otherwise_does_not_use_the_other_history(ledger, new_ledger, files, tmp_path):
    ledger.import_files(files(autumn()))
    ledger.backup(tmp_path / "backup.db")
    restored = new_ledger(tmp_path / "backup.db")
    ledger.import_files(files(reading("2023-10-10", 50_900)))
    first = assert_cache_agrees(ledger)
    assert_cache_agrees(restored)
    ledger.status()
    restored.import_files(files(reading("2023-10-10", 51_000)))
    second = assert_cache_agrees(restored)
    assert first.position == second.position and first != second


def test_a_damaged_or_unwritable_cache_changes_no_answer(kansai, cache):
    assert_cache_agrees(kansai)
    (entry,) = cache.rglob("*.json")
    entry.write_bytes(entry.read_bytes()[:200])
    assert_cache_agrees(kansai)
    shutil.rmtree(cache)
    cache.write_text("not a folder")
    assert_cache_agrees(kansai)


def falsify(cache, **changes):
    """July's total becomes 1 yen."""
    (entry,) = cache.rglob("*.json")
    stored = json.loads(entry.read_text())
    next(each for each in stored["months"] if each[0] == "2024-07")[2] = 1
    entry.write_text(json.dumps(stored | changes))


def july(ledger):
    return ledger.status().contracts[0].months[3].net_total


@pytest.mark.parametrize("change", [{"rule_version": 0}, {"installation": "other"}, {"hash": "0"}, {"position": 999}])
def test_an_entry_of_other_rules_or_another_history_is_passed_over(change, kansai, cache):
    right = july(kansai)
    falsify(cache, **change)
    assert july(kansai) == right != 1


def test_issue_verify_and_evidence_trust_no_cache_and_replay_drops_it(kansai, cache):
    right = july(kansai)
    falsify(cache)
    assert july(kansai) == 1
    issued = kansai.issue("K1", "2024-07", on="2024-09-13").issued
    assert sum(each.total if each.payer == "operator" else -each.total for each in issued) == right
    july(kansai)
    falsify(cache)
    kansai.export("K1", "2024-07", "bundle.zip")
    assert kansai.verify().ok and verify_bundle(Path("bundle.zip")).recomputed
    kansai.replay()
    assert not list(cache.rglob("*.json")) and july(kansai) == right
