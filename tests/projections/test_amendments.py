"""Terms that change from a day. Each figure is worked out here from the rule, not by the product."""

from fractions import Fraction as F
from math import floor

import pytest

from komacho import verify_bundle
from tests.given import ANNUAL_FEE, YEAR, amounts, contract, dengen2_files, kansai_files, refusal, said, table
from tests.projections.test_wholesale import FUEL, terms

KANSAI = "kansai-dengen1p-2021"


def unit(name="GT1", kw=10000, fee=ANNUAL_FEE):
    return f'[[units]]\nid = "{name}"\ncontract_kw = {kw}\nannual_fee = {fee}\n'


def amendment(day, units=None, top="", **more):
    text = contract("K1", KANSAI, units or unit(), f"fiscal_year = 2024\neffective_from = {day}\n{top}", **more)
    return {f"from-{day}.toml": text}


def figures(ledger, months=YEAR):
    return {each.month: each.documents for each in ledger.statement("K1", months).statements}


def test_a_fee_that_changes_in_october_goes_by_days_and_reissues_nothing_before_it(kansai, files):
    kansai.issue("K1", "2024-04..2024-09", on="2024-11-15")
    assert kansai.import_files(files(amendment("2024-10-16", unit(fee=28_800_007)))).stale == ()
    assert amounts(kansai, "K1", "2024-10") == {"capacity": (3_000_000 * 15 + 2_400_000 * 16) // 31}
    assert amounts(kansai, "K1", "2025-03") == {"capacity": 28_800_007 - 11 * 2_400_000}


def test_the_same_day_again_corrects_an_amendment_and_a_void_withdraws_it(kansai, files):
    before = figures(kansai)
    kansai.import_files(files(amendment("2024-11-01", unit(fee=12_000_000))))
    kansai.import_files(files(amendment("2024-11-01", unit(fee=24_000_000))))
    assert amounts(kansai, "K1", "2024-11") == {"capacity": 2_000_000}
    kansai.import_files(files({"v.toml": 'id = "K1"\neffective_from = 2024-11-01\nvoid = true\n'}))
    assert figures(kansai) == before


def test_a_unit_that_has_left_is_not_settled_and_has_no_gap(kansai, files):
    void = table("unit,date,slot,meter_kwh,void", ["GT1,2024-12-17,30,,true"])
    kansai.import_files(files(amendment("2024-12-11", unit("GT2", fee=1_200_000)) | {"void.csv": void}))
    assert amounts(kansai, "K1", "2024-12") == {"capacity": 3_000_000 * 10 // 31 + 100_000 * 21 // 31}


@pytest.mark.parametrize(
    ("reading", "cap"), [("fee_in_force", 12_000_000), ("year_total", 8 * 3_000_000 + 4 * 1_000_000)]
)
def test_the_cap_after_a_lower_fee_counts_what_was_charged_before(reading, cap, ledger, files):
    given = kansai_files()
    given["contract.toml"] += f'[readings]\ncap_after_amendment = "{reading}"\n'
    ledger.import_files(files(given | amendment("2024-12-01", unit(fee=12_000_000))))
    # Each dispatch fails all six slots: two in July, two in August, one in September, and one in December.
    charged = 2 * floor(ANNUAL_FEE * F(12, 72) * F(3, 2)) + floor(ANNUAL_FEE * F(6, 72) * F(3, 2))
    due = floor(12_000_000 * F(6, 72) * F(3, 2))
    assert amounts(ledger, "K1", "2024-12").get("penalty", 0) == min(due, max(0, cap - charged))
    assert ledger.statement("K1", "2024-12").statements[0].readings["cap_after_amendment"] == reading


def test_a_successor_is_named_from_the_month_in_which_it_takes_over(kansai, files):
    kansai.import_files(files(amendment("2024-11-20", provider="承継発電株式会社")))
    issued = kansai.issue("K1", "2024-10..2024-11", on="2024-12-13").issued
    assert [each.payee_name for each in issued] == ["例示発電株式会社", "承継発電株式会社"]
    transfers = kansai.transfer_file("operator", "out.txt", on="2024-12-30").transfers
    assert [each.payee_name for each in transfers] == ["承継発電株式会社"] * 2


def test_a_month_outside_a_registration_gets_no_qualified_invoice(ledger, files):
    given = kansai_files()
    days = "'T9234567890123'\nregistered_from = 2024-05-01\nregistered_to = 2024-05-31"
    given["contract.toml"] = given["contract.toml"].replace("'T9234567890123'", days)
    ledger.import_files(files(given))
    kinds = [each.kind for each in ledger.issue("K1", "2024-04..2024-06", on="2024-07-12").issued]
    assert kinds == ["invoice", "qualified_invoice", "invoice"]


def test_explain_shows_each_days_terms_and_diff_names_the_amendment(kansai, files):
    before = kansai.position()
    position = kansai.import_files(files(amendment("2024-07-24", unit(kw=8000)))).position
    explanation = kansai.explain("K1", "2024-07")
    assert [(each.first_day.day, each.last_day.day, each.source.position) for each in explanation.terms] == [
        (1, 23, 1),
        (24, 31, position),
    ]
    assert "amendment from 2024-07-24" in said(explanation.summary)
    (cause,) = kansai.diff("K1", "2024-07", since=before).causes
    assert (cause.positions, cause.indirect) == ((position,), ()) and "amendment" in str(cause.what)


def test_a_generator_that_joins_in_mid_month_is_settled_from_its_day(ledger, files):
    given = dengen2_files({(10, 20): 700, (20, 20): 300})
    first = contract("B1", "chugoku-dengen2-2023", '[[units]]\nid = "G0"\nkind = "dr"')
    units = '[[units]]\nid = "G1"\nblack_start_annual = 3720001'
    joined = contract("B1", "chugoku-dengen2-2023", units, "effective_from = 2023-10-15")
    ledger.import_files(files(given | {"B1.toml": first, "joined.toml": joined}))
    assert amounts(ledger, "B1", "2023-10") == {"up_energy": 300 * 10, "black_start": 310_000 * 17 // 31}
    ledger.import_files(files({"e.csv": "contract,ended_on,cause\nB1,2023-10-25,agreed\n"}))
    assert amounts(ledger, "B1", "2023-10")["black_start"] == floor(3_720_001 * F(11, 31) / 12)


def test_a_wholesale_contracts_payment_terms_change_but_not_its_price(ledger, files):
    def amended(**more):
        return files({"a.toml": "effective_from = 2025-05-01\n" + terms(**more)})

    ledger.import_files(files({"W1.toml": terms(), "fuel.csv": FUEL}))
    ledger.import_files(amended(tables="[payment]\nmonths_after = 2\nday = 10\n"))
    issued = ledger.issue("W", "2025-04..2025-05", on="2025-06-02").issued
    assert [str(each.due_on) for each in issued] == ["2025-05-30", "2025-07-10"]
    assert "cannot change energy_price" in refusal(ledger.import_files, amended(more="energy_price = 12\nformula = 2"))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (amendment("2025-04-01"), "outside the term"),
        (amendment("2024-03-31"), "outside the term"),
        ({"a.toml": contract("K9", KANSAI, unit(), "effective_from = 2021-10-01")}, "no contract K9"),
        (
            amendment("2024-10-01", unit() + '[readings]\npenalty_cap = "per_contract"'),
            "cannot change readings.penalty_cap",
        ),
        (
            {"a.toml": contract("K1", KANSAI, unit(), "fiscal_year = 2025\neffective_from = 2024-10-01")},
            "cannot change fiscal_year",
        ),
        (
            {"a.toml": contract("K1", "hokkaido-dengen1p-2020", unit(), "effective_from = 2024-10-01")},
            "cannot change form",
        ),
        ({"a.toml": 'id = "K1"\nvoid = true\n'}, "effective_from"),
        (amendment("2024-10-01") | {"e.csv": "contract,ended_on,cause\nK1,2024-09-30,agreed\n"}, "outside the term"),
    ],
)
def test_an_amendment_that_cannot_be_is_refused_with_nothing_recorded(content, cause, kansai, files):
    position = kansai.position()
    text = refusal(kansai.import_files, files(content))
    assert cause in text and ".toml" in text and kansai.position() == position


def test_terms_without_a_day_say_which_issued_months_they_move(kansai, files):
    kansai.issue("K1", "2024-04..2024-05", on="2024-06-14")
    result = kansai.import_files(files({"K1.toml": contract("K1", KANSAI, unit(fee=1200), "fiscal_year = 2024")}))
    assert "2024-04, 2024-05" in said(result.notices) and "effective_from" in said(result.notices)


def test_status_says_when_a_contract_that_this_one_depends_on_has_ended(ledger, files):
    given = kansai_files()
    given["contract.toml"] = 'depends_on = ["K1-kWh"]\n' + given["contract.toml"]
    ledger.import_files(files(given | {"e.csv": "contract,ended_on,cause\nK1-kWh,2024-10-31,agreed\n"}))
    (status,) = ledger.status().contracts
    assert "K1-kWh, which ended on 2024-10-31" in said(status.notices) and len(status.months) == 12


def test_the_evidence_of_an_amended_month_verifies_and_recomputes(kansai, files):
    kansai.issue("K1", "2024-08", on="2024-10-11")
    kansai.import_files(files(amendment("2024-08-11", unit(kw=8000, fee=30_000_001) + unit("GT2", fee=777_777))))
    kansai.recalc("K1", on="2024-10-18", reason="amended")
    checked = verify_bundle(kansai.export("K1", "2024-08", "b.zip").file)
    assert (checked.ok, checked.recomputed, checked.notices, checked.documents) == (True, True, (), 5)
