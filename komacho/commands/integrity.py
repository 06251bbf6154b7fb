"""Checking, replaying and copying a whole ledger."""

import os
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from adapters.store.integrity import ChainWalk, copy_ledger, read_table_faults, rebuild_read_tables
from adapters.store.reader import Reader
from adapters.store.store import Store
from domain.basics.messages import Message, Refusal
from domain.events.documents import DocumentIssued
from komacho.arguments import FilePath
from komacho.queries.survey import survey
from komacho.session import Session
from projections.audit.documents import DocumentAudit, digest


@dataclass(frozen=True)
class Verified:
    ok: bool
    position: int
    hash: str
    documents: int
    faults: tuple[Message, ...]
    # Documents that an earlier version of the rules computed otherwise, and checkpoints that hold.
    notices: tuple[Message, ...]


@dataclass(frozen=True)
class Replayed:
    statements: int
    digest: str
    position: int
    hash: str


@dataclass(frozen=True)
class Copied:
    ledger: str
    position: int
    hash: str


def _checkpoint_holds(reader: Reader, path: FilePath, key: FilePath | None) -> Message:
    from adapters.evidence.checkpoint import check_against

    def hash_at(position: int) -> str:
        return next((link.hash for link in reader.links(position - 1, position)), "")

    required = None if key is None else os.fspath(key)
    return check_against(
        Path(path), required, reader.ledger_id, reader.head.position, hash_at, "evidence.checkpoint_beyond"
    )


def _walk(session: Session, reader: Reader) -> ChainWalk:
    return ChainWalk(reader, lambda done: session.advance("checking")(done, reader.head.position))


def verify(session: Session, checkpoints: Sequence[FilePath], key: FilePath | None) -> Verified:
    reader, audit, faults, notices = session.reader(), DocumentAudit(), list[Message](), []
    walk = _walk(session, reader)
    if key is not None and not checkpoints:
        raise Refusal(Message("evidence.key_without_checkpoint"))
    try:
        walk.finish()
        faults += read_table_faults(reader, walk)
        streams = reader.facts().source.streams(DocumentIssued.TYPE)
        for done, contract in enumerate(contracts := sorted({stream.subject for stream in streams})):
            session.advance("computing")(done, len(contracts))
            facts = reader.facts()
            audit.check(
                facts,
                [
                    each
                    for stream in sorted(streams)
                    if stream.subject == contract
                    for each in facts.events(DocumentIssued, contract, stream.period)
                ],
            )
    except Refusal as refusal:
        faults += refusal.messages
    for path in checkpoints:
        try:
            notices.append(_checkpoint_holds(reader, path, key))
        except Refusal as refusal:
            faults += refusal.messages
    faults += audit.faults
    return Verified(not faults, *reader.head, audit.checked, tuple(faults), (*audit.rule_changes, *notices))


def replay(session: Session, workers: int | None, scheduler: str | None) -> Replayed:
    reader = session.reader()
    walk = _walk(session, reader)

    def check() -> None:
        walk.finish()
        rebuild_read_tables(session.application, walk)

    found = survey(reader, "all", workers, scheduler, session.advance("computing"), check)
    return Replayed(sum(each.statements for each in found), digest(each.figures for each in found), *reader.head)


def copy(session: Session, to: FilePath) -> Copied:
    reader = session.reader()
    with closing(Store(os.fspath(to))) as target:
        head = copy_ledger(
            session.application, target, lambda done: session.advance("copying")(done, reader.head.position)
        )
        return Copied(target.database.name, *head)


def backup(session: Session, to: FilePath) -> Copied:
    if "://" in os.fspath(to):
        raise Refusal(Message("store.backup_is_a_file"))
    return copy(session, Path(to))
