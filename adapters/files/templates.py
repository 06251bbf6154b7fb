"""Files to start from: a commented contract, auction or mapping, or an empty table of any kind."""

from importlib.resources import files

from adapters.documents.tables import csv_of
from adapters.files.billed import billed_kind
from adapters.files.fields import fields_of
from adapters.files.kinds import KINDS
from domain.basics.messages import Lang, Message, Refusal
from domain.basics.names import suggestion
from domain.forms import FAMILY_NAMES, FORMS
from domain.settlement.party import Party

_FOLDER = files(__package__).joinpath("template_files")
_OTHERS = ("auction", "mapping", "accounts")
_PLURALS = {
    "dispatches": "dispatch",
    "holiday": "holidays",
    "aliases": "alias",
    "awards": "delta_kw_award",
    "certificate_deliveries": "certificate_delivery",
}


def template_names() -> list[str]:
    return [*FORMS, *_OTHERS, *KINDS, "billed"]


def template_of(name: str, lang: Lang = "en") -> bytes:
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
    if known in _OTHERS:
        return _FOLDER.joinpath(f"{known}.toml").read_bytes()
    if form := FORMS.get(known):
        readings = (
            f'# {Message(f"reading.{reading}").text(lang)}\n# {reading} = "{answers[0]}"   # {" | ".join(answers)}\n'
            for reading, answers in form.readings.items()
        )
        roles = (role for role, field in fields_of(form.terms).items() if field.type is Party and field.required)
        parties = "".join(_FOLDER.joinpath("party.toml").read_text("utf-8").replace("ROLE", role) for role in roles)
        text = _FOLDER.joinpath(f"{FAMILY_NAMES[type(form)]}.toml").read_text("utf-8")
        opening = f'# {form.title}\nid = "C1"\nform = "{known}"\n# fiscal_year = {form.fiscal_year}\n'
        return f"{opening}{text.replace('# PARTIES', parties)}\n[readings]\n{''.join(readings)}".encode()
    fields = (billed_kind(()) if known == "billed" else KINDS[known]).fields
    header = [field.column.headings[0] if lang == "ja" else field.name for field in fields]
    return csv_of([header], "utf-8-sig" if lang == "ja" else "utf-8")
