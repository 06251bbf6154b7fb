"""What the fields of a model of terms are made of."""

from dataclasses import replace
from typing import get_args, get_origin

from pydantic import BaseModel

from adapters.files.fields import Field, field_of, fields_of
from domain.settlement.terms import Derived


def stated_fields(model: type[BaseModel]) -> list[Field]:
    """Those that the parties fill in."""
    derived = {name for name, info in model.model_fields.items() if Derived in info.metadata}
    return [field for field in fields_of(model).values() if field.name not in derived]


def is_table(field: Field) -> bool:
    """A party, say, or with `many` the units."""
    return isinstance(field.type, type) and issubclass(field.type, BaseModel)


def is_mapping(field: Field) -> bool:
    return get_origin(field.type) is dict


def entry_of(mapping: Field) -> Field:
    """One of its values. The singular of the name tells the unit, as of `site_loss_rates`."""
    return replace(field_of(mapping.name.removesuffix("s"), get_args(mapping.type)[1]), required=False)


def default_of(model: type[BaseModel], field: Field) -> object:
    info = next(info for name, info in model.model_fields.items() if field.name == (info.alias or name))
    return None if field.required else info.default
