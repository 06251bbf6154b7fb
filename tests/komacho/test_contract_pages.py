"""Entering, amending, correcting and reading a contract on the pages."""

import re
import tomllib
from datetime import date
from decimal import Decimal
from string import Formatter
from typing import Annotated

import pytest
from python_calamine import CalamineWorkbook

from adapters.files.clauses.labels import inherited_word
from adapters.files.clauses.shapes import is_table, stated_fields
from adapters.files.toml_files import TomlModels
from domain.basics.words import texts_of
from domain.dengen1p.terms import GeneratorTerms, GeneratorUnit
from domain.events.base import Column
from domain.forms import FORMS
from domain.wholesale.auction import Auction
from komacho.arguments import day_of
from komacho.web.contracts.typed.files import toml_file
from komacho.web.contracts.typed.filling import Filling, Layout
from tests.given import ANNUAL_FEE, CASES, LONG, amounts, contract, kansai_files
from tests.scriptless import browser_on

CHECK = "内容を確認する"
KANSAI = "kansai-dengen1p-2021"
A_CASE_OF_EACH_FORM = {
    "chugoku-dengen2-2023": ("balancing-chugoku-months/1-facts/B1.toml", "2024-03"),
    "kyushu-dengen2-2021": ("balancing-kyushu-months/1-facts/B1.toml", "2023-09"),
    KANSAI: ("balancing-kansai-readings/1-facts/K1.toml", "2021-04"),
    "hokkaido-dengen1p-2020": ("balancing-hokkaido-excess/1-facts/H1.toml", "2020-04"),
    "chugoku-wholesale-2025": ("mend-no-fault/1-facts/W1.toml", "2025-04"),
    "eprx-market-2026": ("market-eprx-guide/1-facts/E01.toml", "2025-10"),
    "occto-capacity-2026": ("market-capacity-year/1-facts/V1.toml", "2026-04"),
}
LEAST = {
    "t.id": "K9",
    "t.provider.name": "例示発電株式会社",
    "t.operator.name": "見本送配電株式会社",
    "t.units.0.id": "GT9",
    "t.units.0.contract_kw": "１０，０００",
    "t.units.0.annual_fee": "36,000,005円",
}
OWN_WHOLESALE = {
    "form.toml": 'form_id = "own"\nbased_on = "chugoku-wholesale-2025"\ntitle = "見本卸"\n[payment]\nmonths_after = 3\n',
    "W.toml": 'id = "W"\nform = "own"\nproduct = "middle"\nkw = 1000\nenergy_price = 11.37\nformula = 2\n'
    '[seller]\nname = "売"\naddress = "1行目\\n2行目"\n[buyer]\nname = "買"\n[window]\n[payment]\ninterest_rate = 0\n',
}


@pytest.fixture
def opened(ledger, tmp_path):
    with browser_on(ledger, tmp_path) as browser:
        yield browser


@pytest.fixture
def kansai(ledger, files):
    """Its terms alone, which give the monthly fee."""
    ledger.import_files(files({"K1.toml": kansai_files()["contract.toml"]}))
    return ledger


def recorded(form):
    preview = form.press(CHECK)
    assert preview.status == 200, preview.text[:600]
    return preview.confirm()


def typed_from(table, prefix="t"):
    """What a clerk would copy from the file."""
    for key, value in table.items() if isinstance(table, dict) else enumerate(table):
        if isinstance(value, dict) or key == "units":
            yield from typed_from(value, f"{prefix}.{key}")
        elif isinstance(value, list):
            yield f"{prefix}.{key}", "\n".join(map(str, value))
        else:
            yield f"{prefix}.{key}", str(value).lower() if isinstance(value, bool) else str(value)


def placeholders(text):
    return {name for _, name, _, _ in Formatter().parse(text) if name}


def versions(ledger, name="K1"):
    return {str(each.effective_from or "first"): each.terms for each in ledger.contract(name).versions}


def amend(opened, day, **changes):
    typed = {"t.effective_from": day, "t.reason": "変更契約書"} | {f"t.units.0.{key}": changes[key] for key in changes}
    return recorded(opened("/contract/amend?contract=K1").fill(typed))


@pytest.mark.parametrize("form", FORMS)
def test_a_contract_typed_on_the_page_settles_as_its_file_does(form, opened, ledger, new_ledger):
    file, month = A_CASE_OF_EACH_FORM[form]
    path, from_file = CASES / file, new_ledger()
    stated = tomllib.loads(path.read_text("utf-8"), parse_float=str)
    assert FORMS[form].title in opened("/contract/new").text
    page = opened(f"/contract/new?form={form}")
    for _ in stated.get("units", [])[1:]:
        page = page.press("契約電源等を追加")
    del stated["form"]
    landed = recorded(page.fill({"t.fiscal_year": "", **dict(typed_from(stated))}))
    assert landed.url.endswith(f"/contract?contract={stated['id']}")

    others = [each for each in path.parent.iterdir() if each != path]
    ledger.import_files(*others)
    from_file.import_files(path, *others)
    assert amounts(ledger, stated["id"], month) == amounts(from_file, stated["id"], month) != {}
    assert versions(ledger, stated["id"]) == versions(from_file, stated["id"])


def test_a_new_field_of_a_model_gets_its_input():
    class Unit(GeneratorUnit):
        ramp_kw: Annotated[Decimal | None, Column("変化速度", places=3)] = None

    class Terms(GeneratorTerms):
        units: tuple[Unit, ...] = ()

    form = Filling(Layout(Terms), {}, {**LEAST, "t.units.0.ramp_kw": "0.105 MW"})
    (ramp,) = (each for each in form.top.all_inputs if each.name == "t.units.0.ramp_kw")
    assert (ramp.label.text("ja"), ramp.is_folded, form.stated["units"][0]["ramp_kw"]) == ("変化速度", True, 105)


def test_every_field_and_answer_has_its_words():
    def unworded(model):
        for field in stated_fields(model):
            yield from [] if inherited_word("label", model, field.name) else [(model, field.name)]
            yield from unworded(field.type) if is_table(field) else []

    assert [each for model in (Auction, *(form.terms for form in FORMS.values())) for each in unworded(model)] == []
    assert {answer for form in FORMS.values() for each in form.readings.values() for answer in each} <= {
        *texts_of("answer")
    }


def test_a_first_contract_asks_for_a_dozen_fields(opened):
    page = opened(f"/contract/new?form={KANSAI}")
    assert len(page.main.xpath(".//*[self::input[not(@type='hidden')] or self::select][not(ancestor::details)]")) == 12


def test_a_refused_contract_comes_back_as_typed_with_each_fault_at_its_field(opened, ledger):
    slips = {"t.units.0.annual_fee": "3,600万5", "t.operator.name": "", "t.provider.bank.bank_name": "<b>例示銀行"}
    page = opened(f"/contract/new?form={KANSAI}").fill(LEAST | slips).press(CHECK)
    assert (page.status, page["t.units.0.annual_fee"], page["t.provider.bank.bank_name"]) == (
        400,
        "3,600万5",
        "<b>例示銀行",
    )
    assert "3,600万5" in page.fault_at("t.units.0.annual_fee")
    assert page.fault_at("t.operator.name") == page.fault_at("t.provider.bank.bank_code") == "入力してください。"

    bank = {
        "bank_code": "1",
        "branch_code": "001",
        "branch_name": "本店",
        "account_number": "0012345",
        "holder_kana": "ア",
    }
    slips = {
        "t.provider.registration_number": "T1234567890123",
        "t.operator.business_tax_rate": "1.3",
        "t.units.0.monthly_fee": "4000000",
    }
    page = page.fill(LEAST | slips | dict(typed_from(bank, "t.provider.bank"))).press(CHECK)
    assert "検査用数字" in page.fault_at("t.provider.registration_number")
    assert "1.3% のように" in page.fault_at("t.operator.business_tax_rate")
    assert "11か月分" in page.fault_at("t.units.0.monthly_fee")
    assert "4 桁" in page.fault_at("t.provider.bank.bank_code")
    assert not re.search("[a-z]{4}", page.main.xpath(".//*[@role='alert']")[0].text_content())
    assert ledger.contracts() == []


def test_the_preview_leads_back_to_the_form_as_it_was_typed(opened):
    page = opened(f"/contract/new?form={KANSAI}").fill(LEAST).press(CHECK).press(texts_of("upload")["revise"]["ja"])
    assert {name: page[name] for name in LEAST} == LEAST


def test_a_fault_in_a_forms_words_takes_no_value_that_the_original_lacks():
    for topic in "terms", "tender", "record", "file", "form", "ledger":
        for name in texts_of(topic).keys() & texts_of("typed_fault").keys():
            assert placeholders(texts_of("typed_fault")[name]["en"]) <= placeholders(texts_of(topic)[name]["en"]), name


def test_a_new_contract_starts_in_the_present_fiscal_year(opened):
    today = day_of(None)
    assert opened(f"/contract/new?form={KANSAI}")["t.fiscal_year"] == str(today.year - (today.month < 4))


def test_a_new_contract_cannot_overwrite_one_of_the_same_id(opened, kansai):
    page = opened(f"/contract/new?form={KANSAI}").fill(LEAST | {"t.id": "Ｋ１"}).press(CHECK)
    assert "契約 K1 はすでにあります" in page.fault_at("t.id")


def test_units_are_added_removed_and_put_back_without_script(opened, kansai):
    page = opened("/contract/amend?contract=K1").fill({"t.effective_from": "2024-10-01", "t.reason": "入替え"})
    page = page.press("契約電源等を追加").press("契約電源等を追加")
    page.fill({"t.units.2.id": "GT2", "t.units.2.contract_kw": "500", "t.units.2.annual_fee": "1200012"})
    page = page.press("この行を外す").press("元に戻す")
    assert page["t.units.0.annual_fee"] == "36,000,005"
    recorded(page.press("この行を外す"))
    assert [unit.id for unit in versions(kansai)["2024-10-01"].units] == ["GT2"]
    assert amounts(kansai, "K1", "2024-11") == {"capacity": 100_001}
    assert (
        "契約電源等 GT1: 契約の対象 → 対象外 契約電源等 GT2: 対象外 → 契約の対象"
        in opened("/contract?contract=K1").text
    )


def test_next_years_contract_starts_as_a_copy_and_one_of_another_kind_takes_the_parties(opened, kansai):
    recorded(opened(f"/contract/new?like=K1&form={KANSAI}").fill({"t.id": "K2", "t.units.0.annual_fee": "24000000"}))
    assert amounts(kansai, "K2", "2025-04") == {"capacity": 2_000_000}
    assert versions(kansai, "K2")["first"].provider.bank.account_number == "0012345"
    page = opened("/contract/new?like=K1&form=eprx-market-2026")
    assert (page["t.operator.name"], page["t.exchange.name"], page["t.units.0.id"]) == ("見本送配電株式会社", "", "")


def test_the_preview_of_a_correction_points_to_the_form_of_an_amendment_and_not_to_a_files_key(opened, kansai):
    page = (
        opened("/contract/correct?contract=K1").fill({"t.reason": "誤記", "t.units.0.annual_fee": "1200"}).press(CHECK)
    )
    assert "「変更契約を入力」" in page.text and not re.search("effective_from|toml", page.text)


def test_an_amendment_weighs_its_month_by_days_and_can_be_moved_and_withdrawn(opened, kansai):
    amend(opened, "2024-10-16", annual_fee="28,800,007")
    assert amounts(kansai, "K1", "2024-10")["capacity"] == (3_000_000 * 15 + 2_400_000 * 16) // 31
    page = opened("/contract?contract=K1")
    assert "契約電源等 GT1 › 年間料金: 36,000,005 円 → 28,800,007 円" in page.text

    recorded(page.follow("訂正", -1).fill({"t.effective_from": "2024-10-21", "t.reason": "日付の誤り"}))
    assert amounts(kansai, "K1", "2024-10")["capacity"] == (3_000_000 * 20 + 2_400_000 * 11) // 31
    recorded(opened("/contract?contract=K1").follow("取消").fill({"t.reason": "別の契約のもの"}))
    assert amounts(kansai, "K1", "2024-10")["capacity"] == 3_000_000
    last = kansai.contract("K1").history[-1]
    assert (last.kind, last.deed, last.reason, last.actor) == ("amendment", "withdrawn", "別の契約のもの", "clerk")
    assert [(each.old.text(), each.new.text()) for each in last.changes] == [("28,800,007 yen", "36,000,005 yen")]


def test_an_amendment_outside_the_term_or_on_anothers_day_is_refused_at_its_date(opened, kansai):
    amend(opened, "2024-10-01", contract_kw="9000")
    for day, why in ("2025-04-01", "契約期間"), ("2024-10-01", "すでにあります"):
        typed = {"t.effective_from": day, "t.reason": "x", "t.units.0.contract_kw": "8000"}
        assert why in opened("/contract/amend?contract=K1").fill(typed).press(CHECK).fault_at("t.effective_from")


@pytest.mark.parametrize("carry", [True, False])
def test_a_correction_reaches_the_amendments_that_repeat_the_slip_if_asked(carry, opened, kansai):
    amend(opened, "2024-10-01", annual_fee="24000000")
    typed = {"t.reason": "誤記", "t.provider.bank.account_number": "7654321", "t.units.0.annual_fee": "37000000"}
    recorded(opened("/contract/correct?contract=K1").fill(typed).tick("carry", *["yes"] * carry))
    assert [(each.provider.bank.account_number, each.units[0].annual_fee) for each in versions(kansai).values()] == [
        ("7654321", 37_000_000),
        ("7654321" if carry else "0012345", 24_000_000),
    ]


def test_terms_can_be_corrected_back_to_what_they_were(opened, kansai):
    for fee in 37_000_000, ANNUAL_FEE, 37_000_000:
        recorded(opened("/contract/correct?contract=K1").fill({"t.reason": "x", "t.units.0.annual_fee": str(fee)}))
        assert versions(kansai)["first"].units[0].annual_fee == fee


def contracts_of_the_cases():
    """Each first file that differs from the others, with its table of units if it has one."""
    texts = {path.read_bytes(): path for path in sorted(CASES.glob("*/1-*/*.toml"))}
    return [path for text, path in texts.items() if re.search(b"(?m)^id =", text) and b"effective_from" not in text]


def assert_only_the_name_changes(opened, ledger, name):
    (before,) = versions(ledger, name).values()
    role, party = next(iter(before.parties.items()))
    page = opened(f"/contract/correct?contract={name}").fill({"t.reason": "x"}).press(CHECK)
    assert "変わった項目がない" in page.text
    recorded(page.fill({f"t.{role}.name": "改名"}))
    renamed = before.model_copy(update={role: party.model_copy(update={"name": "改名"})})
    assert versions(ledger, name) == {"first": renamed}


def read_as_a_file(text):
    data = tomllib.loads(text, parse_float=Decimal)
    return TomlModels(text).build(FORMS[data["form"]].terms, data)


def test_any_contract_of_the_cases_comes_through_its_form_unchanged(opened, ledger):
    paths = contracts_of_the_cases()
    for terms in (read_as_a_file(path.read_text("utf-8")) for path in paths):
        layout, stated = Layout(type(terms), readings=FORMS[terms.form].readings), terms.as_stated()
        sent = {each.name: each.text for each in Filling(layout, stated, {}).top.all_inputs}
        (file,) = toml_file("again", Filling(layout, stated, sent).stated).values()
        assert read_as_a_file(file.decode()) == terms is not None
    for path in paths if LONG else paths[::20]:
        ledger.import_files(path)
        assert_only_the_name_changes(opened, ledger, tomllib.loads(path.read_text("utf-8"))["id"])
    assert len(paths) > 30


def test_what_a_contract_left_to_its_own_form_stays_left_to_it(opened, ledger, files):
    ledger.import_files(files(OWN_WHOLESALE))
    assert_only_the_name_changes(opened, ledger, "W")
    page = opened("/contract/amend?contract=W")
    assert page.controls("t.kw") == []
    recorded(page.fill({"t.effective_from": "2025-10-01", "t.reason": "x", "t.payment.months_after": "1"}))
    assert versions(ledger, "W")["2025-10-01"].payment.left_to_form == ("day",)
    assert [each.key for each in ledger.contract("W").versions[1].changes] == ["payment.months_after"]


def test_thousands_of_sites_and_units_survive_a_form_that_shows_few_of_them(opened, ledger, files, monkeypatch):
    monkeypatch.setattr("komacho.web.contracts.typed.filling._MOST_LINES", 2000)

    def unit(number, count):
        sites = ", ".join(f'"01{number:04}{site:015}7"' for site in range(count))
        return f'[[units]]\nid = "U{number}"\ncontract_kw = 100\nannual_fee = 1200\nsites = [{sites}]\n'

    units = unit(0, 1500) + unit(1, 2001) + "".join(unit(number, 1) for number in range(2, 100))
    ledger.import_files(files({"H.toml": contract("H", "hokkaido-dengen1p-2020", units)}))
    before = versions(ledger, "H")["first"].units
    page = opened("/contract/correct?contract=H").fill({"t.units": "t.units.0"}).press("開く")
    page = page.fill({"t.units": "t.units.1"}).press("開く")
    assert "2,001 件" in page.text
    sites = page["t.units.0.sites"] + "\n0199999999999999999997"
    recorded(page.fill({"t.reason": "x", "t.units.0.sites": sites, "t.units.1.contract_kw": "101"}))
    after = versions(ledger, "H")["first"].units
    assert after[0].sites == (*before[0].sites, "0199999999999999999997")
    assert (after[1].sites, after[1].contract_kw, after[2:]) == (before[1].sites, 101, before[2:])
    assert ledger.contract("H").history[-1].changes[0].new.text("ja") == "全 1,501 件（0199999999999999999997 を含む）"


def someone_changes_the_account(ledger, files):
    ledger.import_files(files({"K1.toml": kansai_files()["contract.toml"].replace("0012345", "7654321", 1)}))


@pytest.mark.parametrize("deed", ["correct", "amend"])
@pytest.mark.parametrize("is_previewed", [False, True])
def test_a_form_opened_before_anothers_change_does_not_take_it_back(deed, is_previewed, opened, kansai, files):
    page = opened(f"/contract/{deed}?contract=K1").fill({"t.reason": "x", "t.units.0.contract_kw": "9000"})
    page.fill({"t.effective_from": "2024-10-01"} if deed == "amend" else {})
    preview = page.press(CHECK) if is_previewed else None
    someone_changes_the_account(kansai, files)
    (preview or page.press(CHECK)).confirm()
    assert {each.provider.bank.account_number for each in versions(kansai).values()} == {"7654321"}
    assert [*versions(kansai).values()][-1].units[0].contract_kw == (10_000 if is_previewed else 9000)


def test_two_changes_of_one_value_are_refused_with_both(opened, kansai, files):
    page = opened("/contract/correct?contract=K1").fill({"t.reason": "x", "t.provider.bank.account_number": "1111111"})
    someone_changes_the_account(kansai, files)
    page = page.press(CHECK)
    assert "口座番号: 表示した値は 0012345、台帳の値は 7654321 です。" in page.text
    assert page["t.provider.bank.account_number"] == "1111111"


def test_an_ending_cuts_the_term_until_it_is_withdrawn(opened, kansai):
    page = opened("/contract?contract=K1").follow("終了を記録").fill({"t.ended_on": "2025-11-10", "t.cause": "agreed"})
    page = page.press(CHECK)
    assert "2025-03-31" in page.fault_at("t.ended_on")
    recorded(page.fill({"t.ended_on": "2024-11-10"}))
    assert amounts(kansai, "K1", "2024-11")["capacity"] == 1_000_000
    recorded(opened("/contract?contract=K1").follow("この終了を取り消す").fill({"t.reason": "誤り"}))
    assert kansai.contract("K1").last_day == date(2025, 3, 31)


def test_a_contract_is_read_on_a_day_and_as_the_ledger_stood(opened, kansai, cli, tmp_path):
    position = kansai.position()
    amend(opened, "2024-10-16", contract_kw="9000")
    for query, kw in ("", "9,000"), ("on=2024-10-15", "10,000"), (f"as_of={position}", "10,000"):
        (units,) = opened(f"/contract?contract=K1&{query}").main.find_class("units")
        assert f"{kw} kW" in units.text_content()
    page = opened("/contract?contract=K1")
    assert "事業税率 1.05%" in page.text and "四捨五入の前か後か 四捨五入の前" in page.text
    assert page.main.xpath(f".//a[@href='/imported?position={position + 1}']")
    answer = opened.client.get("/api/contract?contract=K1&lang=en").json()
    assert answer == cli("contract", "K1", "--ledger", tmp_path / "ledger-0.db", "--json").json
    assert [each["key"] for each in answer["versions"][1]["changes"]] == ["units.GT1.contract_kw"]


def test_the_list_of_contracts_downloads_as_a_workbook(opened, kansai, tmp_path):
    (tmp_path / "list.xlsx").write_bytes(opened.client.get("/contracts?download=xlsx").content)
    _, row = CalamineWorkbook.from_path(tmp_path / "list.xlsx").get_sheet_by_index(0).to_python()
    assert row[:1] + row[2:] == ["K1", "例示発電株式会社", "見本送配電株式会社", 1, date(2024, 4, 1), date(2025, 3, 31)]


def test_a_form_is_copied_changed_compared_and_given_to_a_contract(opened, kansai, files):
    assert "倍率 1.5 第17条" in opened(f"/form?name={KANSAI}").text
    text = opened.client.get(f"/form/file?name={KANSAI}").text
    kansai.import_files(
        files({"f.toml": text.replace(KANSAI, "own", 1).replace("multiplier = 1.5", "multiplier = 1.1")})
    )
    assert (
        "異なる項目（1 件） 項目 この様式 比較先 指令と未達 › 倍率 1.1 1.5"
        in opened(f"/form?name=own&against={KANSAI}").text
    )
    assert [row.key for row in kansai.form("own").rows if row.is_own] == ["duty.multiplier"]
    amend(opened, "2024-10-16", contract_kw="9000")
    recorded(opened("/contract/correct?contract=K1").fill({"t.reason": "x", "t.form": "own"}))
    assert [each.form for each in versions(kansai).values()] == ["own", "own"]


def test_no_built_in_form_shows_a_key_or_a_code_in_japanese(ledger):
    rows = [row for name in FORMS for row in ledger.form(name).rows]
    said = [part.text("ja") for row in rows for part in (*row.place, row.label, row.value)]
    assert [each for each in said if re.search("[a-z]{3}", each)] == []
