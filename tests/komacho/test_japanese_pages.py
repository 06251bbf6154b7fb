"""The Japanese pages of the demo's ledger show nothing of the program's insides."""

import re
import shutil
from typing import get_args
from urllib.parse import parse_qs, urlsplit

import lxml.html
import pytest
from pydantic import BaseModel

from adapters.files.clauses.rows import WORDED_KINDS
from domain.basics.messages import term
from domain.catalogue import EVENT_TYPES
from domain.events.series import SeriesEvent
from komacho import Waiting
from komacho.main import app_for
from komacho.web.closing import event_fields
from tests.scriptless import browser_on

JAPANESE = re.compile("[ぁ-ヿ一-鿿]|^kWh?$")
LEAKS = {
    "a key": r"\b[a-z]+(?:_[a-z0-9]+)+\b",
    "a value of Python or JSON": r"\b(?:True|False|None|null)\b|[{\[]\s*[\"']|\w=\w",
    "a command or an option": r"`|(?<![\w-])--[a-z]",
    "a position with no date": r"#\d+|位置 ?\d+",
    "an English word": r"(?<![\w.-])[a-z]{4,}(?![\w.-])",
}
# What users named, which is shown as they wrote it: files, forms, and the demo's accounts.
OWN_NAMES = re.compile(r"[\w/.-]+\.(?:csv|toml|xlsx|zip|txt|xml|pdf)\b|keiri|shonin|kansa|komacho|clerk|demo", re.ASCII)


@pytest.fixture(scope="module")
def demo_file(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    words = ["demo", str(folder), "--json"]
    assert not app_for(words)(words, standalone_mode=False)
    return folder / "komacho.db"


@pytest.fixture
def demo(demo_file, new_ledger):
    """With what the story leaves out: a step, a cancellation, an undo, a dispute and an approval."""
    ledger = new_ledger(shutil.copy(demo_file, "demo.db"))
    first, last = ledger.search(contracts=["K1"])[0], ledger.search(contracts=["K1"])[-1]
    ledger.record_step(first.number, "objection", on=first.on)
    ledger.undo(ledger.position(), reason="誤入力")
    ledger.cancel(last.number, on=last.on, reason="日付の誤り")
    ledger.dispute("K1", "2025-02", "opened", note="計量値に異議", claimed_yen=1207)
    ledger.name_accounts("provider", {"receivable": "売掛金（調整力）"})
    ledger.require_approval()
    with pytest.raises(Waiting):
        ledger.recalc("K1", on=last.on, reason="再計算")
    ledger.decide(ledger.approvals().requests[0].id, "withdrawn")
    return ledger


def leaks(main):
    for hidden in main.xpath(".//textarea | .//code | .//pre"):
        hidden.drop_tree()
    text = OWN_NAMES.sub("", " ".join(main.itertext()))
    return {f"{what}: {found}" for what, pattern in LEAKS.items() for found in re.findall(pattern, text, re.ASCII)}


def sort_of(address, kinds):
    """One page is read of each path, contract and kind of event."""
    parts = urlsplit(address)
    query = parse_qs(parts.query)
    kind = kinds.get(int(query["position"][0])) if "position" in query else None
    contract = query.get("contract", [""])[0] if parts.path in ("/month", "/explain", "/dispute", "/contract") else ""
    return parts.path, contract, kind if parts.path == "/event" else None, "day" in query


def test_no_page_that_a_link_leads_to_shows_keys_json_commands_or_bare_positions(demo, tmp_path):
    events = demo.log(limit=1000).events
    kinds = {each.position: (each.kind, bool(each.undoes)) for each in events}
    months = {"K1": "2025-02", "B1": "2024-07", "M1": "2026-08", "R1-A": "2025-04"}
    waiting = ["/", *(f"/month?contract={name}&month={month}" for name, month in months.items())]
    waiting += [f"/event?position={each.position}" for each in events]
    seen, found = set(), {}
    with browser_on(demo, tmp_path) as visit:
        for address in waiting:
            if (sort := sort_of(address, kinds)) in seen or re.search(
                "download|lang=|/template|/source|/draft", address
            ):
                continue
            seen.add(sort)
            answer = visit.client.get(address)
            assert answer.status_code < 500, address
            if "html" in answer.headers["content-type"]:
                page = lxml.html.fromstring(answer.text)
                waiting += [each for each in page.xpath("//a/@href") if each.startswith("/")]
                found[address] = leaks(page.find(".//main"))
    assert {address: each for address, each in found.items() if each} == {}
    assert len(found) > 50


def test_a_market_month_with_no_award_is_not_ready_to_issue_and_can_be_closed(demo_file, new_ledger, tmp_path):
    ledger = new_ledger(shutil.copy(demo_file, "demo.db"))
    with browser_on(ledger, tmp_path) as visit:
        board = visit("/")
        assert "M1 2026-05 請求なし" in board.text
        assert "M1" not in board.main.find_class("has-ready")[0].text_content()
        assert visit.client.get("/api/status?contract=M1").json()["contracts"][0]["months"][1]["state"] == "ready"
        month = visit("/month?contract=M1&month=2026-05")
        assert not month.main.find_class("chart")
        month.follow("書類なしで締める").press("書類なしで締める")
    assert ledger.status("M1").contracts[0].months[1].state == "issued"


def test_a_request_for_a_transfer_file_names_the_client_code(demo, tmp_path):
    with browser_on(demo, tmp_path) as visit:
        request = visit("/transfers?payer=operator&contract=K1").press("振込データを作成する")
        assert "委託者コード 0000000002" in request.text
        assert leaks(visit("/events").main) == set()


def test_what_any_command_recorded_is_worded_on_the_page_of_its_import(demo, tmp_path):
    positions = {each.kind: each.position for each in demo.log(limit=1000).events}
    with browser_on(demo, tmp_path) as visit:
        pages = {kind: visit(f"/imported?position={position}") for kind, position in positions.items()}
    assert "甲、売掛金" in pages["account_name"].text
    assert {kind: found for kind, page in pages.items() if page.status == 200 and (found := leaks(page.main))} == {}


@pytest.mark.parametrize(("contract", "day"), [("B1", "2024-07-23"), ("K1", "2025-02-05"), ("M1", "2026-08-19")])
def test_the_workings_of_a_month_stop_at_days_that_lead_to_their_slots(demo, tmp_path, contract, day):
    with browser_on(demo, tmp_path) as visit:
        month = visit(f"/explain?contract={contract}&month={day[:7]}")
        assert "コマ目" not in month.main.find_class("steps")[0].text_content()
        assert "コマ目" in month.follow(day).text


def test_a_month_that_the_board_calls_overdue_names_the_document(demo, tmp_path):
    with browser_on(demo, tmp_path) as visit:
        assert "B1 2024-07 延滞" in visit("/").text
        month = visit("/month?contract=B1&month=2024-07")
        assert "延滞 INV-000011 13,713,720 円が未決済です" in month.text and "延滞 INV-000010" not in month.text
        assert "未決済" not in visit("/month?contract=B1&month=2024-07&as_of=2024-09-14").text


def fields_in(model):
    """Each field with its model and the codes that it may hold, those of the models within it too."""

    def within(annotation):
        return [annotation, *(each for inner in get_args(annotation) for each in within(inner))]

    for name, field in model.model_fields.items():
        parts = within(field.annotation)
        yield model, name, [each for each in parts if isinstance(each, str)]
        for inner in (each for each in parts if isinstance(each, type) and issubclass(each, BaseModel)):
            yield from fields_in(inner)


@pytest.mark.parametrize("kind", sorted(EVENT_TYPES.keys() - {"withdrawal"}))
def test_every_field_of_every_event_has_a_japanese_label(kind):
    """A new one needs a `Column`, or a word under `field` in komacho/web/closing/words.toml."""
    words, event = [term(kind)], EVENT_TYPES[kind]
    if kind not in (*WORDED_KINDS, *event_fields.WORDED_APART) and not issubclass(event, SeriesEvent):
        for model, name, codes in fields_in(event):
            if f"{kind}.{name}" not in event_fields.UNSHOWN:
                words += [event_fields.label_of(kind, model, name)]
                words += [event_fields.code_of(kind, name, code) for code in codes]
    assert [each.text("ja") for each in words if not JAPANESE.search(each.text("ja"))] == []
