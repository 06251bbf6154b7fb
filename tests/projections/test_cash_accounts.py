"""Waivers, agreed due dates, set-off between contracts, refunds and cancellations."""

from datetime import date

import pytest

from komacho import Refusal
from tests.given import PRICES, contract, refusal, said, table, whole_month

CHUGOKU, KYUSHU = "chugoku-dengen2-2023", "kyushu-dengen2-2021"
APRIL, MAY = "2023-04", "2023-05"


class Books:
    """Contracts without business tax, whose documents have the totals that a test asks for."""

    def __init__(self, ledger, files):
        self.ledger, self.files = ledger, files

    def sign(self, name="B1", form=KYUSHU, reading="on_corrected", provider=None):
        unit = f"{name}-G"
        units = f'[[units]]\nid = "{unit}"\nrated_kw = 400000\n[readings]\ninterest_after_reduction = "{reading}"'
        terms = contract(name, form, units).replace("0.0105", "0").replace("0.013", "0")
        if provider:
            terms = terms.replace("例示発電株式会社", provider).replace("T9234567890123", "T7120001168421")
        given = {"terms.toml": terms, "prices.csv": table(PRICES, [f"{unit},V2,2021-03-01 10:00,,,0,10"])}
        for month in APRIL, MAY:
            given[f"plan-{month}.csv"] = whole_month(unit, month, 50_000, "unit,date,slot,plan_kwh")
            given[f"meter-{month}.csv"] = whole_month(unit, month, 50_000)
        self.ledger.import_files(self.files(given))

    def _agree(self, name, month, total):
        row = f"{name}{month},{name},{month},condenser,operator,{total * 10 // 11}"
        costs = table("cost_id,contract,month,charge,payer,yen", [row])
        self.ledger.import_files(self.files({"costs.csv": costs}), again=True)

    def bill(self, month, total, on, name="B1"):
        self._agree(name, month, total)
        return self.ledger.issue(name, month, on=on).issued[0].number

    def bill_down_energy(self, name, on):
        """110,000 yen, which the provider pays."""
        meter = table("unit,date,slot,meter_kwh", [f"{name}-G,2023-04-01,1,40000"])
        self.ledger.import_files(self.files({"meter.csv": meter}))
        return self.ledger.issue(name, APRIL, on=on).issued[0].number

    def correct(self, month, total, on):
        self._agree("B1", month, total)
        return self.ledger.recalc("B1", on=on, reason="corrected").reissued[0].number

    def owed(self, on):
        return [each.owed for each in self.ledger.balance(on=on).documents]

    def listed(self, on):
        found = (each for each in self.ledger.deadlines(start=on, weeks=8) if each.kind in ("payment", "refund"))
        return [(each.kind, str(each.at.date()), each.what.values["yen"], each.overdue) for each in found]


@pytest.fixture
def books(ledger, files):
    return Books(ledger, files)


@pytest.fixture
def april(books):
    """4,015,000 yen, due on 30 June. A day late costs 1,100 yen."""
    books.sign()
    return books.bill(APRIL, 4_015_000, "2023-06-15")


def test_waived_interest_is_gone_and_new_interest_still_runs(april, books, ledger):
    assert "11,000" in refusal(ledger.waive, april, on="2023-07-10", reason="agreed", yen=11_001)
    assert ledger.waive(april, on="2023-07-10", reason="agreed").balance.waived == 11_000
    assert books.owed("2023-07-12") == [4_015_000 + 2_200]


def test_waiving_after_a_late_payment_of_the_total_closes_the_document(april, books, ledger):
    ledger.pay(april, on="2023-07-10", yen=4_015_000)
    ledger.waive(april, on="2023-08-10", reason="agreed")
    assert books.owed("2024-01-01") == [0]


def test_waived_interest_does_not_come_back_with_a_lower_reissue(april, books, ledger):
    ledger.pay(april, on="2023-07-10", yen=4_015_000)
    ledger.waive(april, on="2023-07-10", reason="agreed")
    books.correct(APRIL, 2_007_500, "2023-08-01")
    assert books.owed("2023-08-01") == [-2_007_500]


@pytest.mark.parametrize("reading", ["on_corrected", "as_billed"])
def test_a_banks_fee_that_was_written_off_is_never_paid_back(reading, books, ledger):
    books.sign(reading=reading)
    number = books.bill(APRIL, 1_100_000, "2023-06-15")
    ledger.pay(number, on="2023-06-30", yen=1_099_560)
    assert ledger.waive(number, on="2023-06-30", reason="fee", principal=True).balance.owed == 0
    books.correct(APRIL, 0, "2023-08-01")
    assert books.owed("2023-08-01") == [-1_099_560]


def test_as_billed_interest_comes_off_the_refund(books, ledger):
    books.sign(reading="as_billed")
    ledger.pay(books.bill(APRIL, 8_030_000, "2023-06-15"), on="2023-06-30", yen=4_015_000)
    books.correct(APRIL, 0, "2023-07-10")
    assert books.listed("2023-07-10") == [("refund", "2023-07-31", 4_015_000 - 11_000, False)]


def test_interest_runs_from_the_agreed_due_date_also_after_a_lower_reissue(april, books, ledger):
    ledger.record_step(april, "due", on="2023-08-15")
    assert books.listed("2023-07-10") == [("payment", "2023-08-15", 4_015_000, False)]
    books.correct(APRIL, 2_007_500, "2023-07-20")
    assert books.owed("2023-08-17") == [2_007_500 + 1_100]


def test_a_claim_is_set_off_against_a_debt_under_another_contract_of_the_same_parties(books, ledger):
    books.sign("B1", CHUGOKU)
    books.sign("B2", CHUGOKU)
    claim, debt = books.bill_down_energy("B1", "2023-06-15"), books.bill(APRIL, 1_100_000, "2023-06-15", "B2")
    ledger.set_off(claim, debt, on="2023-06-30")
    assert books.owed("2023-06-30") == [0, 990_000]
    assert ledger.transfer_file("operator", "out.txt", on="2023-06-30").total == 990_000
    bookings = ledger.journal("operator", start="2023-06-30", end="2023-06-30").bookings
    assert [(each.debit, each.credit, each.yen) for each in bookings] == [("買掛金", "売掛金", 110_000)]


@pytest.mark.parametrize(
    ("claims", "debts", "why"),
    [
        ({"form": KYUSHU}, {"form": CHUGOKU}, "cash.no_set_off"),
        ({"form": CHUGOKU}, {"form": KYUSHU}, "cash.no_set_off_against"),
        ({"form": CHUGOKU}, {"form": CHUGOKU, "provider": "別の発電株式会社"}, "cash.set_off_parties"),
    ],
)
def test_set_off_is_refused_where_a_form_has_none_or_the_parties_differ(claims, debts, why, books, ledger):
    books.sign("B1", **claims)
    books.sign("B2", **debts)
    claim, debt = books.bill_down_energy("B1", "2023-06-15"), books.bill(APRIL, 1_100_000, "2023-06-15", "B2")
    with pytest.raises(Refusal) as refused:
        ledger.set_off(claim, debt, on="2023-06-30")
    assert [message.key for message in refused.value.messages] == [why]
    assert books.owed("2023-06-30") == [110_000, 1_100_000]


def test_a_refund_is_listed_and_in_the_payees_transfer_file_until_it_is_paid(april, books, ledger):
    ledger.pay(april, on="2023-06-30")
    lower = books.correct(APRIL, 2_915_000, "2023-07-26")
    assert books.listed("2023-07-26") == [("refund", "2023-08-31", 1_100_000, False)]
    assert refusal(ledger.transfer_file, "provider", "out.txt", on="2023-07-31")
    (transfer,) = ledger.transfer_file("provider", "out.txt", on="2023-08-31").transfers
    assert (transfer.yen, transfer.refund, transfer.payee_name) == (1_100_000, True, "見本送配電株式会社")
    assert books.listed("2024-02-01") == [("refund", "2023-08-31", 1_100_000, True)]
    ledger.pay(lower, on="2024-02-01", refund=True)
    assert books.listed("2024-02-01") == []


def test_a_refund_leaves_alone_an_earlier_credit_that_was_used(april, books, ledger):
    may = books.bill(MAY, 1_100_000, "2023-06-15")
    ledger.pay(april, on="2023-06-30", yen=5_115_000)
    ledger.pay(books.correct(APRIL, 2_915_000, "2023-09-01"), on="2023-09-29", refund=True)
    assert books.owed("2023-08-01") == books.owed("2023-12-01") == [0, 0]
    assert ledger.life(may).balance.interest == 0


def test_a_credit_that_was_in_fact_paid_back_has_met_no_debt(april, books, ledger):
    books.bill(MAY, 1_100_000, "2023-07-14")
    ledger.pay(april, on="2023-06-30", yen=4_015_900)
    assert books.owed("2023-07-14") == [0, 1_099_100]
    ledger.pay(april, on="2023-07-20", yen=600, refund=True)
    assert (books.owed("2023-07-14"), books.owed("2023-07-20")) == ([-600, 1_099_700], [0, 1_099_700])
    assert "300" in refusal(ledger.pay, april, on="2023-07-21", yen=301, refund=True)


def test_a_refund_can_be_entered_late_although_an_increase_followed(april, books, ledger):
    ledger.pay(april, on="2023-06-30", yen=4_015_900)
    ledger.pay(books.correct(APRIL, 5_115_000, "2023-08-01"), on="2023-08-10", yen=100_000)
    ledger.pay(april, on="2023-07-20", yen=900, refund=True)
    assert books.owed("2023-08-10") == [1_000_000]


def test_what_was_paid_on_a_cancelled_document_goes_to_the_one_that_follows(april, books, ledger):
    ledger.pay(april, on="2023-06-30")
    books.bill(MAY, 1_100_000, "2023-07-14")
    assert "4,015,000" in said(ledger.cancel(april, on="2023-07-18", reason="mistaken").notices)
    books.bill(APRIL, 4_400_000, "2023-07-20")
    assert books.owed("2023-07-31") == [385_000, 1_100_000]


def test_issuing_again_does_not_make_overdue_a_debt_that_the_credit_had_met(april, books, ledger):
    ledger.pay(april, on="2023-06-30")
    books.bill(MAY, 1_100_000, "2023-07-14")
    ledger.cancel(april, on="2023-07-18", reason="mistaken")
    assert books.listed("2023-07-18") == [("refund", "2023-07-31", 2_915_000, False)]
    books.bill(APRIL, 4_015_000, "2023-10-02")
    assert books.owed("2023-10-02") == [1_100_000, 0]


def test_a_cancelled_document_gives_back_the_interest_that_was_paid_on_it(april, books, ledger):
    ledger.pay(april, on="2023-07-10")
    ledger.cancel(april, on="2023-08-01", reason="mistaken")
    assert books.owed("2023-08-01") == [-4_026_000]


def test_cancelling_a_reissue_brings_back_the_first_amount_and_its_due_date(april, books, ledger):
    ledger.cancel(books.correct(APRIL, 0, "2023-07-05"), on="2023-07-08", reason="mistaken")
    assert books.listed("2023-07-10") == [("payment", "2023-06-30", 4_026_000, True)]


def test_an_increase_does_not_stay_with_a_cancelled_document(april, books, ledger):
    ledger.pay(april, on="2023-06-30")
    higher, may = books.correct(APRIL, 4_125_000, "2023-07-10"), books.bill(MAY, 1_100_000, "2023-07-14")
    assert books.owed("2023-07-14") == [0, 1_210_000]
    ledger.cancel(may, on="2023-07-18", reason="mistaken")
    assert books.owed("2023-07-18") == [110_000, 0]
    assert ledger.life(higher, on="2023-07-18").balance.due_on == date(2023, 7, 31)


def test_an_amount_that_was_carried_and_then_corrected_away_bears_no_interest(april, books, ledger):
    may = books.bill(MAY, 1_100_000, "2023-06-15")
    ledger.carry(april, may, on="2023-06-20")
    ledger.pay(may, on="2023-06-30", yen=1_100_000)
    books.correct(APRIL, 0, "2023-09-01")
    assert books.owed("2023-09-01") == [0, 0]
