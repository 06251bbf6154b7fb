"""A bundle's workbook, recalculated by LibreOffice. The expected figures are worked out here from the contract."""

import re
from datetime import date
from fractions import Fraction

from adapters.evidence.presentation.workbook.rounding import whole_yen
from adapters.evidence.presentation.workbook.sheets import Formula, Given, Sheet, xlsx_of
from domain.basics.messages import verbatim
from tests.corrected import corrected, exported  # noqa: F401
from tests.given import dengen2_files, kansai_files, table
from tests.komacho.test_capacity import failed  # noqa: F401
from tests.spreadsheets import needs_soffice, recalculated, rewritten, sheets_of, with_number


def with_taxes(yen, rate):
    net = yen + int(yen * Fraction(rate) / (1 - Fraction(rate)))
    return net + net // 10


CAPACITY, ENERGY = with_taxes(36_000_005 // 12, "0.0105"), with_taxes(6 * 4400 * 2135 // 100, "0.0105")
PENALTY = with_taxes(4_500_000, "0.013")


def totals(sheets):
    """Each document's, and then the net, with its check."""
    return [(row[6], row[8]) for row in sheets["合計"][6:]]


def first_penalty_slot(workbook, day):
    rows = enumerate(sheets_of(workbook)["コマ"], 1)
    return next(f"G{number}" for number, row in rows if row[3] == day and "ペナルティ" in row[1])


def thirty_tenths_with_plain_business_tax():
    moved, plain = {(day, 7): 1 for day in range(1, 31)}, 'readings = { business_tax_formula = "plain" }'
    return dengen2_files(moved, form="kyushu-dengen2-2021", v1="1001.1", top=plain)


def up_and_down_taxed_apart():
    """On 5 February five slots go up by 4,400 kWh at 21.35, and one goes down by 1,000 at 10 before tax."""
    given = kansai_files("K2", "GT2")
    readings = 'readings = { energy_tax_base = "gross", energy_netting = "per_slot" }\n'
    given["contract.toml"] = readings + given["contract.toml"]
    given["meter.csv"] = given["meter.csv"].replace("2025-02-05,29,5400", "2025-02-05,29,0")
    given["imbalance.csv"] = table("area,date,slot,imbalance_yen", ["kansai,2025-02-05,29,11"])
    return {f"K2-{name}": content for name, content in given.items()}


def near_whole_yen():
    sheet = Sheet(verbatim("edges"), {verbatim("yen"): 9}, [None])
    sheet.add(Given(Fraction("1000.1")), Formula(whole_yen("(A4-1000)*10-0.000000000001", 1), 0))
    sheet.add(Given(Fraction("99.9999999")), Formula(whole_yen("A5", Fraction("99.9999999")), 0))
    return xlsx_of([sheet], date(2025, 1, 1), None)


@needs_soffice
def test_the_formulas_give_the_contracts_figures_and_follow_a_changed_slot(corrected, failed, files, tmp_path):  # noqa: F811
    workbook = exported(corrected, "2025-02")["data/figures.xlsx"]
    corrected.import_files(files(thirty_tenths_with_plain_business_tax() | up_and_down_taxed_apart()))
    capacity = exported(failed, "2026-07", "V")["data/figures.xlsx"]
    found = recalculated(
        {
            "as_written": workbook,
            "february": with_number(workbook, "コマ", first_penalty_slot(workbook, date(2025, 2, 5)), 0),
            "july": with_number(workbook, "コマ", first_penalty_slot(workbook, date(2024, 7, 24)), 1_750_000),
            "tenths": exported(corrected, "2023-10", "B1")["data/figures.xlsx"],
            "apart": exported(corrected, "2025-02", "K2")["data/figures.xlsx"],
            "capacity": capacity,
            "capacity_less": with_number(capacity, "コマ", first_penalty_slot(capacity, date(2026, 6, 1)), 450_000),
            "edges": near_whole_yen(),
        },
        tmp_path / "calc",
    )
    assert PENALTY == 5_015_197
    assert totals(found["as_written"]) == [
        (yen, "一致") for yen in (CAPACITY, ENERGY, PENALTY, CAPACITY + ENERGY - PENALTY)
    ]
    assert "すべて台帳の金額と一致" in found["as_written"]["合計"][1][0]
    # Five slots of 750,000.104… remain.
    assert totals(found["february"])[1:3] == [(ENERGY, "一致"), (with_taxes(3_750_000, "0.013"), "不一致")]
    assert "不一致あり" in found["february"]["合計"][1][0]
    # A million more in July leaves February 3,500,003 of the cap.
    assert totals(found["july"])[2] == (with_taxes(3_500_003, "0.013"), "不一致")
    assert [(row[5], row[8]) for row in found["tenths"]["明細"][3:]] == [(30_033, 315)]
    assert [found["apart"]["明細"][4][column] for column in (5, 8, 10)] == [469_700 - 10_000, 4_984 - 131, "一致"]
    assert "すべて台帳の金額と一致" in found["tenths"]["合計"][1][0]
    # Ten dispatches of 3,300,000 in June leave July 3,000,000 of the annual fee. What passes it is billed untaxed.
    assert [row[5] for row in found["capacity"]["明細"][4:]] == [3_000_000, 300_000]
    assert [row[5] for row in found["capacity_less"]["明細"][4:]] == [3_100_000, 200_000]
    assert [row[1] for row in found["edges"]["edges"][3:]] == [1, 99]


def test_a_viewer_that_does_not_calculate_shows_the_figures_and_a_reason_stays_text(corrected):  # noqa: F811
    workbook, formulas = exported(corrected, "2025-02")["data/figures.xlsx"], {}
    sheets = sheets_of(workbook)
    assert list(sheets) == ["合計", "明細", "計算", "年間上限", "コマ", "書類", "訂正"]
    assert [yen for yen, _ in totals(sheets)[:3]] == [CAPACITY, ENERGY, PENALTY]
    assert {row[7] for row in sheets["コマ"][3:] if "年間上限の計算用" in row[1]} == {"甲"}
    assert [row[6] for row in sheets["年間上限"][3:]] == [
        4_500_000,
        13_500_001,
        18_000_001,
        22_500_001,
        31_500_002,
        36_000_002,
    ]
    assert [sheets["訂正"][3][column].strip() for column in (2, 3, 6, 7)] == [
        "keiri",
        "<r>=計量器の誤り</r>",
        "5,400 kWh",
        "6,000 kWh",
    ]
    assert [heading for rows in sheets.values() for heading in rows[2] if re.search("[a-z]_[a-z]", heading)] == []
    rewritten(workbook, lambda name, xml: formulas.setdefault(name, xml))
    assert [name for name, xml in formulas.items() if "<f>" in xml] == ["合計", "明細", "計算", "年間上限"]
    assert "=1+1" in sheets["書類"][-1][8]
