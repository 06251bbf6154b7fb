"""The files that a ledger has imported, by their bytes and by how they were read."""

import json
import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from sqlalchemy import Connection, select

from adapters.store.database import in_batches
from adapters.store.schema import events, imports, ledger

_ORIGIN = re.compile(rb',"origin":\{"file":"(?:[^"\\]|\\.)*","sha256":"([0-9a-f]{64})"')


class KnownFile(NamedTuple):
    """Format 1 kept neither how a file was read nor its aliases, so there `reading` is empty."""

    sha256: str
    # A digest of the options and mappings that bore on it.
    reading: str
    # The names in it that stood for another unit.
    aliases: dict[str, str]


def format_of(connection: Connection) -> int:
    return int(connection.execute(select(ledger.c.format_version)).scalar_one())


def _from_events(connection: Connection) -> list[KnownFile]:
    states = connection.execute(select(events.c.state).execution_options(yield_per=500)).scalars()
    origins = filter(None, map(_ORIGIN.search, states))
    return [KnownFile(sha256, "", {}) for sha256 in sorted({origin[1].decode() for origin in origins})]


def known_files(connection: Connection, hashes: Collection[str] | None = None) -> list[KnownFile]:
    if format_of(connection) == 1:
        return [each for each in _from_events(connection) if hashes is None or each.sha256 in hashes]
    queries = [select(imports)]
    if hashes is not None:
        queries = [select(imports).where(imports.c.sha256.in_(batch)) for batch in in_batches(hashes)]
    rows = [row for query in queries for row in connection.execute(query)]
    return [KnownFile(row.sha256, row.reading, json.loads(row.aliases)) for row in rows]


def note_files(connection: Connection, files: Sequence[KnownFile]) -> None:
    if files:
        rows = [each._asdict() | {"aliases": json.dumps(each.aliases, sort_keys=True)} for each in files]
        connection.execute(imports.insert(), rows)
