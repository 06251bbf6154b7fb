"""The exports and time stamps that were recorded."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime

from adapters.store.conditions import in_streams
from domain.basics.names import fold_id
from domain.basics.time import Month
from domain.events.base import Recorded, holds
from domain.events.documents import Exported
from domain.events.time_stamps import TimeStamped
from komacho.session import Session


@dataclass(frozen=True)
class PastExport:
    """The parts of an export of several contracts have one `sha256`, which is the zip's."""

    position: int
    recorded_at: datetime
    actor: str
    reason: str
    contract: str
    months: tuple[Month, ...]
    sha256: str


@dataclass(frozen=True)
class TimeStamp:
    """`authority` says that the events through `checkpoint_position` existed by `at`. `reply` is in base64."""

    position: int
    recorded_at: datetime
    actor: str
    checkpoint_position: int
    at: datetime
    authority: str
    checkpoint: str
    reply: str


def exports(session: Session, contracts: Collection[str]) -> list[PastExport]:
    recorded = session.reader().events(in_streams([Exported.TYPE], [fold_id(each) for each in contracts] or None))
    return [
        PastExport(
            each.position,
            each.stamp.recorded_at,
            each.stamp.actor,
            each.stamp.reason,
            each.event.contract,
            each.event.months,
            each.event.bundle_sha256,
        )
        for each in recorded
        if holds(each, Exported)
    ]


def time_stamp_of(recorded: Recorded[TimeStamped]) -> TimeStamp:
    event = recorded.event
    return TimeStamp(
        recorded.position,
        recorded.stamp.recorded_at,
        recorded.stamp.actor,
        event.checkpoint_position,
        event.stamped_at,
        event.authority,
        event.checkpoint,
        event.reply,
    )


def time_stamps(session: Session) -> list[TimeStamp]:
    return [time_stamp_of(each) for each in session.facts().events(TimeStamped, "")]
