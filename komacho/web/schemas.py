"""JSON Schema for a result's type, in step with `adapters.json_form.to_json`."""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from pydantic import BaseModel

from domain.basics.messages import Message
from domain.basics.workings import Working
from domain.events.documents import DocumentIssued
from projections.settlement.explanation import Step

Schema = dict[str, Any]
_PLAIN: dict[Any, Schema] = {
    NoneType: {"type": "null"},
    bool: {"type": "boolean"},
    int: {"type": "integer"},
    date: {"type": "string", "format": "date"},
    datetime: {"type": "string", "format": "date-time"},
    Fraction: {"type": "string", "description": "Exact: a decimal, or numerator/denominator."},
    Decimal: {"type": "string"},
    Any: {},
}


def _members(kind: type) -> dict[str, Any]:
    if kind is Message:
        return {"code": str, "text": str}
    if issubclass(kind, BaseModel):
        members = {name: info.annotation for name, info in kind.model_fields.items() if name != "holidays"}
        return members | ({"difference": int} if kind is DocumentIssued else {})
    hints = get_type_hints(kind)
    return {each.name: hints[each.name] for each in fields(kind) if each.repr} if is_dataclass(kind) else hints


def schema_of(kind: Any, named: dict[str, Schema]) -> Schema:
    """`named` gathers the components that the schema refers to."""
    origin, arguments, kind = get_origin(kind), get_args(kind), Step if kind is Working else kind
    if origin in (Union, UnionType):
        return {"anyOf": [schema_of(each, named) for each in arguments]}
    if origin is Literal:
        return {"enum": list(arguments)}
    if origin in (dict, Mapping):
        return {"type": "object", "additionalProperties": schema_of(arguments[1], named)}
    if origin:
        return {"type": "array", "items": schema_of(arguments[0], named)}
    if kind in _PLAIN or issubclass(kind, str):
        return _PLAIN.get(kind, {"type": "string"})
    if kind.__name__ not in named:
        # Named before its members are, since a step has steps in it.
        named[kind.__name__] = {}
        members = {name: schema_of(each, named) for name, each in _members(kind).items()}
        named[kind.__name__] = {"type": "object", "properties": members, "required": list(members)}
    return {"$ref": f"#/components/schemas/{kind.__name__}"}
