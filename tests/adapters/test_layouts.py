"""A document keeps the layout in which it was issued."""

import shutil
from dataclasses import replace
from hashlib import sha256
from xml.etree import ElementTree

import pytest

from adapters.documents.pint import pint_of
from projections.invoices.papers import paper_of
from tests.given import DISPATCH_DAYS, STORED, meter, refusal

# SHA-256 of the PDF, the workbook and the XML as release 1 wrote them, cut to 16 digits. It refused the last XML.
RELEASE_1 = {
    "INV-000001": ("47d48269ce836dd3", "2afae71d17f5786a", "e5900fdc7fc9cd65"),
    "INV-000002": ("d43472116b9d59d7", "ee47c8c9a50b27fa", "0461174d7efb277f"),
    "INV-000003": ("1d703f5a292bc31b", "6c09db16efb654cf", "9d408779aaa724d9"),
    "INV-000004": ("2222bdda47a05407", "d7e1e52c9a195208", "8dfb0705f363fab1"),
    "INV-000005": ("3f4cacd809ded390", "bc5b21e6a80b417c", "f1458d5e81f0cf8e"),
    "INV-000006": ("55b7b0eacf06f40e", "2cfeb577d722e78d", "df6539a29c551a78"),
    "INV-000007": ("2a88a315b7b51be3", "4bb9e391b1e30c48", "e1a97eea40446d1e"),
    "INV-000008": ("ad26115c81f5c9b1", "f429be4bfae5919a", "7f2036de7e2c603c"),
    "INV-000009": ("264906e9855be246", "94d5912b0c5e34f0", "7562e508e0340331"),
    "INV-000010": ("8d0c2a8b41e592d3", "512be46022672502", "20e8a302e2c5949b"),
    "INV-000011": ("51f312e1fe7fd817", "5462a2db336a7aa3", "a7478b48a68eea17"),
    "INV-000012": ("4bd476a9d14fc6d9", "fa1e984ebee4ceb1", None),
}


@pytest.fixture
def old(new_ledger):
    return new_ledger(shutil.copy(STORED / "format-1.db", "old.db"))


def digest(ledger, number, format):
    return sha256(ledger.render(number, format=format)).hexdigest()[:16]


@pytest.mark.parametrize(("column", "format"), [(0, "pdf"), (1, "xlsx"), (2, "pint")])
def test_documents_of_release_1_keep_their_bytes(column, format, old):
    expected = {number: digests[column] for number, digests in RELEASE_1.items() if digests[column]}
    assert {number: digest(old, number, format) for number in expected} == expected


def test_a_party_with_no_address_is_still_refused(old):
    assert "needs an address" in refusal(old.render, "INV-000012", format="pint")


def test_correcting_an_old_document_gives_the_new_layout_and_leaves_the_old_one_alone(old, files):
    old.import_files(files({"m.csv": meter(5000, DISPATCH_DAYS[:1])}))
    reissued = old.recalc("K1", on="2025-06-02", reason="corrected").reissued
    assert {each.layout for each in reissued} == {2}
    assert digest(old, "INV-000008", "pdf") == RELEASE_1["INV-000008"][0]


def test_an_old_return_of_an_unregistered_provider_is_no_longer_a_sale_by_the_operator(old):
    document = old.document("INV-000003")
    paper = paper_of(old._session.reader().facts(), document.model_copy(update={"kind": "invoice"}))
    provider = paper.payer.model_copy(update={"registration_number": None, "peppol_id": "0188:9234567890123"})
    root = ElementTree.fromstring(pint_of(replace(paper, payer=provider)))
    assert root.findtext("{*}InvoiceTypeCode") == "480"
    assert root.findtext("{*}LegalMonetaryTotal/{*}PayableAmount") == str(-document.total)
