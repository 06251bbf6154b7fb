"""The operators' XML is read as a table would be, and what is not sure is left out or refused."""

import pytest

from tests.adapters.test_files import PLAIN, values, zipped
from tests.given import refusal, said
from tests.operator_messages import OTHER_SITE, PLANT, SITE, daily, fixed, fixed_site, items, message, one_slot, plan

KWH = {1: "1500", 48: "0.25"}
VALUES = [("2024-07-23", 1, "1500"), ("2024-07-23", 48, "0.25")]
BODIES = {
    "確定使用量": (fixed(KWH), "meter", SITE),
    "30分電力量, high": (daily(KWH), "meter", SITE),
    "30分電力量, low": (daily(KWH, "JP06125"), "meter", SITE),
    "発電販売計画": (plan(KWH), "plan", PLANT),
}
FORMS = {
    "utf-8": lambda body: {"a.xml": message(body)},
    "a mark": lambda body: {"a.xml": message(body).encode("utf-8-sig")},
    "shift_jis in a zip": lambda body: {"a.zip": zipped({"a.XML": message(body, "Shift_JIS").encode("cp932")})},
    "saved again as utf-8": lambda body: {"a.xml": message(body, "Shift_JIS")},
    "one line": lambda body: {"a.xml": message(body).replace("\n", "")},
    "a namespace": lambda body: {"a.xml": message(body).replace("<SBD-MSG>", '<SBD-MSG xmlns="urn:example">')},
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("name", BODIES)
def test_a_message_gives_its_slots_and_none_of_its_totals(name, form, ledger, files):
    body, kind, unit = BODIES[name]
    (report,) = ledger.import_files(files(FORMS[form](body))).files
    assert (values(ledger, kind, unit), report.layout, report.rows) == (VALUES, name.split(",")[0], 2)
    assert ledger.verify().ok


def test_a_file_may_hold_one_slot(ledger, files):
    ledger.import_files(files({f"{slot}.xml": message(one_slot(slot, kwh)) for slot, kwh in KWH.items()}))
    assert values(ledger, unit=SITE) == VALUES


@pytest.mark.parametrize(
    "body",
    [
        fixed(KWH | {2: ""}),
        fixed(KWH | {2: None}),
        fixed(KWH, fixed_site(OTHER_SITE, {1: 0}, flag=1)),
        fixed(KWH, items(JP06400=OTHER_SITE, JP06405=1)),
        daily(KWH) + daily({2: 0}, flag=1).partition("\n")[2],
    ],
    ids=["empty", "absent", "a site with zeros", "a site with no days", "not collected"],
)
def test_a_missing_value_is_a_gap_with_a_notice(body, ledger, files):
    assert "flagged as missing" in said(ledger.import_files(files({"a.xml": message(body)})).notices)
    assert (values(ledger, unit=SITE), values(ledger, unit=OTHER_SITE)) == (VALUES, [])


DTD = '?>\n<!DOCTYPE SBD-MSG [<!ENTITY kwh "1500">]>'
REFUSED = {
    "a DTD": (message(fixed({1: "&kwh;"})).replace("?>", DTD), "Line 2 has a DTD"),
    "an entity": (message(fixed({1: "&kwh;"})), "undefined entity"),
    "cut short": (message(fixed(KWH))[:-30], "not well-formed"),
    "a slot": (message(fixed({49: 1})), "column JP06219"),
    "a date": (message(daily(KWH).replace("0723", "0732")), "no such date"),
    "no date": (message(daily(KWH).partition("\n")[2]), "column JP06116"),
    "both voltages": (
        message(one_slot(1, "1</JP06123><JP06125>2</JP06125><JP06123>").replace("<JP06123></JP06123>", "")),
        "gives JP06125 where",
    ),
    "a tag twice": (message(one_slot(1, "1</JP06123><JP06123>2")), "gives JP06123 where"),
    "a tag in a value": (message(one_slot(1, "1<b/>2")), "<JP06123><b>"),
    "a plant in two groups": (message(plan(KWH, groups=2)), f"both plan slot 01 of plant {PLANT}"),
    "two kinds": (message(fixed(KWH) + plan(KWH)), "one kind of message"),
    "another message": (message(items(JP06171="20240723")), "no half-hour values"),
    "too deep": (message("<a>" * 99), "levels of XML"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_bad_message_is_refused_by_name(name, ledger, files):
    text, why = REFUSED[name]
    told = refusal(ledger.import_files, files({"a.xml": text}) / "a.xml")
    assert why in told and "a.xml" in told


def test_a_fault_names_the_line_of_its_value(ledger, files):
    text = message(fixed({1: 5, 2: "x"}))
    line = text.splitlines().index("<JP06424>x</JP06424>") + 1
    assert f"a.xml, row {line}, column JP06424" in refusal(ledger.import_files, files({"a.xml": text}))


def test_other_xml_in_a_folder_is_passed_over(ledger, files):
    others = {"invoice.xml": '<?xml version="1.0"?><!DOCTYPE a><a/>', "demand.xml": message(""), "a.csv": PLAIN}
    assert said(ledger.import_files(files(others)).notices).count("Passed over") == 2
