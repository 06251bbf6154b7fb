"""A round of the tender on the pages, from its terms to the contracts that it makes."""

from fractions import Fraction as F

import pytest
from python_calamine import CalamineWorkbook

from tests.given import amounts, table
from tests.scriptless import browser_on

CHECK = "内容を確認する"
# 1,500 kW for the 8,760 hours of the year.
ROUND = {
    "t.auction": "R",
    "t.closes_at": "2025/2/4 17:00",
    "t.total_kwh": "13,140 MWh",
    "t.market_linked_kwh": "0",
    "t.buyer_shaped_kwh": "0",
    "t.low_utilisation_kw": "0",
    "t.certificate_renewable_kwh": "0",
    "t.certificate_unspecified_kwh": "0",
    "t.floors.base": "11.30",
}
BIDS = "auction,bid_id,bidder,product,kw,offered_yen,bid_yen,submitted_at"


def bids(*rows):
    return {"bids.csv": table(BIDS, (f"R,{name},{name}社,base,1000,11.5,{yen},2025-02-04 10:00" for name, yen in rows))}


@pytest.fixture
def opened(ledger, files, tmp_path):
    with browser_on(ledger, tmp_path) as browser:
        browser("/auctions").follow("募集を登録").fill(ROUND).press(CHECK).confirm()
        ledger.import_files(files(bids(("A", "12.37"), ("B", "11.83"), ("C", "11.29"))))
        yield browser


def clearing(opened):
    return opened("/auctions").fill({"on": "2025-02-07"}).press("結果を確認")


def test_a_round_is_entered_cleared_and_confirmed_into_a_contract(opened, ledger, files, tmp_path):
    position, preview = ledger.position(), clearing(opened)
    assert "承諾の期限は 2025-02-14" in preview.text and ledger.position() == position
    page = preview.confirm().tick("bids", "A").fill({"on": "2025-02-12"}).press(CHECK)
    assert "売主がありません" in page.text

    page.follow("条件を訂正").fill({"t.reason": "売主", "t.seller.name": "例示電力"}).press(CHECK).confirm()
    page = opened("/auctions").tick("bids", "A").fill({"on": "2025-02-12", "formula": "2", "new_contract": "W1"})
    preview = page.press(CHECK)
    assert ledger.contracts() == []
    assert "W1" in preview.confirm().follow("W1").text

    (tmp_path / "result.xlsx").write_bytes(opened.client.get("/auctions?download=xlsx").content)
    _, *rows = CalamineWorkbook.from_path(tmp_path / "result.xlsx").get_sheet_by_index(0).to_python()
    assert [(row[0], row[5], row[-1]) for row in rows] == [("A", 1000, "W1"), ("B", 500, ""), ("C", 0, "")]

    # 80,000 × 0.0616 + 90,000 × 0.1462 + 30,000 × 1.07 = 50,186 → 50,200, and 5,200 × 0.191 / 1,000 → 0.99.
    ledger.import_files(files({"f.csv": "period_start,crude_yen,lng_yen,coal_yen\n2024-11,80000,90000,30000\n"}))
    assert amounts(ledger, "W1", "2025-04")["energy"] == 1000 * 720 * F("12.37")
    assert "2025-04 12.37 0.99 2025-05 12.37 —" in opened("/prices?contract=W1").text
    (month,) = opened.client.get("/api/prices?contract=W1&months=2025-04").json()["months"]
    assert [list(each["values"].values()) for each in month["prices"]] == [["12.37"], ["0.99"]]


def test_a_bid_that_comes_after_the_preview_stops_the_clearing(opened, ledger, files):
    preview = clearing(opened)
    ledger.import_files(files(bids(("D", "13"))))
    assert "この募集の内容が変わりました" in preview.confirm().text
    assert ledger.auction_round("R").result is None
    clearing(opened).confirm()
    ledger.import_files(files(bids(("E", "14"))))
    assert "この結果の後に" in opened("/auctions").text


def test_the_api_clears_a_round_and_tries_an_award_without_recording_it(opened, ledger):
    opened("/auctions/correct?auction=R").fill({"t.reason": "x", "t.seller.name": "例示電力"}).press(CHECK).confirm()
    client, lapse = opened.client, {"auction": "R", "outcome": "lapsed", "on": "2025-02-15", "formula": 2}
    cleared = client.post("/api/auction", json={"auction": "R", "on": "2025-02-07"}).json()
    assert [each["kw"] for each in cleared["awards"]] == [1000, 500, 0]
    assert client.post("/api/award", json=lapse | {"dry_run": True}).json()["awards"][0]["settled"] == "lapsed"
    assert ledger.contracts() == []
    assert client.post("/api/award", json=lapse | {"unchanged_since": 1}).status_code == 409
    client.post("/api/award", json=lapse | {"bids": ["B"]})
    assert [each["contract"] for each in client.get("/api/contracts").json()["contracts"]] == ["R-B"]
