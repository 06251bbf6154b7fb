"""Trying a cash record before it is made, what is doubted in it, and what is offered."""

from datetime import timedelta
from zipfile import ZipFile

import pytest

from komacho.arguments import day_of
from tests.given import kansai_files, refusal, said
from tests.komacho.test_bank import APRIL, JUNE, MAY, THEIRS, billed, statement  # noqa: F401


@pytest.fixture
def book(billed):  # noqa: F811
    return billed


def effects(life):
    return [(each.number, each.before, each.after) for each in life.entered.effects]


def test_a_dry_run_records_nothing_and_shows_where_an_overpayment_goes(book):
    position = book.position()
    tried = book.pay("INV-000002", on="2024-08-15", yen=MAY + 7, dry_run=True)
    assert book.position() == position and tried.entered.dry_run
    paid = book.pay("INV-000002", on="2024-08-15", yen=MAY + 7)
    (april, before, after), may = effects(paid)
    assert (april, before - after, may) == ("INV-000001", 7, ("INV-000002", MAY, 0))
    assert (effects(tried), tried.notices, tried.entered.position) == (effects(paid), paid.notices, position + 1)


def test_an_odd_payment_is_recorded_with_a_notice_that_says_what_is_odd(book):
    def notices(number="INV-000001", **more):
        return said(book.pay(number, **{"on": "2024-06-28"} | more, dry_run=True).notices)

    assert notices() == notices(yen=5) == notices("INV-000003", on="2024-07-01", yen=JUNE) == ""
    assert "at least 10 times the 111,167 yen" in notices(yen=10 * APRIL)
    assert "so 33 yen are a credit" in notices(yen=111_200)
    assert "is after today" in notices(on=day_of(None) + timedelta(days=365), yen=5)
    first = book.pay("INV-000001", on="2024-06-28", yen=50_000, payment_id="A")
    assert first.notices == () and book.pay("INV-000001", on="2024-06-28", payment_id="A").entered is None
    assert "already recorded on INV-000001 (A)" in notices(yen=50_000)
    assert notices(yen=50_001) == notices(on="2024-06-27", yen=50_000) == ""
    assert "the 61,167 yen left" in notices(on="2024-06-27", yen=APRIL)
    assert book.pay("INV-000001", on="2024-06-28", yen=50_000).balance.paid == 100_000


def test_the_row_of_a_record_names_the_position_that_undoes_it(book):
    book.record_step("INV-000001", "claim", on="2024-06-18")
    book.pay("INV-000001", on="2024-07-28", yen=5000)
    rows = {each.step: each.position for each in book.life("INV-000001", on="2024-07-28").happenings}
    assert rows["issued"] is rows["interest"] is None
    book.undo(rows["paid"], reason="wrong")
    book.undo(rows["claim"], reason="wrong")
    assert not {"paid", "claim"} & {each.step for each in book.life("INV-000001").happenings}


def test_each_set_off_that_is_offered_can_be_recorded_and_not_a_yen_more(kansai, files):
    stranger = kansai_files("K3", "GT3")
    stranger["contract.toml"] = stranger["contract.toml"].replace("T9234567890123", "T1180301018771")
    kansai.import_files(files(kansai_files("K2", "GT2")), files(stranger))
    for name in "K1", "K2", "K3":
        kansai.issue(name, "2024-07", on="2024-09-13")
    kansai.pay("INV-000001", on="2024-10-31", yen=1234)
    offered = kansai.set_offs(on="2024-09-30")
    assert {(each.claim.payer, each.debt.payer) for each in offered} == {("provider", "operator")}
    same_parties = {("K1", "K1"), ("K1", "K2"), ("K2", "K1"), ("K2", "K2"), ("K3", "K3")}
    assert {(each.claim.contract, each.debt.contract) for each in offered} == same_parties
    for each in offered:
        numbers = each.claim.number, each.debt.number
        tried = kansai.set_off(*numbers, on="2024-09-30", yen=each.yen, dry_run=True)
        assert {number: old - new for number, old, new in effects(tried)} == dict.fromkeys(numbers, each.yen)
        assert "Lower the amount" in refusal(kansai.set_off, *numbers, on="2024-09-30", yen=each.yen + 1)
    assert [each.debt.number for each in kansai.set_offs(on="2024-09-30", number="INV-000001")] == ["INV-000001"] * 2
    assert kansai.set_offs(on="2024-09-12") == [] and len(kansai.set_offs("K1", on="2024-09-30")) == 2


def test_a_matched_or_dismissed_line_can_wait_again(book, files):
    book.bank(
        files({"a.txt": statement(("060628", APRIL, THEIRS), ("060830", MAY + JUNE, THEIRS), ("060830", 9, "X"))})
    )
    april, both, stray = (each.line for each in book.bank_book().lines)
    book.match(stray)
    assert [each.state for each in book.bank_book().lines] == ["matched", "matched", "dismissed"]
    assert [(each.number, each.owed) for each in book.bank_line(both).payable] == [
        ("INV-000003", JUNE),
        ("INV-000002", MAY),
    ]
    assert [each.line for each in book.reopen_line(both, dry_run=True).unmatched] == [both] and not book.open_lines()
    book.reopen_line(both)
    book.reopen_line(stray)
    assert [each.line for each in book.open_lines()] == [both, stray]
    assert book.balance(on="2024-08-30").balances[0].owed == MAY + JUNE

    (recorded,) = book.bank_book().statements
    assert recorded.lines == 3 and april in refusal(book.undo, recorded.position, reason="wrong file")
    book.undo(recorded.matches_at, reason="wrong file")
    book.undo(recorded.position, reason="wrong file")
    # An undo leaves alone what a later command changed.
    assert [each.line for each in book.bank_book().lines] == [stray]


def test_a_match_tells_of_a_payment_typed_in_already_and_of_an_excess_that_meets_another_debt(book, files):
    book.pay("INV-000002", on="2024-08-20", yen=MAY - 5)
    (line,) = book.bank(files({"a.txt": statement(("060820", MAY - 5, "X"))})).unmatched
    told = said(book.match(line.line, "INV-000002", dry_run=True).notices)
    assert "is already recorded on INV-000002" in told and f"overpaid by {MAY - 10:,} yen" in told


def test_a_statement_is_kept_as_an_original_and_not_shown_to_a_contracts_auditor(book, files, tmp_path):
    content = statement(("060628", APRIL, THEIRS), ("060628", 9, "X"))
    with ZipFile(tmp_path / "s.zip", "w") as packed:
        packed.writestr("a.txt", content)
    payment_at = book.bank("s.zip").position
    assert book.source(payment_at, "back.txt").file.read_bytes() == content
    assert refusal(book.source, payment_at, "theirs.txt", contracts=["B1"])
    book.bank(files({"b.txt": statement(("060701", 5, "Y"))}), keep_originals=False)
    assert not book.source(book.bank_book().lines[-1].position).kept


def test_a_partys_account_names_are_remembered_for_its_own_journals(book):
    def debit(party, **more):
        return book.journal(party, **more).bookings[0].debit

    book.name_accounts("例示発電株式会社", {"receivable": "電力売掛金", "purchases": "電力購入費"})
    position = book.position()
    book.name_accounts("例示発電株式会社", {"receivable": "電力売掛金", "sales": ""})
    assert (debit("例示発電株式会社"), debit("見本送配電株式会社"), book.position()) == (
        "電力売掛金",
        "仕入高",
        position,
    )
    assert debit("例示発電株式会社", accounts={"receivable": "未収金"}) == "未収金"
    assert "電力売掛金" in book.journal_file("例示発電株式会社", format="yayoi").decode("cp932")
    book.name_accounts("例示発電株式会社", {"receivable": ""})
    assert debit("例示発電株式会社") == "売掛金" and book.verify().ok
    assert "receivable" in refusal(book.name_accounts, "provider", {"recievable": "x"})
    assert "No contract has a party" in refusal(book.name_accounts, "誰か", {"sales": "x"})


def test_a_payment_after_the_preview_holds_up_an_issue_only_if_it_changes_what_is_payable(kansai):
    (april,) = kansai.issue("K1", "2024-04", on="2024-05-15").issued
    preview = kansai.issue("K1", "2024-05", on="2024-06-14", dry_run=True)
    kansai.pay(april.number, on="2024-05-31")
    asked = {"on": "2024-06-14", "unchanged_since": preview.position}
    assert kansai.issue("K1", "2024-05", dry_run=True, **asked).issued[0].payable == preview.issued[0].payable
    kansai.pay(april.number, on="2024-05-31", yen=777)
    assert "after the preview" in refusal(kansai.issue, "K1", "2024-05", **asked)


def test_the_commands_reopen_a_line_and_try_a_payment(book, cli, files):
    book.bank(files({"s.txt": statement(("060628", APRIL, THEIRS))}))
    (line,) = book.bank_book().lines
    for words in f"match {line.line} --open", "pay INV-000003 --on 2024-08-30 --dry-run":
        assert cli(*words.split(), "--ledger", "ledger-0.db").status == 0
    assert [each.line for each in book.open_lines()] == [line.line]
    assert book.life("INV-000003", on="2024-08-30").balance.paid == 0
