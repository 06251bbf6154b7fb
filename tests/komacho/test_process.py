"""The program among its surroundings: Ctrl-C, encodings, help, full disks and read-only folders."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from komacho.cli import GROUPS
from komacho.program import commands
from tests.given import JULY_CORRECTION, STORED, kansai_files, refusal

posix = pytest.mark.skipif(os.name == "nt", reason="needs signals, limits and modes")


def program(*words, first="", under=(), **settings):
    """`first` is Python that runs before it."""
    code = f"{first}\nfrom komacho.main import main\nmain()"
    return subprocess.run([*under, sys.executable, "-c", code, *words], capture_output=True, env=os.environ | settings)


CTRL_C = "import os, signal, sys\nctrl_c = lambda: os.kill(os.getpid(), signal.SIGINT)\n"
AFTER = "from {0} import {1}\noriginal = {1}.{2}\n{1}.{2} = lambda *a, **k: (original(*a, **k), ctrl_c())[0]".format


@posix
@pytest.mark.parametrize(
    ("when", "is_recorded"),
    [
        ("sys.addaudithook(lambda event, about: event == 'import' and about[0] == 'typer' and ctrl_c())", False),
        (AFTER("adapters.store.writer", "Writer", "append"), False),
        (AFTER("sqlalchemy", "Connection", "commit"), True),
    ],
    ids=["loading", "writing", "committed"],
)
def test_ctrl_c_gives_one_line_that_is_true(when, is_recorded, kansai, files):
    position = kansai.position()
    done = program("import", files(JULY_CORRECTION), "--ledger", "ledger-0.db", first=CTRL_C + when)
    (line,) = done.stderr.decode().splitlines()
    assert done.returncode == 130 and line.startswith("Interrupted")
    assert ("Nothing was recorded" not in line) == (kansai.position() > position) == is_recorded


def test_text_follows_the_stream_and_json_is_utf_8(ledger, files):
    ledger.import_files(files(kansai_files()), reason="𠮷田 é ≤ 😀")
    words = "log", "--limit", "1", "--lang", "ja", "--ledger", "ledger-0.db"
    assert "吉田 e <= ?" in program(*words, PYTHONIOENCODING="cp932").stdout.decode("cp932")
    assert json.loads(program(*words, "--json", PYTHONIOENCODING="cp932").stdout)["events"][0]["reason"][0] == "𠮷"
    refused = program("status", "--lang", "ja", "--json", PYTHONIOENCODING="cp932")
    assert "台帳" in refused.stderr.decode("cp932") and "台帳" in json.loads(refused.stdout)["faults"][0]["text"]


def test_help_shows_no_python_type(cli):
    for words in [], *([name] for group in (*GROUPS, commands) for name in group.named):
        ran = cli(*words, "--help")
        assert ran.status == 0 and not re.search(r"<(bool|str|int|list|path)", ran.out, re.IGNORECASE), words


@pytest.mark.parametrize(
    ("months", "cause"),
    [("2021-04..9999-03", "year 9999"), ("2024-09..2024-07", "Write 2024-07..2024-09"), ("July", "names no months")],
)
def test_wrong_months_are_refused_for_their_own_cause(months, cause, kansai):
    assert cause in refusal(kansai.statement, "K1", months)


@posix
def test_a_backup_that_finds_no_room_leaves_no_file(kansai):
    limit = "import resource\nresource.setrlimit(resource.RLIMIT_FSIZE, (51_200, 51_200))"
    done = program("backup", "safe/b.db", "--ledger", "ledger-0.db", first=limit)
    assert done.returncode == 1 and b"b.db could not be written" in done.stderr and not os.listdir("safe")


READS = """
import sys
from komacho import Ledger, Refusal
for path in "disc #1/new.db", "disc #1/old.db":
    ledger = Ledger(path)
    contract, month = (found := ledger.search()[0]).contract, found.month
    assert ledger.verify().ok and ledger.status() and ledger.log() and ledger.balance() and ledger.checkpoint()
    assert "only read" in str(ledger.replay().notices[-1])
    assert "not recorded" in str(ledger.export(contract, month, "b.zip").notices[-1])
    assert ledger.backup(path[-6:]).position == ledger.position()
    try:
        ledger.dispute(contract, month, "opened", note="no")
    except Refusal as refusal:
        print(refusal)
"""


@posix
def test_a_backup_in_a_read_only_folder_is_read_and_not_written(kansai):
    # Without this capability, modes hold for root as for anyone.
    under = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"] if os.getuid() == 0 else []
    if under and not shutil.which("setpriv"):
        pytest.skip("root needs setpriv to be refused anything")
    kansai.issue("K1", "2024-07", on="2024-09-13")
    kansai.backup((disc := Path("disc #1")) / "new.db")
    shutil.copy(STORED / "format-1.db", disc / "old.db")
    disc.chmod(0o555)
    done = subprocess.run([*under, sys.executable, "-c", READS], capture_output=True, text=True)
    disc.chmod(0o755)
    assert done.returncode == 0, done.stderr
    assert done.stdout.count("may not be written to") == 2 and sorted(os.listdir(disc)) == ["new.db", "old.db"]
