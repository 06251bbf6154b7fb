"""Checking, replaying and copying a whole ledger."""

import os
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from adapters.evidence.stamp_checks import CheckedStamp, unproven, what_existed
from adapters.output import kind_at, place_new, writing
from adapters.store.cache import SummaryCache
from adapters.store.chain import Head
from adapters.store.clock import stamps_in_the_future
from adapters.store.demo import is_demo
from adapters.store.integrity import ChainWalk, copy_ledger, read_table_faults, rebuild_read_tables
from adapters.store.reader import Reader
from adapters.store.store import Store
from domain.basics.messages import Message, Refusal
from domain.events.documents import DocumentIssued
from komacho.arguments import FilePath
from komacho.commands import stamping
from komacho.queries.survey import survey
from komacho.session import Session, unless_read_only
from projections.audit.documents import DocumentAudit, digest


@dataclass(frozen=True)
class Verified:
    ok: bool
    position: int
    hash: str
    documents: int
    faults: tuple[Message, ...]
    # Documents that earlier rules computed otherwise, times in the future, and checkpoints and stamps that hold.
    notices: tuple[Message, ...]
    originals: int = 0
    stamps: tuple[CheckedStamp, ...] = ()


@dataclass(frozen=True)
class Replayed:
    statements: int
    digest: str
    position: int
    hash: str
    notices: tuple[Message, ...] = ()


@dataclass(frozen=True)
class Copied:
    ledger: str
    position: int
    hash: str


def _walk(session: Session, reader: Reader) -> ChainWalk:
    return ChainWalk(reader, lambda done: session.advance("checking")(done, reader.head.position))


def _audit_documents(session: Session, reader: Reader, audit: DocumentAudit) -> None:
    streams = sorted(reader.facts().source.streams(DocumentIssued.TYPE))
    for done, contract in enumerate(contracts := sorted({stream.subject for stream in streams})):
        session.advance("computing")(done, len(contracts))
        facts, periods = reader.facts(), [stream.period for stream in streams if stream.subject == contract]
        audit.check(facts, [each for period in periods for each in facts.events(DocumentIssued, contract, period)])


def verify(
    session: Session, checkpoints: Sequence[FilePath], key: FilePath | None, tsa_roots: Sequence[FilePath] = ()
) -> Verified:
    reader, audit, faults, notices = session.reader(), DocumentAudit(), list[Message](), list[Message]()
    walk, originals, stamps = _walk(session, reader), 0, tuple[CheckedStamp, ...]()
    if key is not None and not checkpoints:
        raise Refusal(Message("evidence.key_without_checkpoint"))
    try:
        walk.finish()
        faults += read_table_faults(reader, walk)
        if not faults:
            notices += stamps_in_the_future(reader.access)
        originals, changed = reader.check_originals()
        faults += changed
        _audit_documents(session, reader, audit)
        stamps = stamping.check_recorded(reader, tsa_roots)
        notices += what_existed(stamps, stamping.last_to_stamp(reader) if stamps else 0)
        faults += unproven(stamps) if tsa_roots else ()
    except Refusal as refusal:
        faults += refusal.messages
    required = None if key is None else os.fspath(key)
    for path in checkpoints:
        try:
            notices.append(stamping.chain_of(reader).passes_through_file(Path(path), required))
        except Refusal as refusal:
            faults += refusal.messages
    faults += audit.faults
    if is_demo(reader.ledger_id):
        notices.append(Message("store.is_demo"))
    said = (*audit.rule_changes, *notices)
    return Verified(not faults, *reader.head, audit.checked, tuple(faults), said, originals, stamps)


def replay(session: Session, workers: int | None, scheduler: str | None) -> Replayed:
    reader = session.reader()
    walk, notices = _walk(session, reader), list[Message]()

    def check() -> None:
        SummaryCache(reader.ledger_id).drop()
        walk.finish()
        with unless_read_only(notices, Message("store.not_rebuilt")):
            rebuild_read_tables(session.application, walk)

    found = survey(reader, "all", workers, scheduler, session.advance("computing"), check)
    count, figures = sum(each.statements for each in found), digest(each.figures for each in found)
    return Replayed(count, figures, *reader.head, tuple(notices))


def _copy_into(session: Session, target: Store) -> Head:
    last = session.reader().head.position
    return copy_ledger(session.application, target, lambda done: session.advance("copying")(done, last))


def _copy_to_file(session: Session, path: Path) -> Head:
    """Under another name until it is whole, so that a failure leaves nothing that looks like a backup."""
    session.application.store.require()
    if (found := kind_at(path)) == "database":
        raise Refusal(Message("store.target_exists", ledger=path))
    if found != "empty":
        raise Refusal(Message("ledger.is_a_key" if found == "key" else "ledger.of_another_kind", path=path))
    with writing(path, os.replace if path.exists() else place_new) as partial, closing(Store(str(partial))) as target:
        try:
            return _copy_into(session, target)
        except Refusal as refusal:
            fault = refusal.messages[0]
            if fault.values.get("ledger") != target.database.name:
                raise
            is_full = fault.key in ("store.disk_full", "store.disk_failed")
            raise Refusal(Message("store.copy_failed" if is_full else "store.copy_not_allowed", path=path)) from None


def copy(session: Session, to: FilePath) -> Copied:
    with closing(Store(os.fspath(to))) as target:
        path = target.database.path
        return Copied(target.database.name, *(_copy_to_file(session, path) if path else _copy_into(session, target)))


def backup(session: Session, to: FilePath) -> Copied:
    if "://" in os.fspath(to):
        raise Refusal(Message("store.backup_is_a_file"))
    return copy(session, Path(to))
