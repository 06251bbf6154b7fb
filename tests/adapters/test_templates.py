"""Workbooks to fill in."""

import io
import re
import zipfile
from datetime import date, datetime
from decimal import Decimal

import pytest

from adapters.files.kinds import KINDS
from adapters.files.template_books import example_of
from adapters.files.templates import sheet_of, table_groups, template_names
from komacho import Ledger, template
from komacho.queries.templates import worklist
from tests.given import Files, contract, dengen2_files, kansai_files, refusal, said

MARKET_LINKED = """id = "W1"
form = "chugoku-wholesale-2025"
product = "base_market"
kw = 10000
market_fee = 0.5
seller.name = "例示電力株式会社"
buyer.name = "見本小売株式会社"
"""
WHOLESALE = {"contract": "W1"}
NEW_YEAR_TO_THANKSGIVING = (1, 1), (1, 8), (2, 11), (2, 23), (3, 20), (4, 29), (5, 3), (5, 5), (11, 3), (11, 23)
# What a clerk would change in the example to suit this ledger.
OWN = {
    "plan": {"plan_kwh": 1234},
    "schedule": WHOLESALE | {"date": date(2025, 7, 23)},
    "undelivered": WHOLESALE | {"date": date(2025, 7, 23)},
    "cost": {"contract": "B1", "month": "2023-07"},
    "non_renewal": {"contract": "Q1", "non_renewal_notified_on": date(2021, 7, 3)},
    "fixing": WHOLESALE | {"agreed_on": date(2025, 5, 12), "kw": 5000},
    "certificate_award": WHOLESALE,
    "certificate_delivery": WHOLESALE | {"month": "2025-07"},
    "bid": {"kw": 1000, "submitted_at": datetime(2025, 2, 4, 9), "formula": 1},
    "delta_kw_award": {"start": datetime(2024, 7, 23, 15), "end": datetime(2024, 7, 23, 18)},
    "step": {"on": date(2024, 9, 20)},
    "payment": {"paid_on": date(2024, 9, 20)},
    "set_off": {"number": "INV-000003", "against": "INV-000004", "on": date(2024, 9, 20)},
    "carry": {"on": date(2024, 9, 20)},
    "waiver": {"on": date(2024, 9, 20), "principal": True},
}


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    folder = tmp_path_factory.mktemp("books")
    files = Files(folder)
    facts = kansai_files("C1", "G1") | {
        "Q1.toml": contract("Q1", "kyushu-dengen2-2021", '[[units]]\nid = "G2"'),
        "W1.toml": MARKET_LINKED,
        "round.toml": template("auction"),
    }
    with Ledger(folder / "ledger.db", actor="clerk") as ledger:
        ledger.import_files(files(facts))
        ledger.issue("C1", "2024-07", on="2024-09-13")
        ledger.import_files(files(dengen2_files({(3, 1): 100_000, (4, 1): -1000})))
        ledger.issue("B1", "2023-10", on="2024-09-13")
        yield ledger


def rows_for(kind, lang):
    if kind == "holidays":
        return [{"holiday": date(2024, *day)} for day in NEW_YEAR_TO_THANKSGIVING]
    return [{each.name: example_of(each, lang) for each in KINDS[kind].fields if each.required} | OWN.get(kind, {})]


@pytest.mark.parametrize(("kind", "lang"), [*((kind, "ja") for kind in KINDS), ("meter", "en"), ("outage", "en")])
def test_every_workbook_imports_the_row_that_is_filled_in_and_never_its_example(kind, lang, books, files):
    untouched = books.import_files(files({"x.xlsx": template(kind, lang, "xlsx")}), dry_run=True)
    assert untouched.would_record == 0 and said(untouched.notices).endswith("a header and no rows.")
    rows = rows_for(kind, lang)
    filled = books.import_files(files({"x.xlsx": sheet_of(kind, rows, lang)}), dry_run=True)
    assert [(each.kind, each.added + each.corrected) for each in filled.changes] == [(kind, 1)]
    assert filled.files[0].rows == len(rows) and "passed over" not in said(filled.notices).lower()


def test_filled_values_arrive_exactly(ledger, files):
    site = "0700000000000000000001"
    row = {"unit": "=G1", "site": site, "date": date(2024, 7, 23), "slot": 48, "meter_kwh": Decimal("-1234.567891")}
    ledger.import_files(files({"x.xlsx": sheet_of("meter", [row | {"quality": "agreed"}], "ja")}))
    (event,) = ledger.log(data=True).events
    assert (event.subject, event.data["part"]) == ("=G1", site)
    assert event.data["values"] == [
        {"date": "2024-07-23", "slot": 48, "row": 3, "value": "-1234.567891", "mark": "agreed"}
    ]


def test_a_column_of_the_clerks_own_may_run_through_the_example(ledger, files):
    text = "契約電源等,年月日,コマ,実績電力量,担当\n【例】G1,【例】2024/7/23,【例】29,【例】1000,経理\nG1,2024/7/23,30,5,経理\n"
    assert ledger.import_files(files({"x.csv": text})).in_all.added == 1


def test_an_example_that_is_only_partly_written_over_is_refused_by_its_cell(ledger, files):
    text = "契約電源等,年月日,コマ,実績電力量\nG1,2024/7/23,29,【例】1000\n【例】G1,2024/7/23,30,5\n"
    told = refusal(ledger.import_files, files({"x.csv": text}))
    assert 'row 2, column 実績電力量: "【例】1000" is left from the example' in told
    assert 'row 3, column 契約電源等: "【例】G1" is left from the example' in told


@pytest.mark.parametrize("lang", ["ja", "en"])
def test_of_a_list_of_missing_keys_only_the_rows_that_are_filled_in_are_recorded(lang, ledger, files):
    days = date(2024, 7, 23), date(2024, 7, 24)
    slots = [{"unit": "G1", "date": day, "slot": slot} for day in days for slot in range(1, 49)]
    price = {"unit": "G1", "price": "V1"}
    sheets = {
        "meter": [row | {"meter_kwh": 7} if row["slot"] <= 24 else row for row in slots],
        "plan": slots,
        "price": [price, price | {"price": "V2", "registered_at": datetime(2024, 7, 1), "band_from": 0, "yen": 8}],
    }
    result = ledger.import_files(files({"gaps.xlsx": worklist(sheets, lang)}))
    assert {each.kind: each.added for each in result.changes} == {"meter": 48, "price": 1}
    half_filled = worklist({"price": [price | {"yen": 8}]}, lang)
    assert "registered_at is empty" in refusal(ledger.import_files, files({"gaps.xlsx": half_filled}))


def test_a_coded_column_offers_its_values_in_a_list():
    sheet = zipfile.ZipFile(io.BytesIO(template("dispatch", "ja", "xlsx"))).read("xl/worksheets/sheet1.xml").decode()
    lists = dict(re.findall(r'sqref="([A-Z])3:[^>]*><formula1>"([^"]*)"', sheet))
    assert lists == {"F": "通常,OP運転,ピークモード運転", "G": "天変地異等,乙の責,辞退", "H": "はい,いいえ"}


def test_each_kind_is_in_one_group():
    assert sorted(kind for kinds in table_groups().values() for kind in kinds) == sorted(KINDS)


def test_a_contract_file_has_the_same_keys_in_japanese_and_no_english_sentence():
    def settings(text):
        return re.findall(r'(?m)^(?:# )?(\[+[\w.]+\]+|\w+ = (?:"[^"]*"|[^#\n]*[^#\s]))', text)

    for name in (each for each in template_names() if each not in (*KINDS, "billed")):
        english, japanese = (template(name, lang).decode() for lang in ("en", "ja"))
        assert settings(english) == settings(japanese) != []
        assert not re.search(r"\b(the|of|for|its)\b", japanese), name


def test_the_command_writes_a_workbook_when_the_file_is_named_so(cli):
    assert cli("template", "meter", "--out", "m.xlsx").status == 0 and zipfile.is_zipfile("m.xlsx")
    assert "--out" in cli("template", "meter", "--format", "xlsx").err
    assert "has no workbook" in cli("template", "auction", "--out", "a.xlsx").err
