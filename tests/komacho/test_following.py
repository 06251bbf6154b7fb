"""Other programs follow the log."""

import re
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from eventsourcing.system import NotificationLogReader

from komacho import LedgerApplication
from tests.given import JULY_CORRECTION, ROOT, refusal

EXAMPLE = re.search(r"```python\n(.*?)```", (ROOT / "docs" / "following.md").read_text("utf-8"), re.DOTALL)[1]


def fed():
    with closing(sqlite3.connect("accounting.db")) as target, suppress(sqlite3.OperationalError):
        return target.execute("SELECT number, replaces, total FROM invoices").fetchall()
    return []


@contextmanager
def running(program, location):
    Path("feed.py").write_text(program)
    with subprocess.Popen([sys.executable, "feed.py", location, "accounting.db"]) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_for(count, process):
    for _ in range(1200):
        if len(fed()) >= count or process.poll() is not None:
            return
        time.sleep(0.05)


def test_the_example_feeds_each_document_once_across_a_crash_and_a_restart(filled, location, files):
    tracking = "            self._insert_tracking("
    dying = EXAMPLE.replace(
        tracking, f"            document.number == 'INV-000003' and __import__('os')._exit(9)\n{tracking}"
    )
    with running(dying, location) as process:
        assert process.wait(60) == 9 and len(fed()) == 2
    filled.import_files(files(JULY_CORRECTION))
    filled.recalc("K1", on="2024-09-20", reason="corrected")
    with running(EXAMPLE, location) as process:
        wait_for(len(filled.search()), process)
        filled.issue("K1", "2024-08", on="2024-10-10")
        wait_for(len(filled.search()), process)
    assert fed() == [(each.number, each.replaces, each.total) for each in filled.search()]
    assert len(fed()) == 8


def test_the_notification_log_holds_every_event_once_in_order(filled, location):
    with LedgerApplication({"KOMACHO_LEDGER": location}) as application:
        notifications = list(NotificationLogReader(application.notification_log, 7).read(start=1))
        events = [application.mapper.to_domain_event(each) for each in notifications]
    assert (
        [each.id for each in notifications] == [each.position for each in events] == [*range(1, filled.position() + 1)]
    )
    assert [each.originator_version for each in notifications if each.topic == "document"] == [0, 1, 2]


def test_follow_goes_on_from_the_position_that_it_gave(filled):
    first = filled.follow(kinds=["document"], limit=2)
    rest = filled.follow(first.position, kinds=["document"])
    assert [each.data["number"] for each in (*first.events, *rest.events)] == ["INV-000001", "INV-000002", "INV-000003"]
    assert (first.more, rest.more, rest.position) == (True, False, filled.position())
    assert filled.follow(rest.position).events == ()
    assert "Did you mean document?" in refusal(filled.follow, kinds=["documents"])
    assert str(filled.position()) in refusal(filled.follow, 9999)
