"""Files to start from: a commented contract, auction or mapping, or an empty table of any kind."""

from importlib.resources import files
from typing import Literal

from adapters.documents.tables import csv_of
from adapters.files.billed import billed_kind
from adapters.files.fields import Field, fields_of
from adapters.files.kinds import KINDS, SERIES_KINDS
from adapters.files.options import check_choice
from adapters.files.template_books import FilledRows, table_workbook
from domain.basics.messages import Lang, Message, Refusal
from domain.basics.names import suggestion
from domain.forms import FAMILY_NAMES, FORMS
from domain.settlement.form import Form
from domain.settlement.party import Party

TemplateFormat = Literal["text", "xlsx"]
_FOLDER = files(__package__).joinpath("template_files")
_OTHERS = ("auction", "mapping", "accounts")
_GROUPS = {"unit": "of_units", "contract": "of_contracts", "auction": "of_contracts", "number": "of_documents"}
_PUBLISHED = ("imbalance", "spot", "fuel", "certificate_price", "shimane", "holidays")
_PLURALS = {
    "dispatches": "dispatch",
    "holiday": "holidays",
    "aliases": "alias",
    "awards": "delta_kw_award",
    "certificate_deliveries": "certificate_delivery",
}


def template_names() -> list[str]:
    return [*FORMS, *_OTHERS, *KINDS, "billed"]


def _group_of(kind: str) -> str:
    if kind in _PUBLISHED:
        return "published"
    if kind in SERIES_KINDS:
        return "half_hours"
    return _GROUPS.get(KINDS[kind].event.SUBJECT, "of_units")


def table_groups() -> dict[str, list[str]]:
    """The kinds of table, by what they are about."""
    groups: dict[str, list[str]] = {name: [] for name in ("half_hours", *_GROUPS.values(), "published")}
    for kind in KINDS:
        groups[_group_of(kind)].append(kind)
    return groups


def _known(name: str) -> str:
    spelt = name.replace("-", "_").replace(" ", "_")
    spellings = (
        name,
        spelt,
        _PLURALS.get(spelt),
        spelt.removesuffix("s"),
        spelt.removesuffix("_prices"),
        spelt.removeprefix("agreed_")[:-1],
    )
    known = next((each for each in spellings if each in template_names()), None)
    if known is None:
        raise Refusal(Message("ledger.unknown_template", name=name, hint=suggestion(name, template_names())))
    return known


def _text_of(name: str, lang: Lang) -> str:
    return _FOLDER.joinpath(lang, f"{name}.toml").read_text("utf-8")


def _contract(name: str, form: Form, lang: Lang) -> str:
    readings = (
        f'# {Message(f"reading.{reading}").text(lang)}\n# {reading} = "{answers[0]}"   # {" | ".join(answers)}\n'
        for reading, answers in form.readings.items()
    )
    roles = (role for role, field in fields_of(form.terms).items() if field.type is Party and field.required)
    parties = "".join(_text_of("party", lang).replace("ROLE", role) for role in roles)
    text = _text_of(FAMILY_NAMES[type(form)], lang)
    opening = f'# {form.title}\nid = "C1"\nform = "{name}"\n# fiscal_year = {form.fiscal_year}\n'
    return f"{opening}{text.replace('# PARTIES', parties)}\n[readings]\n{''.join(readings)}"


def _fields_of_table(name: str) -> list[Field]:
    if name in FORMS or name in _OTHERS:
        raise Refusal(Message("ledger.no_workbook", name=name))
    return (billed_kind(()) if name == "billed" else KINDS[name]).fields


def sheet_of(name: str, rows: FilledRows, lang: Lang) -> bytes:
    known = _known(name)
    return table_workbook(known, _fields_of_table(known), rows, lang)


def template_of(name: str, lang: Lang = "en", format: TemplateFormat = "text") -> bytes:
    check_choice("format", format, ("text", "xlsx"))
    if format == "xlsx":
        return sheet_of(name, (), lang)
    known = _known(name)
    if known in _OTHERS:
        return _text_of(known, lang).encode()
    if form := FORMS.get(known):
        return _contract(known, form, lang).encode()
    header = [field.heading.text(lang) for field in _fields_of_table(known)]
    return csv_of([header], "utf-8-sig" if lang == "ja" else "utf-8")
