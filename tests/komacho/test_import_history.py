"""Remembered mappings, and looking back at an import."""

from fractions import Fraction

from tests.given import JULY_CORRECTION, PRICES, kansai_files, refusal, said, table

MAPPING = 'layout = "logger"\nkind = "meter"\n{top}\n[columns]\nslot = "枠"\ndate = "日"\nmeter_kwh = "量"\n[fixed]\nunit = "{unit}"\n'
OUTAGES = "outage_id,unit,start,end,declared_at,void"


def mapping(unit="G1", top="remember = true"):
    return MAPPING.format(unit=unit, top=top)


def logged(day, kwh=5):
    return table("日,枠,量", [f"2024-07-{day:02},1,{kwh}"])


def lines(found):
    return [
        (each.change, str(each.key), str(line.label), line.old, line.new)
        for each in found.values
        for line in each.lines
    ]


def test_a_mapping_file_is_remembered_only_when_it_says_so(ledger, files):
    assert ledger.import_files(files({"m.toml": mapping(top=""), "a.csv": logged(1)})).recorded == 1
    assert "No known header" in refusal(ledger.import_files, files({"b.csv": logged(2)}))
    assert ledger.import_files(files({"m.toml": mapping(), "b.csv": logged(2)})).recorded == 2
    assert ledger.import_files(files({"m.toml": mapping(), "c.csv": logged(3)})).recorded == 1
    assert ledger.import_files(files({"d.csv": table("量,日,枠", ["5,2024-07-04,1"])})).recorded == 1
    assert "No known header" in refusal(
        ledger.import_files, files({"e.csv": table("日,枠,量,他", ["2024-07-05,1,5,6"])})
    )
    assert "fits no table" in refusal(ledger.import_files, files({"m.toml": mapping()}))


def test_a_file_that_a_mapping_first_read_stays_old_under_the_remembered_one(ledger, files):
    ledger.import_files(files({"m.toml": mapping(), "a.csv": logged(1)}))
    ledger.import_files(files({"mended.csv": logged(1, kwh=6)}))
    assert ledger.import_files(files({"a.csv": logged(1)})).recorded == 0


def test_files_with_the_same_headings_go_to_their_own_units_by_their_names(ledger, files):
    for unit in "G1", "G2":
        own = mapping(unit, f'remember = true\nname_contains = "{unit}"').replace("logger", unit)
        ledger.import_files(files({"m.toml": own, f"{unit}.csv": logged(1)}))
    ledger.import_files(files({"8_g2.csv": logged(2, kwh=22), "8_G1.csv": logged(2, kwh=11)}))
    last = {each.subject: each.data["values"][0]["value"] for each in ledger.log(limit=2, data=True).events}
    assert last == {"G1": "11", "G2": "22"}
    assert "No known header" in refusal(ledger.import_files, files({"G10.csv": logged(2)}))


def test_dates_across_may_differ_from_month_to_month(ledger, files):
    own = 'layout = "x"\nkind = "plan"\nremember = true\n[columns]\nslot = "枠"\n[fixed]\nunit = "G1"\n'
    ledger.import_files(files({"m.toml": own, "7.csv": table("枠,2024/7/1,2024/7/2", ["1,5,6"])}))
    august = ledger.import_files(files({"8.csv": table("枠,2024/8/1,2024/8/2,2024/8/3", ["1,5,6,7"])}))
    assert [(each.kind, each.added) for each in august.changes] == [("plan", 3)]


def test_undoing_a_file_keeps_its_mapping_and_forgetting_can_be_undone(ledger, files, cli):
    first = ledger.import_files(files({"m.toml": mapping(), "a.csv": logged(1)}))
    ledger.undo(first.position, reason="wrong file")
    assert cli("mappings", "--ledger", "ledger-0.db").out.count('the column "') == 3
    assert cli("mappings", "--forget", "logger", "--json", "--ledger", "ledger-0.db").json["mappings"] == []
    assert 'No mapping "logger"' in refusal(ledger.forget_mapping, "logger")
    ledger.undo(ledger.position(), reason="forgotten by mistake")
    assert [each.mapping.layout for each in ledger.mappings()] == ["logger"] and ledger.verify().ok


def test_an_undone_file_in_a_folder_stays_out_unless_it_is_asked_for(kansai, files):
    folder = files(JULY_CORRECTION)
    kansai.undo(kansai.import_files(folder).position, reason="wrong")
    assert kansai.import_files(folder).recorded == 0
    again = kansai.import_files(folder, files(kansai_files()), restore_undone=True)
    assert again.in_all.corrected == 6 and "that import was undone" in said(again.notices)


def test_an_import_says_who_undid_it_until_the_undo_is_undone(kansai, files):
    position = kansai.import_files(files(JULY_CORRECTION), reason="corrected").position
    undo = kansai.undo(position, reason="too soon").position
    assert [(each.reason, each.undone_by and each.undone_by.reason) for each in kansai.imports().imports] == [
        ("corrected", "too soon"),
        ("import", None),
    ]
    assert lines(kansai.imported(undo, limit=1))[0][3:] == (6000, 5400)
    kansai.undo(undo, reason="right after all")
    assert kansai.imported(position).about.undone_by is None


def test_a_record_that_moves_to_another_year_is_one_correction_and_a_void_one_withdrawal(kansai, files):
    def outage(name, year, void=""):
        return f"{name},GT1,{year}-03-03 09:00,{year}-03-03 10:00,2024-01-01 09:00,{void}"

    kansai.import_files(files({"o.csv": table(OUTAGES, [outage("A", 2024), outage("B", 2025)])}))
    moved = kansai.import_files(files({"o.csv": table(OUTAGES, [outage("A", 2025), outage("B", 2025, "true")])}))
    found = kansai.imported(moved.position)
    assert [(each.added, each.corrected, each.withdrawn) for each in found.changes] == [(0, 1, 1)]
    assert [(str(old), str(new)) for change, _, _, old, new in lines(found) if change == "corrected"] == [
        ("2024-03-03 09:00", "2025-03-03 09:00"),
        ("2024-03-03 10:00", "2025-03-03 10:00"),
    ]


def test_a_price_is_shown_by_its_band_and_an_amendment_by_what_it_changes(kansai, files):
    price = table(PRICES, ["GT1,V1,2024-06-25 10:00,2024-06-29 00:00,2025-03-01 00:00,0,22.01"])
    terms = kansai_files()["contract.toml"].replace("fiscal_year = 2024", "effective_from = 2024-10-01")
    result = kansai.import_files(
        files({"p.csv": price, "a.toml": terms.replace("contract_kw = 10000", "contract_kw = 9000")})
    )
    amended, repriced = lines(kansai.imported(result.position))
    assert (amended[0], str(amended[3]), str(amended[4])) == ("added", "10,000 kW", "9,000 kW")
    assert repriced[2:] == ("From 0 kW (yen/kWh)", Fraction("21.35"), Fraction("22.01"))


def test_a_preview_doubts_a_payment_of_ten_times_the_invoice(kansai, files):
    invoice = kansai.issue("K1", "2024-07", on="2024-09-13").issued[0]

    def doubts(yen):
        payment = table("payment_id,number,paid_on,yen", [f"P1,{invoice.number},2024-09-20,{yen}"])
        return said(kansai.import_files(files({"p.csv": payment}), dry_run=True).doubts)

    assert doubts(invoice.total) == "" and "10 times" in doubts(10 * invoice.total)


def test_an_issue_is_no_import(kansai):
    kansai.issue("K1", "2024-07", on="2024-09-13")
    assert "not recorded by an import" in refusal(kansai.imported, kansai.position())
    assert len(kansai.imports().imports) == 1
