"""Each read table follows the log from a position of its own."""

import shutil

from adapters.store.read_tables import READ_TABLES, DocumentIndex
from komacho import LedgerApplication
from tests.adapters.test_store import sql
from tests.given import JULY_CORRECTION, STORED, kansai_files


def positions(location):
    with LedgerApplication.at(location) as application:
        return {kind.table.name: kind(application.recorder.access).position for kind in READ_TABLES}


def test_a_write_brings_every_read_table_to_its_last_event(filled, location):
    assert set(positions(location).values()) == {filled.position()}


def test_a_dropped_table_is_rebuilt_alone_by_the_next_write(filled, location, files):
    found = filled.search()
    sql(location, "DROP TABLE komacho_documents", "UPDATE komacho_record_keys SET subject = 'untouched'")
    filled.import_files(files(JULY_CORRECTION))
    assert filled.search() == found
    assert [fault.values["table"] for fault in filled.verify().faults] == ["komacho_record_keys"]


def test_a_table_that_fell_behind_is_caught_up_from_its_position(filled, location):
    filled.issue("K1", "2024-08", on="2024-10-10")
    second = filled.search()[1].position
    sql(
        location,
        f"DELETE FROM komacho_documents WHERE position > {second + 1}",
        f"UPDATE komacho_tracking SET position = {second} WHERE read_table = 'komacho_documents'",
    )
    assert filled.issue("K1", "2024-09", on="2024-11-11").issued[0].number == "INV-000007"
    assert len(filled.search()) == 9 and filled.verify().ok


def test_a_new_version_of_a_projection_rebuilds_its_table(filled, location, files, monkeypatch):
    sql(location, "UPDATE komacho_documents SET total = 1")
    monkeypatch.setattr(DocumentIndex, "version", DocumentIndex.version + 1)
    filled.import_files(files(JULY_CORRECTION))
    assert filled.verify().ok


def test_a_ledger_from_before_tracking_is_read_as_it_is_and_tracked_from_its_next_write(new_ledger, files):
    ledger = new_ledger(shutil.copy(STORED / "format-1.db", "old.db"))
    found = ledger.search()
    ledger.import_files(files(kansai_files("K9", "GT9")))
    assert set(positions("old.db").values()) == {ledger.position()}
    assert ledger.search() == found and ledger.verify().ok
