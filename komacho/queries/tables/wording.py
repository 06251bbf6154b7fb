"""The columns of tables, and their coded values, in words.

A column needs no word of its own: its `Column` has the Japanese heading, and its name is English.
"""

from adapters.files.fields import Field
from adapters.files.kinds import KINDS
from domain.basics.messages import Message, term
from domain.basics.words import texts_of

_UNITS = {"kWh": "column.unit_kwh", "kW": "column.unit_kw", "hours": "column.unit_hours", "yen": "column.unit_yen"}
# A name says that a column is money, but not what the money is for.
_PRICE_UNITS = {
    "price.yen": "column.unit_price",
    "price.band_from": "column.unit_band",
    "fuel.crude_yen": "column.unit_yen_kl",
    "fuel.lng_yen": "column.unit_yen_t",
    "fuel.coal_yen": "column.unit_yen_t",
    "fixing.basic_yen": "column.unit_yen_kw",
    "bid.basic_yen": "column.unit_yen_kw",
    "delta_kw_award.delta_kw_yen": "column.unit_yen_kw_slot",
    "delta_kw_award.returned_yen": "column.unit_yen_kw_slot",
    "imbalance.imbalance_yen": "column.unit_yen_kwh",
    "spot.spot_yen": "column.unit_yen_kwh",
    "fixing.energy_yen": "column.unit_yen_kwh",
    "certificate_award.price_yen": "column.unit_yen_kwh",
    "certificate_price.clearing_yen": "column.unit_yen_kwh",
    "bid.offered_yen": "column.unit_yen_kwh",
    "bid.bid_yen": "column.unit_yen_kwh",
}


def _field(kind: str, name: str) -> Field | None:
    fields = KINDS[kind].fields if kind in KINDS else []
    return next((each for each in fields if each.name == name), None)


def _either(english: str, japanese: str) -> Message:
    return Message("column.either", english=english, japanese=japanese)


def column_name(kind: str, field: Field) -> Message:
    for name in f"{kind}_{field.name}", field.name:
        if name in texts_of("column"):
            return Message(f"column.{name}")
    words = field.name.removesuffix(f"_{field.measure.lower()}") if field.is_number else field.name
    return _either(words.replace("_", " ").capitalize(), next(iter(field.column.headings), field.name))


def column_unit(kind: str, field: Field) -> Message | None:
    key = _PRICE_UNITS.get(f"{kind}.{field.name}") or _UNITS.get(field.measure)
    return Message(key) if key and field.is_number else None


def field_label(kind: str, field: Field) -> Message:
    name, unit = column_name(kind, field), column_unit(kind, field)
    return Message("column.with_unit", name=name, unit=unit) if unit else name


def column_label(kind: str, name: str) -> Message:
    """With its unit."""
    field = _field(kind, name)
    return field_label(kind, field) if field else term(name)


def code_label(field: Field, code: str) -> Message:
    if code not in field.column.codes:
        return term(code)
    english = code.upper() if len(code) <= 2 else code.replace("_", " ").capitalize()
    return _either(english, field.column.codes[code])


def cell_text(kind: str, name: str, value: object) -> object:
    """A code or a yes-or-no in words. Any other value is left as it is."""
    field = _field(kind, name)
    if isinstance(value, bool):
        return term("yes" if value else "no")
    return code_label(field, str(value)) if field and value in field.choices else value
