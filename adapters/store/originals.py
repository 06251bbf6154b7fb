"""The imported files themselves: each kept once, compressed, and named by its hash."""

import hashlib
import json
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path

from sqlalchemy import Connection, select

from adapters.store.database import in_batches
from adapters.store.known_files import format_of
from adapters.store.schema import events, files, originals
from adapters.store.store import Access
from domain.basics.messages import Message, Refusal
from domain.events.base import Stream

# Small enough that no file's size shows in the memory used.
PART_BYTES = 4 * 2**20
_KEPT_ORIGIN = re.compile(rb',"original_kept":true,"origin":\{"file":"(?:[^"\\]|\\.)*","sha256":"([0-9a-f]{64})"')


@dataclass(frozen=True)
class Received:
    """A file of an import. `streams` are those of all its rows, as it names them, whether or not they were news."""

    path: Path
    name: str
    sha256: str
    streams: frozenset[Stream] = frozenset()
    # A sheet or a column that was passed over could hold anything.
    has_unread_parts: bool = False


@dataclass(frozen=True)
class Original:
    """`name` is the one under which it first came."""

    sha256: str
    name: str
    size: int
    is_kept: bool
    streams: frozenset[Stream]
    has_unread_parts: bool


def find_originals(connection: Connection, hashes: Collection[str]) -> dict[str, Original]:
    """A file that was read in two ways is about all that either found. Format 1 knows of none."""
    found: dict[str, Original] = {}
    for batch in in_batches(hashes) if format_of(connection) > 1 else ():
        kept = set(connection.execute(select(originals.c.sha256).where(originals.c.sha256.in_(batch))).scalars())
        for row in connection.execute(select(files).where(files.c.sha256.in_(batch))):
            streams, earlier = frozenset(map(Stream.named, json.loads(row.streams))), found.get(row.sha256)
            found[row.sha256] = Original(
                row.sha256,
                earlier.name if earlier else row.name,
                row.size,
                row.sha256 in kept,
                streams | earlier.streams if earlier else streams,
                row.has_unread_parts or bool(earlier and earlier.has_unread_parts),
            )
    return found


def hashes_starting(connection: Connection, start: str) -> list[str]:
    if format_of(connection) == 1:
        return []
    query = select(files.c.sha256).distinct().where(files.c.sha256.startswith(start, autoescape=True))
    return list(connection.execute(query).scalars())


def list_original(connection: Connection, file: Received) -> bool:
    """Notes what the file is about. Returns whether the ledger has its bytes already."""
    known = find_originals(connection, [file.sha256]).get(file.sha256)
    if not known or not file.streams <= known.streams or file.has_unread_parts > known.has_unread_parts:
        try:
            size = file.path.stat().st_size
        except OSError:
            raise Refusal(Message("store.changed_while_read", file=file.name)) from None
        streams = json.dumps(sorted(stream.name for stream in file.streams), ensure_ascii=False)
        about = {"sha256": file.sha256, "name": file.name, "size": size}
        connection.execute(files.insert(), {**about, "streams": streams, "has_unread_parts": file.has_unread_parts})
    return bool(known and known.is_kept)


def content_of(access: Access, sha256: str) -> Iterator[bytes]:
    """Refuses after the last part if they do not make the file with that hash, so use none of them before."""
    from zstandard import ZstdDecompressor, ZstdError, frame_content_size

    own, digest = originals.c.sha256 == sha256, hashlib.sha256()
    changed = Refusal(Message("store.original_changed", sha256=sha256))
    parts = [part for (part,) in access.rows(select(originals.c.part).where(own).order_by(originals.c.part))]
    for part in parts:
        frame = access.rows(select(originals.c.frame).where(own, originals.c.part == part))[0].frame
        try:
            if not 0 < frame_content_size(frame) <= PART_BYTES:
                raise changed
            content = ZstdDecompressor().decompress(frame, allow_extra_data=False)
        except (ZstdError, TypeError):
            raise changed from None
        digest.update(content)
        yield content
    if digest.hexdigest() != sha256:
        raise changed


def _kept_hashes(access: Access) -> list[str]:
    with access.connect() as connection:
        if format_of(connection) == 1:
            return []
        return sorted(connection.execute(select(originals.c.sha256).distinct()).scalars())


def _promised(access: Access, through: int) -> set[str]:
    """An event says that its file was kept, and so the chain shows when one was removed."""
    query = select(events.c.state).where(events.c.position <= through).execution_options(yield_per=500)
    with access.connect() as connection:
        origins = filter(None, map(_KEPT_ORIGIN.search, connection.execute(query).scalars()))
        return {origin[1].decode() for origin in origins}


def check_originals(access: Access, through: int) -> tuple[int, list[Message]]:
    """How many are kept, and what is wrong with any."""
    kept = _kept_hashes(access)
    with access.connect() as connection:
        listed = {sha256 for batch in in_batches(kept) for sha256 in find_originals(connection, batch)}
    gone = (_promised(access, through) | set(kept)) - listed
    faults = [Message("store.original_removed", sha256=sha256) for sha256 in sorted(gone)]
    for sha256 in kept:
        try:
            for _ in content_of(access, sha256):
                pass
        except Refusal as refusal:
            faults += refusal.messages
    return len(kept), faults


def copy_originals(source: Access, target: Connection) -> None:
    """Checked as the chain is, so that a backup is known to be sound."""
    for sha256 in _kept_hashes(source):
        for _ in content_of(source, sha256):
            pass
        query = select(originals).where(originals.c.sha256 == sha256).execution_options(yield_per=4)
        with source.connect() as reading:
            for row in reading.execute(query):
                target.execute(originals.insert(), row._asdict())
    with source.connect() as reading:
        for rows in reading.execute(select(files).execution_options(yield_per=200)).partitions():
            target.execute(files.insert(), [row._asdict() for row in rows])
