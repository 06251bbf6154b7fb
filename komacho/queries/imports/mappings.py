"""The mappings that a ledger remembers."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from domain.events.base import Recorded
from domain.events.mappings import RememberedMapping
from komacho.queries.imports.wording import ChangedField, record_fields
from komacho.session import Session


@dataclass(frozen=True)
class ListedMapping:
    """`fields` say the same as `mapping`, in words."""

    mapping: RememberedMapping
    fields: tuple[ChangedField, ...]
    position: int
    recorded_at: datetime
    actor: str


def _standing(session: Session) -> Sequence[Recorded[RememberedMapping]]:
    return session.facts().records(RememberedMapping, "") if session.application.store.exists() else ()


def remembered(session: Session) -> list[RememberedMapping]:
    return [each.event for each in _standing(session)]


def mappings(session: Session) -> list[ListedMapping]:
    return [
        ListedMapping(
            each.event, record_fields(None, each.event), each.position, each.stamp.recorded_at, each.stamp.actor
        )
        for each in _standing(session)
    ]
