"""What a clerk does after getting it wrong."""

import shutil
import sqlite3
import zipfile
from contextlib import closing
from datetime import date, timedelta

import pytest

from komacho import to_json, verify_bundle
from tests.adapters.test_store import sql
from tests.given import (
    DISPATCH_DAYS,
    JULY_CORRECTION,
    PRICES,
    STORED,
    YEAR,
    amounts,
    contract,
    kansai_files,
    meter,
    refusal,
    said,
    table,
)

DISPATCHES = "dispatch_id,unit,ordered_at,start,end,mode,void"
OUTAGES = "outage_id,unit,start,end,declared_at"


def statements(ledger):
    return [(each.complete, each.lines) for each in ledger.statement("K1", YEAR).statements]


def state(ledger, month):
    return next(each for each in ledger.status("K1").contracts[0].months if each.month == month)


def dispatch(unit, day, name="GT1-0"):
    return f"{name},{unit},{day} 10:00,{day} 14:00,{day} 17:00,normal,"


def test_a_cancelled_document_keeps_its_number_and_its_category_is_issued_again(kansai):
    (wrong,) = kansai.issue("K1", "2024-04", on="2034-05-14").issued
    kansai.pay(wrong.number, on="2024-05-20", yen=1_000_003)
    assert kansai.cancel(wrong.number, on="2024-05-21", reason="year", dry_run=True).position == kansai.position()
    assert "1,000,003 yen" in said(kansai.cancel(wrong.number, on="2024-05-21", reason="year").notices)
    assert state(kansai, "2024-04").ready == ("capacity",)
    assert kansai.recalc("K1", on="2024-05-21", reason="nothing").reissued == ()
    (right,) = kansai.issue("K1", "2024-04", on="2024-05-21").issued
    assert (right.number, right.replaces, state(kansai, "2024-04").state) == ("INV-000002", None, "issued")
    assert kansai.life(right.number, on="2024-05-31").balance.owed == right.total - 1_000_003
    assert [each.cancelled_on for each in kansai.search()] == [date(2024, 5, 21), None]
    assert "取消" in kansai.render(wrong.number, format="pint").decode()
    assert "was cancelled on" in refusal(kansai.cancel, wrong.number, on="2024-05-22", reason="again")


def test_cancelling_a_reissue_lets_the_one_before_stand_again(filled, files):
    filled.import_files(files(JULY_CORRECTION))
    new = filled.recalc("K1", on="2024-09-20", reason="corrected").reissued[0]
    assert f"{new.number} stands in its place" in refusal(filled.cancel, new.replaces, on="2024-09-21", reason="x")
    assert filled.cancel(new.number, on="2024-09-21", reason="too soon").standing == new.replaces
    assert state(filled, "2024-07").state == "stale"
    assert next(each for each in filled.search() if each.number == new.replaces).replaced_by is None
    assert filled.life(new.replaces, on="2024-09-25").balance.total == new.previous_total
    (again,) = filled.recalc("K1", on="2024-09-24", reason="now").reissued
    assert (again.replaces, again.total) == (new.replaces, new.total) and filled.verify().ok


def test_cancelling_one_of_a_categorys_two_documents_leaves_the_other(kansai, files):
    costs = ["C1,K1,2024-05,ending_damages,provider,7001", "C2,K1,2024-05,ending_damages,operator,903"]
    kansai.import_files(files({"c.csv": table("cost_id,contract,month,charge,payer,yen", costs)}))
    first, _ = kansai.issue("K1", "2024-05", on="2024-06-14", category="damages").issued
    kansai.cancel(first.number, on="2024-06-15", reason="date")
    assert [each.total for each in kansai.issue("K1", "2024-05", on="2024-06-17", category="damages").issued] == [903]


def test_a_wrong_name_is_listed_and_reissued_with_its_amount_and_due_date(filled, files):
    old, before = filled.document("INV-000001"), filled.render("INV-000001")
    filled.import_files(files(kansai_files(provider="例示發電株式会社") | JULY_CORRECTION))
    assert filled.status().contracts[0].to_reissue == ("INV-000001", "INV-000002", "INV-000003")
    assert filled.reissue("INV-000002", on="2024-10-01", reason="name", dry_run=True).reissued[0].number == "DRAFT-1"
    new, energy = filled.reissue("INV-000001", "INV-000002", "inv-000001", on="2024-10-01", reason="name").reissued
    assert (new.payee_name, new.total, new.due_on, new.replaces) == (
        "例示發電株式会社",
        old.total,
        old.due_on,
        old.number,
    )
    assert energy.difference == 0 and state(filled, "2024-07").state == "stale"
    assert (
        "例示發電株式会社" in filled.render(new.number, format="pint").decode() and filled.render(old.number) == before
    )
    assert filled.reissue(new.number, on="2024-10-02", reason="again").reissued == ()
    assert filled.status().contracts[0].to_reissue == ("INV-000003",) and filled.verify().ok


def test_mendings_show_in_the_log_the_diff_the_explanation_and_the_evidence(filled, files):
    start, wrong = filled.position(), filled.import_files(files(JULY_CORRECTION)).position
    filled.undo(wrong, reason="another plant's file")
    filled.cancel("INV-000003", on="2024-09-20", reason="disputed")
    filled.import_files(files(kansai_files(provider="例示發電株式会社")))
    filled.reissue("INV-000001", on="2024-09-20", reason="name")
    logged = said([each.what for each in filled.log(contract="K1").events])
    assert f"undoing #{wrong}" in logged and "cancellation" in logged
    diff = filled.diff("K1", "2024-07", since=start)
    assert diff.difference == 0 and f"undoing #{wrong}" in str(diff.causes[-1].what)
    for told in said(diff.mendings), said(filled.explain("K1", "2024-07").summary):
        assert "INV-000003 was cancelled" in told and "INV-000004 replaced INV-000001" in told
    assert "disputed" in said(filled.explain("INV-000003").summary)
    checked = verify_bundle(filled.export("K1", "2024-07", "b.zip").file)
    assert (checked.ok, checked.recomputed, checked.notices) == (True, True, ())
    assert "INV-000003 は 2024-09-20" in zipfile.ZipFile("b.zip").read("data/report.html").decode()


def test_undo_gives_each_key_what_it_held_with_the_row_that_it_came_from(filled, files):
    before, sources = statements(filled), to_json(filled.explain("K1", "2024-07", depth=None))
    wrong = {
        "m.csv": table(
            "unit,date,slot,meter_kwh,void",
            ["GT1,2024-07-23,30,1.25,", "GT1,2024-07-23,31,,true", "GT1,2024-07-25,1,9,"],
        ),
        "d.csv": table(
            DISPATCHES, [dispatch("GT1", "2025-07-23"), "GT1-1,,,,,,true", dispatch("GT1", "2024-07-25", "N")]
        ),
        "p.csv": table(PRICES, ["GT1,V1,2024-06-25 10:00,2024-06-29 00:00,2025-03-01 00:00,0,99"]),
    }
    position = filled.import_files(files(wrong)).position
    assert (filled.undo(position, reason="x", dry_run=True).recorded, filled.position()) == (0, position)
    undone = filled.undo(position - 2, reason="wrong files")
    assert statements(filled) == before and undone.stale == () and undone.kept == ()
    assert to_json(filled.explain("K1", "2024-07", depth=None))["summary"] == sources["summary"]
    assert {(each.file, each.row) for each in undone.corrections if each.kind == "meter" and each.new} == {
        (filled.log(kind="meter", limit=99).events[0].file, 3)
    }
    assert (filled.undo(position, reason="again").recorded, filled.verify().ok) == (0, True)


def test_a_key_that_a_later_command_changed_stays_and_is_listed(kansai, files):
    wrong = kansai.import_files(files({"m.csv": meter(1000, DISPATCH_DAYS[:1])})).position
    later = kansai.import_files(
        files({"m.csv": table("unit,date,slot,meter_kwh", ["GT1,2024-07-23,30,6000"])})
    ).position
    (kept,) = kansai.undo(wrong, reason="wrong").kept
    assert (kept.key, kept.position) == ("2024-07-23 14:30 (#30)", later)
    assert amounts(kansai, "K1", "2024-07")["energy"] == (11 * 4400 + 5000) * 2135 // 100


def test_two_imports_undone_in_turn_give_the_state_before_both_and_an_undo_can_be_undone(kansai, files):
    before, first = statements(kansai), kansai.import_files(files(JULY_CORRECTION)).position
    between, second = statements(kansai), kansai.import_files(files({"m.csv": meter(5777)})).position
    kansai.undo(second, reason="wrong")
    undone = kansai.undo(first, reason="wrong too")
    assert statements(kansai) == before
    kansai.undo(undone.position, reason="it was right")
    assert statements(kansai) == between


def test_a_payment_is_undone_but_an_issue_and_a_contract_in_use_are_not(filled):
    assert "komacho cancel" in refusal(filled.undo, filled.position(), reason="x")
    assert "INV-000001" in refusal(filled.undo, 1, reason="x")
    assert "no position 999" in refusal(filled.undo, 999, reason="x")
    filled.pay("INV-000001", on="2024-09-30")
    filled.undo(filled.position(), reason="another customer's")
    assert filled.life("INV-000001", on="2024-09-30").balance.paid == 0


def test_a_contract_imported_by_mistake_is_gone_after_undo(kansai, files):
    position = kansai.import_files(files(kansai_files("K2", "GT2"))).position
    kansai.undo(position, reason="another company's folder")
    assert kansai.contracts() == ["K1"] and kansai.replay().statements == 12 and kansai.balance().balances == ()


def test_last_months_folder_takes_back_no_correction_and_says_which_rows_differ(new_ledger, location, files):
    ledger, folder = new_ledger(location), files(kansai_files())
    ledger.import_files(folder)
    first = statements(ledger)
    (folder / "correction.csv").write_text(JULY_CORRECTION["meter.csv"])
    assert ledger.import_files(folder).recorded == 1
    corrected, result = statements(ledger), ledger.import_files(folder)
    assert result.recorded == 0 and "meter.csv was imported before" in said(result.notices)
    assert "Rows 2-7 " in said(result.notices) and statements(ledger) == corrected != first
    assert ledger.import_files(folder / "meter.csv", again=True).recorded == 1 and statements(ledger) == first


def test_a_file_that_changed_nothing_is_old_too_also_in_a_backup(kansai, files, new_ledger):
    copy = files({"copy.csv": meter(5400).replace("\n", "\r\n")})
    assert kansai.import_files(copy).recorded == 0
    kansai.import_files(files(JULY_CORRECTION))
    kansai.backup("backup.db")
    assert kansai.import_files(copy).recorded == new_ledger("backup.db").import_files(copy).recorded == 0


def test_a_new_file_that_returns_to_a_superseded_value_corrects_it_with_a_notice(kansai, files):
    kansai.import_files(files(JULY_CORRECTION))
    result = kansai.import_files(files({"m.csv": meter(5400, DISPATCH_DAYS[:1])}))
    assert result.recorded == 1 and "returns to a value that had been corrected" in said(result.notices)


def test_an_old_file_is_new_under_another_alias_or_time_label_but_not_under_options_that_it_ignores(kansai, files):
    named = files({"m.csv": "unit,date,time,meter_kwh\n1号機,2024-07-23,15:00,7\n"})
    assert kansai.import_files(named, time_label="start").recorded == 1
    assert kansai.import_files(named, time_label="end").recorded == 1
    kansai.import_files(files({"a.csv": "alias,unit\n1号機,GT1\n"}))
    assert kansai.import_files(named, time_label="end").corrections[0].new == "7"
    assert kansai.import_files(files(kansai_files()), time_label="end", encoding="utf-8").recorded == 0


def test_an_id_belongs_to_its_unit_and_a_void_must_say_whose_only_where_two_have_it(kansai, files):
    before = statements(kansai)
    kansai.import_files(files({"d.csv": table(DISPATCHES, [dispatch("GT2", "2024-07-23")])}))
    assert statements(kansai) == before
    void = files({"v.csv": table(DISPATCHES, ["GT1-0,,,,,,true"])})
    assert "record of GT1, GT2" in refusal(kansai.import_files, void)
    kansai.import_files(files({"v.csv": table(DISPATCHES, ["GT1-0,GT2,,,,,true"])}))
    assert statements(kansai) == before
    kansai.import_files(void)
    assert amounts(kansai, "K1", "2024-07")["energy"] == 6 * 4400 * 2135 // 100


def test_an_id_reused_in_another_month_is_the_first_notice(kansai, files):
    rows = [dispatch(f"X{number}", "2024-08-21") for number in range(30)] + [dispatch("GT1", "2024-08-21")]
    first = kansai.import_files(files({"d.csv": table(DISPATCHES, rows)})).notices[0]
    assert "GT1-0 of GT1 was a record of 2024-07" in str(first)


def test_a_complete_category_is_issued_while_the_rest_of_its_month_waits(ledger, files):
    ledger.import_files(files({name: text for name, text in kansai_files().items() if name != "meter.csv"}))
    assert "--category: capacity" in refusal(ledger.issue, "K1", "2024-07", on="2024-08-15")
    assert "gap" in refusal(ledger.issue, "K1", "2024-07", on="2024-08-15", category="energy")
    assert len(ledger.issue("K1", "2024-07", on="2024-08-15", category="capacity").issued) == 1
    assert state(ledger, "2024-07").state == "partly_issued"


def test_an_unlikely_date_is_accepted_with_a_notice(kansai):
    tomorrow = date.today() + timedelta(days=2)
    issued = kansai.issue("K1", "2024-04", on=tomorrow)
    assert "after today" in said(issued.notices) and "a year or more from 2024-04" in said(issued.notices)
    assert "after today" in said(kansai.pay("INV-000001", on=tomorrow).notices)


def test_an_outage_of_ten_years_is_noticed_at_import_and_on_the_statements(kansai, files):
    outage = table(OUTAGES, ["O1,GT1,2024-09-02 09:00,2034-09-02 12:00,2024-09-01 09:00"])
    assert "far longer" in said(kansai.import_files(files({"o.csv": outage})).notices)
    assert "far longer" in said(kansai.statement("K1", "2024-09").statements[0].notices)


@pytest.mark.parametrize(
    ("content", "remedy"),
    [
        (table(PRICES, ["GT1,V1,2024-06-25 10:00,,,0,21"]), "valid_from and valid_to"),
        (table("unit,site,date,slot,meter_kwh", ["DR1,S9,2024-12-02,3,5"]), "does not list site S9"),
        (table("unit,date,slot,plan_kwh", ["DR1,2024-12-02,3,5"]), "No rule of H1"),
    ],
)
def test_a_fact_that_no_rule_will_use_is_noticed_at_import(content, remedy, kansai, files):
    units = '[[units]]\nid = "DR1"\ncontract_kw = 1000\nannual_fee = 1200000\nsites = ["S1"]'
    kansai.import_files(files({"H1.toml": contract("H1", "hokkaido-dengen1p-2020", units, "fiscal_year = 2024")}))
    assert remedy in said(kansai.import_files(files({"f.csv": content})).notices)


def format_of(path):
    with closing(sqlite3.connect(path)) as connection:
        return connection.execute("SELECT format_version FROM komacho_ledger").fetchone()[0]


def test_a_format_1_ledger_is_migrated_by_its_first_write_and_keeps_every_figure_and_guard(new_ledger, files):
    ledger = new_ledger(shutil.copy(STORED / "format-1.db", "old.db"))
    before = ledger.replay()
    refusal(ledger.cancel, "INV-999999", on="2025-01-01", reason="refused")
    assert format_of("old.db") == 1
    ledger.import_files(files({"d.csv": table(DISPATCHES, [dispatch("X", "2024-07-23")])}))
    assert (format_of("old.db"), ledger.replay().digest) == (2, before.digest)
    assert ledger.verify(STORED / "format-1-checkpoint.txt").ok
    for statement in "UPDATE komacho_ledger SET format_version = 1", "DELETE FROM komacho_imports":
        with pytest.raises(sqlite3.Error, match="nothing recorded is changed"):
            sql("old.db", statement)


def test_the_files_of_a_format_1_ledger_are_old_before_and_after_its_migration(new_ledger, location, files):
    filled = new_ledger(location)
    for each in kansai_files(), JULY_CORRECTION:
        filled.import_files(files(each), keep_originals=False)
    guards = ["komacho_ledger_guard ON komacho_ledger"] if "://" in location else ["komacho_ledger_no_update"]
    as_format_1 = (
        "DROP TABLE komacho_imports",
        "DROP TABLE komacho_files",
        "DROP TABLE komacho_originals",
        "DROP TABLE komacho_tracking",
        "UPDATE komacho_ledger SET format_version = 1",
    )
    sql(location, *(f"DROP TRIGGER {name}" for name in guards), *as_format_1)
    assert filled.import_files(files(kansai_files()), dry_run=True).would_record == 0
    assert filled.import_files(files(kansai_files())).recorded == 0 and filled.verify().ok
