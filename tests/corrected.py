"""A year whose February a July correction has moved, and its bundles."""

import pytest

from tests.bundles import members
from tests.given import JULY_CORRECTION


@pytest.fixture
def corrected(kansai, files):
    """Each failed dispatch costs 36,000,005 / 72 × 1.5 × 6 = 4,500,000.625 yen, and eight left February 2 of the cap.

    Then 23 July turns out to have been delivered.
    """
    kansai.issue("K1", "2025-02", on="2025-05-12")
    kansai.acting_as("keiri").import_files(files(JULY_CORRECTION), reason="<r>=計量器の誤り</r>")
    kansai.recalc("K1", on="2025-06-01", reason="=1+1")
    return kansai


def exported(ledger, months, contract="K1", **more):
    return members(ledger.export(contract, months, "bundle.zip", **more).file)
