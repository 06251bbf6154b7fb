"""What a counterparty can check on a document: quantities, prices, and what is due when."""

import io
from datetime import date
from fractions import Fraction as F

import pytest
from python_calamine import CalamineWorkbook

from adapters.documents.breakdown import parts_of
from domain.dengen2.energy import Energy
from domain.wholesale.delivery import Delivery
from projections.invoices.papers import paper_of
from tests.adapters.test_documents import needs_pdftotext, text_of, xml_of
from tests.given import CASES, DISPATCH_DAYS, JULY_CORRECTION, dengen2_files, kansai_files, meter, refusal
from tests.projections.test_wholesale import FUEL, terms

NUMBER = "registration_number = 'T9234567890123'"
SUPPLIER = "AccountingSupplierParty/Party"


def with_taxes(yen, rate=F("0.0105")):
    return (yen + int(yen * rate / (1 - rate))) * 11 // 10


# July has 12 dispatched slots of 4,400 kWh at 21.35. The correction makes six of them 5,000, and so not short.
ENERGY, MORE_ENERGY = with_taxes(52_800 * 2135 // 100), with_taxes(56_400 * 2135 // 100)
PENALTY, LESS_PENALTY = with_taxes(9_000_001, F("0.013")), with_taxes(4_500_000, F("0.013"))


def quantities(document):
    return [(q.of, q.amount, q.measure, q.price) for line in document.lines for q in line.quantities]


def dues(document):
    return [(str(due.on), due.yen) for due in document.payable.dues]


def entries(document):
    return [(each.kind, each.number, each.yen) for each in document.payable.entries]


def with_provider(text):
    given = kansai_files()
    return given | {"contract.toml": given["contract.toml"].replace(NUMBER, text)}


@pytest.fixture
def july(kansai, files):
    """Capacity, energy and penalty are issued, and then the meter is corrected."""
    issued = kansai.issue("K1", "2024-07", on="2024-09-13").issued
    kansai.import_files(files(JULY_CORRECTION))
    return issued


def test_kansai_lines_give_kw_kwh_at_their_price_and_short_slots(july):
    assert [quantities(each) for each in july] == [
        [("monthly_fee", "10000", "kW", None)],
        [("up_energy", "52800", "kWh", "21.35")],
        [("shortfall", "12", "slots", str(F(36_000_005, 12 * 6) * F(3, 2)))],
    ]


def test_dengen2_gives_the_price_only_where_there_is_one(ledger, files):
    given = dengen2_files({(3, 1): 700, (4, 1): 2000, (5, 1): -100})
    given["prices.csv"] += "G1,V1,2021-03-01 10:00,,,102000,12\n"
    ledger.import_files(files(given))
    up, down = ledger.issue("B1", "2023-10", on="2023-12-15").issued
    assert (quantities(up), up.lines[0].amount) == ([("up_energy", "2700", "kWh", None)], 1700 * 10 + 1000 * 12)
    assert quantities(down) == [("down_energy", "100", "kWh", "8.37")]


def test_an_issue_does_not_work_out_the_slots(ledger, files, monkeypatch):
    ledger.import_files(files(dengen2_files({(3, 1): 777})), files({"W.toml": terms(), "f.csv": FUEL}))
    monkeypatch.delattr(Energy, "_slot")
    monkeypatch.delattr(Delivery, "days")
    assert quantities(ledger.issue("B1", "2023-10", on="2023-12-15").issued[0]) == [("up_energy", "777", "kWh", "10")]
    assert quantities(ledger.issue("W", "2025-04", on="2025-05-10").issued[0])


@pytest.mark.parametrize("case", ["chugoku-readings", "kyushu-months", "kansai-year", "hokkaido-excess"])
def test_quantities_multiply_out_and_the_breakdown_adds_up_to_its_line(case, ledger):
    ledger.import_files(CASES / f"balancing-{case}" / "1-facts")
    (status,) = ledger.status().contracts
    months = [each.month for each in status.months if each.state == "ready"]
    issued = [one for month in months for one in ledger.issue(status.contract, month, on="2025-06-10").issued]
    assert any(map(quantities, issued))
    for document in issued:
        paper = paper_of(ledger._session.reader().facts(), document)
        for line in (each for each in document.lines if each.quantities):
            assert all(int(F(q.amount) * F(q.price)) == q.yen for q in line.quantities if q.price)
            assert sum(part.yen for part in parts_of(paper, line)) == line.amount


@needs_pdftotext
def test_wholesale_quantities_are_in_all_three_formats(ledger, files):
    contract = terms(more="energy_price = 11.37\nbasic_price = 1234.5\nformula = 2")
    ledger.import_files(files({"W.toml": contract, "f.csv": FUEL}))
    number = ledger.issue("W", "2025-04", on="2025-05-10").issued[0].number
    found = xml_of(ledger, number)
    assert found("InvoiceLine/InvoicedQuantity") == ["1000", "720000", "720000"]
    assert found("InvoiceLine/Price/PriceAmount") == ["1234.5", "11.37", "0.99"]
    assert "720,000kWh11.3710%8,186,400" in text_of(ledger.render(number))
    book = CalamineWorkbook.from_filelike(io.BytesIO(ledger.render(number, format="xlsx")))
    assert [1_234_500, 1000, "kW", 1234.5] in [row[1:] for row in book.get_sheet_by_index(0).to_python()]


def test_a_truncated_line_is_one_piece_in_the_xml_and_describes_its_quantity(ledger, files):
    ledger.import_files(files(dengen2_files({(3, 1): 777}, v1="10.37")))
    found = xml_of(ledger, ledger.issue("B1", "2023-10", on="2023-12-15").issued[0].number)
    assert (found("InvoiceLine/InvoicedQuantity")[0], found("InvoiceLine/Price/PriceAmount")[0]) == ("1", "8057")
    assert "777 kWh × 10.37" in found("InvoiceLine/Item/Description")[0]


@needs_pdftotext
def test_what_was_billed_keeps_its_date_and_an_increase_has_its_own(july, kansai):
    kansai.pay(july[1].number, on="2024-09-20", yen=100_000)
    energy = kansai.recalc("K1", on="2024-10-05", reason="corrected").reissued[0]
    left, interest = ENERGY - 100_000, (ENERGY - 100_000) * 5 // 3650
    assert dues(energy) == [("2024-09-30", left), ("2024-10-31", MORE_ENERGY - ENERGY)]
    assert entries(energy) == [("interest", None, interest), ("paid", None, -100_000)]
    text, owed = text_of(kansai.render(energy.number)), MORE_ENERGY - 100_000 + interest
    assert f"2024年9月30日（見本送配電株式会社がお支払い）{left:,}" in text and f"差引お支払額¥{owed:,}-" in text
    found = xml_of(kansai, energy.number)
    assert found("PaymentTerms/InstallmentDueDate") == ["2024-10-05", "2024-09-30", "2024-10-31"]
    assert found("LegalMonetaryTotal/PayableAmount") == [str(owed)]
    assert sum(map(int, found("PaymentTerms/Amount"))) == kansai.life(energy.number, on=energy.on).balance.owed == owed


@needs_pdftotext
def test_a_lowered_return_keeps_its_date_and_names_the_account_for_the_refund(july, kansai, files):
    kansai.pay(july[2].number, on="2024-09-30")
    penalty = kansai.recalc("K1", on="2024-10-05", reason="corrected").reissued[-1]
    assert dues(penalty) == [("2024-10-31", LESS_PENALTY - PENALTY)]
    account = "PaymentMeans/PayeeFinancialAccount"
    assert xml_of(kansai, july[2].number)(f"{account}/ID") == ["9997:001:1:0012345"]
    assert xml_of(kansai, penalty.number)(f"{account}/ID") == ["9998:001:1:0012345"]
    assert xml_of(kansai, penalty.number)(f"{account}/Name") == ["ﾚｲｼﾞｼﾖｳｼﾞ(ｶ"]
    kansai.import_files(files({"m.csv": meter(6000, DISPATCH_DAYS[:2])}))
    text = text_of(kansai.render(kansai.recalc("K1", on="2024-10-08", reason="again").reissued[-1].number))
    assert "返還年月日2024年9月13日" in text and f"差引ご返金額¥{PENALTY:,}-" in text


@needs_pdftotext
def test_the_next_documents_and_their_drafts_print_what_was_carried_into_them(july, kansai):
    for document in july:
        kansai.pay(document.number, on="2024-09-30")
    energy, penalty = kansai.recalc("K1", on="2024-10-05", reason="corrected").reissued
    draft = kansai.render_months("K1", "2024-08", "out", draft=True, on="2024-10-10")[0]
    assert f"{energy.number}からの繰越{MORE_ENERGY - ENERGY:,}" in text_of(draft.read_bytes())
    august = kansai.issue("K1", "2024-08", on="2024-10-10").issued
    assert entries(august[0]) == [("carried_in", energy.number, MORE_ENERGY - ENERGY)]
    assert entries(august[2]) == [("credit_in", penalty.number, LESS_PENALTY - PENALTY)]
    for document in august:
        life = kansai.life(document.number, on=document.on)
        assert document.total + sum(yen for *_, yen in entries(document)) == life.balance.owed
        assert document.payable.dues == life.dues


def test_a_reissue_of_names_alone_shows_what_was_paid_and_a_later_payment_changes_no_byte(july, kansai, files):
    kansai.pay(july[0].number, on="2024-09-20", yen=35_017)
    kansai.import_files(files({"c.toml": kansai_files(provider="改名した会社")["contract.toml"]}))
    (mended,) = kansai.reissue(july[0].number, on="2024-09-25", reason="name").reissued
    assert (entries(mended), dues(mended)) == ([("paid", None, -35_017)], [("2024-09-30", 3_300_000)])
    before = kansai.render(mended.number)
    kansai.pay(mended.number, on="2024-09-25")
    assert kansai.render(mended.number) == before


def test_a_set_off_names_the_other_document(ledger, files):
    ledger.import_files(files(dengen2_files({(3, 1): 1_000_000, (4, 1): -1000})))
    debt, claim = ledger.issue("B1", "2023-10", on="2023-12-15").issued
    ledger.set_off(claim.number, debt.number, on="2023-12-20")
    ledger.import_files(files(dengen2_files({(3, 1): 1_000_100, (4, 1): -1000})))
    (new,) = ledger.recalc("B1", on="2023-12-21", reason="corrected").reissued
    assert entries(new) == [("set_off", claim.number, -with_taxes(8370, F("0.013")))]


@needs_pdftotext
def test_a_cancelled_document_asks_for_no_payment(july, kansai):
    kansai.cancel(july[0].number, on="2024-09-14", reason="誤発行")
    text = text_of(kansai.render(july[0].number))
    assert "【取消】" in text and "ご請求申し上げます" not in text and "お振込先" not in text


def test_the_penalty_of_a_corporation_outside_its_registration_is_its_own_return(ledger, files):
    ledger.import_files(files(with_provider(f"{NUMBER}\nregistered_to = {date(2024, 6, 30)}")))
    found = xml_of(ledger, ledger.issue("K1", "2024-07", on="2024-09-13").issued[-1].number)
    assert (found("InvoiceTypeCode"), found("LegalMonetaryTotal/PayableAmount")) == (["480"], [str(-PENALTY)])
    assert (found(f"{SUPPLIER}/EndpointID"), found(f"{SUPPLIER}/PartyTaxScheme")) == (["9234567890123"], [])
    assert set(found("InvoiceLine/InvoicedQuantity")) == {"-1"}


@pytest.mark.parametrize(
    ("more", "endpoint"), [("", b'"0188">9234567890123<'), ("individual = true", b'"0221">T9234567890123<')]
)
def test_a_corporation_is_addressed_by_its_corporate_number(more, endpoint, ledger, files):
    ledger.import_files(files(with_provider(f"{NUMBER}\n{more}")))
    assert endpoint in ledger.render(ledger.issue("K1", "2024-04", on="2024-05-10").issued[0].number, format="pint")


@pytest.mark.parametrize("wrong", ["1234:5678", "0188:T9234567890123", "0188:1234567890123", "0221:9234567890123"])
def test_a_peppol_id_that_its_scheme_does_not_allow_is_refused(wrong, ledger, files):
    assert wrong in refusal(ledger.import_files, files(with_provider(f"peppol_id = '{wrong}'")))
