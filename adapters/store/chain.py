"""The hash chain. A link binds a position, a stream's tag and an event's digest, and shows neither in the clear."""

from hashlib import sha256
from typing import NamedTuple

from domain.events.base import Stream


class Head(NamedTuple):
    position: int
    hash: str


def digest_of(state: bytes) -> str:
    return sha256(state).hexdigest()


def genesis(ledger_id: str) -> Head:
    return Head(0, digest_of(f"komacho {ledger_id}".encode()))


def stream_tag(ledger_id: str, stream: Stream) -> str:
    return digest_of(f"{ledger_id} {stream.name}".encode())


def linked(previous: Head, tag: str, digest: str) -> Head:
    position = previous.position + 1
    return Head(position, sha256(f"{previous.hash} {position} {tag} {digest}".encode()).hexdigest())
