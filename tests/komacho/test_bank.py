"""From a bank's statement to payments, and from there to the books."""

import csv
import io
from datetime import date

import pytest

from tests.given import contract, refusal, said, table

OWN, THEIRS = "ﾚｲｼﾞﾊﾂﾃﾞﾝ(ｶ", "ﾐﾎﾝｿｳﾊｲﾃﾞﾝ(ｶ"
# 100,000 and 250,000 yen, each with business tax at 1.05% and then 10%.
APRIL = MAY = 111_167
JUNE = 277_917


def terms():
    text = contract("B1", "chugoku-dengen2-2023", '[[units]]\nid = "D1"\nkind = "dr"', "fiscal_year = 2024")
    return text.replace("れいじショウジ(カ", OWN, 1).replace("れいじショウジ(カ", "ミホンソウハイデン(カ")


@pytest.fixture
def billed(ledger, files):
    """April is due on 28 June, and May and June on 30 August."""
    rows = [
        f"C{month},B1,2024-0{month},condenser,operator,{yen}"
        for month, yen in ((4, 100_000), (5, 100_000), (6, 250_000))
    ]
    ledger.import_files(files({"B1.toml": terms(), "c.csv": table("cost_id,contract,month,charge,payer,yen", rows)}))
    ledger.issue("B1", "2024-04", on="2024-06-14")
    ledger.issue("B1", "2024-05..2024-06", on="2024-08-15")
    return ledger


def record(*fields):
    """Each field is its first position and its text."""
    line = bytearray(b" " * 200)
    for position, text in fields:
        line[position - 1 : position - 1 + len(text.encode("cp932"))] = text.encode("cp932")
    return bytes(line)


def statement(*lines, end=b"\r\n", more_in=0):
    """Each line is its day as YYMMDD of Reiwa, its yen, its name, and optionally its kind."""
    taken, given = [line[1] for line in lines if line[1] > 0], [-line[1] for line in lines if line[1] < 0]
    records = [record((1, "1030" + "060901" * 3 + "9998"), (42, "001"), (63, "10000012345"))]
    for number, (day, yen, name, *kind) in enumerate(lines):
        records.append(
            record((1, f"2{number:08}{day}{day}{1 if yen > 0 else 2}{(*kind, 11)[0]}{abs(yen):012}"), (82, name))
        )
    sums = f"8{len(taken):06}{sum(taken) + more_in:013}{len(given):06}{sum(given):013}"
    records += [record((1, sums), (55, f"{len(lines):07}")), record((1, f"9{len(lines) + 3:010}00001"))]
    return b"".join(each + end for each in records)


def paid(result):
    return [(each.number, each.yen) for each in result.matched]


@pytest.mark.parametrize("end", [b"", b"\r\n", b"\n"])
def test_a_line_pays_one_document_or_all_that_are_due_and_is_recorded_once(end, billed, files):
    first, second = ("060628", APRIL, THEIRS), ("060830", MAY + JUNE, THEIRS)
    assert paid(billed.bank(files({"a.txt": statement(first, end=end)}))) == [("INV-000001", APRIL)]
    overlapping = files({"b.txt": statement(("060627", -330, "ﾃｽｳﾘﾖｳ"), first, second, end=end)})
    assert billed.bank(overlapping, dry_run=True).matched and billed.balance(on="2024-08-30").balances[0].owed
    result = billed.bank(overlapping)
    assert (paid(result), result.new_lines, result.known_lines) == ([("INV-000002", MAY), ("INV-000003", JUNE)], 2, 1)
    assert billed.bank(overlapping).position == result.position
    assert billed.balance(on="2024-12-31").balances[0].owed == 0 and billed.verify().ok


def test_a_payment_short_by_a_fee_is_offered_to_the_clerk_who_matches_it_and_writes_off_the_rest(billed, files):
    (line,) = billed.bank(files({"a.txt": statement(("060628", APRIL - 660, THEIRS))})).unmatched
    assert [(each.number, each.difference) for each in line.candidates] == [("INV-000001", -660)]
    assert "660 yen stay owed" in said(billed.match(line.line, "INV-000001").notices)
    assert billed.waive("INV-000001", on="2024-06-28", reason="fee", principal=True).balance.owed == 0
    assert billed.open_lines() == [] and billed.match(line.line, "INV-000001").matched == ()


def test_a_strangers_name_matches_only_once_a_clerk_has_confirmed_it(billed, files):
    (line,) = billed.bank(files({"a.txt": statement(("060628", APRIL, "ﾐﾎﾝﾎ-ﾙﾃﾞｲﾝｸﾞｽ"))})).unmatched
    assert "no counterparty's" in str(line.why) and line.candidates[0].number == "INV-000001"
    billed.match(line.line, "INV-000001")
    assert paid(billed.bank(files({"b.txt": statement(("060830", JUNE, "ﾐﾎﾝﾎｰﾙﾃﾞｨﾝｸﾞｽ"))}))) == [("INV-000003", JUNE)]


@pytest.mark.parametrize(("instead", "is_known"), [((), False), (("INV-000002",), True)])
def test_a_name_is_forgotten_with_the_match_that_confirmed_it(instead, is_known, billed, files):
    (line,) = billed.bank(files({"a.txt": statement(("060828", APRIL, "ﾍﾞﾂﾉｶｲｼﾔ(ｶ"))})).unmatched
    billed.match(line.line, "INV-000001")
    assert "INV-000001 is taken back" in said(billed.match(line.line, *instead).notices)
    assert bool(billed.bank(files({"b.txt": statement(("060830", JUNE, "ﾍﾞﾂﾉｶｲｼﾔ(ｶ"))})).matched) == is_known


@pytest.mark.parametrize(
    ("day", "yen", "told"), [("060708", APRIL, "Interest can be waived"), ("060628", APRIL + 9, "overpaid by 9 yen")]
)
def test_a_match_tells_interest_and_an_overpayment_from_a_banks_fee(day, yen, told, billed, files):
    (line,) = billed.bank(files({"a.txt": statement((day, yen, THEIRS))})).unmatched
    assert told in said(billed.match(line.line, "INV-000001").notices)


def test_an_amount_that_two_documents_have_is_left_unless_only_one_is_due(ledger, billed, files):
    billed.record_step("INV-000001", "due", on="2024-08-30")
    (line,) = billed.bank(files({"a.txt": statement(("060820", APRIL, THEIRS))})).unmatched
    assert "Several documents" in str(line.why)


def test_undo_takes_a_match_back_and_the_same_download_does_not_make_it_again(billed, files):
    folder, before = files({"a.txt": statement(("060628", APRIL, THEIRS))}), billed.position()
    position = billed.bank(folder).position
    assert "Undo its match first" in refusal(billed.undo, before + 1, reason="wrong file")
    billed.undo(position, reason="not this invoice")
    assert billed.life("INV-000001", on="2024-06-28").balance.owed == APRIL
    result = billed.bank(folder)
    assert result.matched == () and "taken back" in str(result.unmatched[0].why)
    billed.match(result.unmatched[0].line)
    assert billed.open_lines() == []


def test_a_transfer_that_the_bank_takes_back_is_no_payment(billed, files):
    result = billed.bank(files({"a.txt": statement(("060628", APRIL, THEIRS), ("060628", -APRIL, THEIRS, 19))}))
    assert result.matched == () and len(result.unmatched) == 2


def test_a_payment_that_was_typed_in_is_not_recorded_again(billed, files):
    billed.pay("INV-000001", on="2024-07-01", yen=APRIL)
    (line,) = billed.bank(files({"a.txt": statement(("060628", APRIL, THEIRS))})).unmatched
    assert "typed in already" in str(line.why)


def test_a_notice_of_transfers_is_the_same_line_as_the_statements(billed, files):
    notice = [
        record((1, "1010" + "060628" * 3 + "9998"), (42, "001"), (60, "10012345")),
        record((1, f"2000077060628060628{APRIL:010}"), (50, THEIRS)),
        record((1, f"8000001{APRIL:012}")),
        record((1, "9")),
    ]
    assert paid(billed.bank(files({"n.txt": b"".join(notice)}))) == [("INV-000001", APRIL)]
    assert billed.bank(files({"a.txt": statement(("060628", APRIL, THEIRS))})).new_lines == 0


@pytest.mark.parametrize(
    "text",
    [
        f'日付,摘要,摘要内容,支払い金額,預かり金額,差引残高\n2024/6/28,振込１,ミホンソウハイデン（カ,,"{APRIL:,}","{APRIL + 5:,}"\n',
        f"年月日,お引出し,お預入れ,お取り扱い内容,残高\n2024/6/28,,{APRIL},振込　{THEIRS},{APRIL + 5}\n2024/6/3,330,,手数料,5\n",
        f"日付,お引出金額,お預入金額,お取引内容,残高\nR6.6.28,,{APRIL},{THEIRS},\n",
        f"取引日,入出金(円),取引後残高(円),入出金内容\n20240603,-330,5,手数料\n20240628,{APRIL},{APRIL + 5},{THEIRS}\n",
    ],
)
def test_each_banks_csv_is_read_in_either_order(text, billed, files):
    assert paid(billed.bank(files({"bank.csv": text.encode("cp932")}))) == [("INV-000001", APRIL)]


def test_two_equal_lines_on_one_day_are_two_payments_and_an_overlap_repeats_neither(billed, files):
    header, line = "日付,お引出金額,お預入金額,お取引内容,残高", f"2024/7/1,,500,{THEIRS},"
    assert billed.bank(files({"a.csv": table(header, [line])})).new_lines == 1
    assert billed.bank(files({"b.csv": table(header, [line, line]), "c.csv": table(header, [line] * 2)})).new_lines == 1
    assert len(billed.open_lines()) == 2


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (statement(("060628", APRIL, THEIRS), more_in=1), "row 3: The trailer states"),
        (statement(("060628", APRIL, THEIRS))[:404], "ends without its trailer"),
        (statement(("240628", APRIL, THEIRS)), "no date of Reiwa"),
        (statement(("060628", APRIL, THEIRS)).decode("cp932").encode(), "not 200"),
        (
            f"日付,お引出金額,お預入金額,お取引内容,残高\n2024/6/3,,5,利息,5\n2024/6/28,,{APRIL},{THEIRS},9\n",
            "row 3: The balance is 9",
        ),
        ("取引日,入出金(円),入出金内容\n2024/6/28,,振込\n", "must have one amount"),
        ("日付,お引出金額,お預入金額,お取引内容,残高\n2024/6/31,,5,利息,5\n", "row 2"),
        ("unit,date,slot,meter_kwh\n", "no 全銀 statement"),
        (b"", "bad.txt"),
    ],
)
def test_a_file_that_does_not_add_up_is_refused_whole(content, cause, billed, files):
    position = billed.position()
    folder = files({"good.txt": statement(("060628", APRIL, THEIRS)), "bad.txt": content})
    assert cause in refusal(billed.bank, folder) and billed.position() == position


def test_the_commands_show_the_open_lines_and_match_one(billed, files, cli):
    own = "--ledger", "ledger-0.db"
    assert (
        "INV-000001"
        in cli("bank", files({"a.txt": statement(("060628", APRIL - 1, THEIRS))}), *own, "--lang", "ja").out
    )
    (line,) = cli("bank", "--json", *own).json["unmatched"]
    assert cli("match", line["line"], *own).status == 2
    assert cli("match", line["line"], "INV-000001", "--json", *own).json["matched"][0]["yen"] == APRIL - 1
    assert "The line is dealt with" in cli("match", line["line"], "--none", *own, "--lang", "en").out


def rows_of(content, encoding):
    return list(csv.reader(io.StringIO(content.decode(encoding))))


def test_the_yayoi_journal_has_25_columns_with_tax_included_and_the_users_names(billed):
    billed.pay("INV-000001", on="2024-06-28")
    content = billed.journal_file("provider", format="yayoi", end="2024-06-30", accounts={"sales": "調整力収入"})
    sale, payment = rows_of(content, "cp932")
    assert content.count(b"\r\n") == 2 and len(sale) == len(payment) == 25
    assert sale[:16] == [
        *("2000", "1", "", "2024/06/14"),
        *("売掛金", "", "", "対象外", "111167", "0"),
        *("調整力収入", "", "", "課税売上込10%", "111167", "10106"),
    ]
    assert len(sale[16].encode("cp932")) <= 64 and sale[17:] == ["", "", "0", "", "", "0", "0", "no"]
    assert (payment[4], payment[7], payment[10], payment[14]) == ("普通預金", "対象外", "売掛金", "111167")


def test_yayoi_gets_an_amount_of_ten_digits_in_parts_that_add_up(ledger, files):
    cost = table("cost_id,contract,month,charge,payer,yen", ["C,B1,2024-04,market,operator,2000000007"])
    ledger.import_files(
        files({"B1.toml": terms().replace("registration_number = 'T9234567890123'", ""), "c.csv": cost})
    )
    ledger.issue("B1", "2024-04", on="2024-06-14")
    rows = rows_of(ledger.journal_file("operator", format="freee", end="2024-06-14"), "cp932")
    assert [int(row[8]) for row in rows] == [999_999_999, 999_999_999, 200_000_009]
    assert sum(int(row[9]) for row in rows) == 200_000_000 and {row[7] for row in rows} == {"課対仕入込10%区分80%"}


def test_the_moneyforward_journal_has_a_header_and_27_columns(billed):
    header, row = rows_of(billed.journal_file("operator", format="moneyforward", end="2024-06-14"), "utf-8-sig")
    booked = dict(zip(header, row, strict=True))
    assert len(header) == 27 and header[8:11] == ["借方金額(円)", "借方税額", "貸方勘定科目"]
    assert [booked[f"借方{name}"] for name in ("勘定科目", "取引先", "税区分", "インボイス", "金額(円)", "税額")] == [
        *("仕入高", "例示発電株式会社", "課税仕入 10%", "適格", "111167", "10106")
    ]


def test_the_aged_list_sorts_what_is_open_by_days_overdue(billed):
    (row,) = billed.aged(on="2024-08-30").rows
    interest = 100_000 * (date(2024, 8, 30) - date(2024, 6, 28)).days // 3650
    assert (row.not_due, row.days_1_to_30, row.days_61_to_90, row.interest) == (MAY + JUNE, 0, APRIL, interest)
    assert row.owed == APRIL + MAY + JUNE + interest and billed.aged(on="2024-08-30", payee="operator").rows == ()
