"""The spellings of numbers, dates, times and slots."""

from datetime import date, datetime
from fractions import Fraction as F

import pytest

from adapters.files.fields import read_id
from adapters.files.moments import read_date, read_moment, read_month
from adapters.files.numbers import read_number
from adapters.files.slots import read_slot
from tests.given import refusal


@pytest.mark.parametrize(
    "text",
    [
        "-1234.5",
        "−1,234.5",
        "▲１，２３４．５",
        "△1234.50",
        "(1,234.5)",
        "（１２３４．５）",
        "-¥1,234.5",
        "￥-1234.5",
        "▲1,234.5円",
        " - 1234.5 ",
        "\\-1,234.5",
    ],
)
def test_a_negative_amount(text):
    assert read_number(text, "yen") == F("-1234.5")


@pytest.mark.parametrize(
    "text",
    [
        "1,23",
        "12,34,567",
        "0,123",
        "1.234,5",
        "1e3",
        "1.2E+5",
        "--5",
        "(-5)",
        "-",
        ".",
        "5 kW",
        "1 234",
        "1_000",
        "NaN",
        "①",
        "5²",
        "٣",
        "5-",
        "12.3.4",
    ],
)
def test_what_is_not_surely_a_number_is_refused(text):
    assert text in refusal(read_number, text, "kWh")


@pytest.mark.parametrize(
    "text",
    [
        "2021/7/20",
        "20210720",
        "2021年7月20日",
        "2021/07/20(火)",
        "2021年7月20日 火曜日",
        "令和3年7月20日",
        "R3.7.20",
        "Ｒ０３／０７／２０",
        "㋿3年7月20日",
        "44397",
        "2021-07-20 00:00:00",
        "2021.7.20 Tue",
    ],
)
def test_a_date(text):
    assert read_date(text) == date(2021, 7, 20)


def test_the_first_year_of_an_era():
    assert (read_date("令和元年5月1日"), read_date("H31.4.30")) == (date(2019, 5, 1), date(2019, 4, 30))


@pytest.mark.parametrize(
    "text",
    [
        "2021/2/30",
        "7/20/2021",
        "21/7/20",
        "2021/7/20(水)",
        "令和元年3月1日",
        "2021-07-20 14:00",
        "2021-07",
        "9999-01-01",
        "2021-07-200",
    ],
)
def test_an_impossible_or_unclear_date_is_refused(text):
    assert text in refusal(read_date, text)


@pytest.mark.parametrize(
    "text",
    [
        "2021-07-21 00:00",
        "2021/7/20 24:00",
        "2021-07-20T15:00Z",
        "2021-07-20T10:00:00-05:00",
        "2021-07-21T00:00:00+0900",
        "2021-07-20 23:59:59.997",
        "44397.99999999",
        "令和3年7月21日(水) 0時00分",
        "202107210000",
        "2021/7/21 12:00 AM",
    ],
)
def test_a_time(text):
    assert read_moment(text) == datetime(2021, 7, 21)


@pytest.mark.parametrize(
    "text", ["2021-07-20 25:00", "2021-07-20 14:60", "2021-07-20 14", "44397.5833", "2021-07-20 午後12:30"]
)
def test_an_unclear_time_is_refused(text):
    assert text in refusal(read_moment, text)


@pytest.mark.parametrize("text", ["2023-10", "2023/10", "202310", "2023年10月分", "R5.10", "2023-10-01", "45200"])
def test_a_month(text):
    assert read_month(text) == "2023-10"


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("48", None),
        ("４８コマ", None),
        ("23:30-24:00", None),
        ("23:30～0:00", None),
        ("23:30", "start"),
        ("24:00", "end"),
        ("0.97916667", "start"),
    ],
)
def test_the_last_slot(text, label):
    assert read_slot(text, label, numbered=True) == 47


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("0", None),
        ("49", None),
        ("14:00-15:00", None),
        ("14:10", "start"),
        ("14:00", None),
        ("0:00", "end"),
        ("24:00", "start"),
    ],
)
def test_an_unclear_slot_is_refused(text, label):
    assert text in refusal(read_slot, text, label, numbered=True)


def test_ids_match_across_widths_and_keep_what_is_not_a_width():
    assert read_id("ＧＴ１　電源Ⅱ ｶﾞｽ") == "GT1 電源Ⅱ ガス"
    assert read_id('="0100000000000000000001"') == "0100000000000000000001"
    for rounded in "1.23457E+21", "1E+21", "7123456789012340000000", "112345678901234000000":
        assert "cannot be repaired" in refusal(read_id, rounded)
