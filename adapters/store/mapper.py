"""An event's stored bytes: one line of JSON, under a fixed type name and version, never a class path."""

import re
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from secrets import token_hex
from typing import Any

from eventsourcing.persistence import JSONTranscoder, Mapper, StoredEvent
from pydantic_core import from_json, to_json

from domain.basics.messages import Message, Refusal
from domain.catalogue import EVENT_TYPES
from domain.events.base import AnyRecorded, Event, Origin, Recorded, Stamp

# Every stored event starts so, which lets a scan of the chain skip the parsing.
OPENING = re.compile(rb'\{"type":"([a-z_]+/[0-9]+)","position":([0-9]+),"command":([0-9]+),')
_TOPIC = re.compile(rb'\{"type":"([^/"]+)/')


def opening_of(topic: str) -> bytes:
    """Without the version, so that a follower of a type misses none of its later versions."""
    return f'{{"type":"{topic}/'.encode()


def topic_in(state: bytes) -> str:
    found = _TOPIC.match(state)
    return found[1].decode() if found else ""


def encode(recorded: Recorded[Event], is_original_kept: bool = False) -> bytes:
    stamp, origin = recorded.stamp, recorded.origin
    envelope = {
        "type": f"{recorded.event.TYPE}/{recorded.event.VERSION}",
        "position": recorded.position,
        "command": stamp.command,
        "recorded_at": stamp.recorded_at.isoformat(timespec="microseconds"),
        "actor": stamp.actor,
        "reason": stamp.reason,
        **({"undoes": stamp.undoes} if stamp.undoes else {}),
        **({"original_kept": True} if is_original_kept else {}),
        "origin": origin and origin._asdict(),
        # Evidence shows the digests of other contracts' events. Without this, a price could be guessed from one.
        "nonce": token_hex(16),
        "data": recorded.event,
    }
    return to_json(envelope, by_alias=True, exclude_none=True)


@lru_cache(maxsize=256)
def _stamp(command: int, recorded_at: str, actor: str, reason: str, undoes: int | None) -> Stamp:
    return Stamp(command, datetime.fromisoformat(recorded_at), actor, reason, undoes)


def decode(state: bytes, position: int | str) -> AnyRecorded:
    """`position` names the event where it cannot be read."""
    try:
        envelope = from_json(state)
        name, _, stored_version = envelope["type"].partition("/")
        kind, data = EVENT_TYPES.get(name), envelope["data"]
        if kind is None or int(stored_version) > kind.VERSION:
            raise Refusal(Message("store.newer_event", position=position, type=envelope["type"]))
        for version in range(int(stored_version), kind.VERSION):
            data = kind.upcast(data, version)
        stamp = _stamp(
            envelope["command"], envelope["recorded_at"], envelope["actor"], envelope["reason"], envelope.get("undoes")
        )
        origin = envelope["origin"]
        return Recorded(envelope["position"], kind.model_validate(data), stamp, origin and Origin(**origin))
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise Refusal(Message("store.unreadable_event", position=position)) from error


@dataclass(slots=True)
class LedgerEvent(Recorded[Event]):
    """A recorded event, with the two names by which the eventsourcing library knows one."""

    originator_version: int
    # Written into its bytes, for `verify` alone.
    is_original_kept: bool = False

    @property
    def originator_id(self) -> str:
        return self.event.stream.name


class EventMapper(Mapper[str]):
    def __init__(self) -> None:
        super().__init__(JSONTranscoder())

    def to_stored_event(self, domain_event: Any) -> StoredEvent:
        stream, version = domain_event.originator_id, domain_event.originator_version
        state = encode(domain_event, domain_event.is_original_kept)
        return StoredEvent(stream, version, domain_event.event.TYPE, state)

    def to_domain_event(self, stored_event: StoredEvent) -> LedgerEvent:
        opening = OPENING.match(stored_event.state)
        place = f"{stored_event.originator_id} #{stored_event.originator_version}"
        found = decode(stored_event.state, int(opening[2]) if opening else place)
        return LedgerEvent(found.position, found.event, found.stamp, found.origin, stored_event.originator_version)
