"""The tender's prices, damages and certificates. Each expected amount is the clause's own arithmetic."""

from datetime import date
from fractions import Fraction as F
from math import floor

import pytest

from domain.basics.time import Month, fiscal_months
from tests.given import amounts, refusal, said, table, whole_month

PARTIES = '[seller]\nname = "例示電力株式会社"\nregistration_number = "T9234567890123"\n[buyer]\nname = "見本小売株式会社"\nregistration_number = "T2210987654321"\n'
# 80,000 × 0.0616 + 90,000 × 0.1462 + 30,000 × 1.07 = 50,186 → 50,200, and 5,200 × 0.191 / 1,000 → 0.99.
FUEL = table(
    "period_start,crude_yen,lng_yen,coal_yen",
    (f"{m},80000,90000,30000" for m in Month("2024-08").through(Month("2025-10"))),
)
ADJUSTMENT, PRICE = F("0.99"), F("11.37") + F("0.99")
SCHEDULE, UNDELIVERED = "contract,date,slot,scheduled_kwh", "contract,date,slot,undelivered_kwh,cause"


def terms(product="base", kw=1000, more="energy_price = 11.37\nformula = 2", tables=""):
    return f'id = "W"\nform = "chugoku-wholesale-2025"\nproduct = "{product}"\nkw = {kw}\n{more}\n{PARTIES}{tables}'


def spot(month, value):
    return whole_month("chugoku", month, value, "area,date,slot,spot_yen")


@pytest.fixture
def given(ledger, files):
    def record(contract=None, **tables):
        ledger.import_files(
            files({"W.toml": contract or terms(), "fuel.csv": FUEL, **{f"{k}.csv": v for k, v in tables.items()}})
        )
        return ledger

    return record


def test_a_two_part_price_bills_basic_energy_and_both_adjustments(given):
    months = {f"s{n}": spot(f"2025-0{n}", "12.34") for n in (1, 2, 3)}
    ledger = given(terms(more="energy_price = 11.37\nbasic_price = 1234.5\nformula = 1"), **months)
    # Fuel: 3,248 + 8,838 + 36,045 = 48,131 → 48,100, and 6,200 × 0.154 / 1,000 → 0.95. Market: 2.89 × 0.23 → 0.66.
    kwh = 1000 * 720
    assert amounts(ledger, "W", "2025-06") == {
        "basic": 1_234_500, "energy": kwh * F("11.37"), "fuel_adjustment": kwh * F("0.95"), "market_adjustment": kwh * F("0.66"),
    }  # fmt: skip
    assert "fuel adjustment unit price" in said([each.label for each in ledger.prices("W", "2025-06").months[0].prices])
    assert not ledger.statement("W", "2025-07").statements[0].complete


def test_the_middle_product_has_241_weekdays_in_fiscal_2025(given):
    statements = given(terms("middle")).statement("W", "2025-04..2026-03").statements
    assert sum(
        line.amount for each in statements for line in each.lines if line.charge == "energy"
    ) == 241 * 12 * 1000 * F("11.37")


def test_a_fixing_moves_its_kw_off_the_market_from_the_next_month(given):
    fixing = "fixing_id,contract,agreed_on,kw,energy_yen\nF1,W,2025-05-20,5000,13.01\n"
    ledger = given(
        terms("base_market", 12000, "market_fee = 0.55"),
        fix=fixing,
        a=spot("2025-05", "9.99"),
        b=spot("2025-06", "9.99"),
    )
    assert amounts(ledger, "W", "2025-05") == {"energy": 12000 * 744 * F("10.54")}
    assert amounts(ledger, "W", "2025-06") == {"energy": 720 * (7000 * F("10.54") + 5000 * F("13.01"))}


def test_undelivered_energy_costs_the_side_that_caused_it_and_an_emergency_is_free_to_3_percent(given):
    rows = ["W,2025-06-02,1,101,seller", "W,2025-06-02,2,203,buyer", "W,2025-06-02,3,45,emergency"]
    found = amounts(given(u=table(UNDELIVERED, rows), s=spot("2025-06", "20.01")), "W", "2025-06")
    assert found["non_delivery"] == floor((101 + 45 - 15) * (F("20.01") - PRICE))
    assert (found["non_take"], found["energy"]) == (floor(203 * PRICE), floor((720_000 - 349) * F("11.37")))


def test_notice_alpha_pays_for_monthly_and_annual_excess_and_shortfall(given):
    months, level = fiscal_months(2025), {"2025-04": 100, "2025-05": 350}
    tables = {f"n{m}": whole_month("W", m, level.get(m, 280), SCHEDULE) for m in months} | {
        f"s{m}": spot(m, "14.03") for m in months
    }
    ledger = given(terms("notice_alpha"), **tables)
    assert amounts(ledger, "W", "2025-04")["monthly_shortfall"] == floor(50 * 1440 * PRICE)
    assert amounts(ledger, "W", "2025-05")["monthly_excess"] == floor(50 * 1488 * F("14.03"))
    counted = 100 * 1440 + 300 * 1488 + 280 * (17520 - 1440 - 1488)
    assert amounts(ledger, "W", "2026-03")["annual_excess"] == floor((counted - 4_380_000) * F("14.03"))
    assert "may suspend" in said(ledger.statement("W", "2026-03").statements[0].notices)
    given(terms("notice_alpha"), **{f"n{m}": whole_month("W", m, 170, SCHEDULE) for m in months})
    assert amounts(ledger, "W", "2026-03")["annual_shortfall"] == floor(30 * 17520 * PRICE)


def test_notice_beta_bills_beyond_its_quantity_at_spot_and_a_late_nomination_is_not_used(given):
    beta = terms(
        "notice_beta",
        more=f"energy_price = 11.37\nformula = 2\nmonthly_kw = {[1000] * 12}\nmonthly_kwh = {[500_000] * 12}",
    )
    late = f"{SCHEDULE},submitted_at\nW,2025-04-10,1,0,2025-04-08 14:01\n"
    schedules = {
        "a": whole_month("W", "2025-04", 400, SCHEDULE),
        "b": whole_month("W", "2025-05", 300, SCHEDULE),
        "c": late,
    }
    ledger = given(beta, s=spot("2025-04", "9.07"), t=spot("2025-05", "9.07"), **schedules)
    april = amounts(ledger, "W", "2025-04")
    assert (april["energy"], april["excess_energy"]) == (500_000 * F("11.37"), 76_000 * F("9.07"))
    assert amounts(ledger, "W", "2025-05")["monthly_shortfall"] == floor(53_600 * (PRICE - F("9.07")))


@pytest.mark.parametrize(
    ("cause", "day", "charge", "twelfths"),
    [("buyer", "2025-09-10", "termination", 5), ("not_concluded", "2025-02-20", "non_conclusion", 3)],
)
def test_an_ending_costs_twelfths_of_the_year_with_no_consumption_tax(cause, day, charge, twelfths, given):
    ledger = given(e=f"contract,ended_on,cause\nW,{day},{cause}\n")
    damages = ledger.statement("W", day[:7]).statements[0].documents[-1]
    assert (damages.lines[0].charge, damages.total) == (charge, floor(8_760_000 * F(twelfths, 12) * PRICE))


@pytest.mark.parametrize(
    ("contract", "clause"),
    [
        (terms(kw=1050), "units of 100 kW (§2)"),
        (terms("middle", tables='[window]\nfrom = "09:00"\nto = "14:00"'), "at least 6 hours"),
        (
            terms(
                "notice_beta",
                more=f"energy_price = 1\nformula = 2\nmonthly_kw = {[500] + [1000] * 11}\nmonthly_kwh = {[350_000] * 12}",
            ),
            "note 11",
        ),
        (terms("base_market"), "needs market_fee"),
    ],
)
def test_terms_that_break_the_tender_are_refused_with_the_clause(contract, clause, given):
    assert clause in refusal(given, contract)


AWARD, DELIVERY = (
    "contract,certificate,awarded_kwh,price_yen",
    "contract,certificate,month,delivered_kwh,not_taken_kwh,not_delivered_kwh",
)


def test_a_million_renewable_certificates_not_delivered_cost_240_000_yen(given):
    auctions = "fiscal_year,round,clearing_yen\n2025,1,0.60\n2025,2,0.91\n2025,3,1.30\n"
    ledger = given(
        a=f"{AWARD}\nW,renewable,3000000,0.70\n", d=f"{DELIVERY}\nW,renewable,2026-03,2000000,0,1000000\n", p=auctions
    )
    found = amounts(ledger, "W", "2026-03")
    assert (found["certificate_non_delivery"], found["certificates"]) == (240_000, 1_400_000)


def test_356_days_of_shimane_leave_9_753_424_of_ten_million_certificates(given):
    ledger = given(
        a=f"{AWARD}\nW,unspecified,10000000,1\n",
        d=f"{DELIVERY}\nW,unspecified,2026-03,0,10000000,0\n",
        s="year,shimane_days\n2025,356\n",
    )
    assert amounts(ledger, "W", "2026-03")["certificate_non_take"] == 9_753_424


def test_certificates_not_concluded_cost_three_twelfths(given):
    ledger = given(a=f"{AWARD},not_concluded_on\nW,renewable,1000003,0.71,2025-02-20\n")
    assert amounts(ledger, "W", "2025-02") == {"certificate_non_conclusion": floor(1_000_003 * F("0.71") / 4)}
    assert [each.month for each in ledger.status("W").contracts[0].months[:2]] == ["2025-02", "2025-04"]
    assert [each.month for each in ledger.statement("W", "2025-02..2025-04").statements] == ["2025-02", "2025-04"]
    assert "nothing to settle in 2025-03" in refusal(ledger.statement, "W", "2025-03")


def test_payment_is_by_default_on_the_last_bank_day_of_the_next_month(given):
    assert given().issue("W", "2025-11", on="2025-12-05").issued[0].due_on == date(2025, 12, 30)


def test_jepx_spot_summary_is_read_as_published(given):
    header = "受渡日,時刻コード,売り入札量(kWh),システムプライス(円/kWh),エリアプライス関西(円/kWh),エリアプライス中国(円/kWh)"
    rows = (f"2025/06/{day:02},{slot},1000,1.11,2.22,7.77" for day in range(1, 31) for slot in range(1, 49))
    ledger = given(terms("base_market", more="market_fee = 0.5"), jepx=table(header, rows).encode("cp932"))
    assert amounts(ledger, "W", "2025-06") == {"energy": 720_000 * F("8.27")}


def test_a_window_on_all_days_may_pass_midnight(given):
    ledger = given(terms("middle", tables='[window]\ndays = "all"\nfrom = 22:00:00\nto = "8:00"'))
    assert amounts(ledger, "W", "2025-06")["energy"] == 30 * 10 * 1000 * F("11.37")


def test_a_contract_not_concluded_has_no_supply_and_a_later_cost_is_noticed(given, files):
    costs = "cost_id,contract,month,charge,payer,yen\n1,W,{},tracking_fee,buyer,1000\n"
    ledger = given(e="contract,ended_on,cause\nW,2025-04-10,not_concluded\n", c=costs.format("2025-04"))
    assert list(amounts(ledger, "W", "2025-04")) == ["non_conclusion"]
    assert "ended on 2025-04-10" in said(ledger.import_files(files({"c.csv": costs.format("2025-08")})).notices)
