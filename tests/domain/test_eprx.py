"""需給調整市場: the exchange's own examples, each rule by hand, and random months against a plain calculation."""

from collections import Counter
from datetime import date, datetime, timedelta
from fractions import Fraction
from random import Random

import pytest

from tests.given import amounts, contract, refusal, said, table

AWARDS = "award_id,unit,product,start,end,awarded_kw,delta_kw_yen,returned_yen,unreplaced_kw,test"
ASSESSMENTS = "unit,date,slot,suppliable_kw,ordered_kw,followed,grid,unsettled"
PRICES = "unit,price,registered_at,band_from,yen"
EXCHANGE = '[exchange]\nname = "見本調整力取引所"\nregistration_number = "T1345678901234"\n'
DAY = date(2026, 10, 1)


def resource(name="R", kind="generator", more=""):
    sides = f'generation = "{name}-G"\ndemand = "{name}-D"\n' if kind == "mixed" else ""
    return f'[[units]]\nid = "{name}"\nkind = "{kind}"\n{sides}{more}\n'


def terms(*units, top=""):
    return contract("M", "eprx-market-2026", EXCHANGE + "".join(units or [resource()]), top)


def award(name="A", product="tertiary_2", kw=1000, yen="10", day=DAY, unit="R", returned="", unreplaced="", test=""):
    return f"{name},{unit},{product},{day} 15:00,{day} 15:30,{kw},{yen},{returned},{unreplaced},{test}"


def assessment(suppliable=1000, ordered="", followed="pass", grid="", unsettled="", day=DAY, unit="R"):
    return f"{unit},{day},31,{suppliable},{ordered},{followed},{grid},{unsettled}"


def series(kind, values, day=DAY):
    return table(f"unit,date,slot,{kind}_kwh", (f"{unit},{day},31,{kwh}" for unit, kwh in values.items()))


def slot(awards=None, assessed=None, kwh=0, unit=None, v1="8", day=DAY):
    """One slot of a generator whose plan is 1,000 kWh. V2 is 5 yen."""
    return {
        "M.toml": terms(unit or resource()),
        "awards.csv": table(AWARDS, awards or [award(day=day)]),
        "assessments.csv": table(ASSESSMENTS, [assessed or assessment(day=day)]),
        "plan.csv": series("plan", {"R": 1000}, day),
        "meter.csv": series("meter", {"R": 1000 + kwh}, day),
        "prices.csv": table(PRICES, [f"R,V1,2026-03-02 10:00,0,{v1}", "R,V2,2026-03-02 10:00,0,5"]),
    }


@pytest.fixture
def settled(ledger, files):
    def settle(given, month="2026-10"):
        ledger.import_files(files(given))
        return amounts(ledger, "M", month)

    return settle


# 電力需給調整力取引所, 取引ガイド ver. 10, pp. 686 to 698. In each, 1,000 kW of 三次調整力② are awarded at 10 yen,
# V1 is 8 yen, and the guide gives a ΔkW charge of 10,000 yen and, at 0.03 yen, a fee of 30.
# A resource: awarded, unreplaced, suppliable and ordered kW, then kWh of generation, baseline and demand.
# The fourth shares its award between two generators, which have prices of their own.
GUIDE_V1 = ["9", "10"]
GUIDE = [
    ("generator", [(1000, 0, 1000, 1000, 525, None, None)], {"up_energy": 4200}),
    ("generator", [(1000, 200, 800, 700, 350, None, None)], {"penalty": 3000, "up_energy": 2800}),
    ("generator", [(1000, 200, 800, 700, 250, None, None)], {"penalty": 11000, "up_energy": 2000}),
    (
        "generator",
        [(600, 200, 400, 400, 150, None, None), (400, 0, 400, 400, 200, None, None)],
        {"penalty": 7000, "up_energy": 3350},
    ),
    ("generator", [(1000, 0, 1000, 1000, 250, None, None)], {"penalty": 10000, "up_energy": 2000}),
    ("generator_list", [(1000, 0, 1000, 1000, 525, None, None)], {"up_energy": 4200}),
    ("generator_list", [(1000, 0, 1000, 1000, 250, None, None)], {"penalty": 10000, "up_energy": 2000}),
    ("dr", [(1000, 0, 1000, 1000, None, 3000, 2460)], {"up_energy": 4320}),
    ("dr", [(1000, 0, 1000, 1000, None, 3000, 2975)], {"penalty": 10000, "up_energy": 200}),
    ("dr", [(1000, 0, 1000, 1000, None, 3000, 3050)], {"penalty": 10000, "down_energy": 400}),
    ("mixed", [(1000, 0, 1000, 1000, 350, 150, 0)], {"up_energy": 4000}),
    ("mixed", [(1000, 0, 1000, 1000, 100, 250, 0)], {"penalty": 10000, "up_energy": 2800}),
    ("mixed", [(1000, 0, 1000, 1000, 400, 250, 0)], {"penalty": 10000, "up_energy": 5200}),
]


@pytest.mark.parametrize(("kind", "resources", "published"), GUIDE, ids=range(1, 14))
def test_the_exchanges_worked_example(settled, kind, resources, published):
    day, names = date(2025, 10, 1), [f"R{count}" for count in range(len(resources))]
    awards, assessed, plans, baselines, meters = [], [], {}, {}, {}
    for name, (kw, unreplaced, suppliable, ordered, generated, baseline, used) in zip(names, resources, strict=True):
        awards.append(award(kw=kw, unreplaced=unreplaced, day=day, unit=name))
        assessed.append(assessment(suppliable, ordered, "", day=day, unit=name))
        generation, demand = (f"{name}-G", f"{name}-D") if kind == "mixed" else (name, name)
        if generated is not None:
            plans[generation], meters[generation] = 0, generated
        if baseline is not None:
            baselines[demand], meters[demand] = baseline, used
    v1 = GUIDE_V1 if len(names) > 1 else ["8"]
    given = {
        "M.toml": terms(*(resource(name, kind) for name in names), top="fiscal_year = 2025"),
        "awards.csv": table(AWARDS, awards),
        "assessments.csv": table(ASSESSMENTS, assessed),
        "prices.csv": table(PRICES, (f"{n},V1,2025-03-03 10:00,0,{yen}" for n, yen in zip(names, v1, strict=True))),
    }
    for name, values in ("plan", plans), ("baseline", baselines), ("meter", meters):
        given |= {f"{name}.csv": series(name, values, day)} if values else {}
    assert settled(given, "2025-10") == {"delta_kw": 10000, "fee": 30, **published}


@pytest.mark.parametrize(
    ("day", "product", "yen"),
    [
        (date(2026, 8, 31), "primary", 15_000),
        (date(2026, 9, 1), "composite", 10_000),
        (date(2026, 9, 1), "tertiary_1", 7_210),
        (date(2026, 9, 1), "tertiary_2", 18_500),
    ],
)
def test_a_price_is_capped_by_its_day_and_product_after_the_return(settled, day, product, yen):
    given = slot([award(product=product, yen="20", returned="1.5", day=day)], day=day)
    assert settled(given, f"{day:%Y-%m}")["delta_kw"] == yen


def test_an_award_across_a_months_end_is_settled_in_each(ledger, files):
    given = {"M.toml": terms(), "a.csv": table(AWARDS, ["A,R,primary,2026-08-31 23:00,2026-09-01 00:30,100,20,,,"])}
    rows = [
        f"R,{day},{number},100,,pass,," for day, number in (("2026-08-31", 47), ("2026-08-31", 48), ("2026-09-01", 1))
    ]
    ledger.import_files(files(given | {"b.csv": table(ASSESSMENTS, rows)}))
    assert amounts(ledger, "M", "2026-08") == {"delta_kw": 3000, "fee": 12}
    assert amounts(ledger, "M", "2026-09") == {"delta_kw": 1000, "fee": 6}


@pytest.mark.parametrize(
    ("unreplaced", "assessed", "yen"),
    [
        # The 4-yen award is served first, so the 10-yen one meets 200 of its 1,000 kW.
        ({}, assessment(700), 10 * 800 * 3 // 2),
        ({}, assessment(700, grid="true"), 10 * 800),
        ({}, assessment(700, followed="fail"), 10 * 800 * 3 // 2 + 10 * 200 + 4 * 500),
        ({}, assessment(1500, followed="waived"), None),
        ({"unreplaced": 300}, assessment(1200), 10 * 300 * 3 // 2),
        ({"unreplaced": 300, "test": "true"}, assessment(1100), 10 * 300 + 10 * 100 * 3 // 2),
        ({}, assessment("1499.5"), None),
    ],
)
def test_penalties(settled, unreplaced, assessed, yen):
    awards = [award(**unreplaced), award("B", kw=500, yen="4")]
    assert settled(slot(awards, assessed)).get("penalty") == yen


@pytest.mark.parametrize(("kwh", "yen"), [(290, None), (291, 8000 + 3000), (210, None), (209, 8000 + 3000)])
def test_assessment_2_allows_a_tenth_of_what_was_held(settled, kwh, yen):
    given = slot([award(unreplaced=200)], assessment(800, 500, ""), kwh)
    assert settled(given)["penalty"] == (yen or 3000)


@pytest.mark.parametrize(
    ("spare", "product", "assessed", "kwh", "expected"),
    [
        ("none", "tertiary_2", assessment(), -100, {"down_energy": 800}),
        ("up", "tertiary_2", assessment(), -100, {"down_energy": 800}),
        ("both", "tertiary_2", assessment(), -100, {"down_energy": 500}),
        ("down", "tertiary_2", assessment(0), 100, {"up_energy": 500}),
        ("both", "tertiary_2", assessment(0), 100, {"up_energy": 800}),
        ("up", "tertiary_2", assessment(0), 100, {}),
        ("none", "primary", assessment(), 100, {}),
        ("up", "primary", assessment(), 100, {"up_energy": 800}),
        ("both", "tertiary_2", assessment(unsettled="true"), 100, {}),
    ],
)
def test_energy_goes_by_the_spare_capacity_contract(settled, spare, product, assessed, kwh, expected):
    found = settled(slot([award(product=product)], assessed, kwh, resource(more=f'spare = "{spare}"')))
    assert {charge: yen for charge, yen in found.items() if charge.endswith("energy")} == expected


@pytest.mark.parametrize(("kind", "yen"), [("generator", 50 * 9 + 50 * 12), ("generator_list", 100 * 9)])
def test_only_a_single_generators_path_starts_at_its_plan(settled, kind, yen):
    bands = table(
        "unit,price,registered_at,band_from_kwh,yen", [f"R,V1,2026-03-02 10:00,{each}" for each in ("0,9", "1050,12")]
    )
    assert settled(slot(kwh=100, unit=resource(kind=kind)) | {"prices.csv": bands})["up_energy"] == yen


def test_a_negative_amount_and_spare_capacity_join_their_payers_document(ledger, files):
    cost = table("cost_id,contract,month,charge,payer,yen", ["C1,M,2026-10,余力活用料金,operator,98950"])
    ledger.import_files(files(slot(kwh=100, v1="-2") | {"cost.csv": cost}))
    lines = ledger.statement("M", "2026-10").statements[0].lines
    found = {line.charge: (line.category, line.amount, line.business_tax) for line in lines}
    assert (found["up_energy"], found["spare"]) == (("provider_pays", 200, 2), ("operator_pays", 98950, 1050))


def test_each_site_has_its_own_loss_rate(settled):
    unit = resource(kind="dr", more='loss_rate = 0.04\nsites = ["H", "X"]\nsite_loss_rates = { X = 0.02 }')
    given = slot(unit=unit) | {
        "plan.csv": series("baseline", {"R": 2500}),
        "meter.csv": table("unit,site,date,slot,meter_kwh", [f"R,H,{DAY},31,960", f"R,X,{DAY},31,980"]),
    }
    assert settled(given)["up_energy"] == 500 * 8


@pytest.mark.parametrize(
    ("change", "gap", "withheld"),
    [
        ({"assessments.csv": None}, "assessment", ("operator_pays", "penalty", "provider_pays")),
        ({"awards.csv": table(AWARDS, [award(product="tertiary_1")])}, "assessment_2", ("penalty",)),
        ({"meter.csv": None}, "meter", ("operator_pays", "penalty", "provider_pays")),
        ({"prices.csv": None}, "V1", ("operator_pays", "provider_pays")),
    ],
)
def test_a_gap_withholds_what_rests_on_it(ledger, files, change, gap, withheld):
    given = slot(assessed=assessment(ordered=200, followed=""), kwh=100) | change
    ledger.import_files(files({name: text for name, text in given.items() if text}))
    (statement,) = ledger.statement("M", "2026-10").statements
    assert ([each.kind for each in statement.gaps], statement.withheld) == ([gap], withheld)
    assert said([statement.gaps[0].message]) and "fee" in {line.charge for line in statement.lines}


@pytest.mark.parametrize(
    ("name", "text", "why"),
    [
        ("a.csv", table(AWARDS, [award().replace("15:30", "15:40")]), "not on a slot's boundary"),
        ("a.csv", table(AWARDS, [award(unreplaced=1001)]), "1,001 kW are unreplaced"),
        ("a.csv", table(AWARDS, [award(returned="10.01")]), "above the awarded price"),
        ("a.csv", table(ASSESSMENTS, [assessment().replace(",31,", ",49,")]), "49"),
        ("M.toml", terms(top="fiscal_year = 2027"), "no 売買手数料 for fiscal 2027"),
        ("M.toml", terms(top="fiscal_year = 2023"), "no 売買手数料 for fiscal 2023"),
        ("M.toml", terms('[[units]]\nid = "R"\nkind = "mixed"\n'), "needs `generation` and `demand`"),
        ("M.toml", terms(resource(kind="dr", more="site_loss_rates = { X = 0.02 }")), "not among its `sites`"),
    ],
)
def test_bad_input_is_refused_by_name(ledger, files, name, text, why):
    refused = refusal(ledger.import_files, files({name: text}))
    assert why in refused and name in refused and not ledger.exists()


def test_facts_that_no_rule_reads_are_noticed_at_import(ledger, files):
    given = slot([award(), award("B", day=date(2027, 4, 1))], unit=resource(kind="mixed"))
    notices = said(ledger.import_files(files(given)).notices)
    assert "`generation` or `demand` id" in notices and "no market contract covers fiscal 2027" in notices


@pytest.mark.parametrize(("failures", "is_noticed"), [(2, False), (3, True)])
def test_the_third_failure_of_a_product_is_noticed(ledger, files, failures, is_noticed):
    days = [DAY + timedelta(days=count) for count in range(failures)]
    given = {
        "M.toml": terms(),
        "a.csv": table(AWARDS, (award(f"A{day}", "primary", day=day) for day in days)),
        "b.csv": table(ASSESSMENTS, (assessment(followed="fail", day=day) for day in days)),
    }
    ledger.import_files(files(given))
    assert ("may stop its trading" in said(ledger.statement("M", "2026-10").statements[0].notices)) == is_noticed


def test_an_amendment_settles_each_day_by_its_own_terms(ledger, files):
    later = date(2026, 10, 20)
    ledger.import_files(files(slot(kwh=-100)))
    ledger.import_files(files(slot([award("B", day=later)], kwh=-100, day=later)))
    ledger.import_files(files({"M2.toml": terms(resource(more='spare = "down"'), top="effective_from = 2026-10-16")}))
    assert amounts(ledger, "M", "2026-10")["down_energy"] == 100 * 8 + 100 * 5
    ledger.import_files(files({"M3.toml": terms(resource("S"), top="effective_from = 2026-10-18")}))
    assert amounts(ledger, "M", "2026-10") == {"delta_kw": 10000, "down_energy": 800, "fee": 60}
    assert "award B is not settled" in said(ledger.statement("M", "2026-10").statements[0].notices)


@pytest.mark.parametrize("seed", range(3))
def test_a_random_month_agrees_with_a_plain_calculation(settled, seed):
    rng, awards, assessed, meter, expected = Random(seed), [], [], [], Counter()
    caps = {"primary": 10, "secondary_2": Fraction("7.21"), "tertiary_2": 99}
    for number in range(1, 49):
        start, stack = datetime(2026, 10, 1) + timedelta(minutes=30 * number - 30), []
        for count in range(rng.randint(1, 3)):
            product, kw, sen = rng.choice(list(caps)), rng.randint(1, 900), rng.randint(50, 1500)
            unreplaced = rng.choice([0, 0, rng.randint(0, kw)])
            span = f"{start},{start + timedelta(minutes=30)}"
            awards.append(f"A{number}-{count},R,{product},{span},{kw},{sen // 100}.{sen % 100:02},,{unreplaced},")
            stack.append((min(Fraction(sen, 100), caps[product]), kw, unreplaced, product))
        left = suppliable = rng.randint(-100, 1500)
        fails, grid, kwh = rng.random() < 0.3, rng.random() < 0.2, rng.randint(-300, 300)
        assessed.append(f"R,{DAY},{number},{suppliable},,{'fail' if fails else 'pass'},{grid},")
        meter.append(f"R,{DAY},{number},{1000 + kwh}")
        for price, kw, unreplaced, _ in sorted(stack):
            met, left = max(0, min(kw - unreplaced, left)), left - (kw - unreplaced)
            expected["delta_kw"] += price * kw
            expected["fee"] += Fraction(6, 100) * kw
            expected["penalty"] += price * (kw - met) * (1 if grid else Fraction(3, 2)) + price * met * fails
        if suppliable > 0 and any(each[3] != "primary" for each in stack):
            expected["up_energy" if kwh > 0 else "down_energy"] += 8 * abs(kwh)
    given = slot(awards) | {
        "assessments.csv": table(ASSESSMENTS, assessed),
        "meter.csv": table("unit,date,slot,meter_kwh", meter),
        "plan.csv": table("unit,date,slot,plan_kwh", (f"R,{DAY},{number},1000" for number in range(1, 49))),
    }
    assert settled(given) == {charge: int(yen) for charge, yen in expected.items()}


@pytest.mark.parametrize(("fee", "yen"), [("0.07", 70), ("[{from = 2027-04-01, value = 0.08}]", 80)])
def test_a_form_of_ones_own_brings_another_years_fee_and_cap(settled, fee, yen):
    form = f'form_id = "mine"\nbased_on = "eprx-market-2026"\ntitle = "t"\nfee = {fee}\n[price_caps]\ntertiary_2 = 4\n'
    own = terms(top="fiscal_year = 2027").replace("eprx-market-2026", "mine")
    assert settled(slot(day=date(2027, 4, 1)) | {"M.toml": own, "f.toml": form}, "2027-04") == {
        "delta_kw": 4000,
        "fee": yen,
    }


def test_the_operators_figures_reconcile(ledger, files):
    ledger.import_files(files(slot(kwh=100)))
    rows = ["2026-10,約定料金,operator,10000", "2026-10,up_energy,operator,800", "2026-10,売買手数料,provider,60"]
    assert ledger.reconcile("M", files({"b.csv": table("month,charge,payer,yen", rows)}) / "b.csv").agrees


def test_an_award_of_a_unit_with_no_market_contract_is_noticed(kansai, files):
    notices = said(kansai.import_files(files({"a.csv": table(AWARDS, [award(unit="GT1")])})).notices)
    assert "ΔkW award" in notices and "K1" in notices
