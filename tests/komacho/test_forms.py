"""Forms as files: a copy settles as its original, a date is honoured, and what makes no sense is refused."""

import json
import shutil
import tomllib
from datetime import date
from fractions import Fraction as F

import pytest

from adapters.accounts import Accounts
from domain.basics.time import Month
from domain.forms import BUILT_IN, FORMS
from komacho import to_json, verify_bundle
from komacho.web.site import Site
from projections.facts.contracts import contract_of
from projections.invoices.particulars import outdated
from tests.given import ANNUAL_FEE, CASES, amounts, kansai_files, refusal, said, table
from tests.komacho.test_web import client_of, signed_in

KANSAI, HOKKAIDO, WHOLESALE = "kansai-dengen1p-2021", "hokkaido-dengen1p-2020", "chugoku-wholesale-2025"
KYUSHU = "kyushu-dengen2-2021"
# Every judged slot of `kansai_files` falls short by 12%, and so counts whole. A dispatch has six.
SLOT = F(ANNUAL_FEE, 12 * 6)


def form(body="", name="mine", based_on=KANSAI):
    return f'form_id = "{name}"\nbased_on = "{based_on}"\ntitle = "見本"\n{body}\n'


def dated(*steps):
    return f"[{', '.join(f'{{from = {day}, value = {value}}}' for day, value in steps)}]"


def kansai_under(body="", **more):
    given = kansai_files()
    return {**given, "contract.toml": given["contract.toml"].replace(KANSAI, "mine"), "z.toml": form(body, **more)}


def wholesale_under(body, terms=""):
    """1,000 kWh a slot at 10 yen, with a mean fuel price of 50,000 and no market adjustment."""
    return {
        "form.toml": form(f"[fuel.2]\ncrude = 1\nlng = 0\ncoal = 0\n{body}", based_on=WHOLESALE),
        "W.toml": 'id = "W"\nform = "mine"\nproduct = "base"\nkw = 2000\nenergy_price = 10\nformula = 2\n'
        f'[seller]\nname = "売主"\n[buyer]\nname = "買主"\n{terms}',
        "fuel.csv": table(
            "period_start,crude_yen,lng_yen,coal_yen", (f"{m},50000,1,1" for m in ("2024-11", "2024-12", "2025-01"))
        ),
    }


def statement(ledger, contract, month):
    return ledger.statement(contract, month).statements[0]


@pytest.mark.parametrize(
    ("name", "case"),
    [
        ("chugoku-dengen2-2023", "balancing-chugoku-months"),
        (KYUSHU, "balancing-kyushu-months"),
        (KANSAI, "balancing-kansai-year"),
        (HOKKAIDO, "balancing-hokkaido-march"),
        ("eprx-market-2026", "market-eprx-months"),
        ("occto-capacity-2026", "market-capacity-year"),
    ],
)
def test_a_printed_form_under_another_id_settles_as_the_original(name, case, cli, new_ledger, tmp_path, monkeypatch):
    copy = tmp_path / "copy"
    shutil.copytree(CASES / case, copy)
    for path in copy.rglob("*.toml"):
        path.write_bytes(path.read_bytes().replace(name.encode(), b"mine"))
    (tmp_path / "mine.toml").write_text(cli("form", name).out.replace(name, "mine", 1), "utf-8")
    found = []
    for folder in CASES / case, copy:
        location = tmp_path / f"{folder.name}.db"
        ledger = new_ledger(location)
        ledger.import_files(tmp_path / "mine.toml")
        monkeypatch.chdir(folder)
        for step in json.loads((folder / "case.json").read_text("utf-8"))["steps"]:
            if step["run"][0] == "import":
                assert cli(*step["run"], "--ledger", location).status == step.get("exit", 0)
        contracts = ledger.status().contracts
        assert {each.form for each in contracts} == {"mine" if folder == copy else name}
        found.append([to_json(statement(ledger, c.contract, m.month)) for c in contracts for m in c.months])
    assert found[0] == found[1] and any(each["lines"] for each in found[0])
    assert ledger.form("mine", against=name).differences == ()


def test_a_printed_tender_under_another_id_awards_and_settles_as_the_original(cli, new_ledger, files):
    auction = (
        'auction = "R"\nform = "{}"\ncloses_at = 2025-02-04T12:00:00\ntotal_kwh = 100000000\nmarket_linked_kwh = 0\n'
        "buyer_shaped_kwh = 0\nlow_utilisation_kw = 0\ncertificate_renewable_kwh = 0\ncertificate_unspecified_kwh = 0\n"
        '[seller]\nname = "売主"\n'
    )
    months = Month("2024-11").through(Month("2025-04"))
    spot = (f"chugoku,{day},{slot},{12 + slot % 7}" for m in months for day in m.days() for slot in range(1, 49))
    given = {
        "mine.toml": cli("form", WHOLESALE).out.replace(WHOLESALE, "mine", 1),
        "bids.csv": table(
            "auction,bid_id,bidder,product,kw,offered_yen,bid_yen,submitted_at,formula",
            (f"R,{bid},{bid}社,base,2000,10,11,2025-02-04 10:00,{formula}" for bid, formula in ("A1", "B2")),
        ),
        "fuel.csv": table("period_start,crude_yen,lng_yen,coal_yen", ["2024-11,76168,95616,21690"]),
        "spot.csv": table("area,date,slot,spot_yen", spot),
    }
    cut = table("contract,date,slot,undelivered_kwh,cause", ["R-A,2025-04-03,6,400,emergency"])
    found, folder, cuts = [], files(given), files({"cut.csv": cut})
    for name in WHOLESALE, "mine":
        ledger = new_ledger(f"{name}.db")
        ledger.import_files(folder, files({"R.toml": auction.format(name)}))
        assert cli("auction", "R", "--on", "2025-02-07", "--ledger", f"{name}.db").status == 0
        assert cli("award", "confirm", "R", "A", "B", "--on", "2025-02-12", "--ledger", f"{name}.db").status == 0
        ledger.import_files(cuts)
        assert set(amounts(ledger, "R-A", "2025-04")) >= {"fuel_adjustment", "market_adjustment", "non_delivery"}
        found.append([to_json(statement(ledger, each, "2025-04")) for each in ("R-A", "R-B")])
    assert found[0] == found[1] and ledger.form("mine", against=WHOLESALE).differences == ()


@pytest.mark.parametrize("name", FORMS)
def test_a_built_in_form_is_printed_whole_with_a_comment_on_every_value(name, ledger):
    text = ledger.form(name).text
    assert tomllib.loads(text) == tomllib.loads(BUILT_IN[name].text)
    assert all("  # " in line for line in text.splitlines() if " = " in line)
    assert not ledger.exists()


def test_a_correction_of_a_base_form_is_stale_named_proved_and_undone(ledger, files):
    ledger.import_files(files({**kansai_under(based_on="zz"), "zz.toml": form("[duty]\nmultiplier = 1", "zz")}))
    assert amounts(ledger, "K1", "2024-07")["penalty"] == int(12 * SLOT)
    ledger.issue("K1", "2024-07", on="2024-09-13")
    corrected = ledger.import_files(files({"new.toml": form("[duty]\nmultiplier = 1.2", "zz")}))
    assert [(each.contract, each.month) for each in corrected.stale] == [("K1", "2024-07")]
    assert [(each.old, each.new) for each in corrected.corrections] == [("duty.multiplier=1", "duty.multiplier=1.2")]
    assert amounts(ledger, "K1", "2024-07")["penalty"] == int(12 * SLOT * F("1.2"))
    diff = ledger.diff("K1", "2024-07")
    (cause,) = diff.causes
    assert cause.yen == diff.difference < 0 and "form" in said([cause.what]) and "zz" in said([cause.what])
    ledger.export("K1", "2024-07", "bundle.zip")
    checked = verify_bundle("bundle.zip")
    assert checked.ok and checked.recomputed
    ledger.undo(corrected.position, reason="wrong")
    assert ledger.diff("K1", "2024-07").difference == 0 and ledger.verify().ok
    assert ledger.form("mine", as_of=corrected.position).values["duty.multiplier"] == "1.2"


def test_forms_that_change_together_are_one_cause(ledger, files):
    start = ledger.import_files(files(kansai_under())).position
    ledger.import_files(files({"a.toml": form(based_on="zz"), "b.toml": form("[duty]\nmultiplier = 1", "zz")}))
    diff = ledger.diff("K1", "2024-07", since=start)
    assert [(len(cause.positions), cause.yen) for cause in diff.causes] == [(2, diff.difference)]


def test_a_dated_multiplier_holds_from_its_day_and_is_a_gap_before(ledger, files):
    ledger.import_files(files(kansai_under(f"[duty]\nmultiplier = {dated(('2024-08-01', 1), ('2024-08-20', 2))}")))
    assert amounts(ledger, "K1", "2024-06") == {"capacity": ANNUAL_FEE // 12}
    july = statement(ledger, "K1", "2024-07")
    assert july.withheld == ("penalty",) and "mine / duty.multiplier" in said([july.gaps[0].message])
    ledger.import_files(files({"f.toml": form(f"[duty]\nmultiplier = {dated(('2024-04-01', 1), ('2024-08-20', 2))}")}))
    assert amounts(ledger, "K1", "2024-08")["penalty"] == int(6 * SLOT + 6 * SLOT * 2)
    assert ledger.form("mine").values["duty.multiplier"] == dated(("2024-04-01", 1), ("2024-08-20", 2))


def test_an_aggregators_year_takes_each_days_numbers(ledger, files):
    """Four dispatches of six slots fail whole, and N is its least, 6. The rebate comes off March's fee."""
    given = kansai_under(based_on=HOKKAIDO)
    given["plan.csv"] = given["plan.csv"].replace("plan_kwh", "baseline_kwh")
    del given["prices.csv"]
    ledger.import_files(files(given))
    rebate = F(ANNUAL_FEE, 6 * 6) * (6 * F("0.1") + 18 * F("0.05"))
    for first, expected in ("2024-12-17", ANNUAL_FEE - 11 * (ANNUAL_FEE // 12) - int(rebate)), ("2024-12-18", None):
        steps = dated((first, 0.1), ("2025-01-15", 0.05))
        ledger.import_files(files({"f.toml": form(f"[duty]\nmultiplier = {steps}", based_on=HOKKAIDO)}))
        assert next((line.amount for line in statement(ledger, "K1", "2025-03").lines), None) == expected
        assert statement(ledger, "K1", "2024-12").complete


def test_half_hours_bound_the_judged_slots(ledger, files):
    ledger.import_files(files(kansai_under('[service]\nto = "15:30"\n[duty]\nrun_hours = 2.5\nnotice_hours = 0.75')))
    assert amounts(ledger, "K1", "2024-07")["penalty"] == int(F(ANNUAL_FEE, 12 * 5) * F("1.5") * 2 * 3)


def test_a_year_takes_the_service_of_its_first_day(ledger, files):
    months = dated(("2021-04-01", [7]), ("2024-04-01", [8]), ("2025-04-01", [7]))
    ledger.import_files(files(kansai_under(f"[service]\nmonths = {months}")))
    assert ["penalty" in amounts(ledger, "K1", month) for month in ("2024-07", "2024-08")] == [False, True]
    ledger.import_files(files({"f.toml": form(f"[service]\nmonths = {dated(('2025-04-01', [7]))}")}))
    assert not statement(ledger, "K1", "2024-08").complete and not statement(ledger, "K1", "2024-08").lines


def test_a_fuel_formula_changes_by_the_month(ledger, files):
    bases = dated(("2025-05-01", 40000), ("2025-06-01", 45000))
    ledger.import_files(files(wholesale_under(f"per_1000_yen = 0.2\nbase_yen = {bases}")))
    assert statement(ledger, "W", "2025-04").withheld == ("supply",)
    assert amounts(ledger, "W", "2025-05")["fuel_adjustment"] == 31 * 48_000 * 2
    assert amounts(ledger, "W", "2025-06")["fuel_adjustment"] == 30 * 48_000 * 1


def test_the_free_share_of_an_emergency_cut_changes_by_the_day(ledger, files):
    shares = dated(("2025-04-01", 0.1), ("2025-04-10", 0.25))
    days = Month("2025-04").days()
    given = {
        **wholesale_under(f"base_yen = 50000\n[damages]\nemergency_share = {shares}"),
        "cut.csv": table(
            "contract,date,slot,undelivered_kwh,cause", (f"W,{day},1,400,emergency" for day in days[8:10])
        ),
        "spot.csv": table("area,date,slot,spot_yen", (f"chugoku,{day},1,13" for day in days)),
    }
    ledger.import_files(files(given))
    assert amounts(ledger, "W", "2025-04")["non_delivery"] == (300 + 150) * (13 - 10)
    ledger.import_files(files({"f.toml": given["form.toml"].replace("2025-04-01", "2025-04-11")}))
    assert not statement(ledger, "W", "2025-04").complete


def test_a_wholesale_contract_takes_from_its_form_the_payment_terms_that_it_leaves_out(ledger, files):
    body = '[payment]\nmonths_after = 2\nday = 20\ninterest_rate = 0.05\n[articles]\nsupply = "§3"'
    ledger.import_files(files(wholesale_under(body, "[payment]\nmonths_after = 1")))
    contract = contract_of(ledger._session.facts(), "W")
    assert contract.due_on(Month("2025-04"), date(2025, 5, 2)) == date(2025, 5, 20)
    assert contract.payment(Month("2025-04")).interest_rate == F("0.05")
    assert statement(ledger, "W", "2025-04").figures[0].article == "§3"


def test_payment_terms_can_be_set_and_dated(ledger, files):
    body = f'[payment]\nkind = "as_agreed"\nday = {dated(("2024-04-01", 10), ("2024-06-01", 25))}'
    ledger.import_files(files(kansai_under(body)))
    contract = contract_of(ledger._session.facts(), "K1")
    due = [contract.due_on(Month(month), date(2024, 7, 1)) for month in ("2024-05", "2024-06")]
    assert due == [date(2024, 6, 10), date(2024, 7, 25)]


@pytest.mark.parametrize(
    ("text", "why"),
    [
        (form("[duty]\nmultipler = 1"), "duty.multipler is unknown. Did you mean duty.multiplier"),
        (form("[duty]\ncredit_floor = 1"), "duty.credit_floor is unknown"),
        (form("duty = 1"), "duty is unknown"),
        (form("rule_version = 2"), "rule_version is unknown"),
        (form('[articles]\ncapasity = "1"'), "articles.capasity is unknown"),
        (form("[duty]\nmultiplier = {from = 2024-04-01, value = 1}"), "takes a value and not a table"),
        (form("[duty]\ntolerance = 10"), "duty.tolerance cannot have this value. Give a number from 0 to 1"),
        (form("[duty]\ndispatch_limit = 0"), "duty.dispatch_limit"),
        (form("[duty]\ndispatch_limit = 1.5"), "whole number"),
        (form("[duty]\nrun_hours = 0"), "half hours"),
        *((form(f"[duty]\nmultiplier = {bad}"), "duty.multiplier") for bad in ("nan", "1e999", "true", "[]", '"2*3"')),
        (form("[duty]\nmultiplier = [{from = 2024-04-01}, 3]"), "steps as in"),
        (form(f"[duty]\nmultiplier = {dated(('2024-04-01', 1), ('2024-04-01', 2))}"), "date of its own"),
        (form("[service]\nmonths = [13]"), "service.months"),
        (form("[service]\nmonths = []"), "service.months is empty"),
        (form('[service]\nclosed_days = ["02-30"]'), "service.closed_days"),
        (form('[service]\nfrom = "21:00"'), "not before service.to"),
        (form('[service]\nfrom = "09:10"'), "half hour"),
        (form(f"[service]\nmonths = {dated(('2024-04-01', [7]), ('2024-09-01', [8]))}"), "from 1 April"),
        (form(f"may_lapse = {dated(('2024-04-01', 'true'))}"), "may_lapse cannot change with the date"),
        (form("renews = true"), "only with renews = false"),
        (form('[readings]\npenalty_cap = "never"'), "per_unit, per_contract"),
        (form('[payment]\nkind = "soon"'), "payment.kind"),
        (form("pumping_against_plan = true", based_on=KYUSHU), "pumping_basis"),
        (form("[fuel.3]\ncrude = 1", based_on=WHOLESALE), "fuel.3.lng is missing"),
        (form(f"[fuel.1]\nlng = {dated(('2025-04-01', 1), ('2025-04-15', 2))}", based_on=WHOLESALE), "the 1st"),
        (form("[products]\nalpha_annual = [0.5, 0.4]", based_on=WHOLESALE), "lower one first"),
        (form(name=HOKKAIDO), "is a built-in form"),
        (form(based_on="mine"), "based on itself"),
        (form(based_on="other"), "other, which is not known"),
        ('form_id = "mine"\ntitle = "見本"', "based on nothing"),
    ],
)
def test_a_senseless_form_is_refused_by_name(text, why, ledger, files):
    told = refusal(ledger.import_files, files({"bad.toml": text}))
    assert why in told and "bad.toml" in told
    assert len(ledger.forms()) == len(FORMS)


def test_what_rests_on_a_form_keeps_it_in_place(ledger, files):
    first = ledger.import_files(files({"a.toml": form(name="base"), "b.toml": form(based_on="base")})).position
    last = ledger.import_files(files({"K1.toml": kansai_under()["contract.toml"]})).position
    for text, why in [
        (form(name="base", based_on="mine"), "base → mine → base"),
        (form(name="base", based_on=HOKKAIDO), "from the family dengen1p to dengen1p-dr, but K1 uses it"),
        (form("void = true"), "since K1 uses it"),
        (form("void = true", "base"), "since mine uses it"),
    ]:
        assert why in refusal(ledger.import_files, files({"bad.toml": text}))
    assert "since K1 uses it" in refusal(ledger.undo, first, reason="wrong")
    assert ledger.position() == last
    ledger.undo(last, reason="wrong")
    ledger.undo(first, reason="wrong")
    assert len(ledger.forms()) == len(FORMS)


def test_a_contract_must_fit_its_form_whichever_changes(ledger, files):
    misfit = wholesale_under("[products.trade_unit_kw]\nbase = 300")
    assert "W.toml" in refusal(ledger.import_files, files(misfit))
    ledger.import_files(files(wholesale_under("")))
    assert "W no longer fits" in refusal(ledger.import_files, files({"f.toml": misfit["form.toml"]}))


def test_the_command_and_the_api_give_the_same(cli, ledger, files, tmp_path):
    ledger.import_files(files({"f.toml": form("[duty]\nmultiplier = 1.50\ntolerance = 0.2")}))
    words = "form", "mine", "--against", KANSAI, "--ledger", tmp_path / "ledger-0.db"
    shown = cli(*words, "--json").json
    assert shown["differences"] == [{"key": "duty.tolerance", "value": "0.2", "other": "0.1"}]
    assert "duty.tolerance" in cli(*words).out and KANSAI in cli("form", "--lang", "ja").out
    assert cli("form", "mine").status == cli("form", "--against", KANSAI).status == 1
    with Site(ledger, Accounts(tmp_path / "accounts.json"), max_upload_mb=1) as site:
        client = client_of(site)
        assert client.get("/api/form", params={"name": "mine", "against": KANSAI}).json() == shown
        assert client.get("/api/forms").json()["forms"][-1]["based_on"] == KANSAI


def test_a_limited_account_sees_only_the_forms_of_its_contracts(ledger, files, tmp_path):
    ledger.import_files(files({**kansai_under(), "secret.toml": form(name="secret")}))
    with Site(ledger, Accounts(tmp_path / "accounts.json"), max_upload_mb=1) as site:
        client = signed_in(site, "auditor", ["K1"])
        assert {each["form_id"] for each in client.get("/api/forms").json()["forms"]} == {*FORMS, "mine"}
        assert client.get("/api/form?name=mine").status_code == 200
        assert client.get("/api/form?name=mine&against=secret").json()["ok"] is False
        assert "secret" not in client.get("/api/form?name=secre").text


def test_a_form_is_in_its_contracts_log_and_what_ifs_and_can_outdate_a_document(ledger, files):
    given = kansai_under()
    ledger.import_files(files(given))
    assert [each.subject for each in ledger.log(contract="K1", kind="contract_form").events] == ["mine"]
    more = files({"K1.toml": given["contract.toml"].replace(str(ANNUAL_FEE), str(ANNUAL_FEE + 12))})
    assert ledger.what_if("K1", "2024-04", more).difference > 0
    assert ledger.what_if("K1", "2024-07", files({"f.toml": form("[duty]\nmultiplier = 1")})).difference > 0
    ledger.issue("K1", "2024-04", on="2024-05-10")
    ledger.import_files(files({"f.toml": form('[document_kinds]\ncapacity = "self_billed_invoice"')}))
    facts = ledger._session.facts()
    assert len(list(outdated(facts, contract_of(facts, "K1"), [Month("2024-04")]))) == 1
