"""Puts each fault of an import at the input that caused it, in the words of a form rather than of a file."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from adapters.files.clauses.labels import path_of
from domain.basics.messages import Message, term
from domain.basics.words import texts_of
from komacho.web.contracts.typed.filling import ROOT
from komacho.web.contracts.typed.inputs import Group

# The field of a fault that does not name it, by the fault's name.
_FIELDS = {
    "registration_form": "registration_number",
    "registration_digit": "registration_number",
    "registration_days_alone": "registration_number",
    "registration_days_reversed": "registered_to",
    "tax_rate": "business_tax_rate",
    "no_business_tax": "business_tax_rate",
    "peppol_id": "peppol_id",
    "peppol_scheme": "peppol_id",
    "peppol_number": "peppol_id",
    "no_units": "units",
    "no_fee": "fiscal_year",
    "no_value_yet": "fiscal_year",
    "monthly_fee_too_high": "monthly_fee",
    "needs_two_sides": "generation",
    "rate_of_unlisted_site": "site_loss_rates",
    "trade_unit": "kw",
    "window": "window",
    "twelve_months": "monthly_kwh",
    "beta_above_kw": "monthly_kw",
    "beta_kw": "monthly_kw",
    "beta_utilisation": "monthly_kwh",
    "ending_after_term": "ended_on",
    "amendment_outside_term": "effective_from",
}


class Placed(NamedTuple):
    """`name` is that of its input or group, and empty for a fault of the whole."""

    name: str
    message: Message


def _bare(fault: Message) -> Message:
    """Without the name of the file, which the clerk never saw."""
    why = fault.values.get("why")
    return _bare(why) if isinstance(why, Message) else fault


def reworded(fault: Message) -> Message:
    """The topic `typed_fault` has those whose own words speak of keys, files or options."""
    fault = _bare(fault)
    name, values = fault.key.partition(".")[2], dict(fault.values)
    if "product" in values:
        values["product"] = term(str(values["product"]))
    inner = values.get("fault")
    if isinstance(inner, Message):
        values["fault"] = reworded(inner)
    if name in texts_of("typed_fault"):
        return Message(f"typed_fault.{name}", **values)
    return Message(fault.key, **values)


def _name_of(fault: Message, top: Group) -> str:
    """Of the input that it seems to mean. There may be none of that name."""
    values, key = fault.values, str(fault.values.get("key", ""))
    unit = values.get("unit")
    if fault.key == "terms.repeated":
        unit, _, key = key.rpartition(": ")
        unit, key = (unit, key) if unit else (values["id"], "id")
    rows = {row.label.values["name"]: row.name for group in top.groups if group.rows for row in group.groups}
    holder = f"{ROOT}.{values['role']}" if "role" in values else rows.get(unit, ROOT)
    field = _FIELDS.get(fault.key.partition(".")[2]) or re.split(r"[\s,]", key)[0]
    return f"{holder}.{field}".removesuffix(".")


def place(faults: Iterable[Message], top: Group) -> list[Message]:
    """Gives those that belong to no input."""
    parts, left = {part.name: part for part, _ in top.walk()}, []
    for fault in map(_bare, faults):
        name = _name_of(fault, top)
        if name in parts:
            parts[name].faults.append(reworded(fault))
        elif fault.key != "file.nothing_recorded":
            left.append(reworded(fault))
    return left


def placed(top: Group) -> list[Placed]:
    """For the summary above the form."""
    return [
        Placed(part.name, Message("clause.pair", name=path_of(labels), value=fault))
        for part, labels in top.walk()
        for fault in part.faults
    ]
