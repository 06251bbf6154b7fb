"""The acceptance cases, through the command line, and what must hold for each of them."""

import json
from fractions import Fraction
from pathlib import Path

import pytest

from komacho import Ledger, verify_bundle
from tests.caching import assert_cache_agrees
from tests.given import CASES

IDENTITY = ("month", "category", "charge", "payer", "bid_id", "number")


def assert_contains(want, got):
    if isinstance(want, dict):
        for key in (key for key in want if not key.startswith("_")):
            assert_contains(want[key], got[key])
    elif isinstance(want, list):
        assert len(want) == len(got)
        keys = [key for key in IDENTITY if want and key in want[0]]
        for one, other in zip(
            *(sorted(each, key=lambda item: [item[k] for k in keys]) for each in (want, got)), strict=True
        ):
            assert_contains(one, other)
    else:
        assert (got, type(got)) == (want, type(want))


def run_case(name, cli, location, monkeypatch):
    saved, checked_at = {"scratch": Path.cwd()}, 0
    monkeypatch.chdir(CASES / name)
    for step in json.loads((CASES / name / "case.json").read_text("utf-8"))["steps"]:
        ran = cli(*(word.format(**saved) for word in step["run"]), "--ledger", location, "--json")
        assert ran.status == step.get("exit", 0), ran.err
        if ran.status:
            assert ran.err.strip()
        else:
            assert_contains(step.get("expect", {}), ran.json)
            saved |= {step["save"]: ran.json["position"]} if "save" in step else {}
        with Ledger(location) as ledger:
            if ledger.exists() and ledger.position() > checked_at:
                checked_at = assert_cache_agrees(ledger).position
    return saved


def assert_adds_up(step):
    if step.parts and step.yen is not None:
        assert sum((part.yen for part in step.parts if part.yen), Fraction(0)) == step.yen, step.label
    assert step.label.text("ja")
    for part in step.parts:
        assert_adds_up(part)


@pytest.mark.parametrize("name", sorted(path.parent.name for path in CASES.glob("*/case.json")))
def test_a_case_holds_is_explained_to_the_yen_and_can_be_proved(name, cli, tmp_path, monkeypatch):
    run_case(name, cli, tmp_path / "case.db", monkeypatch)
    with Ledger(tmp_path / "case.db") as ledger:
        for status in ledger.status().contracts:
            known = [each.month for each in status.months if each.net_total is not None]
            for month in known:
                (statement,) = ledger.statement(status.contract, month).statements
                explanation = ledger.explain(status.contract, month, depth=None)
                assert [step.yen for step in explanation.documents] == [each.total for each in statement.documents]
                for step in (*explanation.documents, *explanation.not_applied):
                    assert_adds_up(step)
                assert all(each.text("ja") and each.text("en") for each in (*statement.notices, *explanation.summary))
            ledger.export(status.contract, f"{known[-2:][0]}..{known[-1]}", tmp_path / "bundle.zip")
            checked = verify_bundle(tmp_path / "bundle.zip")
            assert (checked.ok, checked.recomputed, checked.notices) == (True, True, ())


@pytest.mark.parametrize(
    "name", ["balancing-chugoku-months", "balancing-hokkaido-ended", "balancing-kansai-year", "wholesale-auction"]
)
def test_a_case_holds_on_postgresql(name, cli, postgres, monkeypatch):
    url = postgres()
    run_case(name, cli, url, monkeypatch)
    assert cli("verify", "--ledger", url, "--json").json["ok"]


def test_a_july_correction_takes_5_015_197_yen_from_february(cli, tmp_path, monkeypatch):
    saved = run_case("balancing-kansai-cap", cli, tmp_path / "case.db", monkeypatch)
    diff = cli("diff", "K1", "2022-02", "--from", saved["first"], "--ledger", tmp_path / "case.db", "--json").json
    (cause,) = diff["causes"]
    assert diff["difference"] == cause["yen"] == -5_015_197
    assert (cause["files"], cause["indirect"]) == (["2-corrections/meter.csv"], ["2022-02"])
    assert "2021-07-20" in cause["what"]["text"]
