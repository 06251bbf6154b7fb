"""PDF, JP PINT, workbooks and search."""

import io
import shutil
import subprocess
from xml.etree import ElementTree

import pytest
from python_calamine import CalamineWorkbook

from domain.settlement.party import check_digit
from tests.given import DISPATCH_DAYS, JULY_CORRECTION, dengen2_files, kansai_files, meter, refusal, said
from tests.projections.test_wholesale import FUEL, terms

needs_pdftotext = pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext")
AWKWARD = '=髙島電源Ⅱ㈱ #read("x") <b>&*'


def text_of(pdf):
    return "".join(
        subprocess.run(["pdftotext", "-raw", "-", "-"], input=pdf, capture_output=True, check=True)
        .stdout.decode()
        .split()
    )


def xml_of(ledger, number):
    root = ElementTree.fromstring(ledger.render(number, format="pint"))
    return lambda path: [each.text for each in root.iterfind("/".join(f"{{*}}{part}" for part in path.split("/")))]


def test_the_check_digit_of_a_registration_number(ledger, files):
    assert check_digit("120001168421") == 7
    wrong = kansai_files()["contract.toml"].replace("T9234567890123'", "T1234567890123'")
    assert "check digit" in refusal(ledger.import_files, files({"K.toml": wrong}))
    sole_trader = wrong.replace("T1234567890123'", "T1234567890123'\nindividual = true")
    assert "public register" in said(ledger.import_files(files({"K.toml": sole_trader})).notices)


def test_tax_is_rounded_once_a_document_as_in_the_tax_agencys_example(ledger, files):
    costs = "cost_id,contract,month,charge,payer,yen\n1,B1,2023-10,condenser,operator,4389\n2,B1,2023-10,market,operator,23769\n"
    given = dengen2_files({}) | {"c.csv": costs}
    ledger.import_files(files(given | {"B1.toml": given["B1.toml"].replace("business_tax_rate", "# ")}))
    assert ledger.statement("B1", "2023-10").statements[0].documents[0].consumption_tax == 2815


@needs_pdftotext
def test_a_self_billed_invoice_carries_the_providers_number_and_the_five_days(ledger, files):
    ledger.import_files(files(dengen2_files({(3, 1): 1_000_000}, provider=AWKWARD)))
    text = text_of(ledger.render(ledger.issue("B1", "2023-10", on="2023-12-15").issued[0].number))
    for entry in (
        "仕入明細書",
        "登録番号T9234567890123",
        "5日以内",
        "2023年10月1日",
        "2023年12月29日",
        "10%対象",
        "10,000,000",
        "0012345",
        "G1",
    ):
        assert entry in text
    assert AWKWARD.replace(" ", "") in text and "T2210987654321" not in text


@needs_pdftotext
def test_a_reissue_names_what_it_replaces_the_reason_and_the_difference(kansai, files):
    old = kansai.issue("K1", "2024-07", on="2024-09-13").issued[-1]
    kansai.import_files(files(JULY_CORRECTION))
    new = kansai.recalc("K1", on="2024-10-01", reason="計量値の訂正").reissued[-1]
    text = text_of(kansai.render(new.number))
    assert all(
        each in text
        for each in ("適格返還請求書", "返還年月日", old.number, "計量値の訂正", f"△{old.total - new.total:,}")
    )


@needs_pdftotext
def test_a_seller_with_no_number_gets_a_document_that_says_so_and_a_draft_has_no_number(ledger, files):
    given = kansai_files()
    ledger.import_files(
        files(given | {"contract.toml": given["contract.toml"].replace("registration_number = 'T9234567890123'", "")})
    )
    (path,) = ledger.render_months("K1", "2024-04", "out", draft=True, on="2024-05-10")
    text = text_of(path.read_bytes())
    assert "適格請求書ではありません" in text and "下書き" in text and "INV-" not in text
    assert ledger.search() == []


@pytest.mark.parametrize("format", ["pdf", "pint", "xlsx"])
def test_a_document_always_gives_the_same_bytes(format, kansai, files, monkeypatch):
    number = kansai.issue("K1", "2024-07", on="2024-09-13").issued[1].number
    first = kansai.render(number, format=format)
    kansai.import_files(files(kansai_files(provider="改名した会社") | JULY_CORRECTION))
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")
    assert kansai.render(number, format=format) == first


def test_a_character_that_the_font_lacks_is_reported(ledger, files):
    ledger.import_files(files(kansai_files(provider="例示🦊発電")))
    assert "the font lacks 🦊" in refusal(
        ledger.render, ledger.issue("K1", "2024-04", on="2024-05-10").issued[0].number
    )


def test_a_whole_month_is_rendered_at_once(kansai, files):
    kansai.import_files(files(kansai_files("K/2", "GT2")))
    for name in kansai.contracts():
        kansai.issue(name, "2024-07", on="2024-09-13")
    paths = kansai.render_months(None, "2024-07", "out", format="pint")
    assert len(paths) == 6 and all(path.parent.name == "out" and path.exists() for path in paths)


def test_self_billing_keeps_the_seller_as_supplier_and_a_name_stays_text(ledger, files):
    ledger.import_files(files(dengen2_files({(3, 1): 777}, provider=AWKWARD)))
    document = ledger.issue("B1", "2023-10", on="2023-12-15").issued[0]
    found = xml_of(ledger, document.number)
    assert (found("InvoiceTypeCode"), found("BillingReference")) == (["389"], [])
    assert found("AccountingSupplierParty/Party/PartyLegalEntity/RegistrationName") == [AWKWARD]
    assert found("LegalMonetaryTotal/PayableAmount") == [str(document.total)]
    assert found("TaxTotal/TaxSubtotal/TaxableAmount") == [str(sum(map(int, found("InvoiceLine/LineExtensionAmount"))))]


def test_a_return_has_negative_quantities_and_a_zero_reissue_refers_to_the_old_one(kansai, files):
    old = kansai.issue("K1", "2024-07", on="2024-09-13").issued[-1]
    found = xml_of(kansai, old.number)
    assert (
        found("InvoiceLine/InvoicedQuantity") == ["-1", "-1"] and found("InvoiceLine/Price/PriceAmount")[0] == "9000001"
    )
    kansai.import_files(files({"m.csv": meter(6000, DISPATCH_DAYS[:2])}))
    found = xml_of(kansai, kansai.recalc("K1", on="2024-10-01", reason="x").reissued[-1].number)
    assert (found("BillingReference/InvoiceDocumentReference/ID"), found("LegalMonetaryTotal/PayableAmount")) == (
        [old.number],
        ["0"],
    )


def test_damages_are_outside_the_tax(ledger, files):
    ledger.import_files(
        files({"W.toml": terms(), "f.csv": FUEL, "e.csv": "contract,ended_on,cause\nW,2025-04-10,buyer\n"})
    )
    found = xml_of(ledger, ledger.issue("W", "2025-04", on="2025-05-10").issued[-1].number)
    assert (found("TaxTotal/TaxSubtotal/TaxCategory/ID"), found("TaxTotal/TaxAmount")) == (["O"], ["0"])


def test_a_workbook_holds_the_slots_behind_its_document_and_no_formula(ledger, files):
    ledger.import_files(files(dengen2_files({(3, 1): 777, (4, 48): 5}, provider=AWKWARD)))
    content = ledger.render(ledger.issue("B1", "2023-10", on="2023-12-15").issued[0].number, format="xlsx")
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    assert ["宛先", AWKWARD] in [row[:2] for row in book.get_sheet_by_index(0).to_python()]
    assert [(row[6], row[7]) for row in book.get_sheet_by_name("コマ別内訳").to_python()[1:]] == [(1, 7770), (48, 50)]


def test_search_combines_dates_amounts_and_counterparties(new_ledger, location, files):
    ledger = new_ledger(location)
    ledger.import_files(files(kansai_files()), files(kansai_files("K2", "GT2", provider="ＡＢＣ電力")))
    ledger.issue("K1", "2024-07", on="2024-09-13")
    ledger.issue("K2", "2024-07", on="2024-09-30")

    def numbers(**conditions):
        return [int(each.number[4:]) for each in ledger.search(**conditions)]

    assert numbers(counterparty="abc") == numbers(issued_from="2024-09-14", issued_to="2024-09-30") == [4, 5, 6]
    assert numbers(min_yen=3_335_017, max_yen=3_335_017) == [1, 4]
    assert numbers(min_yen=2_000_000, issued_to="2024-09-13", counterparty="見本") == [1, 3]
    assert numbers(counterparty="%") == numbers(counterparty="' OR 1=1 --") == []
