"""Checking, replaying and copying a whole ledger."""

import os
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from adapters.store.integrity import ChainWalk, copy_ledger, read_table_faults, rebuild_read_tables
from adapters.store.reader import Reader
from adapters.store.store import Store
from domain.events.documents import DocumentIssued
from domain.messages import Message, Refusal
from komacho.arguments import Base, FilePath
from komacho.queries.survey import survey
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


class Integrity(Base):
    def _walk(self, reader: Reader) -> ChainWalk:
        return ChainWalk(reader, lambda done: self._advance("checking")(done, reader.head.position))

    def verify(self, *checkpoints: FilePath, key: FilePath | None = None) -> Verified:
        """Checks the chain, the read tables, each checkpoint, and that the events still give every issued document."""
        reader, audit, faults, notices = self._application.reader(), DocumentAudit(), list[Message](), []
        walk = self._walk(reader)
        if key is not None and not checkpoints:
            raise Refusal(Message("evidence.key_without_checkpoint"))
        try:
            walk.finish()
            faults += read_table_faults(reader, walk)
            streams = reader.facts().source.streams(DocumentIssued.TYPE)
            for done, contract in enumerate(contracts := sorted({stream.subject for stream in streams})):
                self._advance("computing")(done, len(contracts))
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

    def replay(self, *, workers: int | None = 1, scheduler: str | None = None) -> Replayed:
        """Checks the chain, rebuilds the read tables from the events alone, and computes every month.

        `workers=None` takes as many processes as pay. More than one needs the usual `if __name__ == "__main__"`.
        """
        reader = self._application.reader()
        walk = self._walk(reader)

        def check() -> None:
            walk.finish()
            rebuild_read_tables(self._application, walk)

        found = survey(self._location, reader, "all", workers, scheduler, self._advance("computing"), check)
        return Replayed(sum(each.statements for each in found), digest(each.figures for each in found), *reader.head)

    def copy(self, to: FilePath) -> Copied:
        """To a new SQLite file or an empty PostgreSQL database, with every hash. Others may go on writing meanwhile."""
        reader = self._application.reader()
        with closing(Store(os.fspath(to))) as target:
            head = copy_ledger(reader, target, lambda done: self._advance("copying")(done, reader.head.position))
            return Copied(target.database.name, *head)

    def backup(self, to: FilePath) -> Copied:
        """A copy in an SQLite file, which is a ledger like any other."""
        if "://" in os.fspath(to):
            raise Refusal(Message("store.backup_is_a_file"))
        return self.copy(Path(to))
