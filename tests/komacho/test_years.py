"""A unit that has a contract of its own for each year."""

import pytest

from tests.given import contract, dengen2_files, said, table


def reading(day, kwh):
    return {"meter.csv": table("unit,date,slot,meter_kwh", [f"G1,{day},1,{kwh}"])}


@pytest.fixture
def two_years(ledger, files):
    """B1's March is issued, and the unit is rated lower from April."""
    lower = contract("B2", "chugoku-dengen2-2023", '[[units]]\nid = "G1"\nrated_kw = 120000', "fiscal_year = 2024")
    ledger.import_files(files({**dengen2_files({(5, 1): 100}, "2024-03"), "B2.toml": lower}))
    ledger.issue("B1", "2024-03", on="2024-04-15")
    return ledger


def test_a_reading_is_held_against_the_rating_of_its_own_year(two_years, files):
    told = {
        day: said(two_years.import_files(files(reading(day, 70_000))).notices) for day in ("2024-03-31", "2024-04-01")
    }
    assert "above its rated" not in told["2024-03-31"] and "above its rated 120,000 kW" in told["2024-04-01"]


def test_a_contracts_last_day_makes_its_month_stale_and_the_next_day_does_not(two_years, files):
    assert two_years.import_files(files(reading("2024-04-01", 50_001))).stale == ()
    (stale,) = two_years.import_files(files(reading("2024-03-31", 50_001))).stale
    assert (stale.contract, stale.month) == ("B1", "2024-03")


def test_an_earlier_years_price_is_corrected_and_not_added_again(two_years, files):
    def prices(yen):
        rows = (f"G1,V1,{year}-02-27 10:00,{year}-03-02 00:00,{year}-03-09 00:00,0,{yen}" for year in (2024, 2025))
        return files({"prices.csv": table("unit,price,registered_at,valid_from,valid_to,band_from,yen", rows)})

    two_years.import_files(prices(11))
    tally = two_years.import_files(prices(12)).in_all
    assert (tally.added, tally.corrected) == (0, 2)
