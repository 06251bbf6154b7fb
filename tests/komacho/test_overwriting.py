"""No command replaces a file of another kind, and each says when it replaced one of its own."""

import io
import os
import shutil
from datetime import date
from pathlib import Path

import pytest
import xlsxwriter

from adapters.documents.tables import workbook_of
from adapters.output import write_file
from tests.given import refusal

WRITERS = {
    "a.pdf": "render INV-000001",
    "a.xml": "render INV-000001",
    "a.xlsx": "render INV-000001",
    "a.zip": "export K1 2024-07",
    "a.txt": "checkpoint",
    "a.ics": "deadlines --from 2024-09-01",
    "aged.csv": "aged --on 2024-12-01",
    "aged.xlsx": "aged --on 2024-12-01",
    "journal.csv": "journal --party provider",
}


@pytest.fixture
def issued(kansai, monkeypatch):
    kansai.issue("K1", "2024-07", on="2024-09-13")
    monkeypatch.setenv("KOMACHO_LEDGER", "ledger-0.db")
    return kansai


def inputs():
    with xlsxwriter.Workbook(workbook := io.BytesIO()) as book:
        book.add_worksheet().write_row(0, 0, ["unit", "date"])
    return [b"unit,date,slot,kwh\n", b'# terms\nid = "K1"\n', "メモ".encode("cp932"), workbook.getvalue(), b"PK broken"]


@pytest.mark.parametrize(("name", "line"), WRITERS.items())
def test_a_command_replaces_its_own_kind_and_says_so_and_no_other(name, line, issued, cli):
    words = [*line.split(), "--out", name]
    first, second = cli(*words), cli(*words, "--lang", "ja")
    assert (first.status, second.status) == (0, 0), first.err + second.err
    assert "Replaced" not in first.err and "置き換えました" in second.err
    position = issued.position()
    for content in inputs():
        Path(name).write_bytes(content)
        ran = cli(*words)
        assert ran.status == 1 and "another kind" in ran.err and Path(name).read_bytes() == content
    assert issued.position() == position


def test_a_journal_replaces_one_in_any_format_but_no_other_table(issued, cli):
    journal = "journal", "--party", "provider", "--out", "j.csv"
    for more in "--encoding cp932 --lang ja", "--format yayoi", "--format moneyforward", "--format plain":
        assert cli(*journal, *more.split()).status == 0
    assert "another kind" in cli("aged", "--out", "j.csv").err


def test_a_transfer_file_replaces_another_but_no_bank_statement():
    transfers, statement = (start.ljust(120, b"0") + b"\r\n" for start in (b"1210", b"1030"))
    for _ in range(2):
        write_file(Path("t.txt"), transfers)
    Path("t.txt").write_bytes(statement)
    assert "another kind" in refusal(write_file, Path("t.txt"), transfers)


def test_a_template_needs_force_and_even_then_keeps_to_its_kind(issued, cli):
    template = "template", "kansai-dengen1p-2021", "--out"
    assert cli(*template, "K1.toml").status == 0
    Path("K1.toml").write_text("filled in")
    assert "--force" in cli(*template, "K1.toml").err and Path("K1.toml").read_text() == "filled in"
    assert "Replaced" in cli(*template, "K1.toml", "--force").err
    assert cli("template", "meter", "--out", "m.csv").status == 0
    issued.public_key()
    for taken in "m.csv", "ledger-0.db", "ledger-0.db-wal", "key.pem":
        assert "not overwritten" in cli(*template, taken, "--force").err


def test_every_template_can_be_forced_over_itself(cli):
    for name in cli("template", "--json").json["templates"]:
        assert [cli("template", name, "--out", name, *more).status for more in ([], [], ["--force"])] == [0, 1, 0], name


def test_no_document_is_written_if_one_is_in_the_way(issued):
    *_, last = issued.render_months("K1", "2024-07", "out", format="pint")
    shutil.rmtree("out")
    write_file(last, workbook_of({"s": [["x"]]}, date(2024, 1, 1)))
    assert "another kind" in refusal(issued.render_months, "K1", "2024-07", "out", format="pint")
    assert list(Path("out").iterdir()) == [last]


@pytest.mark.skipif(os.name == "nt", reason="needs a named pipe")
def test_a_pipe_is_not_replaced_by_a_file():
    os.mkfifo("pipe")
    assert "another kind" in refusal(write_file, Path("pipe"), b"%PDF-")


def test_a_backup_onto_an_input_names_that_file(issued):
    Path("meter.csv").write_text("unit,date\n")
    assert refusal(issued.backup, "meter.csv").startswith(f"{Path('meter.csv').resolve()} is a file of another kind")
