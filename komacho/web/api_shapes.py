"""The bodies that the JSON API takes, and the description of what it gives."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal

from fastapi import Body

from domain.basics.messages import Message
from komacho.web.schemas import Schema, schema_of

COMPONENTS: dict[str, Schema] = {}


Text = Annotated[str, Body()]


MaybeText = Annotated[str | None, Body()]


MaybeInt = Annotated[int | None, Body(strict=True)]


Flag = Annotated[bool, Body()]


def gives(kind: Any, key: str | None = None) -> dict[int | str, dict[str, Any]]:
    schema = schema_of(kind, COMPONENTS)
    if key:
        schema = {"type": "object", "properties": {key: {"type": "array", "items": schema}}, "required": [key]}
    return {200: {"content": {"application/json": {"schema": schema}}}}


def gives_file(*media_types: str) -> dict[int | str, dict[str, Any]]:
    return {200: {"content": {each: {} for each in media_types}}}


@dataclass(frozen=True)
class Refused:
    ok: Literal[False]
    faults: tuple[Message, ...]


@dataclass(frozen=True)
class Held(Refused):
    request: str


_REFUSALS = {
    400: "Refused, with each cause. Nothing was recorded.",
    401: "The server has accounts, and the credentials are missing or wrong.",
    403: "The account may not do or see this, or the request came from another site.",
    409: "The facts changed after `unchanged_since`.",
    413: "The upload is too large, or has too many files.",
    422: "A parameter is missing or of the wrong type.",
    429: "Too many wrong passwords.",
    500: "The server cannot read its accounts.",
}


def refusals() -> dict[int | str, dict[str, Any]]:
    """What any route may answer instead."""
    content = {"application/json": {"schema": schema_of(Refused, COMPONENTS)}}
    held = {"application/json": {"schema": schema_of(Held, COMPONENTS)}}
    return {
        202: {"description": "It waits for an approver. Only the request was recorded.", "content": held},
        **{status: {"description": why, "content": content} for status, why in _REFUSALS.items()},
    }
