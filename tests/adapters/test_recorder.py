"""The eventsourcing library's own recorder tests, against our recorder on both databases."""

from dataclasses import replace
from uuid import uuid4

import pytest
from eventsourcing.tests import persistence as library

from adapters.store.mapper import opening_of
from adapters.store.recorder import ChainRecorder
from adapters.store.schema import documents
from adapters.store.store import Access, Store
from adapters.store.tracking import TrackedTable


class Enveloped(ChainRecorder):
    """A ledger's stored bytes begin with their type, and the library's samples do not. This adds and removes that."""

    def insert_events(self, stored_events, **kwargs):
        return super().insert_events([replace(e, state=opening_of(e.topic) + b'1"' + e.state) for e in stored_events])

    def select_events(self, *arguments, **more):
        return list(map(self._bare, super().select_events(*arguments, **more)))

    def select_notifications(self, *arguments, **more):
        return list(map(self._bare, super().select_notifications(*arguments, **more)))

    def _bare(self, stored):
        return replace(stored, state=stored.state.removeprefix(opening_of(stored.topic) + b'1"'))


class WithoutPositions(Enveloped):
    """The aggregate tests want no notification ids back, which an application recorder gives."""

    def insert_events(self, stored_events, **kwargs):
        super().insert_events(stored_events)


@pytest.fixture(params=["sqlite", "postgresql"])
def access(request, tmp_path):
    store = Store(str(tmp_path / "ledger.db") if request.param == "sqlite" else request.getfixturevalue("postgres")())
    store.create()
    yield Access(store)
    store.close()


class Ours:
    INITIAL_VERSION = 0

    def new_originator_id(self):
        return f"meter/2024-07/{uuid4()}"

    def create_recorder(self):
        return Enveloped(self.access)


class AggregateTests(Ours, library.AggregateRecorderTestCase):
    __test__ = False

    def create_recorder(self):
        return WithoutPositions(self.access)


class ApplicationTests(Ours, library.ApplicationRecorderTestCase):
    __test__ = False


class NonInterleavingTests(Ours, library.NonInterleavingNotificationIDsBaseCase):
    __test__ = False


class TrackingTests(library.TrackingRecorderTestCase):
    __test__ = False

    def create_recorder(self):
        return TrackedTable(self.access, documents)


# Run one by one, since pytest gives no parameters to a TestCase.
TESTS = [
    pytest.param(case, name, id=f"{case.__name__}.{name}")
    for case in (AggregateTests, ApplicationTests, NonInterleavingTests, TrackingTests)
    for name in dir(case)
    if name.startswith(("test", "optional_test"))
]


@pytest.mark.parametrize(("case", "name"), TESTS)
def test_the_recorder_passes_the_librarys_test(case, name, access):
    test = case(name)
    test.access = access
    test.debug()
