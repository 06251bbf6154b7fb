"""A clock that is far from the last event's."""

import shutil
from datetime import UTC, datetime, timedelta
from itertools import count

import pytest

from komacho import Ledger
from tests.given import JULY_CORRECTION, STORED, kansai_files, refusal, said


@pytest.fixture
def set_clock(monkeypatch):
    return lambda days, start=None: monkeypatch.setattr(
        "adapters.store.clock.now", lambda: (start or datetime.now(UTC)) + timedelta(days)
    )


@pytest.fixture
def record(files):
    numbers = count(2)
    return lambda ledger: ledger.import_files(files(kansai_files(f"K{(number := next(numbers))}", f"U{number}")))


@pytest.mark.parametrize("days", [3653, 365, -2, -3653])
def test_a_far_clock_is_refused_but_reading_goes_on(days, kansai, set_clock, record):
    position = kansai.position()
    set_clock(days)
    assert "--trust-clock" in refusal(record, kansai) and kansai.position() == position and kansai.status()


@pytest.mark.parametrize("days", [330, -0.5])
def test_months_of_rest_and_a_small_skew_need_no_word(days, kansai, set_clock, record):
    before = kansai.log().events[-1].recorded_at
    set_clock(days)
    assert record(kansai).recorded and kansai.log().events[-1].recorded_at >= before


def test_a_ledger_of_release_1_takes_a_write_years_later(new_ledger, set_clock, files):
    ledger = new_ledger(shutil.copy(STORED / "format-1.db", "old.db"))
    last, folder = ledger.log().events[-1].recorded_at, files(kansai_files("K9", "GT9"))
    set_clock(3653, last)
    assert "--trust-clock" in refusal(ledger.import_files, folder)
    set_clock(5 * 365, last)
    assert ledger.import_files(folder).recorded


def test_one_confirmation_leaves_a_wrong_stamp_behind(filled, location, set_clock, record, files, cli, monkeypatch):
    set_clock(3653)
    assert cli("import", files(JULY_CORRECTION), "--ledger", location, "--trust-clock").status == 0
    set_clock(0)
    verified = filled.verify()
    assert verified.ok and "stamped in the future: 1" in said(verified.notices)
    assert "before the last event" in refusal(record, filled)
    with Ledger(location, trust_clock=True) as confirmed:
        record(confirmed)
    assert record(filled).position == filled.position(datetime.now(UTC))
    set_clock(3653)
    monkeypatch.setenv("KOMACHO_TRUST_CLOCK", "1")
    assert record(filled).recorded
