"""The ledger's identity and events, the guards that keep both from changing, and the tables derived from them."""

from sqlalchemy import BigInteger, Boolean, Column, Connection, Index, Integer, LargeBinary, MetaData, Table, Text
from sqlalchemy.schema import SchemaItem

FORMAT_VERSION = 2
# INTEGER is SQLite's row id, and is 64 bits there.
Position = BigInteger().with_variant(Integer(), "sqlite")

permanent = MetaData()
ledger = Table(
    "komacho_ledger",
    permanent,
    Column("id", Text, primary_key=True),
    Column("format_version", Integer, nullable=False),
)
events = Table(
    "komacho_events",
    permanent,
    Column("position", Position, primary_key=True, autoincrement=False),
    Column("kind", Text, nullable=False),
    Column("subject", Text, nullable=False),
    Column("period", Text, nullable=False),
    Column("hash", Text, nullable=False),
    Column("state", LargeBinary, nullable=False),
    Index("komacho_events_by_subject", "subject", "period", "kind"),
    Index("komacho_events_by_kind", "kind", "subject", "period"),
)
# Each file that was imported, also one that changed nothing and so left no event. No figure rests on this.
imports = Table(
    "komacho_imports",
    permanent,
    Column("sha256", Text, nullable=False, index=True),
    Column("reading", Text, nullable=False),
    Column("aliases", Text, nullable=False),
)
# What each imported file is about, also one of which only the hash is kept.
files = Table(
    "komacho_files",
    permanent,
    Column("sha256", Text, nullable=False, index=True),
    Column("name", Text, nullable=False),
    Column("size", BigInteger, nullable=False),
    # The names of the streams that its rows belong to, as a JSON list.
    Column("streams", Text, nullable=False),
    Column("has_unread_parts", Boolean, nullable=False),
)
# Its bytes, in parts that are each one Zstandard frame.
originals = Table(
    "komacho_originals",
    permanent,
    Column("sha256", Text, nullable=False, index=True),
    Column("part", Integer, nullable=False),
    Column("frame", LargeBinary, nullable=False),
)
SINCE_FORMAT_2 = [imports, files, originals]

derived = MetaData()


def _derived(name: str, *columns: SchemaItem) -> Table:
    return Table(name, derived, Column("position", Position, primary_key=True, autoincrement=False), *columns)


# Where the last write ended: a ledger that is shorter than this has lost events.
last_write = _derived("komacho_head", Column("hash", Text))
commands = _derived("komacho_commands", Column("recorded_at", Text, index=True))
record_keys = _derived(
    "komacho_record_keys",
    *(Column(name, Text) for name in ("kind", "key", "subject")),
    Index("komacho_record_keys_by_key", "kind", "key"),
)
documents = _derived(
    "komacho_documents",
    Column("number", Text, unique=True),
    *(Column(name, Text) for name in ("contract", "month", "issued_on", "payer_name", "payee_name", "replaces")),
    Column("total", BigInteger),
)
# How far each read table has followed the log.
tracked = Table(
    "komacho_tracking",
    derived,
    Column("read_table", Text, primary_key=True),
    Column("application", Text, primary_key=True),
    Column("version", Integer, nullable=False),
    Column("position", BigInteger, nullable=False),
)

_REFUSAL = "komacho: nothing recorded is changed or deleted"


def guard(connection: Connection, table: Table) -> None:
    run = connection.exec_driver_sql
    if connection.dialect.name == "postgresql":
        run(
            "CREATE OR REPLACE FUNCTION komacho_refuse() RETURNS trigger LANGUAGE plpgsql"
            f" AS $$ BEGIN RAISE EXCEPTION '{_REFUSAL}'; END $$"
        )
        run(
            f"CREATE TRIGGER {table}_guard BEFORE UPDATE OR DELETE OR TRUNCATE ON {table}"
            " FOR EACH STATEMENT EXECUTE FUNCTION komacho_refuse()"
        )
        return
    refuse = f"BEGIN SELECT RAISE(ABORT, '{_REFUSAL}'); END"
    for action in "update", "delete":
        run(f"CREATE TRIGGER {table}_no_{action} BEFORE {action} ON {table} {refuse}")
    # INSERT OR REPLACE deletes without firing the delete trigger.
    same_row = "" if table is ledger else "WHERE rowid = NEW.rowid"
    taken = f"EXISTS (SELECT 1 FROM {table} {same_row})"
    run(f"CREATE TRIGGER {table}_no_replace BEFORE INSERT ON {table} WHEN {taken} {refuse}")


def unguard(connection: Connection, table: Table) -> None:
    if connection.dialect.name == "postgresql":
        connection.exec_driver_sql(f"DROP TRIGGER IF EXISTS {table}_guard ON {table}")
    else:
        for action in "update", "delete", "replace":
            connection.exec_driver_sql(f"DROP TRIGGER IF EXISTS {table}_no_{action}")


def create_tables(connection: Connection, ledger_id: str, format_version: int) -> None:
    tables = [ledger, events] if format_version == 1 else [ledger, events, *SINCE_FORMAT_2]
    permanent.create_all(connection, tables)
    derived.create_all(connection)
    connection.execute(ledger.insert(), {"id": ledger_id, "format_version": format_version})
    for table in tables:
        guard(connection, table)
    if connection.dialect.name == "postgresql":
        # Events are mostly base64, and compressing them costs more time than it saves.
        connection.exec_driver_sql(f"ALTER TABLE {events} ALTER COLUMN state SET STORAGE EXTERNAL")
