"""The bodies that the JSON API takes, and the description of what it gives."""

from typing import Annotated, Any

from fastapi import Body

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
