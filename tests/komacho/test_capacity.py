"""A capacity contract with a mixed unit, from its documents to its evidence."""

from datetime import timedelta

import pytest

from adapters.accounts import Accounts
from komacho import verify_bundle
from komacho.web.site import Site
from tests.domain.test_capacity import A_KWH, AUGUST, JULY, JUNE, order, orders, penalties, series, terms, unit
from tests.given import table
from tests.komacho.test_web import client_of

DAYS = [*JUNE[:10], JULY, AUGUST]
MIXED = terms(unit(kind="mixed", more='generation = "G"\ndemand = "D"'))


@pytest.fixture
def failed(ledger, files):
    """Twelve dispatches with nothing delivered. July passes the annual fee."""
    given = {
        "V.toml": MIXED,
        "dispatches.csv": orders(map(order, DAYS)),
        "plan.csv": series("plan", 0, DAYS, "G"),
        "generated.csv": series("meter", 0, DAYS, "G"),
        "baseline.csv": series("baseline", 9000, DAYS, "D"),
        "used.csv": series("meter", 9000, DAYS, "D"),
    }
    ledger.import_files(files(given))
    return ledger


def test_a_document_states_the_unmet_energy_under_one_line_only(failed):
    issued = [
        each for each in failed.issue("V", "2026-07..2026-08", on="2026-10-01").issued if each.payer == "provider"
    ]
    assert [(each.category, [(q.amount, q.measure, q.price) for q in each.lines[0].quantities]) for each in issued] == [
        ("penalty", [("30000", "kWh", "110")]),
        ("damages", []),
        ("damages", [("30000", "kWh", "110")]),
    ]
    assert all(failed.render(each.number, format=kind) for each in issued for kind in ("pdf", "pint", "xlsx"))


def test_slots_reconcile_on_either_side_of_the_annual_fee(failed, files):
    rows = [
        f"{day:%Y-%m},penalty,provider,{5000 * A_KWH},A,{day},{slot}"
        for day in (JULY, AUGUST)
        for slot in range(21, 27)
    ]
    billed = files({"b.csv": table("month,charge,payer,yen,unit,date,slot", rows)}) / "b.csv"
    assert failed.reconcile("V", billed).agrees


def test_a_correction_to_one_side_is_traced_and_proved(failed, files, tmp_path):
    before = failed.issue("V", "2026-06..2026-08", on="2026-10-01").position
    failed.import_files(files({"generated.csv": series("meter", 5000, JUNE[:1], "G")}))
    assert [penalties(failed, month) for month in ("2026-07", "2026-08")] == [(3_300_000, 0), (3_000_000, 300_000)]
    (cause,) = failed.diff("V", "2026-06..2026-08", since=before).causes
    # One dispatch less, and the taxed total is still the annual fee.
    assert cause.yen == 3_300_000
    assert len(failed.recalc("V", on="2026-11-02", reason="meter").reissued) == 5
    failed.export("V", "2026-08", tmp_path / "bundle.zip")
    checked = verify_bundle(tmp_path / "bundle.zip")
    assert (checked.ok, checked.recomputed) == (True, True)


def test_its_pages_open(failed, tmp_path):
    number = failed.issue("V", "2026-07", on="2026-10-01").issued[-1].number
    about = {"contract": "V", "month": "2026-07"}
    with Site(failed, Accounts(tmp_path / "accounts.json"), max_upload_mb=1) as site:
        client = client_of(site)
        for path in "/", "/month", "/explain", "/dispute", "/documents", "/balance", "/recalc":
            assert client.get(path, params=about).status_code == 200, path
        assert client.get("/explain", params=about | {"unit": "A", "day": JULY, "slot": 21}).status_code == 200
        assert "300,000" in client.get("/document", params={"number": number}).text


def test_a_baseline_is_computed_from_the_meters_history(ledger, files):
    history = series("meter", 9000, [JULY - timedelta(back) for back in range(1, 31)])
    given = {
        "V.toml": terms(),
        "d.csv": orders([order(JULY)]),
        "m.csv": history,
        "n.csv": series("meter", 5000, [JULY]),
    }
    ledger.import_files(files(given))
    ledger.baseline("V", "2026-07")
    assert penalties(ledger, "2026-07") == (6 * 1000 * A_KWH, 0)
