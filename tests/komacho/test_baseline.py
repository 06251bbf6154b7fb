from datetime import date, timedelta
from fractions import Fraction as F

import pytest

from tests.given import contract, refusal, said, table

HEADER = "dispatch_id,unit,ordered_at,start,end,mode"
# Use in every slot of a day of January 2024. The dispatch is on Friday the 26th, and there was one on the 23rd.
USE = {25: 100, 24: 130, 23: 999, 22: 10, 19: 121, 18: 90, 17: 110, 16: 500, 21: 40, 20: 70, 14: 55, 26: 140, 27: 1}


@pytest.fixture
def record(ledger, files):
    def of(day, use=USE, **more):
        units = '[[units]]\nid = "AG"\nkind = "dr"\nloss_rate = 0.04'
        days = [date(2024, 1, each) for each in use]
        ledger.import_files(
            files(
                {
                    "B.toml": contract("B", "chugoku-dengen2-2023", units),
                    "m.csv": table(
                        "unit,date,slot,meter_kwh", (f"AG,{d},{s},{use[d.day]}" for d in days for s in range(1, 49))
                    ),
                    "d.csv": f"{HEADER}\nD,AG,{day} 09:00,{day} 14:00,{day} 15:00,normal\n",
                }
            )
        )
        ledger.baseline("B", "2024-01", **more)
        return [
            (each["slot"], F(each["value"]))
            for each in ledger.log(kind="baseline", data=True).events[-1].data["values"]
        ]

    return of


def test_the_highest_four_of_five_weekdays_leave_out_a_day_under_a_quarter_of_the_mean(record, ledger):
    use = {day: kwh for day, kwh in USE.items() if day != 23} | {23: 95}
    # 25, 24, 23, 22, 19: the 22nd is too low, the 18th takes its place, and is then the lowest.
    assert record(date(2024, 1, 26), use) == [
        (slot, round(F(100 + 130 + 95 + 121, 4) / F("0.96"), 6)) for slot in (29, 30)
    ]
    assert "High 4 of 5" in said(ledger.statement("B", "2024-01").statements[0].notices)
    assert ledger.baseline("B", "2024-01").recorded == 0


def test_a_saturday_takes_two_of_three_other_days(record):
    assert record(date(2024, 1, 27))[0] == (29, round(F(70 + 55, 2) / F("0.96"), 6))


def test_the_same_day_adjustment_adds_the_difference_of_the_hours_before(record):
    assert record(date(2024, 1, 26), USE | {23: 95}, same_day_adjustment=True)[0] == (29, round(140 / F("0.96"), 6))


def test_an_earlier_dispatch_day_is_left_out(record, ledger, files):
    earlier = date(2024, 1, 23)
    ledger.import_files(files({"d.csv": f"{HEADER}\nX,AG,{earlier} 09:00,{earlier} 20:00,{earlier} 20:30,normal\n"}))
    use = USE | {(earlier - timedelta(days=8)).day: 100}
    assert record(date(2024, 1, 26), use)[0] == (29, round(F(100 + 130 + 121 + 110, 4) / F("0.96"), 6))


def test_a_gap_in_the_history_is_never_taken_for_a_day_of_no_use(record):
    assert "No meter for AG from 2024-01-24 14:00" in refusal(record, date(2024, 1, 26), {25: 100, 26: 100})
