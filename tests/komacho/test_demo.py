"""The demo's history lies in its own months, and no other ledger's can."""

import shutil
from datetime import UTC, date, datetime, timedelta

import pytest

from adapters.store.demo import is_demo, new_demo
from domain.basics.time import JST
from komacho import Ledger
from komacho.main import app_for
from tests.given import amounts, kansai_files, refusal

LONG_AGO = datetime(2020, 4, 1, 9, tzinfo=JST)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    made = tmp_path_factory.mktemp("demo")
    words = ["demo", str(made), "--json"]
    assert not app_for(words)(words, standalone_mode=False)
    return made


@pytest.fixture
def demo(folder, new_ledger):
    return new_ledger(shutil.copy(folder / "komacho.db", "demo.db"))


def stamps(ledger, **conditions):
    return [each.recorded_at for each in ledger.log(limit=1000, **conditions).events]


def is_just_now(moment):
    return abs(datetime.now(UTC) - moment) < timedelta(minutes=5)


def test_each_document_is_recorded_on_the_day_that_it_bears(demo):
    recorded = [each.astimezone(JST).date() for each in stamps(demo, kind="document")]
    assert sorted(recorded) == sorted(each.on for each in demo.search())
    assert (min(recorded), max(recorded)) == (date(2024, 5, 10), date(2026, 10, 14))


def test_time_runs_forward_and_stops_at_today(demo):
    assert stamps(demo) == sorted(stamps(demo)) and stamps(demo)[-1] <= datetime.now(UTC)


def test_an_auditor_sees_february_before_and_after_the_correction(demo):
    before, after = (amounts(demo, "K1", "2025-02", as_of=day)["penalty"] for day in ("2025-04-17", "2025-04-18"))
    # A failure costs 48,000,007 / 12 × 1.5. Eight leave 4 yen of the cap; after seven, February's is charged whole.
    assert (before, after) == (4, 6_000_000)


def test_years_later_the_demo_takes_a_payment_with_no_question(demo, monkeypatch):
    later = datetime.now(UTC) + timedelta(days=3653)
    monkeypatch.setattr("adapters.store.clock.now", lambda: later)
    demo.pay("INV-000023", on="2025-04-30", yen=1)
    assert abs(stamps(demo)[-1] - later) < timedelta(seconds=1)


def test_a_demo_and_its_backup_say_what_they_are_and_a_real_ledger_does_not(demo, kansai, new_ledger):
    demo.backup("backup.db")
    ids = [each.checkpoint().ledger_id for each in (demo, new_ledger("backup.db"), kansai)]
    assert [is_demo(each) for each in ids] == [True, True, False]


def test_the_demo_never_takes_over_a_ledger(kansai, cli):
    position = kansai.position()
    assert cli("demo", "folder", "--ledger", "ledger-0.db").status == 1
    assert "already" in refusal(new_demo("ledger-0.db").__enter__) and kansai.position() == position


def test_the_storys_time_reaches_its_own_ledger_alone_and_only_while_it_is_told(location, ledger, files):
    facts = files(kansai_files())
    with Ledger(location) as own:
        with new_demo(location) as move_to:
            move_to(LONG_AGO)
            own.import_files(facts)
            ledger.import_files(facts)
        assert set(stamps(own)) == {LONG_AGO} and all(map(is_just_now, stamps(ledger)))
        own.issue("K1", "2024-04", on="2024-05-10")
        assert is_just_now(stamps(own)[-1])


def test_a_day_of_the_story_that_has_not_come_is_stamped_now(files):
    with new_demo("demo.db") as move_to, Ledger("demo.db") as own:
        move_to(datetime.now(UTC) + timedelta(days=30))
        own.import_files(files(kansai_files()))
        assert all(map(is_just_now, stamps(own)))
