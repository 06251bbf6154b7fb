"""The ledger as an eventsourcing application."""

from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from typing import NoReturn, Self

from eventsourcing.application import Application
from eventsourcing.persistence import InfrastructureFactory, Mapper, NotSupportedError
from eventsourcing.utils import Environment
from sqlalchemy import inspect

from adapters.store import commits
from adapters.store.clock import time_to_stamp, trusts_clock
from adapters.store.database import location_of
from adapters.store.known_files import format_of
from adapters.store.mapper import EventMapper
from adapters.store.migration import migrate
from adapters.store.read_tables import APPLICATION, READ_TABLES
from adapters.store.reader import Reader
from adapters.store.recorder import PAGE, ChainRecorder
from adapters.store.schema import tracked
from adapters.store.store import Access, Store
from adapters.store.writer import Writer, refuse_if_shortened


class _Factory(InfrastructureFactory):
    """The library's settings choose nothing here: a cipher or another mapper would change the stored bytes."""

    def __init__(self, env: Environment) -> None:
        super().__init__(env)
        self.store = Store(location_of(env.get("KOMACHO_LEDGER")))

    def application_recorder(self) -> ChainRecorder:
        return ChainRecorder(Access(self.store))

    def is_snapshotting_enabled(self) -> bool:
        return False

    def close(self) -> None:
        self.store.close()

    def _unsupported(self, *arguments: object, **more: object) -> NoReturn:
        raise NotSupportedError("A ledger holds its own events alone. Give a follower a database of its own.")

    aggregate_recorder = tracking_recorder = process_recorder = _unsupported


class LedgerApplication(Application[str]):
    """The ledger that `KOMACHO_LEDGER` names, in `env` or in the environment.

    Each notification's id is its position, and its topic is its kind of event, such as `document`.
    """

    name = APPLICATION
    log_section_size = PAGE
    factory: _Factory
    recorder: ChainRecorder
    mapper: EventMapper

    @classmethod
    def at(cls, location: str) -> Self:
        return cls({"KOMACHO_LEDGER": location})

    def construct_env(self, name: str, env: Mapping[str, str] | None = None) -> Environment:
        return Environment(env=dict(env or {}))

    def construct_factory(self, env: Environment) -> InfrastructureFactory:
        return _Factory(env)

    def construct_mapper(self) -> Mapper[str]:
        return EventMapper()

    @property
    def store(self) -> Store:
        return self.factory.store

    def reader(self) -> Reader:
        return Reader(self.recorder)

    @contextmanager
    def locked(self) -> Iterator[ChainRecorder]:
        """A recorder within one transaction, which holds the write lock."""
        self.store.require()
        with self.recorder.access.locked() as connection:
            yield ChainRecorder(Access(self.store, connection))

    @contextmanager
    def writer(self, actor: str, reason: str, undoes: int | None = None, trust_clock: bool = False) -> Iterator[Writer]:
        with self.locked() as recorder, recorder.access.connect() as connection:
            refuse_if_shortened(recorder)
            found_format = format_of(connection)
            migrate(connection, self.store.database.name)
            self._catch_up(recorder)
            now = time_to_stamp(recorder.access, found_format, trusts_clock(trust_clock))
            with closing(Writer(self.events, recorder.access, now, actor, reason, undoes)) as writer:
                yield writer
                writer.finish()
            commits.BEGUN.set()

    def _catch_up(self, recorder: ChainRecorder) -> None:
        """Each read table alone, from its own position: one may have been dropped, or be new to this release."""
        with recorder.access.connect() as connection:
            present = set(inspect(connection).get_table_names())
        last = recorder.head().position
        for read_table in (kind(recorder.access) for kind in READ_TABLES):
            reached = read_table.position if {read_table.table.name, tracked.name} <= present else None
            if reached is None or reached > last:
                read_table.view.clear()
                reached = 0
            elif reached < last:
                read_table.view.forget_after(reached)
            while reached < last:
                page = recorder.select_notifications(reached + 1, PAGE, last, read_table.topics)
                reached = page[-1].id if len(page) == PAGE else last
                read_table.process(map(self.mapper.to_domain_event, page), reached)
