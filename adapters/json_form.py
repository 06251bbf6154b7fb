"""Results as JSON. Whole yen are integers, and any other exact figure is a string."""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from domain.basics.exact import spell
from domain.basics.messages import Lang, Message
from domain.basics.time import JST
from domain.basics.workings import Working
from domain.events.documents import DocumentIssued
from projections.settlement.explanation import step_of


def to_json(value: Any, lang: Lang = "en") -> Any:
    """A field that is left out of a result's repr is left out here too."""
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, Fraction | Decimal):
        return spell(value)
    if isinstance(value, Message):
        return {"code": value.key, "text": value.text(lang)}
    if isinstance(value, datetime):
        return (value.astimezone(JST) if value.tzinfo else value.replace(tzinfo=JST)).isoformat()
    if isinstance(value, date | Path):
        return str(value)
    if isinstance(value, Working):
        return to_json(step_of(value, None), lang)
    if isinstance(value, DocumentIssued):
        value = {name: each for name, each in value if name != "holidays"} | {"difference": value.difference}
    elif isinstance(value, BaseModel):
        value = dict(value)
    elif is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in fields(value) if field.repr}
    elif hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, Mapping):
        return {str(name): to_json(each, lang) for name, each in value.items()}
    return [to_json(each, lang) for each in value]
