"""The mappings that a ledger remembers."""

from dataclasses import dataclass
from datetime import datetime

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


def mappings(session: Session) -> list[ListedMapping]:
    standing = session.facts().records(RememberedMapping, "") if session.application.store.exists() else ()
    return [
        ListedMapping(
            each.event, record_fields(None, each.event), each.position, each.stamp.recorded_at, each.stamp.actor
        )
        for each in standing
    ]
