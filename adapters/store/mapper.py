"""An event's stored bytes: one line of JSON, under a fixed type name and version, never a class path."""

import re
from collections.abc import Iterable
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
_NONCE_BYTES = 16
_NONCE_TO_DATA = 2 * _NONCE_BYTES + len('","data":')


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
        "nonce": token_hex(_NONCE_BYTES),
        "data": recorded.event,
    }
    return to_json(envelope, by_alias=True, exclude_none=True)


@lru_cache(maxsize=256)
def _stamp(command: int, recorded_at: str, actor: str, reason: str, undoes: int | None) -> Stamp:
    return Stamp(command, datetime.fromisoformat(recorded_at), actor, reason, undoes)


def _stamp_in(envelope: dict[str, Any]) -> Stamp:
    return _stamp(
        envelope["command"], envelope["recorded_at"], envelope["actor"], envelope["reason"], envelope.get("undoes")
    )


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
        stamp, origin = _stamp_in(envelope), envelope["origin"]
        return Recorded(envelope["position"], kind.model_validate(data), stamp, origin and Origin(**origin))
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise Refusal(Message("store.unreadable_event", position=position)) from error


@lru_cache(maxsize=1024)
def _shared(told: bytes) -> tuple[Stamp, Origin]:
    """What the events of one file have in common."""
    envelope = from_json(b"{" + told + b"}}")
    return _stamp_in(envelope), Origin(**envelope["origin"])


def decode_stream(kind: str, states: Iterable[tuple[int, bytes]]) -> list[AnyRecorded]:
    """As `decode` gives them. A unit's facts are nearly all of a ledger, and are read without parsing each envelope."""
    event_type = EVENT_TYPES.get(kind)
    if event_type is None or event_type.SUBJECT != "unit":
        return [decode(state, position) for position, state in states]
    opening = f'{{"type":"{kind}/{event_type.VERSION}","position":%d,'.encode()
    validate, found = event_type.__pydantic_validator__.validate_json, list[AnyRecorded]()
    for position, state in states:
        try:
            envelope, _, rest = state.partition(b'},"nonce":"')
            told, _, row = envelope.removeprefix(opening % position).rpartition(b',"row":')
            stamp, origin = _shared(told)
            if row != b"null":
                origin = Origin(origin.file, origin.sha256, int(row))
            found.append(Recorded(position, validate(rest[_NONCE_TO_DATA:-1]), stamp, origin))
        except (ValueError, KeyError, TypeError, AttributeError):
            # A withdrawal, an earlier version, an event that came from no file, or damage.
            found.append(decode(state, position))
    return found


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
