"""What holds for any facts. Seeded, so that a failure repeats."""

import json
import os
import random
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from komacho import to_json
from tests import model
from tests.given import ANNUAL_FEE, CASES, LONG, YEAR, kansai_files, table

READINGS = st.lists(st.sampled_from([1000, 5400, 5480, 5500, 5503, 5777, 6000]), min_size=54, max_size=54)
FEW = settings(max_examples=100 if LONG else 5)


def meter_file(values):
    return {
        "meter.csv": table(
            "unit,date,slot,meter_kwh", (f"GT1,{d},{s},{v}" for (d, s), v in zip(model.KEYS, values, strict=True))
        )
    }


@FEW
@given(READINGS)
def test_a_years_penalties_never_pass_the_cap_and_equal_the_model(new_ledger, files, values):
    ledger = new_ledger()
    ledger.import_files(files(kansai_files() | meter_file(values)))
    statements = ledger.statement("K1", YEAR).statements
    assert sum(line.amount for each in statements for line in each.lines if line.charge == "penalty") <= ANNUAL_FEE
    ours = {each.month: {document.category: document.total for document in each.documents} for each in statements}
    assert ours == model.totals(dict(zip(model.KEYS, values, strict=True)))


@FEW
@given(st.lists(READINGS, min_size=2, max_size=3))
def test_the_past_never_changes_and_a_rerun_with_nothing_new_issues_nothing(new_ledger, files, versions):
    ledger, answers = new_ledger(), {}
    for values in versions:
        folder = files(kansai_files() | meter_file(values))
        position = ledger.import_files(folder).position
        answers[position] = to_json(ledger.statement("K1", YEAR, as_of=position))
        ledger.issue("K1", YEAR, on="2025-05-12")
        ledger.recalc("K1", on="2025-05-20", reason="corrected")
        before = ledger.position()
        assert ledger.import_files(folder).recorded == 0
        assert (
            ledger.issue("K1", YEAR, on="2025-06-01").issued
            == ledger.recalc("K1", on="2025-06-01", reason="again").reissued
            == ()
        )
        assert ledger.position() == before
    assert {position: to_json(ledger.statement("K1", YEAR, as_of=position)) for position in answers} == answers
    diff = ledger.diff("K1", YEAR, since=min(answers))
    assert sum(cause.yen for cause in diff.causes) == sum(line.yen for line in diff.lines) == diff.difference


@pytest.mark.parametrize("case", ["balancing-kansai-year", "balancing-chugoku-months", "balancing-hokkaido-excess"])
def test_the_order_of_unrelated_imports_changes_no_figure(case, new_ledger, files):
    folder, digests = CASES / case / "1-facts", set()
    for seed in range(3):
        rng, ledger = random.Random(seed), new_ledger()
        ledger.import_files(*folder.glob("*.toml"))
        for path in rng.sample(tables := sorted(folder.glob("*.csv")), len(tables)):
            header, *rows = path.read_text("utf-8").splitlines()
            ledger.import_files(files({path.name: table(header, rng.sample(rows, len(rows)))}))
        digests.add(ledger.replay().digest)
    assert len(digests) == 1


def test_replay_gives_one_digest_under_any_time_zone_and_locale(new_ledger, tmp_path):
    folders = [CASES / case / "1-facts" for case in ("balancing-kansai-year", "balancing-chugoku-months")]
    digests = set()
    places = [("Asia/Tokyo", "ja_JP.UTF-8"), ("America/Los_Angeles", "C"), ("Pacific/Chatham", "tr_TR.ISO-8859-9")]
    for seed, (zone, language) in enumerate(places):
        environment = os.environ | {"TZ": zone, "LC_ALL": language, "PYTHONHASHSEED": str(seed), "PYTHONUTF8": "0"}
        for words in (["import", folders[0]], ["import", folders[1]], ["replay"]):
            command = [sys.executable, "-m", "komacho", *words, "--json", "--ledger", tmp_path / f"{seed}.db"]
            answer = json.loads(subprocess.run(command, env=environment, capture_output=True, check=True).stdout)
        digests.add(answer["digest"])
    assert len(digests) == 1
