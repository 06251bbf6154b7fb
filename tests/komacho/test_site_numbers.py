"""A meter value counts, however its file names the site."""

import pytest

from tests.given import PRICES, amounts, contract, refusal, said, table

A, B = "0700000000000000000001", "0700000000000000000002"
HYPHENS = "07-0000-0000-0000-0000-0001"
HEADER = "unit,site,date,slot,meter_kwh"


def dr_unit(name, sites):
    return f'[[units]]\nid = "{name}"\nkind = "dr"\nsites = {list(sites)}\n'


def reading(unit, site, kwh):
    return f"{unit},{site},2023-10-10,29,{kwh}"


@pytest.fixture
def responded(ledger, files):
    """A baseline of 1,000 kWh, at 20 yen."""

    def given(sites, *readings):
        tables = {
            "B1.toml": contract("B1", "chugoku-dengen2-2023", dr_unit("DR", sites)),
            "d.csv": "dispatch_id,unit,ordered_at,start,end,mode\nD,DR,2023-10-10 10:00,2023-10-10 14:00,2023-10-10 14:30,normal\n",
            "b.csv": "unit,date,slot,baseline_kwh\nDR,2023-10-10,29,1000\n",
            "p.csv": table(PRICES, ["DR,V1,2023-03-01 10:00,,,0,20"]),
            "m.csv": table(HEADER, readings),
        }
        ledger.import_files(files(tables))
        return ledger

    return given


@pytest.mark.parametrize("listed", [[A, B], [HYPHENS, B], []])
@pytest.mark.parametrize("typed", [A, HYPHENS, HYPHENS.replace("-", " "), HYPHENS.replace("-", "ー"), f"'{A}"])
def test_a_correction_finds_its_site_in_any_spelling(responded, files, listed, typed):
    ledger = responded(listed, reading("DR", A, 400), reading("DR", B, 200))
    ledger.import_files(files({"c.csv": table(HEADER, [reading("DR", typed, 100)])}))
    assert amounts(ledger, "B1", "2023-10") == {"up_energy": (1000 - 300) * 20}


def test_a_file_may_name_the_site_alone_or_a_unit_with_one_site_alone(responded, files):
    ledger = responded([A], reading(HYPHENS, "", 400))
    assert amounts(ledger, "B1", "2023-10") == {"up_energy": 600 * 20}
    ledger.import_files(files({"c.csv": table(HEADER, [reading("DR", "", 100)])}))
    assert amounts(ledger, "B1", "2023-10") == {"up_energy": 900 * 20}


def test_a_site_of_two_units_needs_its_unit(ledger, files):
    ledger.import_files(
        files({"B1.toml": contract("B1", "chugoku-dengen2-2023", dr_unit("X", [A]) + dr_unit("Y", [A]))})
    )
    assert "X, Y" in refusal(ledger.import_files, files({"m.csv": table(HEADER, [reading(A, "", 1)])}))


def test_two_spellings_with_two_values_are_refused(responded):
    assert "400" in refusal(responded, [], reading("DR", A, 400), reading("DR", HYPHENS, 300))


def test_values_for_the_whole_and_for_a_site_are_noticed(responded, files):
    ledger = responded([], reading("DR", "", 400))
    assert "Only those without count" in said(
        ledger.import_files(files({"c.csv": table(HEADER, [reading("DR", A, 1)])})).notices
    )


def test_a_generators_point_number_names_its_one_meter(kansai, files):
    before = amounts(kansai, "K1", "2024-07")["energy"]
    kansai.import_files(files({"c.csv": table(HEADER, [f"GT1,{HYPHENS},2024-07-23,29,5500"])}))
    assert amounts(kansai, "K1", "2024-07")["energy"] - before == 2135
