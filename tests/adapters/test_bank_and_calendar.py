"""The 総合振込 file and the calendar of deadlines."""

from datetime import UTC, date, datetime
from pathlib import Path

import pytest

from adapters.documents.ical import calendar_of
from adapters.documents.zengin import zengin_of
from domain.settlement.party import BankAccount
from tests.given import JULY_CORRECTION, dengen2_files, refusal

NOW = datetime(2024, 9, 1, tzinfo=UTC)


def record_for(holder, **more):
    place = {"bank_code": "9998", "bank_name": "", "branch_code": "001", "branch_name": "", "account_number": "1234567"}
    payer = BankAccount(**place, holder_kana="ア", client_code="0" * 10)
    payee = BankAccount(**place, holder_kana=holder, **more)
    return zengin_of(payer, date(2024, 1, 31), [(payee, 1, "INV-000001")]).decode("cp932").split("\r\n")[1]


def test_a_transfer_file_has_records_of_120_bytes_and_carries_the_document_number(ledger, files):
    given = dengen2_files({(3, 1): 1_000_000})
    ledger.import_files(files(given | {"B1.toml": given["B1.toml"].replace("0.0105", "0.0125")}))
    ledger.issue("B1", "2023-10", on="2023-12-15")
    ledger.transfer_file("operator", "out.txt", on="2023-12-29")
    header, data, trailer, end = Path("out.txt").read_bytes().split(b"\r\n")[:-1]
    name = "ﾚｲｼﾞｼﾖｳｼﾞ(ｶ"
    assert header.decode("cp932") == f"12100000009997{name:40}12299997{'':15}001{'':15}10012345{'':17}"
    assert data.decode("cp932") == f"29998{'':15}001{'':15}000010012345{name:30}00111392400{'INV-000001':20}7Y{'':7}"
    assert (trailer, end) == (b"8000001000011139240".ljust(120), b"9".ljust(120))
    assert "Banks are closed" in refusal(ledger.transfer_file, "operator", "out.txt", on="2023-12-31")


@pytest.mark.parametrize(
    ("holder", "written"),
    [("ヲノｦを", "ｵﾉｵｵ"), ("ク゛ンマ", "ｸﾞﾝﾏ"), ("ア" * 29 + "パ", "ｱ" * 29), ("ア" * 28 + "ガス", "ｱ" * 28 + "ｶﾞ")],
)
def test_a_name_is_spelt_as_every_bank_takes_it_and_a_cut_keeps_a_kana_with_its_mark(holder, written):
    assert record_for(holder)[50:80] == written.ljust(30)


@pytest.mark.parametrize("holder", ["", "　 ", "()"])
def test_a_holder_with_no_name_is_refused(holder):
    assert "9998-001-1234567 has no letter" in refusal(record_for, holder)


def test_the_kana_of_bank_and_branch_are_written_where_given():
    assert record_for("ア", bank_kana="レイジ", branch_kana="ホンテン")[5:38] == f"{'ﾚｲｼﾞ':15}001{'ﾎﾝﾃﾝ':15}"


def test_a_calendar_with_nothing_due_still_holds_a_component():
    lines = calendar_of([], "en", NOW).decode().split()
    assert [line for line in lines if line.startswith("BEGIN")][:2] == ["BEGIN:VCALENDAR", "BEGIN:VTIMEZONE"]


def test_a_deadline_keeps_its_uid_when_its_amount_and_number_change(kansai, files):
    def payments():
        found = [each for each in kansai.deadlines(start="2024-09-20") if each.kind == "payment"]
        lines = calendar_of(found, "en", NOW).decode().splitlines()
        return {line for line in lines if line.startswith("UID")}, {str(each.what) for each in found}

    kansai.issue("K1", "2024-07", on="2024-09-13")
    uids, texts = payments()
    kansai.import_files(files(JULY_CORRECTION))
    kansai.recalc("K1", on="2024-09-20", reason="corrected")
    assert len(uids) == 3 and payments()[0] == uids and payments()[1] != texts
