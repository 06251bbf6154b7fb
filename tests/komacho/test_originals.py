"""An imported file comes back as it came, to those who may see all of it."""

import io
import random
import shutil
import sqlite3
import zipfile
from contextlib import closing
from hashlib import sha256
from pathlib import Path

import pytest
import xlsxwriter
from sqlalchemy import create_engine
from sqlalchemy.exc import DBAPIError

from adapters.accounts import Accounts
from komacho import Ledger
from komacho.web.site import Site
from tests.given import DISPATCH_DAYS, JULY_CORRECTION, STORED, kansai_files, meter, refusal, said, table
from tests.komacho.test_web import signed_in

AS_SAVED = "契約電源等,日付,コマ,実績(kWh)\r\nGT1,2024/7/23,29,6001\r\n".encode("cp932")


def hash_of(content):
    return sha256(content if isinstance(content, bytes) else content.encode()).hexdigest()


def back(ledger, reference, **more):
    out = Path(f"back-{random.random()}")
    ledger.source(reference, out, **more)
    return out.read_bytes()


def tampered(statement, *values):
    with closing(sqlite3.connect("ledger-0.db", isolation_level=None)) as database:
        for action in "update", "delete":
            database.execute(f"DROP TRIGGER IF EXISTS komacho_originals_no_{action}")
        return database.execute(statement, values).fetchall()


def test_a_file_comes_back_byte_for_byte_by_its_hash_or_an_event_and_from_a_copy(filled, files, new_ledger):
    position = filled.import_files(files({"実績.csv": AS_SAVED})).position
    filled.backup("backup.db")
    for ledger in filled, new_ledger("backup.db"):
        assert {back(ledger, each) for each in (position, hash_of(AS_SAVED), hash_of(AS_SAVED)[:12])} == {AS_SAVED}
        assert ledger.source(position).name == "実績.csv" and ledger.verify().ok
    assert back(filled, hash_of(kansai_files()["contract.toml"])).decode() == kansai_files()["contract.toml"]


def test_a_file_of_several_parts_in_a_zip_is_kept_once(kansai, files, monkeypatch):
    monkeypatch.setattr("adapters.store.packing.PART_BYTES", 100)
    packed, content = io.BytesIO(), meter(6000).encode()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("a/meter.csv", content)
    kansai.import_files(files({"all.zip": packed.getvalue()}))
    kansai.import_files(files({"same.csv": content, "same again.csv": content}))
    ((parts,),) = tampered("SELECT count(*) FROM komacho_originals WHERE sha256 = ?", hash_of(content))
    assert back(kansai, hash_of(content)) == content and parts == -(-len(content) // 100)


def test_a_file_that_is_saved_again_during_its_import_records_nothing(kansai, files):
    folder, before = files({"a.csv": meter(6000), "b.csv": meter(6000, DISPATCH_DAYS[:1])}), kansai.verify()

    def save_again(what, done, count):
        if what.key == "ledger.doing_reading" and done == 1:
            (folder / "a.csv").write_text(meter(6001))

    with Ledger(kansai.location, progress=save_again) as ledger:
        assert "a.csv changed or went away" in refusal(ledger.import_files, folder)
    assert kansai.verify() == before


def test_the_database_refuses_to_change_or_delete_an_original(filled, location):
    engine = create_engine(
        location.replace("postgresql", "postgresql+psycopg") if "://" in location else f"sqlite:///{location}"
    )
    for name in "komacho_originals", "komacho_files":
        for statement in f"UPDATE {name} SET sha256 = ''", f"DELETE FROM {name}":
            with pytest.raises(DBAPIError, match="nothing recorded is changed"), engine.begin() as connection:
                connection.exec_driver_sql(statement)
    engine.dispose()


def test_a_change_to_any_byte_of_an_original_is_found(ledger, files):
    from zstandard import compress

    ledger.import_files(files({"m.csv": AS_SAVED}))
    ((frame,),) = tampered("SELECT frame FROM komacho_originals")

    def flipped(content):
        return [content[:at] + bytes([content[at] ^ 1]) + content[at + 1 :] for at in range(len(content))]

    for changed in *flipped(frame), *map(compress, flipped(AS_SAVED)), frame + b"\0", frame[:-1], "text":
        tampered("UPDATE komacho_originals SET frame = ?", changed)
        assert "was changed" in said(ledger.verify().faults)
    assert "was changed" in refusal(ledger.source, 1, "out.csv") and not Path("out.csv").exists()
    assert "was changed" in refusal(ledger.backup, "backup.db") and not Path("backup.db").exists()


def test_a_removed_original_is_found_and_importing_it_again_mends_that(ledger, files):
    ledger.import_files(files({"m.csv": AS_SAVED}))
    tampered("DELETE FROM komacho_originals")
    assert "has been removed" in said(ledger.verify().faults)
    assert not ledger.import_files(files({"m.csv": AS_SAVED})).recorded and ledger.verify().ok


def test_only_the_hash_is_kept_on_request_and_nothing_by_a_dry_run_or_a_refusal(kansai, files):
    kansai.import_files(files({"m.csv": AS_SAVED}), dry_run=True)
    refusal(kansai.import_files, files({"m.csv": AS_SAVED, "bad.csv": meter("x")}))
    assert "knows no single file" in refusal(kansai.source, hash_of(AS_SAVED))
    position = kansai.import_files(files({"m.csv": AS_SAVED}), keep_originals=False).position
    assert "Only the hash of m.csv" in refusal(kansai.source, position, "out.csv") and kansai.verify().ok


def test_an_original_never_takes_the_place_of_another_file(kansai, cli):
    Path("meter.csv").write_text("the clerk's newer one")
    ran = cli("source", hash_of(meter(5400)), "--out", ".", "--ledger", "ledger-0.db")
    assert ran.status == 1 and "left as it is" in ran.err and Path("meter.csv").read_text() == "the clerk's newer one"


def test_a_ledger_of_release_1_has_hashes_and_takes_originals_from_its_next_import(new_ledger, files):
    ledger = new_ledger(shutil.copy(STORED / "format-1.db", "old.db"))
    assert not ledger.source(1).kept and "Only the hash" in refusal(ledger.source, 1, "out")
    assert back(ledger, ledger.import_files(files({"m.csv": AS_SAVED}), again=True).position) == AS_SAVED
    assert ledger.verify().ok


def workbook_with_a_hidden_sheet():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        shown, hidden = book.add_worksheet(), book.add_worksheet()
        shown.write_row(0, 0, ["unit", "date", "slot", "meter_kwh"])
        shown.write_row(1, 0, ["GT1", "2024-07-24", 29, 7000])
        hidden.write_row(0, 0, ["HIDDEN", "2024-07-24", 29, 1])
        hidden.hide()
    return content.getvalue()


def test_a_limited_auditor_gets_a_file_only_if_all_of_it_is_theirs(kansai, files, tmp_path, monkeypatch):
    monkeypatch.setattr("adapters.accounts._COST", (16, 8, 1))
    kansai.import_files(
        files(kansai_files("SECRET", "HIDDEN") | {"aliases.csv": "alias,unit\n一号機,GT1\n二号機,HIDDEN\n"})
    )
    theirs = {"own.csv": JULY_CORRECTION["meter.csv"], "alias.csv": meter(5401, DISPATCH_DAYS[2:3], "一号機")}
    others = {
        # The other contract's row changes nothing, and so leaves no event.
        "both.csv": table("unit,date,slot,meter_kwh", ["GT1,2024-08-20,29,1", "HIDDEN,2024-08-20,29,5400"]),
        "memo.csv": table("unit,date,slot,meter_kwh,notes on others", ["GT1,2024-09-10,29,1,HIDDEN failed too"]),
        "next year.csv": table("unit,date,slot,meter_kwh", ["GT1,2024-12-17,29,1", "GT1,2025-07-01,29,1"]),
        "sheets.xlsx": workbook_with_a_hidden_sheet(),
        "their alias.csv": meter(1, DISPATCH_DAYS[:1], "二号機"),
    }
    theirs |= {"dispatch.csv": kansai_files()["dispatches.csv"].replace("10:00", "10:30", 1)}
    theirs |= {"price.csv": kansai_files()["prices.csv"].replace("21.35", "21.36")}
    others |= {
        "later dispatch.csv": theirs["dispatch.csv"]
        + "X,GT1,2025-07-01 10:00,2025-07-01 14:00,2025-07-01 17:00,normal\n"
    }
    positions = {
        name: kansai.import_files(files({name: content})).position for name, content in (theirs | others).items()
    }
    with Site(kansai, Accounts(tmp_path / "accounts.json")) as site:
        client = signed_in(site, "auditor", ["K1"])
        for name, content in theirs.items():
            assert client.get(f"/source?position={positions[name]}").content == content.encode()
        for name, content in others.items():
            for query in f"position={positions[name]}", f"sha256={hash_of(content)}":
                assert {client.get(f"{path}?{query}").status_code for path in ("/source", "/api/source")} == {403}, name
