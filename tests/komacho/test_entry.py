"""Records typed into forms, corrected and withdrawn."""

import datetime as dt
from decimal import Decimal
from typing import Annotated, Literal

import pytest

from adapters.files import kinds
from domain.basics.names import Id
from domain.catalogue import EVENT_TYPES
from domain.events.base import Column, Record
from domain.events.columns import UnitId
from komacho.web.entry.inputs import text_of
from komacho.web.templating import link
from tests.given import CASES, amounts, contract, kansai_files
from tests.projections.test_wholesale import terms as wholesale_terms
from tests.scriptless import browser_on

PREVIEW = "内容を確認する"
SPAN = {"start": "2024-08-01T14:00", "end": "2024-08-01T17:30"}
DISPATCH = {"unit": "GT1", "ordered_at": "2024-08-01T10:05", **SPAN, "mode": "peak"}
STOP = {"unit": "GT1", **SPAN, "declared_at": "2024-07-30T09:00", "available_kw": "1234.5"}
# Of July: its fee, and the penalty. Of August: its fee.
FEE, PENALTY, NEXT_FEE = "INV-000001", "INV-000003", "INV-000004"
ON = "2024-10-15"
TYPED = {
    "price": {"unit": "GT1", "price": "V2", "registered_at": "2024-06-25T10:00", "band_from": "0", "yen": "-8.37"},
    "dispatch": DISPATCH | {"excused": "declined"},
    "outage": STOP,
    "stop_plan": STOP | {"status": "agreed"},
    "start": {"unit": "G1", "basis": "actual", "stopped_at": SPAN["start"], "started_at": SPAN["end"]},
    "pumping": {"unit": "G1", "month": "2024-08", "pumped_kwh": "7000.25"},
    "alias": {"alias": "0600000000000000000001", "unit": "GT1"},
    "cost": {"contract": "W", "month": "2025-06", "charge": "management_fee", "payer": "buyer", "yen": "-12345"},
    "demand": {"contract": "K1", "demanded_by": "operator", "demanded_on": "2024-09-02"},
    "non_renewal": {"contract": "B1", "non_renewal_notified_on": "2023-12-01"},
    "fuel": {"period_start": "2025-01", "crude_yen": "80001", "lng_yen": "90002", "coal_yen": "30003.5"},
    "fixing": {"contract": "W", "agreed_on": "2025-05-20", "kw": "5000", "energy_yen": "11.37"},
    "certificate_award": {"contract": "W", "certificate": "renewable", "awarded_kwh": "5000", "price_yen": "0.61"},
    "certificate_delivery": {"contract": "W", "certificate": "renewable", "month": "2025-06", "delivered_kwh": "7"},
    "certificate_price": {"fiscal_year": "2025", "round": "2", "clearing_yen": "0.67"},
    "shimane": {"year": "2025", "shimane_days": "301"},
    "bid": {
        "auction": "round-1",
        "bidder": "=見本小売",
        "product": "base",
        "kw": "2000",
        "offered_yen": "11.5",
        "bid_yen": "11.65",
        "submitted_at": "2025-02-04T16:59:58",
        "renewal": "yes",
    },
    "delta_kw_award": {"unit": "GT1", "product": "tertiary_2", **SPAN, "awarded_kw": "1500", "delta_kw_yen": "3.21"},
    "assessment": {"unit": "GT1", "date": "2024-08-01", "slot": "31", "suppliable_kw": "-5", "grid": "yes"},
    "step": {"number": FEE, "step": "objection", "on": ON, "note": '-5円, "差"'},
    "payment": {"number": FEE, "paid_on": ON, "yen": "1001"},
    "set_off": {"number": PENALTY, "against": FEE, "on": ON, "yen": "1002"},
    "carry": {"number": FEE, "carried_to": NEXT_FEE, "on": ON, "yen": "1003"},
    "waiver": {"number": FEE, "on": ON, "yen": "1004", "principal": "yes", "reason": "端数"},
    "ending": {"contract": "K1", "ended_on": "2025-02-28", "cause": "agreed"},
}


@pytest.fixture
def visit(kansai, tmp_path):
    with browser_on(kansai, tmp_path) as opened:
        yield opened


def row(cells, number=0):
    return {f"{number}.{name}": value for name, value in cells.items()}


def on_the_form(page, cells):
    shared = {name for name in cells if page.controls(f"all.{name}")}
    return {f"{'all' if name in shared else 0}.{name}": value == "yes" or value for name, value in cells.items()}


def standing(ledger, kind, *names, **more):
    return [tuple(text_of(each.cells[name]) for name in names) for each in ledger.records(kind, **more).rows]


def test_every_kind_of_record_is_typed_into_its_form_corrected_and_withdrawn(visit, kansai, files):
    others = {
        "W.toml": wholesale_terms("base_market", 5000, "market_fee = 0.5"),
        "B1.toml": contract("B1", "kyushu-dengen2-2021", '[[units]]\nid = "G1"'),
    }
    kansai.import_files(files(others), CASES / "wholesale-auction" / "1-facts" / "round-1.toml")
    kansai.issue("K1", "2024-07..2024-08", on="2024-10-10")
    assert {*TYPED, "holidays"} == set(kinds.RECORD_KINDS)
    for kind, cells in TYPED.items():
        form = visit(link("/entry/form", kind=kind))
        before = kansai.position()
        listed = form.fill(on_the_form(form, cells)).press(PREVIEW).confirm()
        (new,) = (each for each in kansai.records(kind).rows if each.position > before)
        assert {name: text_of(new.cells[name]) for name in cells} == cells, kind
        assert listed.url.endswith(f"/entry/records?kind={kind}")
        # What Correct shows is what stands, to the letter.
        unchanged = visit(link("/entry/form", kind=kind, corrects=new.position)).press(PREVIEW)
        assert unchanged.status == 200 and not unchanged.main.xpath("//form[@action='/import/confirm']"), kind
        if kind != "bid":
            buttons = [each.get("value") for each in listed.main.xpath("//button[@name='position']")]
            listed.press("取消", nth=buttons.index(str(new.position))).confirm()
            assert new not in kansai.records(kind).rows, kind


def test_a_years_holidays_are_typed_as_one_list_and_not_replaced_by_accident(visit, kansai):
    days = ["01-01", "01-13", "02-11", "04-29", "05-03", "05-05", "08-11", "11-03", "11-23"]
    form = visit(link("/entry/form", kind="holidays"))
    for _ in days[1:]:
        form = form.press("＋ 行を追加")
    form.fill({f"{number}.holiday": f"2031-{day}" for number, day in enumerate(days)}).press(PREVIEW).confirm()
    assert standing(kansai, "holidays", "holiday") == [(f"2031-{day}",) for day in days]
    again = visit(link("/entry/form", kind="holidays")).fill({"0.holiday": "2031-07-21"}).press(PREVIEW)
    assert "すでに登録されています" in again.fault_at("0.holiday")


class Inspection(Record):
    TYPE, KEY, SUBJECT = "inspection", ("inspection_id",), "unit"

    inspection_id: Annotated[Id, Column("点検番号")]
    unit: UnitId
    inspected_on: Annotated[dt.date, Column("点検日")]
    verdict: Annotated[Literal["sound", "worn"], Column("判定", codes={"sound": "良", "worn": "要交換"})]
    lost_kwh: Annotated[Decimal | None, Column("減少電力量", places=2)] = None


def test_a_new_table_gets_its_form_and_its_list(visit, kansai, monkeypatch):
    for listing in kinds.KINDS, kinds.RECORD_KINDS:
        monkeypatch.setitem(listing, "inspection", kinds._as_stored(Inspection))
    monkeypatch.setitem(EVENT_TYPES, "inspection", Inspection)
    form = visit("/entry").follow("inspection")
    assert form.controls("0.inspected_on")[0].type == "date" and "減少電力量（kWh）" in form.text
    assert (form["0.inspection_id"], form["0.unit"]) == ("M-0001", "GT1")
    listed = (
        form.fill(row({"inspected_on": "2024-08-01", "verdict": "worn", "lost_kwh": "１，２３４．５"}))
        .press(PREVIEW)
        .confirm()
    )
    assert "M-0001 GT1 2024-08-01 要交換 1,234.5" in listed.text


def test_the_kinds_that_the_contracts_use_come_first(visit):
    used, others = visit("/entry").text.split("その他")
    assert all(name in used for name in ("実績電力量", "計画値", "インバランス単価", "指令", "停止計画", "申出単価"))
    assert all(name in others for name in ("ベースライン", "起動", "ΔkW約定", "平均燃料価格"))


def test_several_rows_are_recorded_at_once_under_free_ids_and_an_untouched_one_is_left_out(visit, kansai):
    form = visit("/entry").follow("停止").fill(row(STOP)).press("＋ 行を追加").press("＋ 行を追加")
    form.fill(row(STOP | {"start": "2024-08-01T16:00"}, 2)).press(PREVIEW).confirm()
    assert sorted(standing(kansai, "outage", "outage_id", "start")) == [
        ("M-0001", "2024-08-01T14:00"),
        ("M-0003", "2024-08-01T16:00"),
    ]
    assert visit("/entry").follow("停止")["0.outage_id"] == "M-0004"


def test_each_fault_comes_back_at_its_field_with_what_was_typed(visit, kansai):
    position = kansai.position()
    form = (
        visit("/entry").follow("停止").fill(row(STOP | {"available_kw": "たくさん", "declared_at": ""})).press(PREVIEW)
    )
    assert form.status == 400 and form["0.available_kw"] == "たくさん" and form["0.end"] == SPAN["end"]
    assert "数値として読めません" in form.fault_at("0.available_kw") and form.fault_at("0.declared_at")
    form = form.fill(row(STOP)).press("＋ 行を追加")
    form = form.fill(row(STOP | {"end": "2024-08-01T13:00"}, 1)).press(PREVIEW)
    assert (
        "終了日時（2024-08-01 13:00）が 開始日時" in form.fault_at("1.end")
        and form.controls("0.end")[0].get("aria-invalid") is None
    )
    form = form.fill({"1.outage_id": "M-0001", "1.end": "2024-08-01T19:00"}).press(PREVIEW)
    assert "重複" in form.text and "行目" not in form.text and ".csv" not in form.text
    assert kansai.position() == position


def test_a_cost_that_the_contract_has_not_is_refused_in_the_words_of_the_form(visit):
    cost = {"contract": "K1", "month": "2024-08", "charge": "condenser", "payer": "operator", "yen": "5"}
    fault = visit("/entry").follow("合意費用").fill(row(cost)).press(PREVIEW).fault_at("0.charge")
    assert "損害賠償" in fault and "ending_damages" not in fault


def test_an_id_that_exists_overwrites_nothing_and_leads_to_its_record(visit, kansai):
    form = visit("/entry").follow("指令").fill(row(DISPATCH | {"dispatch_id": "ＧＴ１-0"})).press(PREVIEW)
    assert form.status == 400 and "使用済み" in form.fault_at("0.dispatch_id")
    assert form.follow("登録済みの記録を開いて訂正する")["0.start"] == "2024-07-23T14:00"


def test_of_two_tabs_with_the_same_suggested_id_the_second_does_not_overwrite_the_first(visit, kansai):
    first, second = (
        visit("/entry").follow("停止").fill(row(STOP | {"available_kw": kw})).press(PREVIEW) for kw in "12"
    )
    first.confirm()
    second.confirm()
    assert standing(kansai, "outage", "available_kw") == [("1",)]


def test_a_record_of_the_wrong_unit_moves_and_can_move_back(visit, kansai, files):
    kansai.import_files(files(kansai_files("K2", "GT2")))
    visit(link("/entry/form", kind="outage")).fill(row(STOP)).press(PREVIEW).confirm()
    for unit in "GT2", "GT1", "GT2":
        stale = visit(link("/entry/records", kind="outage")).follow("訂正")
        stale.fill({"0.unit": unit}).press(PREVIEW).confirm()
        assert standing(kansai, "outage", "outage_id", "unit") == [("M-0001", unit)]
    assert "すでに訂正または取消" in stale.press(PREVIEW).text


def test_a_corrected_price_moves_the_month_and_an_emptied_band_goes(visit, kansai):
    def corrected(typed):
        visit(link("/entry/records", kind="price")).follow("訂正").fill(typed).press(PREVIEW).confirm()
        return standing(kansai, "price", "band_from", "yen")

    bands = {"0.yen": "20.01", "1.band_from": "5,000", "1.yen": "23"}
    assert corrected(bands) == [("0", "20.01"), ("5000", "23")]
    assert corrected({"1.band_from": "", "1.yen": "", "all.registered_at": "2024-06-24T09:00"}) == [("0", "20.01")]
    assert amounts(kansai, "K1", "2024-07")["energy"] == 12 * 4400 * Decimal("20.01")


def test_the_preview_leads_back_to_the_form_as_it_was_filled_in(visit):
    preview = visit("/entry").follow("指令").fill(row(DISPATCH)).press(PREVIEW)
    (button,) = preview.main.xpath("//form[@action='/entry/form']//button")
    assert preview.press(button.text_content().strip())["0.mode"] == "peak"


def test_a_contracts_list_holds_nothing_of_another_contract_or_of_the_units_next_year(kansai, files):
    later = kansai_files("K2")
    later["contract.toml"] = later["contract.toml"].replace("2024", "2025")
    later["dispatches.csv"] += "NEXT,GT1,2025-07-23 10:00,2025-07-23 14:00,2025-07-23 17:00,normal\n"
    kansai.import_files(files(later), files(kansai_files("K3", "GT3")))
    own = standing(kansai, "dispatch", "dispatch_id", contracts=["K1"])
    assert sorted(own) == [(f"GT1-{n}",) for n in range(9)]
    assert kansai.records("meter", contracts=["K1"], subject="GT3").rows == ()
    assert kansai.records("dispatch", contracts=[]).rows == ()
    latest = kansai.records("dispatch", limit=1)
    assert latest.more and latest.rows[0].cells["dispatch_id"] == "NEXT"
    assert len(kansai.records("dispatch", months="2024-08").rows) == 4


def test_an_empty_ledger_has_its_forms_and_lists(ledger, tmp_path):
    with browser_on(ledger, tmp_path) as visit:
        assert "契約がまだありません" in visit("/entry").text and visit("/entry/baseline").status == 200
        assert (
            visit("/entry").follow("実績電力量").status == 200
            and "記録はありません" in visit("/entry").follow("一覧").text
        )
        visit("/entry").follow("平均燃料価格").fill(row(TYPED["fuel"])).press(PREVIEW).confirm()
    assert standing(ledger, "fuel", "coal_yen") == [("30003.5",)]
