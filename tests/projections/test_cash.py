"""Due dates, interest, set-off, and the files for the bank and the accounts."""

from collections import Counter
from contextlib import suppress
from datetime import date, timedelta
from fractions import Fraction as F
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from adapters.documents.tables import csv_of
from adapters.documents.zengin import zengin_of
from domain.settlement.party import BankAccount
from domain.settlement.payment import late_interest
from komacho import Refusal
from tests.given import CASES, DISPATCH_DAYS, JULY_CORRECTION, LONG, dengen2_files, kansai_files, meter, refusal, said


@pytest.fixture
def ten_million(ledger, files):
    """10,000,000 yen, with 126,582 of business tax and 1,012,658 of consumption tax."""

    def issue(on, form="chugoku-dengen2-2023", moved=None):
        given = dengen2_files(moved or {(3, 1): 1_000_000}, form=form)
        ledger.import_files(files(given | {"B1.toml": given["B1.toml"].replace("0.0105", "0.0125")}))
        return ledger.issue("B1", "2023-10", on=on).issued[0]

    return issue


@pytest.mark.parametrize(("claimed", "due"), [("2023-12-21", date(2023, 12, 29)), ("2023-12-24", date(2024, 1, 1))])
def test_a_late_claim_moves_the_due_date_by_its_days(claimed, due, ten_million, ledger):
    assert ledger.record_step(ten_million("2023-12-15").number, "claim", on=claimed).balance.due_on == due


@pytest.mark.parametrize(("form", "interest"), [("chugoku-dengen2-2023", 82_191), ("kyushu-dengen2-2021", 91_555)])
def test_thirty_days_of_late_interest_follow_the_form(form, interest, ten_million, ledger):
    document = ten_million("2024-01-15", form)
    assert (document.total, document.due_on) == (11_139_240, date(2024, 1, 31))
    balance = ledger.pay(document.number, on="2024-03-01").balance
    assert (balance.interest, balance.paid, balance.owed) == (interest, 11_139_240 + interest, 0)


@pytest.mark.parametrize(("received", "due"), [("2020-11-15", date(2020, 11, 24)), ("2020-11-18", date(2020, 11, 30))])
def test_hokkaido_is_due_on_the_22nd_or_ten_days_after_receipt_moved_forward(received, due, ledger):
    ledger.import_files(CASES / "balancing-hokkaido-march" / "1-facts")
    assert ledger.issue("H1", "2020-10", on=received).issued[0].due_on == due


def test_a_part_payment_goes_to_interest_first_and_interest_bears_none(ten_million, ledger):
    number = ten_million("2024-01-15", "kyushu-dengen2-2021").number
    ledger.pay(number, on="2024-03-01", yen=5_091_555)
    (balance,) = ledger.balance(on="2024-03-11").balances
    assert (balance.overdue, balance.interest) == (6_139_240, 6_139_240 * 10 // 3650)
    assert ledger.balance(on="2024-01-31").balances[0].overdue == 0


def test_an_overpayment_is_a_credit_that_can_be_refunded(ten_million, ledger):
    number = ten_million("2024-01-15").number
    assert ledger.pay(number, on="2024-01-31", yen=11_140_000, payment_id="B-7").balance.owed == -760
    assert ledger.pay(number, on="2024-01-31", yen=11_140_000, payment_id="B-7").balance.owed == -760
    assert ledger.balance(on="2025-01-01").balances[0].credit == 760
    assert ledger.pay(number, on="2024-02-05", refund=True).balance.owed == 0
    assert "No document has the number INV-9" in refusal(ledger.pay, "INV-9", on="2024-02-05")


def test_five_days_of_silence_agree_unless_there_is_an_objection(ten_million, ledger):
    number = ten_million("2023-12-15").number
    assert [each.on for each in ledger.life(number).happenings if each.step == "deemed_agreement"] == [
        date(2023, 12, 21)
    ]
    ledger.record_step(number, "objection", on="2023-12-20")
    assert "deemed_agreement" not in [each.step for each in ledger.life(number).happenings]


def test_the_operator_sets_off_its_claim_where_the_contract_allows_it(ten_million, ledger, new_ledger, files):
    moved = {(3, 1): 1_000_000, (4, 1): -1000}
    debt = ten_million("2023-12-15", moved=moved)
    claim = ledger.document("INV-000002")
    assert ledger.set_off(claim.number, debt.number, on="2023-12-29").balance.owed == 0
    assert ledger.life(debt.number, on="2023-12-29").balance.owed == debt.total - claim.total
    assert "allows no set-off" in refusal(ledger.set_off, debt.number, claim.number, on="2023-12-29")
    kyushu = new_ledger()
    kyushu.import_files(files(dengen2_files(moved, form="kyushu-dengen2-2021")))
    kyushu.issue("B1", "2023-10", on="2023-12-15")
    assert "allows no set-off" in refusal(kyushu.set_off, "INV-000002", "INV-000001", on="2023-12-29")


def test_a_recalculations_difference_joins_the_next_payment(kansai, files):
    energy = kansai.issue("K1", "2024-07", on="2024-09-13").issued[1]
    kansai.pay(energy.number, on="2024-09-30")
    kansai.import_files(files(JULY_CORRECTION))
    new = kansai.recalc("K1", on="2024-10-01", reason="corrected").reissued[0]
    following = kansai.issue("K1", "2024-08", on="2024-10-10").issued[0]
    assert kansai.life(following.number, on="2024-10-31").balance.owed == following.total + new.total - energy.total
    assert kansai.life(new.number, on="2024-10-31").balance.owed == 0


ACTS = st.tuples(
    st.sampled_from(["issue", "correct", "pay", "pay", "set_off", "carry"]), st.integers(0, 10**7), st.integers(0, 40)
)


@settings(max_examples=150 if LONG else 12)
@given(st.lists(ACTS, min_size=6, max_size=16))
def test_the_balance_is_totals_plus_interest_less_payments_and_the_journal_balances(new_ledger, files, acts):
    ledger, day, paid = new_ledger(), date(2024, 9, 13), Counter()
    ledger.import_files(files(kansai_files()))
    ledger.issue("K1", "2024-07", on=day)
    for act, number, days in acts:
        day, found = day + timedelta(days=days), ledger.search()
        one, other = found[number % len(found)], found[number // 7 % len(found)]
        if act == "issue":
            ledger.issue("K1", ["2024-08", "2024-09", "2025-02"][number % 3], on=day)
        elif act == "correct":
            ledger.import_files(files({"m.csv": meter([5400, 5777, 6000][number % 3], DISPATCH_DAYS[: number % 5])}))
            ledger.recalc("K1", on=day, reason="corrected")
        elif act == "pay":
            # A payment before the month that it settles is refused.
            day = max(day, one.month.first_day)
            ledger.pay(one.number, on=day, yen=number + 1)
            paid[one.payer_name] += number + 1
        else:
            with suppress(Refusal):
                claim = next(each for each in reversed(found) if each.category == "penalty")
                ledger.set_off(claim.number, other.number, on=day) if act == "set_off" else ledger.carry(
                    one.number, other.number, on=day
                )

    def net(pairs):
        return sum(yen if name == "見本送配電株式会社" else -yen for name, yen in pairs)

    balance = ledger.balance(on=day)
    totals = net((each.payer_name, each.total) for each in ledger.search() if not each.replaced_by)
    owed = net((each.payer_name, each.owed) for each in balance.balances)
    assert owed == totals + net((each.payer_name, each.interest) for each in balance.documents) - net(paid.items())
    for party, sign in ("provider", 1), ("operator", -1):
        accounts = Counter()
        for booking in ledger.journal(party, end=day).bookings:
            assert booking.yen > 0
            accounts.update({booking.debit: booking.yen, booking.credit: -booking.yen})
        assert accounts.total() == 0 and accounts["売掛金"] + accounts["買掛金"] == sign * owed
        assert accounts["普通預金"] == sign * net(paid.items())


def test_interest_runs_on_365_days_in_a_leap_year_too():
    assert late_interest(3_650_000, F(1, 10), 366) == 366_000


def test_the_journal_takes_the_users_account_names(ten_million, ledger):
    ten_million("2023-12-15")
    bookings = ledger.journal("例示発電株式会社", end="2023-12-20", accounts={"sales": "調整力収益"}).bookings
    assert [(e.debit, e.credit, e.yen) for e in bookings] == [
        ("売掛金", "調整力収益", 10_126_582),
        ("売掛金", "仮受消費税等", 1_012_658),
    ]
    assert "Did you mean sales" in refusal(ledger.journal, "provider", accounts={"sale": "x"})


def test_text_in_a_csv_is_never_a_formula_and_never_loses_a_character():
    assert csv_of([["=1+1", "@x", -5]], "utf-8") == b"'=1+1,'@x,-5\r\n"
    assert 'lacks "𠮷"' in refusal(csv_of, [["𠮷田"]], "cp932")


def test_ten_billion_yen_is_split_and_a_kanji_in_a_name_is_reported():
    account = BankAccount(
        bank_code="9998",
        bank_name="",
        branch_code="001",
        branch_name="",
        account_number="1234567",
        holder_kana="ア",
        client_code="0" * 10,
    )
    records = zengin_of(account, date(2024, 1, 31), [(account, 10**10, "1")]).split(b"\r\n")
    assert [each[80:90] for each in records[1:3]] == [b"9999999999", b"0000000001"]
    kanji = account.model_copy(update={"holder_kana": "㈱レイジ"})
    assert "lacks 株" in refusal(zengin_of, account, date(2024, 1, 31), [(kanji, 1, "1")])


def test_a_missing_bank_account_is_refused_with_its_cause(ledger, files):
    ledger.import_files(files(kansai_files(banks=False)))
    ledger.issue("K1", "2024-04", on="2024-05-10")
    assert "例示発電株式会社 has no bank account" in refusal(
        ledger.transfer_file, "operator", "out.txt", on="2024-05-31"
    )
    assert not Path("out.txt").exists()


def test_deadlines_cover_prices_notices_claims_and_payments_and_save_as_a_calendar(ten_million, ledger, cli):
    ten_million("2023-12-15")
    found = ledger.deadlines(start="2023-12-18", weeks=5)
    missed = [(each.kind, f"{each.at:%m-%d}") for each in found if each.overdue]
    assert missed == [("notice", f"{month:02}-15") for month in range(6, 12)]
    first = {each.kind: f"{each.at:%m-%d %H}" for each in reversed(found) if not each.overdue}
    assert first == {
        "prices": "12-19 14",
        "objection": "12-20 00",
        "claim": "12-21 00",
        "payment": "12-29 00",
        "quantities": "01-10 00",
        "notice": "01-15 00",
    }
    assert "11,139,240" in said([each.what for each in found])
    cli("deadlines", "--from", "2023-12-18", "--weeks", 5, "--out", "d.ics", "--ledger", "ledger-0.db", "--lang", "ja")
    lines = Path("d.ics").read_bytes().split(b"\r\n")
    assert b"DTSTART:20231219T050000Z" in lines and max(map(len, lines)) <= 75
    assert len({line for line in lines if line.startswith(b"UID")}) == len(found)


def test_monthly_journals_add_up_to_the_whole_periods(ten_million, ledger):
    number = ten_million("2024-01-15", "kyushu-dengen2-2021").number
    ledger.pay(number, on="2024-03-10", yen=1_000_000)

    def interest(start, end):
        bookings = ledger.journal("operator", "B1", "Ｂ１", start=start, end=end).bookings
        return sum(each.yen * ((each.debit == "支払利息") - (each.credit == "支払利息")) for each in bookings)

    assert interest("2024-02-01", "2024-02-29") == 11_139_240 * 29 // 3650
    assert interest("2024-02-01", "2024-02-29") + interest("2024-03-01", "2024-03-31") == interest(None, "2024-03-31")


def test_a_backdated_entry_is_held_against_later_ones(ten_million, ledger, files):
    debt = ten_million("2023-12-15", moved={(3, 1): 1_000_000, (4, 1): -1000})
    ledger.pay(debt.number, on="2023-12-29", yen=debt.total + 500)
    assert "Give the amount" in refusal(ledger.pay, debt.number, on="2023-12-28")
    assert "Only 0 yen is owed" in refusal(ledger.set_off, "INV-000002", debt.number, on="2023-12-20")
    assert "before the month" in refusal(ledger.pay, debt.number, on="2013-12-29", yen=5)
    ledger.pay(debt.number, on="2024-01-20", refund=True)
    refund = f"payment_id,number,paid_on,yen,refund\nR,{debt.number},2024-01-10,500,true\n"
    assert "no more can be refunded" in refusal(ledger.import_files, files({"p.csv": refund}))


def test_two_recalculations_carry_their_joint_difference(kansai, files):
    energy = kansai.issue("K1", "2024-07", on="2024-09-13").issued[1]
    kansai.pay(energy.number, on="2024-09-30")
    for day, kwh in ("2024-10-05", 6000), ("2024-10-08", 5900):
        kansai.import_files(files({"m.csv": meter(kwh, DISPATCH_DAYS[:1])}))
        latest = kansai.recalc("K1", on=day, reason="corrected").reissued[0]
    carried = kansai.issue("K1", "2024-08", on="2024-10-15").carried
    assert [each.yen for each in carried if each.number == latest.number] == [latest.total - energy.total]
    assert "nothing more can join" in refusal(kansai.carry, carried[0].carried_to, "INV-000001", on="2024-10-20")
