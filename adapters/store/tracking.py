"""A read table together with the position that it has reached."""

from collections.abc import Sequence
from typing import Any

from eventsourcing.persistence import IntegrityError, Tracking, TrackingRecorder
from sqlalchemy import Table, select

from adapters.store.schema import tracked
from adapters.store.store import Access

TableRow = dict[str, Any]


class TrackedTable(TrackingRecorder):
    """Rows and position move in one transaction. A position counts only for the `version` that reached it."""

    def __init__(self, access: Access, table: Table, version: int = 1) -> None:
        self._access, self.table, self._version = access, table, version
        self._own = tracked.c.read_table == table.name

    def max_tracking_id(self, application_name: str) -> int | None:
        query = select(tracked.c.position).filter_by(application=application_name, version=self._version)
        return next((int(position) for (position,) in self._access.rows(query.where(self._own))), None)

    def insert_tracking(self, tracking: Tracking) -> None:
        self.insert([], tracking)

    def insert(self, rows: Sequence[TableRow], tracking: Tracking) -> None:
        application, position = tracking.application_name, tracking.notification_id
        entry = self._own, tracked.c.application == application
        with self._access.locked() as connection:
            moving = tracked.update().where(*entry, tracked.c.position < position).values(position=position)
            if not connection.execute(moving).rowcount:
                if connection.execute(select(tracked).where(*entry)).first():
                    raise IntegrityError(f"{self.table.name} is past position {position}")
                first = {"read_table": self.table.name, "application": application, "version": self._version}
                connection.execute(tracked.insert(), {**first, "position": position})
            if rows:
                connection.execute(self.table.insert(), rows)

    def forget_after(self, position: int) -> None:
        with self._access.locked() as connection:
            connection.execute(self.table.delete().where(self.table.c.position > position))

    def clear(self) -> None:
        """Empty and at the log's start, also where the table was dropped."""
        with self._access.locked() as connection:
            for table in self.table, tracked:
                table.create(connection, checkfirst=True)
            connection.execute(self.table.delete())
            connection.execute(tracked.delete().where(self._own))
