"""A signed note of where the chain stood: seven lines of text that fit in a mail."""

import re
from base64 import b64decode, b64encode
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from adapters.evidence.keys import fingerprint, is_signed, public_der, public_key, require_key
from adapters.evidence.small_files import read_small
from adapters.store.chain import Head
from adapters.store.demo import is_demo
from domain.basics.messages import Message, Refusal

_FORM = re.compile(
    r"(?P<signed>komacho checkpoint 1\nledger (?P<ledger>[0-9a-f]{32}|demo[0-9a-f]{28})\n"
    r"position (?P<position>[0-9]{1,15})\n"
    r"hash (?P<hash>[0-9a-f]{64})\nsigned_at (?P<at>[-0-9T:]{19}Z)\nkey (?P<key>[A-Za-z0-9+/]{59}=)\n)"
    r"signature (?P<signature>[A-Za-z0-9+/]{86}==)"
)


@dataclass(frozen=True)
class Checkpoint:
    ledger_id: str
    position: int
    hash: str
    signed_at: str
    key_fingerprint: str
    text: str = field(compare=False)
    demo: bool = False


def signed_checkpoint(ledger_id: str, head: Head, key: Ed25519PrivateKey, at: datetime | None = None) -> Checkpoint:
    text = (
        f"komacho checkpoint 1\nledger {ledger_id}\nposition {head.position}\nhash {head.hash}\n"
        f"signed_at {at or datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}\n"
        f"key {b64encode(public_der(key.public_key())).decode()}\n"
    )
    return read_checkpoint(f"{text}signature {b64encode(key.sign(text.encode())).decode()}\n".encode(), "")


def read_checkpoint(data: bytes, name: str) -> Checkpoint:
    text = data.decode("utf-8-sig", "replace").replace("\r\n", "\n").strip()
    found = _FORM.fullmatch(text)
    key = public_key(b64decode(found["key"])) if found else None
    if not found or not key:
        raise Refusal(Message("evidence.not_a_checkpoint", file=name))
    if not is_signed(key, b64decode(found["signature"]), found["signed"].encode()):
        raise Refusal(Message("evidence.bad_signature", file=name))
    ledger_id, position = found["ledger"], int(found["position"])
    return Checkpoint(
        ledger_id, position, found["hash"], found["at"], fingerprint(key), f"{text}\n", is_demo(ledger_id)
    )


def checkpoint_in(path: Path) -> Checkpoint:
    return read_checkpoint(read_small(path, 4096), str(path))


@dataclass(frozen=True)
class Chain:
    """A ledger's or a bundle's, which ends at `last`. `beyond` words a checkpoint that is later than that."""

    ledger_id: str
    last: int
    hash_at: Callable[[int], str]
    beyond: str

    def passes_through(self, checkpoint: Checkpoint, name: str) -> Message:
        """Says so, or refuses."""
        values = {
            "file": name,
            "position": checkpoint.position,
            "at": checkpoint.signed_at,
            "key": checkpoint.key_fingerprint,
        }
        if checkpoint.ledger_id != self.ledger_id:
            raise Refusal(Message("evidence.checkpoint_of_other", **values))
        if checkpoint.position > self.last:
            raise Refusal(Message(self.beyond, last=self.last, **values))
        if checkpoint.position and self.hash_at(checkpoint.position) != checkpoint.hash:
            raise Refusal(Message("evidence.checkpoint_differs", **values))
        return Message("evidence.checkpoint_holds", **values)

    def passes_through_file(self, path: Path, key: str | None) -> Message:
        checkpoint = checkpoint_in(path)
        require_key(checkpoint.key_fingerprint, key)
        return self.passes_through(checkpoint, str(path))
