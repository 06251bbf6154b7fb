"""The capacity market's rules, against figures worked out here."""

from datetime import date, timedelta
from fractions import Fraction as F
from random import Random

import pytest

from tests.given import contract, refusal, said, table
from tests.komacho.test_cases import assert_adds_up

FEE, KW = 36_000_000, 10_000
# 36,000,000 × 1.1 / (10,000 × 3 × 12), and a dispatch of which nothing was delivered.
A_KWH, A_DISPATCH = 110, 3_300_000
YEAR = "2026-04..2027-03"
# Twenty weekdays, none of them a holiday.
JUNE = [day for day in (date(2026, 6, 1) + timedelta(n) for n in range(26)) if day.weekday() < 5]
JULY, AUGUST = date(2026, 7, 1), date(2026, 8, 3)


def unit(name="A", kw=KW, fee=FEE, kind="dr", more=""):
    return f'[[units]]\nid = "{name}"\nkind = "{kind}"\ncontract_kw = {kw}\nannual_fee = {fee}\n{more}\n'


def terms(units=None, top=""):
    return contract("V", "occto-capacity-2026", units or unit(), top)


def order(day, start="10:00", end="13:00", at="06:00", excused="", name="A"):
    return f"{day}-{start[:2]},{name},{day} {at},{day} {start},{day} {end},normal,{excused}"


def orders(rows):
    return table("dispatch_id,unit,ordered_at,start,end,mode,excused", rows)


def series(kind, kwh, days, name="A"):
    return table(f"unit,date,slot,{kind}_kwh", (f"{name},{day},{slot},{kwh}" for day in days for slot in range(1, 49)))


def year(days, delivered=0, rows=None, contract_file=None):
    return {
        "V.toml": contract_file or terms(),
        "dispatches.csv": orders(rows or map(order, days)),
        "baseline.csv": series("baseline", 9000, days),
        "meter.csv": series("meter", 9000 - delivered, days),
    }


def statement(ledger, month):
    return ledger.statement("V", month).statements[0]


def penalties(ledger, month):
    """The taxed part, and the other."""
    found = statement(ledger, month)
    assert found.complete
    for step in ledger.explain("V", month, depth=None).documents:
        assert_adds_up(step)
    lines = {line.category: line.amount for line in found.lines if line.charge == "penalty"}
    return lines.get("penalty", 0), lines.get("damages", 0)


@pytest.mark.parametrize(("delivered", "short"), [(5000, 0), (6000, 0), (4999, 1), (0, 5000), (-700, 5000)])
def test_a_slot_is_short_by_no_less_than_nothing_and_no_more_than_all(delivered, short, ledger, files):
    ledger.import_files(files(year([JULY], delivered)))
    assert penalties(ledger, "2026-07") == (6 * short * A_KWH, 0)


@pytest.mark.parametrize(
    ("day", "hours", "slots"),
    [
        (JULY, ("09:00", "12:00", "06:00"), 6),
        (JULY, ("09:00", "12:00", "06:01"), 0),
        (JULY, ("08:30", "11:30", "05:00"), 0),
        (JULY, ("10:00", "15:00", "06:00"), 6),
        (JULY, ("10:15", "13:15", "06:00"), 5),
        (JULY, ("19:30", "22:30", "06:00"), 1),
        (JULY, ("20:00", "23:00", "06:00"), 0),
        (date(2026, 7, 4), (), 0),
        (date(2026, 7, 20), (), 0),
        (date(2026, 12, 31), (), 6),
    ],
)
def test_which_slots_are_judged(day, hours, slots, ledger, files):
    ledger.import_files(files(year([day], rows=[order(day, *hours)])))
    assert penalties(ledger, f"{day:%Y-%m}") == (slots * 5000 * A_KWH, 0)


def test_a_day_has_one_binding_dispatch_and_a_late_order_is_not_it(ledger, files):
    rows = [order(JULY, "09:00", "10:00", "08:00"), order(JULY, "11:00", "13:00"), order(JULY, "15:00", "18:00")]
    ledger.import_files(files(year([JULY], rows=rows)))
    assert penalties(ledger, "2026-07") == (4 * 5000 * A_KWH, 0)
    assert "the limit of 1 a day" in said(statement(ledger, "2026-07").notices)


def test_the_other_reading_frees_a_dispatch_that_runs_past_20(ledger, files):
    given = year([JULY], rows=[order(JULY, "18:00", "21:00")])
    ledger.import_files(files(given))
    assert statement(ledger, "2026-07").readings == {"late_dispatch": "judged_until_close"}
    assert penalties(ledger, "2026-07") == (4 * 5000 * A_KWH, 0)
    ledger.import_files(files({"V.toml": terms() + '[readings]\nlate_dispatch = "not_binding"'}))
    assert penalties(ledger, "2026-07") == (0, 0)


def test_an_excused_dispatch_is_one_of_the_twelve_and_a_declined_one_is_judged(ledger, files):
    excuses = ["force_majeure", "declined", *[""] * 11]
    rows = [order(day, excused=excuse) for day, excuse in zip(JUNE, excuses, strict=False)]
    ledger.import_files(files(year(JUNE, 2500, rows)))
    assert penalties(ledger, "2026-06") == (11 * A_DISPATCH // 2, 0)


def test_only_an_excused_outage_counts(ledger, files):
    rows = [
        f"O1,A,{JULY} 10:00,{JULY} 11:00,{JULY} 05:00,force_majeure",
        f"O2,A,{JULY} 11:00,{JULY} 13:00,{JULY} 05:00,",
    ]
    outages = table("outage_id,unit,start,end,declared_at,excused", rows)
    imported = ledger.import_files(files(year([JULY]) | {"outages.csv": outages}))
    assert "no penalty for an outage" in said(imported.notices)
    assert penalties(ledger, "2026-07") == (4 * 5000 * A_KWH, 0)


def test_a_mixed_units_two_sides_are_summed_before_the_test(ledger, files):
    given = {
        "V.toml": terms(unit(kind="mixed", more='generation = "G"\ndemand = "D"\nloss_rate = 0.04')),
        "dispatches.csv": orders([order(JULY)]),
        "plan.csv": series("plan", 1000, [JULY], "G"),
        "generated.csv": series("meter", 700, [JULY], "G"),
        "baseline.csv": series("baseline", 9000, [JULY], "D"),
    }
    ledger.import_files(files(given))
    assert [(gap.kind, gap.subject, gap.slots) for gap in statement(ledger, "2026-07").gaps] == [("meter", "D", 6)]
    ledger.import_files(files({"used.csv": series("meter", 4800, [JULY], "D")}))
    # −300 generated, and 9,000 − 4,800 / 0.96 = 4,000 saved.
    assert penalties(ledger, "2026-07") == (6 * 1300 * A_KWH, 0)


def test_a_unit_may_be_assessed_on_another_kw(ledger, files):
    ledger.import_files(files(year([JULY], 5000, contract_file=terms(unit(more="assessed_kw = 11000")))))
    assert penalties(ledger, "2026-07") == (6 * 500 * 100, 0)


def test_what_passes_the_annual_fee_bears_no_tax(ledger, files):
    ledger.import_files(files(year([*JUNE[:10], JULY, AUGUST])))
    assert [penalties(ledger, f"2026-0{month}") for month in (6, 7, 8)] == [
        (33_000_000, 0),
        (3_000_000, 300_000),
        (0, 3_300_000),
    ]
    assert [(each.category, each.kind, each.total) for each in statement(ledger, "2026-07").documents] == [
        ("capacity", "qualified_invoice", 3_300_000),
        ("penalty", "return_invoice", 3_300_000),
        ("damages", "invoice", 300_000),
    ]
    (cap,) = statement(ledger, "2026-08").caps
    assert (cap.charged, cap.cap) == (39_600_000, 39_600_000)


@pytest.mark.parametrize(
    ("reading", "july"),
    [
        # June leaves 300,000 of the new fee, and July costs 2,750,000.
        ("fee_in_force", (300_000, 2_450_000)),
        # The year's fees are 3 × 3,000,000 + 9 × 2,500,000 = 31,500,000.
        ("year_total", (1_800_000, 950_000)),
    ],
)
def test_an_amendment_prices_its_own_days_and_moves_both_limits(reading, july, ledger, files):
    first = terms() + f'[readings]\ncap_after_amendment = "{reading}"'
    amended = terms(unit(fee=30_000_000), "effective_from = 2026-07-01")
    ledger.import_files(files(year([*JUNE[:9], JULY], contract_file=first) | {"V2.toml": amended}))
    assert [penalties(ledger, "2026-06"), penalties(ledger, "2026-07")] == [(29_700_000, 0), july]


def test_one_month_can_pass_both_the_fee_and_the_cap(ledger, files):
    amended = terms(unit(kw=8000, fee=18_000_000), "effective_from = 2026-06-15")
    ledger.import_files(files(year(JUNE[:12]) | {"V2.toml": amended}))
    assert penalties(ledger, "2026-06") == (18_000_000, 1_800_000)
    assert "Of a penalty of 36,300,000 yen, 19,800,000 are charged" in said(statement(ledger, "2026-06").notices)


def test_a_gap_withholds_both_parts_and_later_months_that_have_a_penalty(ledger, files):
    ledger.import_files(files(year([JUNE[0], AUGUST]) | {"meter.csv": series("meter", 9000, [AUGUST])}))
    found = ledger.statement("V", "2026-06..2026-08").statements
    assert [each.withheld for each in found] == [("damages", "penalty"), (), ("damages", "penalty")]
    assert all([line.category for line in each.lines] == ["capacity"] for each in found)


@pytest.mark.parametrize("seed", range(4))
def test_a_random_year_of_several_units_is_what_the_formula_gives(seed, ledger, files):
    rng, given, units, expected = Random(seed), {}, "", {6: [0, 0], 7: [0, 0], 8: [0, 0]}
    for name in "ABC":
        kw, fee, before = rng.randrange(1000, 9000), rng.randrange(10**6, 10**8), 0
        days = [*JUNE[: rng.randrange(9, 13)], JULY, AUGUST]
        used = {day: 9000 - F(rng.randrange(-999, 999), 10) for day in days}
        units += unit(name, kw, fee, more="loss_rate = 0.002")
        given |= {
            f"d{name}.csv": orders(order(day, name=name) for day in days),
            f"b{name}.csv": series("baseline", 9000, days, name),
            **{f"m{name}{day}.csv": series("meter", float(kwh), [day], name) for day, kwh in used.items()},
        }
        for month, sums in expected.items():
            saved = [9000 - used[day] / F("0.998") for day in days[:12] if day.month == month]
            short = sum(6 * max(0, F(kw, 2) - max(0, kwh)) for kwh in saved)
            after = min(before + int(fee * F(11, 10) * short / (kw * 36)), fee * 11 // 10)
            sums[0] += min(after, fee) - min(before, fee)
            sums[1] += max(after, fee) - max(before, fee)
            before = after
    ledger.import_files(files(given | {"V.toml": terms(units)}))
    assert {month: list(penalties(ledger, f"2026-0{month}")) for month in expected} == expected


def test_a_partys_business_tax_rate_is_not_used(ledger, files):
    ledger.import_files(files({"V.toml": terms()}))
    found = statement(ledger, "2026-04")
    assert [(line.amount, line.business_tax) for line in found.lines] == [(3_000_000, 0)]
    assert "no business tax" in said(found.notices)


@pytest.mark.parametrize(
    ("payment", "due"),
    [
        ("", date(2026, 12, 30)),
        ("interest_rate = 0.1", date(2026, 12, 30)),
        ("months_after = 2\nday = 20", date(2026, 9, 18)),
    ],
)
def test_a_month_is_due_as_agreed_and_an_increase_in_the_month_after_its_reissue(payment, due, ledger, files):
    ledger.import_files(files(year([JULY], 4000, contract_file=terms() + f"[payment]\n{payment}")))
    assert {each.due_on for each in ledger.issue("V", "2026-07", on="2026-08-20").issued} == {due}
    ledger.import_files(files({"meter.csv": series("meter", 6000, [JULY])}))
    (reissued,) = ledger.recalc("V", on="2027-01-12", reason="meter").reissued
    assert (reissued.difference, reissued.due_on) == (6 * 1000 * A_KWH * 11 // 10, date(2027, 2, 26))


def test_a_contract_may_be_written_in_japanese(ledger, files):
    text = (
        '契約番号 = "V"\n様式 = "occto-capacity-2026"\n[容量提供事業者]\n名称 = "甲社"\n[広域機関]\n名称 = "乙"\n[支払]\n支払月 = 4\n'
        '[[契約電源等]]\n契約電源等 = "A"\n種別 = "需要家リスト"\n契約容量 = 10,000\n容量確保契約金額 = 36,000,011\n'
    )
    ledger.import_files(files({"V.toml": text}))
    assert [each.lines[0].amount for each in ledger.statement("V", YEAR).statements[-2:]] == [3_000_000, 3_000_011]


@pytest.mark.parametrize(
    ("units", "told"),
    [(unit(kw=0), "contract_kw"), (unit(kind="mixed"), "generation"), (unit() + "[payment]\nday = 31", "payment.day")],
)
def test_bad_terms_are_refused_by_name(units, told, ledger, files):
    assert told in refusal(ledger.import_files, files({"V.toml": terms(units)}))
