"""Checkpoints and bundles: proof for someone who does not trust us."""

import hashlib
import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from adapters.output import replacing, write_file
from adapters.store.integrity import ChainWalk
from domain.basics.messages import Message, refuse_if
from domain.basics.time import Month
from domain.events.documents import Exported
from komacho.arguments import FilePath, contract_months
from komacho.session import Session, unless_read_only

if TYPE_CHECKING:
    from adapters.evidence.checkpoint import Checkpoint
    from adapters.evidence.verification import BundleCheck


@dataclass(frozen=True)
class Bundle:
    file: Path
    sha256: str
    contract: str
    months: tuple[Month, ...]
    # Of the checkpoint. The export itself is recorded after it.
    position: int
    key_fingerprint: str
    events: int
    documents: int
    notices: tuple[Message, ...]


@dataclass(frozen=True)
class PublicKey:
    path: Path
    key_fingerprint: str
    pem: str


def verify_bundle(path: FilePath, *checkpoints: FilePath, key: FilePath | None = None) -> "BundleCheck":
    """Needs no ledger. `key` is the fingerprint, or the public key's file, that must have signed it."""
    from adapters.evidence.verification import check_bundle

    return check_bundle(Path(path), None if key is None else os.fspath(key), [Path(each) for each in checkpoints])


def public_key(key_file: FilePath | None) -> PublicKey:
    from adapters.evidence import keys

    path = keys.key_path(key_file)
    key = keys.signing_key(path).public_key()
    return PublicKey(path, keys.fingerprint(key), keys.public_pem(key).decode())


def checkpoint(session: Session, out: FilePath | None, key_file: FilePath | None) -> "Checkpoint":
    from adapters.evidence import keys
    from adapters.evidence.checkpoint import signed_checkpoint

    reader = session.reader()
    key = keys.signing_key(keys.key_path(key_file))
    checkpoint = signed_checkpoint(reader.ledger_id, ChainWalk(reader).finish(), key)
    if out is not None:
        write_file(Path(out), checkpoint.text.encode())
    return checkpoint


def export(
    session: Session, contract: str, months: str, out: FilePath, key_file: FilePath | None, reason: str
) -> Bundle:
    from adapters.evidence import keys
    from adapters.evidence.export import write_bundle
    from projections.audit.evidence import Evidence

    reader, notices = session.reader(), list[Message]()
    facts = reader.facts()
    found, listed = contract_months(facts, contract, months, or_issued=True)
    session.advance("exporting")(0, 2)
    evidence = Evidence(facts, found.id, listed)
    refuse_if(evidence.audit.faults)
    notices += [Message("evidence.exported_incomplete", month=each.month) for each in evidence.statements if each.gaps]
    key = keys.signing_key(keys.key_path(key_file))
    session.advance("exporting")(1, 2)
    with replacing(Path(out), "bundle") as partial:
        checkpoint = write_bundle(partial, reader, evidence, key, notices)
        with partial.open("rb") as file:
            sha256 = hashlib.file_digest(file, "sha256").hexdigest()
        exported = Exported(
            contract=found.id,
            months=tuple(listed),
            checkpoint_position=checkpoint.position,
            checkpoint_hash=checkpoint.hash,
            key_fingerprint=checkpoint.key_fingerprint,
            bundle_sha256=sha256,
        )
        with unless_read_only(notices, Message("evidence.export_not_recorded")), session.book(reason) as book:
            book.append([exported])
    counts = len(evidence.events()), len(evidence.documents)
    return Bundle(
        Path(out),
        sha256,
        found.id,
        tuple(listed),
        checkpoint.position,
        checkpoint.key_fingerprint,
        *counts,
        tuple(notices),
    )
