"""A ledger, a bundle and a checkpoint as format 2 stored them."""

import shutil
from hashlib import sha256

import pytest

from komacho import Ledger, verify_bundle
from tests.given import STORED, amounts, kansai_files

NEW_KINDS = {
    "account_name",
    "amendment",
    "approval_request",
    "approval_setting",
    "assessment",
    "bank_line",
    "bank_name",
    "cancellation",
    "contract_form",
    "decision",
    "delta_kw_award",
    "mapping",
    "proposal",
    "time_stamp",
    "waiver",
}
# SHA-256 of the PDF and the workbook as they were first written, cut to 16 digits.
ISSUED = {
    "INV-000001": ("5d4b16efe71271d5", "7eae759999dbc9fc"),
    "INV-000002": ("672460a526d6a76f", "a813414dc409a43c"),
    "INV-000003": ("1483834074ecde5b", "2f619f17cd887c57"),
    "INV-000004": ("a81294eb4cd9b86b", "465f4bdd78d918f2"),
    "INV-000005": ("fee4751c5ffe0bc4", "4f91bdde675c118d"),
    "INV-000006": ("2391fd4338b85326", "6c6420ee8dee0db7"),
    "INV-000007": ("6840b496bf79dbb5", "1f26062fa9e24d62"),
    "INV-000008": ("8ce542c0053c1800", "eb51e6bb971fbf6d"),
    "INV-000009": ("3696d9f63034de50", "deb573b41d01061a"),
}


@pytest.fixture
def stored():
    with Ledger(shutil.copy(STORED / "format-2.db", "stored.db"), trust_clock=True) as ledger:
        yield ledger


def test_it_opens_whole_and_can_be_written_to(stored, files):
    assert {each.kind for each in stored.log(limit=999).events} >= NEW_KINDS
    assert stored.verify(STORED / "format-2-checkpoint.txt").ok and stored.replay().statements
    assert stored.import_files(files(kansai_files())).recorded and stored.verify().ok


def test_its_figures_stay(stored):
    # 1,000 kW capped at 9 yen, 100 kW of them missing, and 100 kWh down at a V2 of 5 yen.
    assert amounts(stored, "M", "2026-10") == {"delta_kw": 9000, "penalty": 1350, "down_energy": 500, "fee": 60}
    owed = {each.number: each.owed for each in stored.balance(on="2026-12-20").documents if each.owed}
    assert owed == {"INV-000004": 10_004 - 1503 - 556 - 66, "INV-000009": 3_300_000}


def test_its_documents_keep_their_bytes(stored):
    def digests(number):
        return tuple(sha256(stored.render(number, format=each)).hexdigest()[:16] for each in ("pdf", "xlsx"))

    assert {number: digests(number) for number in ISSUED} == ISSUED


def test_its_bundle_recomputes():
    checked = verify_bundle(STORED / "format-2-bundle.zip", tsa_roots=[STORED / "format-2-stamp-root.pem"])
    assert (checked.ok, checked.recomputed) == (True, True)


def test_its_original_its_requests_and_its_time_stamp_stay(stored):
    kept = stored.source(stored.log(kind="meter").events[-1].position, "own.csv").file
    assert kept.read_bytes() == "機,何日,番,量\r\nR,2026-10-31,48,0\r\n".encode("cp932")
    assert [each.state for each in stored.approvals().requests] == ["approved", "rejected"]
    assert stored.verify(tsa_roots=[STORED / "format-2-stamp-root.pem"]).ok
