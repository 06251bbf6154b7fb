"""Explaining, attributing and reconciling."""

from dataclasses import replace
from datetime import date
from fractions import Fraction as F

import pytest

from domain.forms import BUILT_IN
from komacho import verify_bundle
from tests import model
from tests.given import (
    DISPATCH_DAYS,
    JULY_CORRECTION,
    PRICES,
    YEAR,
    amounts,
    dengen2_files,
    kansai_files,
    meter,
    refusal,
    said,
    table,
)

BILLED = "month,charge,payer,yen"


def leaves(step):
    return [leaf for part in step.parts for leaf in leaves(part)] if step.parts else [step]


def net(values):
    return sum(
        -yen if name == "penalty" else yen for month in model.totals(values).values() for name, yen in month.items()
    )


def test_a_slot_shows_its_article_its_numbers_and_the_rows_behind_it(kansai):
    (root,) = kansai.explain("K1", "2024-07", charge="energy", day="2024-07-24", slot=30).documents
    (slot,) = [each for each in leaves(root) if each.slot]
    assert (slot.yen, slot.article) == (4400 * F("21.35"), "14, 20")
    assert slot.formula == "5,400 − 1,000 = 4,400 kWh; 4,400 × V1 21.35"
    assert {(file, row) for _, file, row in slot.sources} == {
        ("in1/meter.csv", 9),
        ("in1/plan.csv", 9),
        ("in1/dispatches.csv", 3),
        ("in1/prices.csv", 2),
    }
    assert sum(each.yen or 0 for each in leaves(root)) == root.yen


def test_an_explanation_shows_the_cap_and_an_excused_outage(kansai, files):
    outage = "outage_id,unit,start,end,declared_at,excused\nO1,GT1,2025-02-10 09:00,2025-02-10 12:00,2025-02-09 10:00,force_majeure\n"
    kansai.import_files(files({"o.csv": outage}))
    explanation = kansai.explain("K1", "2025-02", depth=None)
    steps = [leaf for root in (*explanation.documents, *explanation.not_applied) for leaf in leaves(root)]
    assert "annual cap" in said([each.label for each in steps]) and "O1 is excused by force majeure" in said(
        [each.label for each in steps]
    )


def test_a_price_that_missed_the_deadline_is_shown_as_not_applied(ledger, files):
    late = table(PRICES, ["G1,V1,2023-10-03 14:01,2023-10-07 00:00,2023-10-14 00:00,0,99"])
    ledger.import_files(files(dengen2_files({(9, 1): 100}) | {"late.csv": late}))
    assert amounts(ledger, "B1", "2023-10") == {"up_energy": 1000}
    assert "missed the weekly deadline" in said([each.label for each in ledger.explain("B1", "2023-10").not_applied])


def test_a_document_is_explained_as_it_was_at_its_issue(kansai, files):
    penalty = kansai.issue("K1", "2024-07", on="2024-09-13").issued[-1]
    kansai.import_files(files(JULY_CORRECTION))
    assert [each.yen for each in kansai.explain(penalty.number).documents] == [penalty.total]


def test_causes_are_applied_in_the_order_of_their_recording_and_sum_exactly(kansai, files):
    values, expected, start = dict.fromkeys(model.KEYS, 5400), [], kansai.position()
    for day in DISPATCH_DAYS[0], DISPATCH_DAYS[4], DISPATCH_DAYS[8]:
        before, values = net(values), values | {key: 6000 for key in model.KEYS if key[0] == day}
        expected.append(((kansai.import_files(files({"m.csv": meter(6000, [day])})).position,), net(values) - before))
    diff = kansai.diff("K1", YEAR, since=start)
    assert [(cause.positions, cause.yen) for cause in diff.causes] == expected
    assert diff.difference == sum(yen for _, yen in expected)
    assert kansai.diff("K1", YEAR, since=start, to=start + 1).difference == expected[0][1]


def test_recalc_records_what_moved_each_month(kansai, files):
    kansai.issue("K1", YEAR, on="2025-05-12")
    position = kansai.import_files(files(JULY_CORRECTION)).position
    expected = kansai.diff("K1", "2025-02").difference
    kansai.recalc("K1", on="2025-06-01", reason="corrected")
    recorded = kansai.log(kind="recalculation", months="2025-02", data=True).events[0].data
    assert recorded["causes"] == [
        {"kind": "facts", "positions": [position], "files": ["in2/meter.csv"], "yen": expected}
    ]
    assert expected < 0 and kansai.diff("K1", YEAR).causes == ()


@pytest.mark.parametrize("version", [1, 2])
def test_a_new_version_of_the_rules_is_a_cause_and_not_tampering(version, kansai, monkeypatch):
    kansai.issue("K1", "2024-07", on="2024-09-13")
    kansai.export("K1", "2024-07", "old.zip")
    shipped = BUILT_IN["kansai-dengen1p-2021"]
    form = shipped.built.form
    changed = replace(form, rule_version=version, duty=replace(form.duty, multiplier=F(1)))
    monkeypatch.setitem(vars(shipped), "built", shipped.built._replace(form=changed))
    verified, bundle = kansai.verify(), verify_bundle("old.zip")
    assert verified.ok == bundle.ok == (version == 2) and not bundle.recomputed
    if version == 2:
        assert "no tampering" in said(verified.notices) and "version 1 of the rules" in said(bundle.notices)
        (diff,) = kansai.recalc("K1", on="2024-10-01", reason="rule").attribution
        assert [(cause.kind, cause.yen) for cause in diff.causes] == [("rules", diff.difference)]


def test_what_if_lays_files_over_the_ledger_and_records_nothing(kansai, files):
    position, values = kansai.position(), dict.fromkeys(model.KEYS, 5400)
    result = kansai.what_if("K1", YEAR, files(JULY_CORRECTION))
    assert result.difference == net(values | dict.fromkeys(model.KEYS[:6], 6000)) - net(values)
    assert kansai.position() == position


@pytest.fixture
def borderline(ledger, files):
    """A shortfall of 0.104, which counts as 1 if it is tested first and as 0.1 if it is rounded first."""
    ledger.import_files(files(kansai_files() | {"meter.csv": meter(5480)}))
    return ledger


def test_each_reading_is_listed_with_its_worth(borderline):
    worths = {each.reading: each.difference for each in borderline.readings("K1", "2024-07").readings}
    values = dict.fromkeys(model.KEYS, 5480)
    assert (
        worths.pop("threshold_order")
        == model.totals(values)["2024-07"]["penalty"] - model.totals(dict.fromkeys(values, 5500))["2024-07"]["penalty"]
    )
    assert set(worths.values()) == {0}
    assert "Did you mean threshold_order" in refusal(
        borderline.what_if, "K1", "2024-07", readings={"treshold_order": "x"}
    )


def test_reconcile_says_which_reading_gives_their_figure(borderline, files):
    theirs = table(BILLED, ["2024-07,capacity,operator,3000000", "2024-07,ペナルティ料金,甲,900000"])
    lines = {each.charge: each for each in borderline.reconcile("K1", files({"t.csv": theirs}) / "t.csv").lines}
    assert (lines["penalty"].difference, lines["capacity"].difference, lines["energy"].billed) == (
        900_000 - 9_000_001,
        0,
        None,
    )
    assert [(each.reading, each.answer) for each in lines["penalty"].matches] == [("threshold_order", "round_first")]


def test_reconcile_finds_an_earlier_position_and_the_slots_that_differ(kansai, files):
    before = kansai.position()
    kansai.import_files(files({"m.csv": "unit,date,slot,meter_kwh\nGT1,2024-07-24,31,5401\n"}))
    rows = [f"2024-07,energy,operator,93940,{day},{slot}" for day, slot in model.KEYS[:12]] + [
        "2024-07,energy,operator,1127280,,"
    ]
    result = kansai.reconcile("K1", files({"t.csv": table(f"{BILLED},date,slot", rows)}) / "t.csv")
    assert [(str(each.date), each.slot, each.difference) for each in result.slots] == [("2024-07-24", 31, F("-21.35"))]
    assert [each.position for each in result.lines[0].matches] == [before] and not result.agrees
    assert f"position {before} gives all their slots" in str(result.slots_match)


@pytest.mark.parametrize(
    ("written", "differs"), [("93961", False), ("93961.0", True), ("93961.00", True), ("93961.4", False)]
)
def test_the_digits_given_set_a_slots_tolerance(kansai, files, written, differs):
    kansai.import_files(files({"m.csv": "unit,date,slot,meter_kwh\nGT1,2024-07-24,31,5401\n"}))
    rows = [f"2024-07,energy,operator,{written},2024-07-24,31"]
    result = kansai.reconcile("K1", files({"t.csv": table(f"{BILLED},date,slot", rows)}) / "t.csv")
    # 4,401 kWh × 21.35 = 93,961.35
    assert any(each.billed is not None for each in result.slots) == differs


def test_a_dispute_is_opened_answered_and_closed_in_that_order(kansai):
    assert "Open one first" in refusal(kansai.dispute, "K1", "2024-07", "answered", note="x")
    kansai.dispute("K1", "2024-07", "opened", note="計量値が違う", on="2024-09-20", claimed_yen=4_500_000)
    assert "open already" in refusal(kansai.dispute, "K1", "2024-07", "opened", note="x")
    kansai.dispute("K1", "2024-07", "answered", note="確認中", on="2024-09-25")
    kansai.dispute("K1", "2024-07", "closed", note="訂正した", on="2024-10-01")
    assert [[step.step for step in each.steps] for each in kansai.disputes()] == [["opened", "answered", "closed"]]


def test_a_gap_joins_causes_only_in_the_month_and_category_that_it_hides(kansai, files):
    start, day = kansai.position(), [date(2025, 2, 20)]
    dispatch = (
        "dispatch_id,unit,ordered_at,start,end,mode\nX,GT1,2025-02-20 10:00,2025-02-20 14:00,2025-02-20 17:00,normal\n"
    )
    kansai.acting_as("dispatching").import_files(files({"d.csv": dispatch}))
    kansai.acting_as("contracts").import_files(
        files({"K.toml": kansai_files()["contract.toml"].replace("36000005", "48000005")})
    )
    kansai.acting_as("metering").import_files(
        files({"m.csv": meter(6000, day), "p.csv": meter(1000, day).replace("meter_", "plan_")})
    )
    fee, joined = kansai.diff("K1", YEAR, since=start).causes
    assert (fee.actor, joined.actor) == ("contracts", "dispatching, contracts, metering")
    assert {(line.month, line.category) for line in joined.lines} == {("2025-02", "energy")}


def test_an_outage_is_a_fact_of_each_month_that_it_spans_also_when_withdrawn(kansai, files):
    outage = "outage_id,unit,start,end,declared_at,void\nO1,GT1,2024-07-31 09:00,2024-08-02 20:00,2024-07-30 09:00,{}\n"
    for void in "false", "true":
        before = kansai.position()
        kansai.import_files(files({"o.csv": outage.format(void)}))
        (cause,) = kansai.diff("K1", YEAR, since=before).causes
        assert cause.indirect == ("2025-01", "2025-02") and "O1, 2024-07-31" in str(cause.what)


def test_a_month_that_an_ending_takes_away_can_still_be_priced_and_disputed(kansai, files):
    kansai.issue("K1", "2025-03", on="2025-04-10")
    kansai.dispute("K1", "2025-02", "opened", note="x")
    ending = files({"e.csv": "contract,ended_on,cause\nK1,2024-12-31,agreed\n"})
    assert kansai.what_if("K1", "2025-03", ending).after == 0
    kansai.import_files(ending)
    assert kansai.dispute("K1", "2025-02", "closed", note="x").state == "closed"
    (zero,) = kansai.recalc("K1", on="2025-05-01", reason="ended").reissued
    assert "ended on 2024-12-31" in said(kansai.explain(zero.number).summary)


def test_a_document_that_their_totals_leave_out_is_a_difference(kansai, files):
    theirs = table(
        f"{BILLED},category", ["2024-07,total,operator,3335017,capacity", "2024-07,total,operator,1253166,energy"]
    )
    result = kansai.reconcile("K1", files({"t.csv": theirs}) / "t.csv")
    assert [(each.category, each.difference) for each in result.lines] == [
        ("capacity", 0),
        ("energy", 0),
        ("penalty", -10_030_396),
    ]
