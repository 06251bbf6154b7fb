"""A signed note of where the chain stood: seven lines of text that fit in a mail."""

import re
from base64 import b64decode, b64encode
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from adapters.evidence.keys import fingerprint, is_signed, public_der, public_key, require_key
from adapters.store.chain import Head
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


def signed_checkpoint(ledger_id: str, head: Head, key: Ed25519PrivateKey) -> Checkpoint:
    text = (
        f"komacho checkpoint 1\nledger {ledger_id}\nposition {head.position}\nhash {head.hash}\n"
        f"signed_at {datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}\nkey {b64encode(public_der(key.public_key())).decode()}\n"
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
    return Checkpoint(
        found["ledger"], int(found["position"]), found["hash"], found["at"], fingerprint(key), text + "\n"
    )


def check_against(
    path: Path, key: str | None, ledger_id: str, last: int, hash_at: Callable[[int], str], beyond: str
) -> Message:
    """That a chain which ends at `last` passes through the checkpoint in a file. `beyond` words one that is later."""
    try:
        with path.open("rb") as file:
            checkpoint = read_checkpoint(file.read(4096), str(path))
    except OSError as error:
        raise Refusal(Message("ledger.cannot_read", path=path, detail=error.strerror)) from None
    require_key(checkpoint.key_fingerprint, key)
    values = {
        "file": path,
        "position": checkpoint.position,
        "at": checkpoint.signed_at,
        "key": checkpoint.key_fingerprint,
    }
    if checkpoint.ledger_id != ledger_id:
        raise Refusal(Message("evidence.checkpoint_of_other", **values))
    if checkpoint.position > last:
        raise Refusal(Message(beyond, last=last, **values))
    if checkpoint.position and hash_at(checkpoint.position) != checkpoint.hash:
        raise Refusal(Message("evidence.checkpoint_differs", **values))
    return Message("evidence.checkpoint_holds", **values)
