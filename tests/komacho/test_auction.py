from datetime import date
from fractions import Fraction as F

import pytest

from komacho.demo.examples import write_examples
from tests.given import amounts, refusal, said


@pytest.fixture
def tender(ledger, tmp_path):
    write_examples(tmp_path / "examples")
    ledger.import_files(tmp_path / "examples" / "3-tender")
    ledger.auction("R1", on="2025-02-07")
    return ledger


def test_the_result_is_recorded_once_and_says_why(tender):
    position, awards = tender.position(), {each.bid_id: each for each in tender.auction("R1").awards}
    assert awards["C"].kw == (250_000_000 - 15_000 * 8760 - 10_000 * 241 * 12) // 8760 // 100 * 100
    assert [said(awards[bid].why) for bid in "ADE"] == [
        "won in full",
        "higher premiums used up the round's volume",
        "below the floor price",
    ]
    assert tender.position() == position


def test_a_confirmed_award_is_a_contract_and_the_others_lapse_into_damages(tender, files):
    tender.settle_awards("R1", "confirmed", "A", on="2025-02-14")
    assert amounts(tender, "R1-A", "2025-04")["energy"] == 15_000 * 720 * F("12.37")
    assert "had to be confirmed by 2025-02-14" in refusal(tender.settle_awards, "R1", "confirmed", "B", on="2025-02-15")
    tender.settle_awards("R1", "released", "B", on="2025-02-10")
    assert "until 2025-02-14" in refusal(tender.settle_awards, "R1", "lapsed", on=date(2025, 2, 14))
    tender.settle_awards("R1", "lapsed", on="2025-02-15")
    # 45,000 × 0.0616 + … comes to the base, so the adjustment is 0.
    tender.import_files(files({"f.csv": "period_start,crude_yen,lng_yen,coal_yen\n2024-09,0,0,42056\n"}))
    assert amounts(tender, "R1-C", "2025-02") == {"non_conclusion": 10_200 * 8760 * F("11.83") / 4}
    assert "settles no month" in refusal(tender.statement, "R1-B", "2025-02")
    assert tender.status("R1-B").contracts[0].months == ()


@pytest.mark.parametrize(
    ("row", "clause"),
    [
        ("R1,F,見本電力販売株式会社,base,100,11.5,12,2025-02-04 10:00,", "one bid a product"),
        ("R1,F,別の会社,base,150,11.5,12,2025-02-04 10:00,", "units of 100"),
        ("R1,F,別の会社,base,90000,11.5,12,2025-02-04 10:00,", "exceed the round's"),
        ("R1,F,別の会社,middle,50100,11.5,12,2025-02-04 10:00,", "exceed the round's 50,000 kW"),
        ("R1,F,別の会社,notice_beta,100,11.5,12,2025-02-04 10:00,", "note 11"),
        ("R1,A,,,,,,,true", "cannot be withdrawn"),
        ("R2,F,別の会社,base,100,11.5,12,2025-02-04 10:00,", "no auction R2"),
    ],
)
def test_a_bid_that_breaks_the_tender_is_refused(row, clause, tender, files):
    bids = f"annual_kwh,auction,bid_id,bidder,product,kw,offered_yen,bid_yen,submitted_at,void\n9,{row}\n"
    assert clause in refusal(tender.import_files, files({"bids.csv": bids}))
