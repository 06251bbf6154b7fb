"""The store on both databases: its guards, tampering, copies, versions and faults."""

import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import psycopg
import pytest

from adapters.store.application import LedgerApplication
from adapters.store.mapper import decode, decode_stream
from domain.catalogue import EVENT_TYPES
from domain.events.balancing import Dispatch
from komacho import Ledger, verify_bundle
from tests.given import JULY_CORRECTION, STORED, YEAR, amounts, kansai_files, refusal, said


def sql(location, *statements):
    is_url = "://" in location
    with closing(
        psycopg.connect(location, autocommit=True) if is_url else sqlite3.connect(location, isolation_level=None)
    ) as connection:
        for statement in statements:
            connection.execute(statement)


def without_guards(location, *statements):
    tables = "komacho_events", "komacho_ledger"
    if "://" in location:
        return sql(location, *(f"DROP TRIGGER {table}_guard ON {table}" for table in tables), *statements)
    return sql(
        location,
        *(f"DROP TRIGGER {t}_no_{act}" for t in tables for act in ("update", "delete", "replace")),
        *statements,
    )


def test_the_database_refuses_to_change_or_delete_an_event(filled, location):
    third = (
        "TRUNCATE komacho_events"
        if "://" in location
        else "INSERT OR REPLACE INTO komacho_events SELECT * FROM komacho_events"
    )
    for statement in (
        "UPDATE komacho_events SET hash = 'x'",
        "DELETE FROM komacho_events",
        third,
        "DELETE FROM komacho_ledger",
    ):
        with pytest.raises((sqlite3.Error, psycopg.Error), match="nothing recorded is changed"):
            sql(location, statement)
    assert filled.verify().ok


MOVE = "UPDATE komacho_events SET position = {} WHERE position = {}".format


@pytest.mark.parametrize(
    ("statements", "finding"),
    [
        (["UPDATE komacho_events SET subject = 'GT2' WHERE position IN (5, 9)"], "Event 5 was edited"),
        (["UPDATE komacho_events SET state = substr(state, 1, 300) WHERE position = 7"], "Event 7 was edited"),
        (["DELETE FROM komacho_events WHERE position IN (4, 8)"], "Event 4 was removed"),
        (["DELETE FROM komacho_events WHERE position > 20"], "Event 21 was removed"),
        ([MOVE(99, 3), MOVE(3, 6), MOVE(6, 99)], "Event 3 is out of order"),
    ],
)
def test_verify_names_the_first_event_that_was_tampered_with(statements, finding, filled, location):
    without_guards(location, *statements)
    assert finding in said(filled.verify().faults)
    assert finding in refusal(filled.replay)


@pytest.mark.parametrize(
    "statement",
    ["UPDATE komacho_documents SET total = 1", "DELETE FROM komacho_record_keys", "DROP TABLE komacho_commands"],
)
def test_verify_finds_an_edited_read_table_and_replay_rebuilds_it(statement, filled, location):
    found = filled.search()
    sql(location, statement)
    assert "komacho replay" in said(filled.verify().faults)
    filled.replay()
    assert filled.verify().ok and filled.search(min_yen=2) == found


def test_a_copy_keeps_every_hash_in_both_directions(filled, postgres, new_ledger, files):
    original, url = filled.replay(), postgres()
    filled.copy(url)
    new_ledger(url).backup("back.db")
    assert new_ledger(url).replay() == new_ledger("back.db").replay() == original
    assert "never overwritten" in refusal(filled.backup, "back.db")
    new_ledger(url).import_files(files(JULY_CORRECTION))
    assert new_ledger(url).verify().ok


def test_a_backup_of_a_live_ledger_holds_only_what_was_committed(filled, location, new_ledger):
    position = filled.position()
    with LedgerApplication.at(location) as application, application.writer("other", "in progress") as writer:
        writer.append([writer.events_at([2])[0].event])
        assert filled.backup("live.db").position == position
    assert new_ledger("live.db").verify().ok and filled.position() == position + 1


def test_a_newer_ledger_is_refused_clearly(filled, location, new_ledger):
    without_guards(location, "UPDATE komacho_ledger SET format_version = 3")
    assert "has format 3" in refusal(new_ledger(location).status)


def test_an_older_event_is_upcast_and_a_newer_one_is_refused(filled, files, monkeypatch):
    before = amounts(filled, "K1", "2024-07")
    with monkeypatch.context() as next_release:
        next_release.setattr(Dispatch, "VERSION", 2)
        next_release.setattr(Dispatch, "upcast", classmethod(lambda cls, data, version: data | {"excused": "operator"}))
        assert amounts(filled, "K1", "2024-07") == {name: yen for name, yen in before.items() if name != "penalty"}
        filled.import_files(files({"d.csv": kansai_files()["dispatches.csv"]}), again=True)
        assert amounts(filled, "K1", "2024-07") == before
    assert "written by a newer komacho" in refusal(filled.statement, "K1", "2024-07")


def test_a_stored_ledger_and_bundle_of_format_1_open_whole(new_ledger, files):
    ledger = new_ledger(shutil.copy(STORED / "format-1.db", "old.db"))
    events = ledger.log(limit=9999, data=True).events
    assert len({each.kind for each in events}) == 39 and {each.kind for each in events} <= set(EVENT_TYPES)
    assert len([each for each in events if "withdraws" in each.data]) == 1
    assert ledger.verify(STORED / "format-1-checkpoint.txt").ok and ledger.replay().statements
    assert all(ledger.render(each.number) for each in ledger.search()[::6])
    assert ledger.import_files(files(kansai_files("K9", "GT9"))).recorded and ledger.verify().ok
    assert verify_bundle(STORED / "format-1-bundle.zip").ok


def test_a_locked_ledger_gives_a_clear_message_and_still_answers_readers(filled, location, new_ledger, monkeypatch):
    monkeypatch.setenv("KOMACHO_LOCK_SECONDS", "1")
    with LedgerApplication.at(location) as application, application.writer("other", "long work"):
        assert "locked by another writer" in refusal(new_ledger(location).issue, "K1", "2024-08", on="2024-10-10")
        assert amounts(filled, "K1", "2024-08")
    assert filled.issue("K1", "2024-08", on="2024-10-10").issued[0].number == "INV-000004"


@pytest.mark.skipif(os.name == "nt", reason="needs a limit on file size")
def test_a_full_disk_gives_a_clear_message_and_loses_nothing(filled, location):
    import resource

    position, command = (
        filled.position(),
        [sys.executable, "-m", "komacho", "issue", "K1", YEAR, "--on", "2025-05-12", "--ledger", location],
    )
    filled.close()
    if "://" in location:
        # The server's own error for a full disk, partway through the command.
        full = "BEGIN IF NEW.position > 30 THEN RAISE 'could not extend file' USING ERRCODE = 'disk_full'; END IF; RETURN NEW; END"
        sql(location, f"CREATE FUNCTION is_full() RETURNS trigger LANGUAGE plpgsql AS $$ {full} $$")
        sql(location, "CREATE TRIGGER is_full BEFORE INSERT ON komacho_events FOR EACH ROW EXECUTE FUNCTION is_full()")
    done = subprocess.run(
        command,
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (33_000, 33_000)),
    )
    assert done.returncode == 1 and "full" in done.stderr and "Traceback" not in done.stderr
    assert filled.position() == position and filled.verify().ok


def test_a_lost_connection_gives_a_clear_message_and_loses_nothing(postgres, new_ledger, files):
    url, folder = postgres(), files(kansai_files())

    def cut(what, done, count):
        if what.key == "ledger.doing_recording" and done > 2:
            sql(
                url,
                "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()",
            )

    with Ledger(url, progress=cut) as ledger:
        assert "connection to" in refusal(ledger.import_files, folder)
        assert ledger.position() == 0
    assert new_ledger(url).import_files(folder).recorded and new_ledger(url).verify().ok


def test_what_is_no_ledger_is_left_untouched(location, new_ledger, files):
    assert "no ledger at" in refusal(new_ledger(location).status)
    sql(location, "CREATE TABLE komacho_events (x INTEGER)")
    assert "not a komacho ledger" in refusal(new_ledger(location).import_files, files(kansai_files()))
    Path("text.db").write_text("unit,date\n" * 99)
    assert "not a komacho ledger" in refusal(new_ledger("text.db").import_files, files(kansai_files()))
    assert Path("text.db").read_text() == "unit,date\n" * 99


@pytest.mark.parametrize(
    "url",
    [
        "postgresql://u:s3cret@/db?host={}",
        "postgresql://u@/db?host={}&password=s3cret",
        "postgresql://u:s3@cret@/db?host={}",
        "mysql://u:s3cret@/db",
    ],
)
def test_a_password_never_reaches_a_message(url, cli, tmp_path):
    ran = cli("status", "--ledger", url.format(tmp_path), "--json")
    assert ran.status == 1 and "***" in ran.err and "cret" not in ran.err + ran.out


def test_no_output_is_ever_written_over_a_ledger(kansai):
    assert "is a database" in refusal(kansai.checkpoint, "ledger-0.db")
    assert kansai.verify().ok


def test_a_stream_reads_as_its_events_do_one_by_one(ledger, files):
    odd = '"},"nonce":"x","row":7,'
    given = kansai_files()
    given['meter,"row":1.csv'] = given.pop("meter.csv")
    ledger.import_files(files(given), reason=odd)
    ledger.acting_as(odd).import_files(files({"d.csv": "dispatch_id,void\nGT1-0,true\n"} | JULY_CORRECTION))
    ledger.undo(ledger.position(), reason="wrong")
    with LedgerApplication.at(ledger.location) as application:
        links = list(application.reader().links())
    assert {"meter", "dispatch", "price"} < {link.kind for link in links}
    for link in links:
        assert decode_stream(link.kind, [(link.position, link.state)]) == [decode(link.state, link.position)]
