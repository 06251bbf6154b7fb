"""A month shows all that it lacks at once, and each gap leads to where it is filled."""

import io
from datetime import date
from fractions import Fraction as F

import pytest
import xlsxwriter
from python_calamine import CalamineWorkbook

from komacho.web.templating import link
from tests.browsing import axe, needs_chromium
from tests.domain import test_capacity as capacity
from tests.domain import test_eprx as market
from tests.given import DISPATCH_DAYS, amounts, contract, dengen2_files, kansai_files, meter, refusal, table
from tests.komacho.test_baseline import HEADER, USE
from tests.komacho.test_day_entry import CLOCK, VALUES, across, down
from tests.komacho.test_entry import PREVIEW, standing
from tests.projections import test_wholesale as wholesale
from tests.scriptless import browser_on


def without(given, *names):
    return {name: text for name, text in given.items() if name not in names}


def lacks(ledger, name, month):
    found = ledger.gaps(name, month)
    return tuple({gap.kind for gap in each} for each in (found.gaps, found.foreseen))


def sheets_of(content):
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def save(sheets, path):
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy/m/d h:mm"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)


@pytest.fixture
def month_page(ledger, files, tmp_path):
    with browser_on(ledger, tmp_path) as visit:

        def of(given, name, month):
            ledger.import_files(files(given))
            return visit(link("/month", contract=name, month=month))

        yield of


def test_a_missing_meter_does_not_hide_the_prices_that_may_be_needed(new_ledger, files):
    first, second = new_ledger(), new_ledger()
    first.import_files(files(without(kansai_files(), "meter.csv", "prices.csv")))
    assert lacks(first, "K1", "2024-07") == ({"meter"}, {"V1", "imbalance"})
    # August's rebate, if it has one, is capped by what July was charged.
    earlier = [gap for gap in first.gaps("K1", "2024-08").foreseen if gap.kind == "meter"]
    assert [gap.start.date() for gap in earlier] == DISPATCH_DAYS[:2]
    second.import_files(files(without(dengen2_files({}), "meter.csv", "prices.csv")))
    assert lacks(second, "B1", "2023-10") == ({"meter"}, {"V1", "V2"})
    second.import_files(files(without(dengen2_files({(3, 20): 5}), "prices.csv")))
    assert lacks(second, "B1", "2023-10") == ({"V1"}, set())


def test_a_missing_assessment_does_not_hide_the_meter_plan_and_price(ledger, files):
    ledger.import_files(files(without(market.slot(), "assessments.csv", "meter.csv", "plan.csv", "prices.csv")))
    assert lacks(ledger, "M", "2026-10") == ({"assessment"}, {"meter", "plan", "V1"})


def test_a_missing_fuel_price_or_award_does_not_hide_what_damages_need(ledger, files):
    given = {
        "W.toml": wholesale.terms(),
        "u.csv": table(wholesale.UNDELIVERED, ["W,2025-06-10,20,100,seller"]),
        "c.csv": table(
            "contract,certificate,month,delivered_kwh,not_taken_kwh,not_delivered_kwh",
            ["W,renewable,2025-06,5,0,3", "W,unspecified,2025-06,5,2,0"],
        ),
    }
    ledger.import_files(files(given))
    assert lacks(ledger, "W", "2025-06") == (
        {"fuel", "certificate_award"},
        {"spot", "certificate_award", "certificate_price", "shimane"},
    )
    sheets = sheets_of(ledger.gap_sheet("W", "2025-06", lang="en"))
    keys = {name: [tuple(row[:2]) for row in rows[2:]] for name, rows in sheets.items()}
    assert keys["certificate auction price"] == [(2025, 1), (2025, 2), (2025, 3)]
    assert keys["certificate award"] == [("W", "renewable"), ("W", "unspecified")]
    assert (keys["fuel prices"], keys["Shimane unit 2 days"]) == ([("2025-01", "")], [(2025, "")])


def test_the_sheet_has_the_missing_keys_and_imports_with_only_some_filled_in(ledger, files, tmp_path):
    ledger.import_files(files(without(kansai_files(), "meter.csv", "prices.csv")))

    def fill(typed):
        book = sheets_of(ledger.gap_sheet("K1", "2024-07"))
        for (sheet, heading, number), value in typed.items():
            (column,) = (index for index, text in enumerate(book[sheet][1]) if text.startswith(heading))
            book[sheet][2 + number][column] = value
        save(book, tmp_path / "filled.xlsx")
        ledger.import_files(tmp_path / "filled.xlsx")
        return sum(gap.slots for gap in ledger.gaps("K1", "2024-07").gaps if gap.kind == "meter")

    assert fill({("実績電力量", "実績電力量", number): 5400 for number in (0, 2, 4)}) == 9
    price = {("申出単価", "登録日時", 0): "2024-07-16 10:00", ("申出単価", "申出単価", 0): 21.35}
    assert fill({("実績電力量", "実績電力量", number): 5400 for number in range(9)} | price) == 0
    assert amounts(ledger, "K1", "2024-07")["energy"] == 12 * 4400 * F("21.35")
    assert "no such gap" in refusal(ledger.gap_sheet, "K1", "2024-07")


def test_every_gap_of_a_fleet_has_its_link_and_units_share_a_line(month_page):
    units = "".join(f'[[units]]\nid = "U{number}"\n' for number in range(40))
    page = month_page({"B1.toml": contract("B1", "chugoku-dengen2-2023", units)}, "B1", "2023-10")
    gaps = page.main.get_element_by_id("gaps")
    # Meter and plan, and the two prices that may be needed.
    assert len(gaps.xpath(".//td/a")) == 4 * 40 and len(gaps.xpath(".//tbody/tr")) == 4
    form = page.follow("U39")
    assert (form["subject"], form["day"]) == ("U39", "2023-10-01")


def test_a_missing_price_opens_the_form_of_its_week_and_leads_back_to_the_month(month_page, ledger):
    page = month_page(without(kansai_files(), "prices.csv"), "K1", "2024-07")
    form = page.follow("GT1")
    assert [form[f"all.{name}"] for name in ("unit", "price", "valid_from", "valid_to")] == [
        "GT1", "V1", "2024-07-20T00:00", "2024-07-27T00:00",
    ]  # fmt: skip
    back = form.fill({"all.registered_at": "2024-07-16T10:00", "0.yen": "21.35"}).press(PREVIEW).confirm()
    assert "/month?" in back.url and "不足しているデータ" not in back.text
    assert "解消されています" in page.follow("GT1").text


def test_a_missing_verdict_opens_the_assessment_that_stands(month_page, ledger):
    given = market.slot([market.award(product="secondary_2")], market.assessment(987, followed=""))
    form = month_page(given, "M", "2026-10").follow("R")
    assert (form["0.slot"], form["0.suppliable_kw"]) == ("31", "987")
    form.fill({"0.followed": "pass"}).press(PREVIEW).confirm()
    assert lacks(ledger, "M", "2026-10") == (set(), set())


def test_missing_pumping_and_fuel_prices_open_their_forms(month_page, ledger):
    given = dengen2_files({})
    given["B1.toml"] += "wheeling_per_kwh = 0.75\n"
    month_page(given, "B1", "2023-10").follow("G1").fill({"0.pumped_kwh": "1,001", "0.planned_kwh": "0"}).press(
        PREVIEW
    ).confirm()
    assert amounts(ledger, "B1", "2023-10") == {"pumping": 750}
    form = month_page({"W.toml": wholesale.terms()}, "W", "2025-06").follow("2025-01")
    form.fill({"0.crude_yen": "80000", "0.lng_yen": "90000", "0.coal_yen": "30000"}).press(PREVIEW).confirm()
    assert amounts(ledger, "W", "2025-06")["fuel_adjustment"] == 720_000 * wholesale.ADJUSTMENT


def test_a_missing_baseline_is_worked_out_after_a_preview(month_page, ledger, files):
    def use(days):
        rows = (f"AG,2024-01-{day},{slot},{kwh}" for day, kwh in days.items() for slot in range(1, 49))
        return {"m.csv": table("unit,date,slot,meter_kwh", rows)}

    given = {
        "B.toml": contract("B", "chugoku-dengen2-2023", '[[units]]\nid = "AG"\nkind = "dr"\nloss_rate = 0.04'),
        "d.csv": f"{HEADER}\nD,AG,2024-01-26 09:00,2024-01-26 14:00,2024-01-26 15:00,normal\n",
    }
    form = month_page(given | use(USE | {23: 95}), "B", "2024-01").follow("ベースラインを算定（High 4 of 5）")
    preview = form.press("算定する")
    # (100 + 130 + 95 + 121) / 4 / 0.96
    assert "116.145833" in preview.text and not ledger.records("baseline").rows
    ledger.import_files(files(use({25: 134})))
    preview = preview.press("記録する")
    assert "125" in preview.text and not ledger.records("baseline").rows
    assert "/month?" in preview.press("記録する").url
    assert standing(ledger, "baseline", "slot", "baseline_kwh") == [("29", "125"), ("30", "125")]


def test_a_mixed_units_baseline_is_of_its_demand_side_with_each_sites_losses(ledger, files):
    sides = 'generation = "G"\ndemand = "D"\nloss_rate = 0.04\nsites = ["S1", "S2"]\nsite_loss_rates = { S2 = 0.2 }'
    use = (
        f"D,{site},{date(2026, 6, day)},{slot},{kwh}"
        for site, kwh in (("S1", 96), ("S2", 40))
        for day in (24, 25, 26, 29, 30)
        for slot in range(1, 49)
    )
    given = {
        "V.toml": capacity.terms(capacity.unit(kind="mixed", more=sides)),
        "dispatches.csv": capacity.orders([capacity.order(capacity.JULY)]),
        "meter.csv": table("unit,site,date,slot,meter_kwh", use),
    }
    ledger.import_files(files(given))
    ledger.baseline("V", "2026-07", unit="A")
    # 96 / 0.96 + 40 / 0.8
    assert standing(ledger, "baseline", "unit", "baseline_kwh") == [("D", "150")] * 6


def paste(page, target, text):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    page.locator(target).press("ControlOrMeta+v")


@needs_chromium
def test_a_clerk_follows_a_gap_pastes_the_day_from_excel_and_closes_it(ledger, files, pages_of, tab):
    from playwright.sync_api import expect

    ledger.import_files(files(kansai_files() | {"meter.csv": meter(5400, DISPATCH_DAYS[1:])}))
    page = tab(pages_of(ledger) + "month?contract=K1&month=2024-07")
    page.locator("#gaps").get_by_role("link", name="GT1").first.click()
    expect(page.locator("tr.lacks")).to_have_count(6)
    paste(page, "#v1", down(VALUES[:47]))
    expect(page.locator(".wrong")).to_contain_text("47 個")
    expect(page.locator("#v1")).to_have_value("")
    paste(page, "#v1", across(CLOCK[1:], VALUES))
    # 48 × 1,000 + 7 × (47 × 48 / 2)
    expect(page.locator("#sum")).to_have_text("48 コマ　合計 55,896")
    paste(page, "#v29", down(["５，４００．１"] * 5 + ["5,400.2"]))
    # Less 6 × 1,000 + 7 × (28 + … + 33), plus 32,400.7
    expect(page.locator("#sum")).to_have_text("48 コマ　合計 81,015.7")
    assert axe(page) == []
    page.get_by_role("button", name=PREVIEW).click()
    page.locator("form[action='/import/confirm'] button:not(.quiet)").click()
    page.wait_for_url("**/month?*")
    expect(page.locator("#gaps")).to_have_count(0)
    assert amounts(ledger, "K1", "2024-07")["energy"] == 12 * 4400 * F("21.35")
