"""A day's 48 values, typed or pasted."""

from itertools import pairwise

import pytest

from adapters.files.kinds import SERIES_KINDS
from komacho.web.entry.paste import spread
from komacho.web.templating import link
from tests.given import refusal
from tests.komacho.test_entry import PREVIEW, standing
from tests.projections.test_wholesale import terms as wholesale_terms
from tests.scriptless import browser_on

VALUES = [f"{1000 + 7 * n:,}" for n in range(48)]
CLOCK = [f"{n // 2}:{n % 2 * 30:02}" for n in range(49)]
NUMBERS = [str(n + 1) for n in range(48)]
RANGES = [f"{start}～{end}" for start, end in pairwise(CLOCK)]
FULL_WIDTH = str.maketrans("0123456789,:", "０１２３４５６７８９，：")


def across(*rows):
    return "".join("\t".join(row) + "\n" for row in rows)


def down(*columns):
    return across(*zip(*columns, strict=True))


@pytest.fixture
def visit(kansai, tmp_path):
    with browser_on(kansai, tmp_path) as opened:
        yield opened


@pytest.mark.parametrize(
    "text",
    [
        down(VALUES),
        across(VALUES).replace("\n", "\r\n"),
        " ".join(VALUES),
        down(CLOCK[:48], VALUES).translate(FULL_WIDTH),
        down(CLOCK[1:], VALUES),
        down([*CLOCK[1:48], "0:00"], VALUES),
        across(RANGES, VALUES),
        across(NUMBERS, VALUES),
        down(["実績(kWh)", *VALUES]),
        across(["GT1", "2024/7/25", *VALUES]),
        across(["電源", *CLOCK[:48], "合計"], ["GT1", *VALUES, "55,896"]),
        down(["2024/7/25"] * 48, NUMBERS, CLOCK[:48], CLOCK[1:], VALUES),
        down([f"2024/7/25 {time}" for time in CLOCK[:48]], VALUES),
        down(RANGES[::-1], VALUES[::-1]),
    ],
    ids=range(14),
)
def test_a_day_is_read_from_a_row_or_a_column_with_or_without_labels(text):
    assert spread(text, None) == dict(enumerate(VALUES, 1))


def test_an_empty_cell_keeps_its_place():
    holed = ["", *VALUES[1:20], "", *VALUES[21:47], ""]
    assert spread(down(holed), None) == spread(across(holed), None) == dict(enumerate(holed, 1))


def test_part_of_a_day_starts_at_the_slot_chosen_which_also_says_what_bare_times_mean():
    part = down(CLOCK[28:31], VALUES[:3])
    assert list(spread(down(VALUES[:3]), 29)) == list(spread(part, 29)) == [29, 30, 31]
    assert list(spread(part, 28)) == [28, 29, 30]


@pytest.mark.parametrize(
    ("text", "first", "told"),
    [
        (down(VALUES[:47]), None, "47 values"),
        (across([*VALUES, "55,896"]), None, "49 values"),
        (down(CLOCK[:47], VALUES[:47]), None, "47 values"),
        (down(VALUES), 2, "only 47 slots"),
        (down(VALUES, VALUES), None, "several"),
        (down(CLOCK[:48], ["1000"] * 48, VALUES), None, "several"),
        (down(CLOCK[:48:2], VALUES[:24]), 1, "hourly"),
        (down(CLOCK[28:31], VALUES[:3]), 1, "start of a slot or its end"),
        (down([*CLOCK[:47], "23:00"], VALUES), None, "twice"),
    ],
    ids=range(9),
)
def test_a_paste_that_could_be_shifted_is_questioned(text, first, told):
    assert told in refusal(spread, text, first)


def test_every_series_is_typed_into_its_form(visit, kansai, files):
    kansai.import_files(files({"W.toml": wholesale_terms("notice_alpha")}))
    settings = {
        "meter": {"extra": "estimated"},
        "plan": {"extra": "2025-05-31T12:00:01"},
        "baseline": {"subject": "GT1"},
        "imbalance": {"subject": "kansai", "extra": "excluded"},
        "spot": {"subject": "chugoku"},
        "schedule": {},
        "undelivered": {"part": "seller"},
    }
    assert set(settings) == set(SERIES_KINDS)
    for name, typed in settings.items():
        kind = SERIES_KINDS[name]
        # On the hour alone, which in a file would look like hourly values.
        cells = {f"v{slot}": f"{slot}.25" for slot in range(1, 48, 2)}
        visit(link("/entry/day", kind=name, day="2025-06-02")).fill(typed | cells).press(PREVIEW).confirm()
        found = standing(kansai, name, "slot", kind.value.name, day="2025-06-02")
        assert found == [(slot[1:], value) for slot, value in cells.items()], name
        if "extra" in typed:
            assert set(standing(kansai, name, kind.extra.name, day="2025-06-02")) == {(typed["extra"],)}


def test_a_paste_needs_no_script_and_its_empty_cells_leave_what_stands(visit, kansai):
    form = visit(link("/entry/day", kind="meter", day="2024-07-23"))
    assert form.text.count("5,400") == 6
    questioned = form.fill({"paste": down(VALUES[:47])}).press(PREVIEW)
    assert questioned.status == 400 and "47 個" in questioned.fault_at("paste")
    questioned.fill({"paste": down([""] * 29 + ["0", "１，２３４．５"] + [""] * 17)}).press(PREVIEW).confirm()
    assert standing(kansai, "meter", "slot", "meter_kwh", day="2024-07-23") == [
        ("29", "5400"), ("30", "0"), ("31", "1234.5"), ("32", "5400"), ("33", "5400"), ("34", "5400"),
    ]  # fmt: skip


def test_a_value_that_is_no_number_is_marked_in_its_cell(visit):
    form = visit(link("/entry/day", kind="meter", day="2024-07-25"))
    form = form.fill({"paste": down(["欠測", "#N/A", *VALUES[2:]])}).press(PREVIEW)
    assert "欠測" in form.fault_at("v1") and "エラー値" in form.fault_at("v2") and form["v48"] == VALUES[47]
    assert "1つ以上" in visit(link("/entry/day", kind="meter")).press(PREVIEW).text


def test_values_are_withdrawn_one_by_one_or_by_the_day(visit, kansai):
    form = visit(link("/entry/day", kind="meter", day="2024-07-23"))
    assert "両方" in form.tick("withdraw", "29").fill({"v29": "1"}).press(PREVIEW).fault_at("v29")
    form = form.tick("withdraw", "29", "34").fill({"v29": ""}).press(PREVIEW).confirm()
    assert standing(kansai, "meter", "slot", day="2024-07-23") == [("30",), ("31",), ("32",), ("33",)]
    form.tick("withdraw", "all").press(PREVIEW).confirm()
    assert standing(kansai, "meter", "slot", day="2024-07-23") == []
    assert len(standing(kansai, "meter", "slot", day="2024-07-24")) == 6


def test_an_imbalance_price_must_say_whether_it_has_tax(visit):
    form = visit(link("/entry/day", kind="imbalance", subject="kansai")).fill({"v1": "9.9"}).press(PREVIEW)
    assert form.status == 400 and form.fault_at("extra")
