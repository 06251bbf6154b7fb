"""Brings a ledger of an earlier format up to date, within the transaction of its first write. No event changes."""

from sqlalchemy import Connection

from adapters.store.known_files import format_of, known_files, note_files
from adapters.store.schema import FORMAT_VERSION, SINCE_FORMAT_2, guard, ledger, unguard
from domain.basics.messages import Message, Refusal


def migrate(connection: Connection, name: str) -> None:
    """An earlier release would pass over amendments and cancellations, so it must refuse the ledger from now on."""
    found = format_of(connection)
    if found > FORMAT_VERSION:
        raise Refusal(Message("store.newer_format", ledger=name, found=found, known=FORMAT_VERSION))
    if found == FORMAT_VERSION:
        return
    files = known_files(connection)
    for table in SINCE_FORMAT_2:
        table.create(connection)
        guard(connection, table)
    note_files(connection, files)
    unguard(connection, ledger)
    connection.execute(ledger.update().values(format_version=FORMAT_VERSION))
    guard(connection, ledger)
