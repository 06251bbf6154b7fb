"""A market month is paid as one sum, whatever happens to its documents."""

from collections import Counter
from datetime import date, timedelta
from random import Random

import pytest

from adapters.accounts import Accounts
from komacho.web.site import Site
from tests.domain.test_eprx import ASSESSMENTS, assessment, award, slot
from tests.given import refusal, said, table
from tests.komacho.test_web import client_of

AUGUST, SEPTEMBER = date(2026, 8, 3), date(2026, 9, 1)
# 1,000,000 kW at 10 yen, with 1.05% or 1.3% of business tax grossed up, and 10% of consumption tax.
DELTA_KW = (10_000_000 + 106_114) * 11 // 10
FEE = 66_000


def penalty(short_kw):
    yen = 15 * short_kw
    return (yen + yen * 13 // 987) * 11 // 10


def month(day, suppliable):
    return slot([award(f"A{day}", kw=1_000_000, day=day)], assessment(suppliable, day=day), day=day)


def reassessed(day, suppliable):
    return {"assessments.csv": table(ASSESSMENTS, [assessment(suppliable, day=day)])}


def open_on(ledger, day):
    return [(each.payer, each.owed) for each in ledger.balance(on=day).documents if each.owed]


@pytest.fixture
def august(ledger, files):
    ledger.import_files(files(month(AUGUST, 900_000)))
    ledger.issue("M", "2026-08", on="2026-10-14")
    return ledger


def test_the_operator_pays_what_is_left_in_one_transfer(august, tmp_path):
    net = DELTA_KW - penalty(100_000) - FEE
    assert open_on(august, "2026-10-30") == [("operator", net)]
    assert [each.yen for each in august.transfer_file("operator", tmp_path / "t.txt", on="2026-10-30").transfers] == [
        net
    ]
    assert "nothing due" in refusal(august.transfer_file, "provider", tmp_path / "t.txt", on="2026-10-30")
    notice = august.settlement_notice("M", "2026-08")
    assert (notice.net_total, [(str(due.on), due.yen) for due in notice.dues]) == (net, [("2026-10-30", net)])
    assert august.pay(notice.number, on="2026-10-30") and not open_on(august, "2026-12-01")
    assert august.settlement_notice("M", "2026-08") == notice
    assert "Nothing of this month is open" in said(august.settlement_notice("M", "2026-08", on="2026-10-30").summary)


def test_a_provider_that_owes_pays_the_operator_the_fee_too(ledger, files, tmp_path):
    ledger.import_files(files(month(AUGUST, 0)))
    ledger.issue("M", "2026-08", on="2026-10-14")
    (transfer,) = ledger.transfer_file("provider", tmp_path / "t.txt", on="2026-10-30").transfers
    assert (transfer.payee_name, transfer.yen) == ("見本送配電株式会社", penalty(1_000_000) + FEE - DELTA_KW)


def test_a_fee_alone_goes_to_the_operators_account(ledger, files, tmp_path):
    ledger.import_files(files(slot([award(kw=1_000_000, yen="0")])))
    ledger.issue("M", "2026-10", on="2026-12-14")
    (transfer,) = ledger.transfer_file("provider", tmp_path / "t.txt", on="2026-12-30").transfers
    assert (transfer.payee_name, transfer.yen) == ("見本送配電株式会社", FEE)


@pytest.mark.parametrize("suppliable", [800_000, 950_000])
def test_a_reissues_difference_joins_the_next_months_sum(august, files, suppliable):
    august.pay("INV-000001", on="2026-10-30")
    august.import_files(files(reassessed(AUGUST, suppliable)))
    august.recalc("M", on="2026-11-09", reason="corrected")
    august.import_files(files(month(SEPTEMBER, 1_000_000)))
    august.issue("M", "2026-09", on="2026-11-13")
    difference = penalty(100_000) - penalty(1_000_000 - suppliable)
    assert open_on(august, "2026-11-30") == [("operator", DELTA_KW - FEE + difference)]
    assert august.settlement_notice("M", "2026-09").other_months == difference


def test_a_cancelled_penalty_leaves_the_sum_and_comes_back_with_its_successor(august):
    august.cancel("INV-000002", on="2026-10-15", reason="wrong")
    assert open_on(august, "2026-10-15") == [("operator", DELTA_KW - FEE)]
    assert "not final" in said(august.settlement_notice("M", "2026-08").summary)
    august.issue("M", "2026-08", on="2026-10-16")
    assert open_on(august, "2026-10-16") == [("operator", DELTA_KW - penalty(100_000) - FEE)]


def test_the_notice_reaches_the_command_the_api_and_the_page(august, cli, tmp_path):
    ran = cli("settlement", "M", "2026-08", "--out", "n.pdf", "--ledger", tmp_path / "ledger-0.db", "--json")
    assert ran.json["net_total"] == DELTA_KW - penalty(100_000) - FEE
    assert (tmp_path / "n.pdf").read_bytes() == august.render_settlement_notice("M", "2026-08")
    with Site(august, Accounts(tmp_path / "accounts.json"), max_upload_mb=1) as site:
        client, asked = client_of(site), {"contract": "M", "month": "2026-08"}
        assert client.get("/api/settlement", params=asked).json() == ran.json
        assert f"{ran.json['net_total']:,}" in client.get("/month", params=asked).text
        assert client.get("/settlement", params=asked).content == (tmp_path / "n.pdf").read_bytes()
    assert "No document is issued" in refusal(august.settlement_notice, "M", "2026-09")
    assert "one month" in refusal(august.settlement_notice, "M", "2026-08..2026-09")


@pytest.mark.parametrize("seed", range(6))
def test_a_random_history_loses_no_yen_and_its_books_agree(ledger, files, seed):
    rng, day, received, months = Random(seed), date(2026, 10, 5), 0, []
    waiting = [date(2026, number, 3) for number in (9, 8, 7)]
    for _ in range(9):
        day += timedelta(days=rng.choice([0, 3, 11, 25]))
        step, suppliable = rng.choice(["issue", "correct", "pay", "cancel"]), rng.randrange(0, 1_000_001, 1000)
        live = [each for each in ledger.search() if not each.replaced_by and not each.cancelled_on] if months else []
        if waiting and (step == "issue" or not live):
            months.append(waiting.pop())
            ledger.import_files(files(month(months[-1], suppliable)))
            ledger.issue("M", f"{months[-1]:%Y-%m}", on=day)
        elif step == "correct":
            ledger.import_files(files(reassessed(rng.choice(months), suppliable)))
            ledger.recalc("M", on=day, reason="corrected")
        elif step == "cancel":
            ledger.cancel(rng.choice(live).number, on=day, reason="wrong")
        elif owing := [each for each in ledger.balance(on=day).documents if each.owed > 0]:
            document = rng.choice(owing)
            yen = rng.choice([document.owed, rng.randint(1, document.owed)])
            ledger.pay(document.number, on=day, yen=yen)
            received += yen if document.payer == "operator" else -yen
        documents = ledger.balance(on=day).documents
        way = {each.number: 1 if each.payer == "operator" else -1 for each in documents}
        owed = sum(way[each.number] * each.owed for each in documents)
        assert owed == sum(way[each.number] * (each.total + each.interest) for each in documents) - received
        open_ways = {(e.month, way[e.number] * (e.owed - e.interest) > 0) for e in documents if e.owed > e.interest}
        assert len(open_ways) == len({month for month, _ in open_ways})
    for party, sign in ("provider", 1), ("operator", -1):
        books = Counter()
        for booking in ledger.journal(party, end=day).bookings:
            books[booking.debit] += booking.yen
            books[booking.credit] -= booking.yen
        fees = sum(each.owed for each in documents if each.category == "fee") if party == "operator" else 0
        assert books["売掛金"] + books["買掛金"] == sign * (owed + fees)
