"""A signed note of where the chain stood: seven lines of text that fit in a mail."""

import re
from base64 import b64decode, b64encode
from dataclasses import dataclass, field
from datetime import UTC, datetime

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from adapters.chain import Head
from adapters.evidence.keys import fingerprint, is_signed, public_der, public_key
from domain.messages import Message, Refusal

_FORM = re.compile(
    r"(?P<signed>komacho checkpoint 1\nledger (?P<ledger>[0-9a-f]{32})\nposition (?P<position>[0-9]{1,15})\n"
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
