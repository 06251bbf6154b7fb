"""Where a ledger or a key lies: a damaged file, a plain disk, a database with roles."""

import errno
import os
import re
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path
from secrets import token_hex

import pytest
from sqlalchemy import make_url

from adapters.store.sqlite_file import ends_within_a_page
from tests.adapters.test_store import sql
from tests.given import JULY_CORRECTION, ROOT, STORED, kansai_files, refusal, said


@pytest.mark.parametrize("lost", [1, 100, 512, 4096, 20_000])
def test_a_ledger_that_was_cut_short_is_refused_and_left_alone(lost, kansai, new_ledger, files):
    kansai.backup("cut.db")
    Path("cut.db").write_bytes(left := Path("cut.db").read_bytes()[:-lost])
    with new_ledger("cut.db") as cut:
        assert "is damaged" in refusal(cut.import_files, files(JULY_CORRECTION)) and "is damaged" in refusal(cut.status)
    assert Path("cut.db").read_bytes() == left


def test_a_part_of_a_page_is_no_damage_while_the_log_holds_the_page(kansai):
    shutil.copy("ledger-0.db-wal", "part.db-wal")
    Path("part.db").write_bytes(bytes(5000))
    assert not ends_within_a_page(Path("part.db"), 4096)


def test_an_empty_file_gets_a_notice(new_ledger, files):
    Path("empty.db").touch()
    assert "the file is empty" in refusal(new_ledger("empty.db").status)
    assert "was an empty file" in said(new_ledger("empty.db").import_files(files(kansai_files())).notices)
    assert "empty file" not in said(new_ledger().import_files(files(kansai_files())).notices)


def test_a_backup_keeps_the_format_of_its_source(new_ledger, files):
    old = new_ledger(shutil.copy(STORED / "format-1.db", "old.db"))
    old.backup("copy.db")
    with closing(sqlite3.connect("copy.db")) as connection:
        assert connection.execute("SELECT format_version FROM komacho_ledger").fetchall() == [(1,)]
    copy = new_ledger("copy.db")
    assert copy.import_files(files(kansai_files("K9", "GT9"))).recorded and copy.verify().ok


def test_a_key_and_a_backup_are_made_on_a_disk_without_links_or_modes(kansai, monkeypatch):
    def link(*_):
        raise OSError(errno.EPERM, "Operation not permitted")

    def stat(path, original=Path.stat, **more):
        mode, *rest = original(path, **more)
        return os.stat_result((mode | 0o777, *rest))

    monkeypatch.setattr(os, "link", link)
    monkeypatch.setattr(Path, "stat", stat)
    assert kansai.public_key(key_file="stick/key.pem") == kansai.public_key(key_file="stick/key.pem")
    assert kansai.backup("stick/b.db").position and sorted(os.listdir("stick")) == ["b.db", "key.pem"]


def test_the_documented_grants_serve_a_clerk_and_an_auditor(postgres, new_ledger, files):
    url, tag = postgres(), token_hex(4)
    new_ledger(url).import_files(files(kansai_files()))
    grants = re.search(r"```sql\n(.*?)```", (ROOT / "docs/operations.md").read_text("utf-8"), re.DOTALL)[1]
    roles = [f"{name}{tag}" for name in ("clerk", "auditor", "stranger")]
    sql(url, *(f"CREATE ROLE {role} LOGIN" for role in roles), re.sub("clerk|auditor", rf"\g<0>{tag}", grants))
    clerk, auditor, stranger = (new_ledger(make_url(url).set(username=role).render_as_string(False)) for role in roles)
    assert clerk.issue("K1", "2024-07", on="2024-09-13").issued and clerk.import_files(files(JULY_CORRECTION)).recorded
    assert not clerk.replay().notices and not clerk.export("K1", "2024-07", "a.zip").notices
    assert auditor.verify().ok and auditor.status() and auditor.backup("b.db").position == clerk.position()
    assert auditor.replay().digest and "not recorded" in said(auditor.export("K1", "2024-07", "a.zip").notices)
    assert "GRANT" in refusal(auditor.issue, "K1", "2024-08", on="2024-10-10") and "GRANT" in refusal(stranger.status)


@pytest.mark.parametrize("encoding", ["SQL_ASCII", "EUC_JP", "LATIN1"])
def test_a_database_that_is_not_utf_8_is_refused_by_name(encoding, postgres, new_ledger, kansai, files):
    url, name = postgres(), f"t{token_hex(6)}"
    sql(url, f"CREATE DATABASE {name} ENCODING '{encoding}' LOCALE 'C' TEMPLATE template0")
    other = make_url(url).set(database=name).render_as_string(False)
    assert f"has the encoding {encoding}" in refusal(new_ledger(other).import_files, files(kansai_files()))
    assert f"has the encoding {encoding}" in refusal(kansai.copy, other)
