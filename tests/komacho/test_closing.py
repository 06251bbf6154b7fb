"""A clerk's month: import, status, issue, correct, recalculate."""

import time
from datetime import UTC, date, datetime

import pytest

from tests.given import (
    DISPATCH_DAYS,
    JULY_CORRECTION,
    PRICES,
    YEAR,
    amounts,
    contract,
    dengen2_files,
    kansai_files,
    meter,
    refusal,
    said,
    table,
    whole_month,
)

VOID_SLOT = {"void.csv": "unit,date,slot,meter_kwh,void\nGT1,2024-07-23,30,,true\nGT1,2024-07-23,31,,true\n"}
DISPATCH = (
    "dispatch_id,unit,ordered_at,start,end,mode\n{},{},2024-07-23 10:00,2024-07-23 14:00,2024-07-23 17:00,normal\n"
)


def states(ledger, name="K1"):
    return {each.month: each.state for each in ledger.status(name).contracts[0].months}


def test_each_event_says_who_when_why_and_from_which_file(new_ledger, location, files):
    ledger, before = new_ledger(location), datetime.now(UTC)
    ledger.import_files(files(kansai_files()), reason="年度の開始")
    (entry,) = ledger.log(kind="dispatch", limit=1).events
    assert (entry.actor, entry.reason, entry.file, entry.row) == ("clerk", "年度の開始", "in1/dispatches.csv", 10)
    assert before <= entry.recorded_at <= datetime.now(UTC) and len(entry.sha256) == 64


def test_a_month_goes_from_ready_to_issued_to_stale_and_back(kansai, files):
    assert states(kansai)["2024-07"] == "ready"
    kansai.issue("K1", "2024-07", on="2024-08-14", category="capacity")
    assert states(kansai)["2024-07"] == "partly_issued"
    kansai.issue("K1", "2024-07", on="2024-09-13")
    assert states(kansai)["2024-07"] == "issued"
    assert [each.month for each in kansai.import_files(files(JULY_CORRECTION)).stale] == ["2024-07"]
    assert states(kansai)["2024-07"] == "stale"
    kansai.recalc("K1", on="2024-10-01", reason="corrected")
    assert states(kansai)["2024-07"] == "issued"


def test_a_withdrawn_reading_is_a_gap_and_a_month_with_a_gap_cannot_be_issued(kansai, files):
    position = kansai.import_files(files(VOID_SLOT)).position
    (statement,) = kansai.statement("K1", "2024-07").statements
    assert [(gap.kind, gap.start, gap.end) for gap in statement.gaps] == [
        ("meter", datetime(2024, 7, 23, 14, 30), datetime(2024, 7, 23, 15, 30))
    ]
    assert [line.charge for line in statement.lines] == ["capacity"]
    assert "2024-07-23 14:30" in refusal(kansai.issue, "K1", "2024-06..2024-07", on="2024-09-13")
    assert states(kansai)["2025-02"] == "missing_data" and kansai.position() == position


def test_a_refused_recalculation_records_nothing(kansai, files):
    kansai.issue("K1", YEAR, on="2025-05-12")
    position = kansai.import_files(files(VOID_SLOT)).position
    assert "gap" in refusal(kansai.recalc, "K1", on="2025-06-01", reason="corrected")
    assert kansai.position() == position


def test_numbers_are_given_only_on_issue_with_no_gap(kansai):
    assert [each.number for each in kansai.issue("K1", "2024-04", on="2024-05-10", dry_run=True).issued] == ["DRAFT-1"]
    refusal(kansai.issue, "K1", "2024-04..2025-04", on="2024-05-10")
    numbers = [
        each.number
        for months in ("2024-05", "2024-04..2024-06")
        for each in kansai.issue("K1", months, on="2024-07-10").issued
    ]
    assert numbers == ["INV-000001", "INV-000002", "INV-000003"]


def test_recalc_leaves_alone_a_category_that_is_not_issued_yet(kansai, files):
    kansai.issue("K1", "2024-07", on="2024-08-14", category="capacity")
    kansai.import_files(files(JULY_CORRECTION))
    assert kansai.recalc("K1", on="2024-09-01", reason="corrected").reissued == ()


def test_a_document_that_vanishes_is_reissued_as_zero(kansai, files):
    penalty = kansai.issue("K1", "2024-07", on="2024-09-13").issued[-1]
    kansai.import_files(files({"meter.csv": meter(6000, DISPATCH_DAYS[:2])}))
    zero = kansai.recalc("K1", on="2024-10-01", reason="corrected").reissued[-1]
    assert (zero.replaces, zero.total, zero.difference) == (penalty.number, 0, -penalty.total)
    assert kansai.verify().ok


def test_a_confirmation_is_refused_if_its_own_facts_changed_since_the_preview(kansai, files):
    preview = kansai.issue("K1", "2024-07", on="2024-09-13", dry_run=True)
    kansai.import_files(files(kansai_files("K2", "GT2")))
    kansai.issue("K1", "2024-04", on="2024-09-13", unchanged_since=preview.position)
    kansai.import_files(files(JULY_CORRECTION))
    assert "Preview it again" in refusal(
        kansai.issue, "K1", "2024-07", on="2024-09-13", unchanged_since=preview.position
    )


def test_a_month_is_replayed_as_of_a_time(new_ledger, location, files):
    ledger = new_ledger(location)
    ledger.import_files(files(kansai_files()))
    then = datetime.now(UTC)
    time.sleep(0.02)
    ledger.import_files(files(JULY_CORRECTION))
    assert amounts(ledger, "K1", "2024-07", as_of=then.isoformat())["penalty"] == 36_000_005 * 12 * 3 // (72 * 2)
    assert amounts(ledger, "K1", "2024-07")["penalty"] == 36_000_005 * 6 * 3 // (72 * 2)
    assert "not yet recorded" in refusal(ledger.statement, "K1", "2024-07", as_of="2020-01-01")
    assert "no position" in refusal(ledger.statement, "K1", "2024-07", as_of=999)


def test_a_dry_run_shows_old_and_new_and_what_would_go_stale_and_records_nothing(kansai, files):
    position = kansai.issue("K1", YEAR, on="2025-05-12").position
    result = kansai.import_files(files(JULY_CORRECTION), dry_run=True)
    assert (result.recorded, result.would_record, kansai.position()) == (0, 1, position)
    assert [(each.old, each.new, each.row) for each in result.corrections] == [
        ("5400", "6000", row) for row in range(2, 8)
    ]
    assert [each.month for each in result.stale] == ["2024-07", "2025-02"]
    assert (result.files[0].kinds, result.files[0].form) == (("meter",), "CSV, UTF-8")


def test_a_dry_run_and_a_bad_file_make_no_ledger(ledger, files):
    assert ledger.import_files(files(kansai_files()), dry_run=True).would_record
    refusal(ledger.import_files, files({"x.csv": "unit,date,slot,meter_kwh\nG,2024-02-30,1,1\n"}))
    assert not ledger.exists()


def test_a_dispatch_corrected_into_another_fiscal_year_leaves_the_first(kansai, files):
    before = amounts(kansai, "K1", "2024-07")
    kansai.import_files(files({"d.csv": DISPATCH.format("GT1-0", "GT1").replace("2024", "2025")}))
    assert amounts(kansai, "K1", "2024-07")["energy"] == before["energy"] // 2
    kansai.import_files(files({"d.csv": DISPATCH.format("GT1-0", "GT1")}))
    assert amounts(kansai, "K1", "2024-07") == before


def test_a_later_import_replaces_all_bands_and_a_void_row_only_its_own(ledger, files):
    ledger.import_files(files(dengen2_files({(3, 10): 20_000})))
    bands = table(PRICES, ["G1,V1,2021-03-01 10:00,,,20000,11", "G1,V1,2021-03-01 10:00,,,120000,13"])
    ledger.import_files(files({"p.csv": bands}))
    assert amounts(ledger, "B1", "2023-10") == {"up_energy": 10_000 * 11 + 10_000 * 13}
    ledger.import_files(files({"p.csv": f"{PRICES},void\nG1,V1,2021-03-01 10:00,,,120000,,true\n"}))
    assert amounts(ledger, "B1", "2023-10") == {"up_energy": 20_000 * 11}


def test_a_plan_after_gate_closure_is_kept_not_used_and_noticed(ledger, files):
    ledger.import_files(files(dengen2_files({(3, 29): 1000})))
    rows = ["G1,2023-10-03,29,50400,2023-10-03 13:00", "G1,2023-10-03,29,51000,2023-10-03 13:01"]
    ledger.import_files(files({"p.csv": table("unit,date,slot,plan_kwh,submitted_at", rows)}))
    assert amounts(ledger, "B1", "2023-10") == {"up_energy": 600 * 10}
    assert "after gate closure" in said([each.label for each in ledger.explain("B1", "2023-10").not_applied])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("cost_id,contract,month,charge,payer,yen\nC1,K9,2024-07,market,operator,5\n", "no contract K9"),
        ("cost_id,contract,month,charge,payer,yen\nC1,K1,2024-07,market,operator,5\n", "no such agreed cost"),
        ("cost_id,contract,month,charge,payer,yen\nC1,K1,2026-07,ending_damages,operator,5\n", "outside the term"),
        ("contract,unit,ended_on,cause\nK1,GT2,2024-09-30,agreed\n", "Did you mean GT1"),
        ("contract,ended_on,cause\nK1,2024-09-30,buyer\n", 'cannot be "buyer"'),
        ("contract,date,slot,scheduled_kwh\nK1,2024-07-01,1,5\n", "takes no schedule"),
        ("payment_id,number,paid_on,yen\nP1,INV-000009,2024-07-01,5\n", "No document"),
        ("alias,unit\nGT1,GT2\n", "already means GT1"),
        (DISPATCH.format("D", "GT1").replace("17:00", "13:00"), "is not after"),
        (f"{PRICES}\nGT1,V3,2024-01-01 00:00,,,0,10.5\n", "whole yen"),
    ],
)
def test_a_fact_that_does_not_fit_is_refused_with_its_row_and_nothing_is_recorded(content, cause, kansai, files):
    position = kansai.position()
    text = refusal(kansai.import_files, files({**JULY_CORRECTION, "x.csv": content}))
    assert cause in text and "x.csv, row 2" in text and kansai.position() == position


def test_what_is_odd_but_can_be_true_is_recorded_with_a_notice(kansai, files):
    odd = {
        "a.csv": meter(5, unit="GT7"),
        "b.csv": f"{PRICES}\nGT1,V1,2024-08-01 00:00,2024-07-06 00:00,2024-07-13 00:00,0,9\n",
        "c.csv": "outage_id,unit,start,end,declared_at\nO1,GT1,2025-03-02 09:00,2025-03-02 12:00,2025-03-02 10:00\n",
        "d.csv": "contract,ended_on,cause\nK1,2025-02-28,agreed\n",
        "e.csv": meter(5_400_000, [date(2024, 10, 1)]),
        "f.csv": whole_month("GT1", "2024-11", 0),
    }
    text = said(kansai.import_files(files(odd)).notices)
    for notice in (
        "No contract lists the unit GT7",
        "after its validity",
        "declared after",
        "ended on",
        "in Wh?",
        "reads 0 for 1,440",
    ):
        assert notice in text


def test_an_estimated_reading_shows_in_the_statement(kansai, files):
    kansai.import_files(files({"m.csv": "unit,date,slot,meter_kwh,計量区分\nGT1,2024-07-23,29,5400,協定\n"}))
    assert "14:00 to 2024-07-23 14:30 is agreed" in said(kansai.statement("K1", "2024-07").statements[0].notices)


def test_kyushu_renews_until_notice_is_given(ledger, files):
    ledger.import_files(files({"Q.toml": contract("Q", "kyushu-dengen2-2021", '[[units]]\nid = "G1"')}))
    assert ledger.statement("Q", "2031-05").statements[0].gaps
    ledger.import_files(files({"n.csv": "contract,non_renewal_notified_on\nQ,2023-12-31\n"}))
    assert "2021-04..2024-03" in refusal(ledger.statement, "Q", "2024-04")


def test_a_written_demand_ripens_after_thirty_days(kansai, files):
    kansai.import_files(files({"d.csv": "demand_id,contract,demanded_by,demanded_on\n1,K1,operator,2024-08-01\n"}))
    assert "may terminate from 2024-09-01" in said(kansai.status("K1").contracts[0].notices)


def test_an_imported_holiday_list_overrides_the_built_in_one(kansai, files):
    listed = [f"2024/{month}/1,祝日" for month in range(1, 11)] + ["2024/7/23,臨時"]
    kansai.import_files(files({"h.csv": table("国民の祝日・休日月日,国民の祝日・休日名称", listed).encode("cp932")}))
    assert amounts(kansai, "K1", "2024-07")["penalty"] == 36_000_005 * 6 * 3 // (72 * 2)
    assert "replaces its whole year" in refusal(kansai.import_files, files({"h.csv": "holiday\n2024-07-24\n"}))


def test_the_log_is_filtered_by_contract_unit_kind_and_position(new_ledger, location, files):
    ledger = new_ledger(location)
    first = ledger.import_files(files(kansai_files())).position
    ledger.import_files(files(kansai_files("K2", "GT2")))
    assert {each.subject for each in ledger.log(contract="K1", limit=999).events} == {"K1", "GT1"}
    assert [each.month for each in ledger.log(unit="GT2", kind="meter", limit=2).events] == ["2025-01", "2025-02"]
    assert [each.position for each in ledger.log(since=first, until=first + 1).events] == [first, first + 1]
    assert ledger.log(until="2020-01-01").events == () and ledger.log(since="2020-01-01", limit=1).more


def test_a_gap_in_a_category_that_is_not_issued_holds_up_no_recalculation(kansai, files):
    kansai.issue("K1", "2024-07", on="2024-08-14", category="capacity")
    kansai.import_files(files(VOID_SLOT | {"K.toml": kansai_files()["contract.toml"].replace("36000005", "48000000")}))
    (capacity,) = kansai.recalc("K1", on="2024-09-01", reason="corrected").reissued
    assert capacity.lines[0].amount == 4_000_000
