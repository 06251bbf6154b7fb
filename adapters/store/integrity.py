"""Walks the chain, to check it, to check or rebuild the read tables, or to copy it."""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache, partial
from itertools import islice

from sqlalchemy import inspect, select

from adapters.store.application import LedgerApplication
from adapters.store.chain import Head, digest_of, genesis, linked, stream_tag
from adapters.store.known_files import format_of, note_files
from adapters.store.mapper import OPENING, decode
from adapters.store.originals import copy_originals
from adapters.store.read_tables import READ_TABLES
from adapters.store.reader import Link, Reader
from adapters.store.recorder import note_last_write
from adapters.store.schema import derived, events, last_write
from adapters.store.store import Access, Store
from adapters.store.writer import refuse_if_shortened
from domain.basics.messages import Message, Refusal
from domain.events.base import AnyRecorded, Stream

# Besides these, only the first event of a command gives a row.
_INDEXED_KINDS = frozenset(topic for kind in READ_TABLES for topic in kind.topics)
# Enough for a month of daily files about some thousands of units.
_TAGS_KEPT = 2**14


def _tag(ledger_id: str, *stream: str) -> str:
    return stream_tag(ledger_id, Stream(*stream))


class ChainWalk:
    """Yields each link once it is found sound, and refuses at the first that is not."""

    def __init__(
        self, reader: Reader, advance: Callable[[int], None] = lambda count: None, *, indexes: bool = True
    ) -> None:
        self._reader, self._advance, self._indexes = reader, advance, indexes
        self.head = genesis(reader.ledger_id)
        # The events that can give a row of a read table. They take much memory, so not every walk keeps them.
        self.indexed: list[AnyRecorded] = []

    def __iter__(self) -> Iterator[Link]:
        tag_of = lru_cache(maxsize=_TAGS_KEPT)(partial(_tag, self._reader.ledger_id))
        for link in self._reader.links(self.head.position):
            position, kind, subject, period, stored_hash, state = link
            if position != self.head.position + 1:
                raise Refusal(Message("store.removed", position=self.head.position + 1))
            opening = OPENING.match(state) if isinstance(state, bytes) else None
            if opening and int(opening[2]) != position:
                raise Refusal(Message("store.reordered", position=position, was=int(opening[2])))
            head = opening and linked(self.head, tag_of(kind, subject, period), digest_of(state))
            if not opening or not head or head.hash != stored_hash:
                raise Refusal(Message("store.edited", position=position))
            self.head = head
            if self._indexes and (kind in _INDEXED_KINDS or opening[2] == opening[3]):
                self.indexed.append(decode(state, position))
            if not position % 1000:
                self._advance(position)
            yield link

    def finish(self) -> Head:
        for _ in self:
            pass
        return self.head

    def resume(self, reader: Reader) -> None:
        self._reader = reader
        self.finish()


def read_table_faults(reader: Reader, walk: ChainWalk) -> Iterator[Message]:
    """Rows after the reader's position may be another writer's, and are judged only if no event stands behind them."""
    last = reader.head.position
    expected = {kind.table: kind(reader.access).rows_of(walk.indexed) for kind in READ_TABLES}
    expected[last_write] = [walk.head._asdict()] if last else []
    with reader.access.connect() as connection:
        present = inspect(connection).get_table_names()
    stored = {
        table: reader.access.rows(select(table).order_by(table.c.position))
        for table in expected
        if table.name in present
    }
    newest = reader.recorder.head().position
    for table in sorted(expected, key=lambda table: table.name):
        if table not in stored:
            yield Message("store.table_missing", detail=table.name)
            continue
        rows = [dict(row._mapping) for row in stored[table] if not last < row.position <= newest]
        if table is last_write and rows and rows[-1]["position"] > newest:
            yield Message("store.shortened", position=newest + 1, written=rows[-1]["position"])
            continue
        is_written_since = table is last_write and len(rows) < len(stored[table])
        wanted = [] if is_written_since else expected[table]
        if rows != wanted:
            odd = {tuple(sorted(row.items())) for row in rows} ^ {tuple(sorted(row.items())) for row in wanted}
            yield Message("store.table_differs", table=table.name, position=min(dict(row)["position"] for row in odd))


def _fill_read_tables(access: Access, walk: ChainWalk) -> None:
    for kind in READ_TABLES:
        kind(access).rebuild(walk.indexed, walk.head.position)
    with access.locked() as connection:
        note_last_write(connection, walk.head)


def rebuild_read_tables(application: LedgerApplication, walk: ChainWalk) -> None:
    """The walk so far took no lock. What was written meanwhile is walked under it."""
    with application.locked() as recorder, recorder.access.connect() as connection:
        derived.create_all(connection)
        refuse_if_shortened(recorder)
        walk.resume(Reader(recorder))
        _fill_read_tables(recorder.access, walk)


def copy_ledger(source: LedgerApplication, target: Store, advance: Callable[[int], None]) -> Head:
    """In one transaction, with the same identity, format and bytes, and so the same hashes."""
    taken = Refusal(Message("store.target_exists", ledger=target.database.name))
    if target.exists():
        raise taken
    # Listed before the events are, so that no file is known whose events are not copied.
    files, reader = source.reader().known_files(), source.reader()
    # Asked after the events are, so that none of a later format is copied as an earlier one.
    with reader.access.connect() as reading:
        format_version = format_of(reading)
    with target.creating(reader.ledger_id, format_version) as connection:
        if connection is None:
            raise taken
        walk = ChainWalk(reader, advance)
        links: Iterable[Link] = iter(walk)
        while batch := [link._asdict() for link in islice(links, 500)]:
            connection.execute(events.insert(), batch)
        if format_version > 1:
            note_files(connection, files)
            copy_originals(reader.access, connection)
        _fill_read_tables(Access(target, connection), walk)
    # Only now, so that all of a copy is in its one file.
    target.use_wal()
    return walk.head
