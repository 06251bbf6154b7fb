"""A checkpoint with an authority's time stamp on it."""

from base64 import b64decode, b64encode
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from adapters.evidence.checkpoint import Chain, Checkpoint, read_checkpoint, signed_checkpoint
from adapters.evidence.stamp_checks import CheckedStamp
from adapters.evidence.tokens import Token, doubt_about, read_roots, read_token, request_for
from adapters.store.chain import Head, genesis
from domain.basics.messages import Message, Refusal
from domain.events.time_stamps import TimeStamped

_SECONDS = 2**32


@dataclass(frozen=True)
class StampedCheckpoint:
    checkpoint: Checkpoint
    token: Token

    def event(self) -> TimeStamped:
        return TimeStamped(
            checkpoint_position=self.checkpoint.position,
            stamped_at=self.token.at,
            authority=self.token.authority,
            checkpoint=self.checkpoint.text,
            reply=b64encode(self.token.reply).decode(),
        )


def stamp_request(checkpoint: Checkpoint) -> bytes:
    """The reply repeats the nonce, which names the checkpoint: so nothing need be kept while one waits for it."""
    seconds = int(datetime.fromisoformat(checkpoint.signed_at).timestamp())
    return request_for(checkpoint.text.encode(), checkpoint.position * _SECONDS + seconds)


def checkpoint_asked_about(token: Token, chain: Chain, key: Ed25519PrivateKey, name: str) -> Checkpoint:
    """Ed25519 gives the same signature each time, so the checkpoint is made again to the byte."""
    position, seconds = divmod(token.nonce or 0, _SECONDS)
    if 0 <= position <= chain.last:
        head = Head(position, chain.hash_at(position)) if position else genesis(chain.ledger_id)
        checkpoint = signed_checkpoint(chain.ledger_id, head, key, datetime.fromtimestamp(seconds, UTC))
        if token.is_about(checkpoint.text.encode()):
            return checkpoint
    raise Refusal(Message("stamp.of_no_checkpoint", file=name))


def stamped(checkpoint: Checkpoint, token: Token, chain: Chain, name: str) -> StampedCheckpoint:
    if not token.is_about(checkpoint.text.encode()):
        raise Refusal(Message("stamp.of_other_checkpoint", file=name))
    chain.passes_through(checkpoint, name)
    return StampedCheckpoint(checkpoint, token)


def recorded_stamp(event: TimeStamped, chain: Chain, name: str) -> StampedCheckpoint:
    try:
        reply = b64decode(event.reply, validate=True)
    except ValueError:
        raise Refusal(Message("stamp.not_a_reply", file=name)) from None
    found = stamped(read_checkpoint(event.checkpoint.encode(), name), read_token(reply, name), chain, name)
    if found.event() != event:
        raise Refusal(Message("stamp.misreported", file=name))
    return found


def checked(stamps: Sequence[StampedCheckpoint], root_files: Sequence[Path]) -> tuple[CheckedStamp, ...]:
    roots, found = read_roots(root_files), []
    for each in sorted(stamps, key=lambda each: (each.checkpoint.position, each.token.at)):
        doubt = doubt_about(each.token, roots) if roots else None
        trusted = bool(roots) and not doubt
        found.append(CheckedStamp(each.checkpoint.position, each.token.at, each.token.authority, trusted, doubt))
    return tuple(found)
