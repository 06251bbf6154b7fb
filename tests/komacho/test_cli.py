"""Every command, as a person and as a program would call it."""

import shlex
import shutil
from pathlib import Path

import pytest

from komacho.cli import GROUPS
from komacho.program import commands
from tests.given import JULY_CORRECTION

COMMANDS = """
    status
    statement B1 2024-07..2024-08
    statement R1-A 2025-04 --as-of 2099-01-01
    import 1-facts --dry-run
    import 1-facts/2024-07/meter.csv
    recalc --all --on 2025-06-01 --reason again --dry-run
    diff K1 2024-07..2025-02
    recalc K1 --on 2025-06-01 --reason again
    issue K1 2025-03 --on 2025-05-12
    log --contract K1 --limit 3
    log --position 20
    follow --after 3 --kind document --limit 2
    explain INV-000028 --all
    explain R1-A 2025-04 --day 2025-04-01 --slot 3
    diff K1 2025-02 --from 29 --to 70
    what-if K1 2024-07 2-correction --reading penalty_cap=per_contract
    readings K1
    form kyushu-dengen2-2021 --against chugoku-dengen2-2023
    reconcile K1 theirs.csv
    dispute open K1 2024-07 --note [red]x --yen 5
    disputes
    export-several 2024-07 --out s.zip --sources
    verify-bundle s.zip
    imports
    imported 1
    mappings
    contract
    contract K1
    round
    round R1
    approval
    tables
    records dispatch
    gaps K1 2024-07
    source 1 --out first.toml
    moments K1 --months 2025-02
    prices R1-A 2025-04..2025-05
    auction R1
    award lapse R1 --on 2025-03-01
    render INV-000010 --out a.xml
    render --months 2025-04 --contract R1-A --draft --format xlsx --out drafts
    search --counterparty 見本 --min-yen 1
    document INV-000010
    step claim INV-000011 --on 2024-09-20
    set-offs --on 2025-04-30
    set-off INV-000011 --against INV-000023 --on 2025-04-30 --yen 1000
    carry INV-000024 --to INV-000023 --on 2025-03-20
    pay INV-000011 --on 2024-10-04 --yen 99999999
    balance --on 2025-05-31
    aged --on 2025-07-31 --out aged.xlsx
    waive INV-000023 --on 2025-07-31 --yen 5 --reason agreed
    reissue INV-000023 --on 2025-07-31 --reason name --dry-run
    cancel INV-000023 --on 2025-07-31 --reason wrong --dry-run
    undo 43 --reason wrong --dry-run
    bank
    bank --all
    settlement M1 2026-08
    journal --party provider --format yayoi --out y.csv
    deadlines --from 2024-09-01
    zengin --payer operator --on 2025-05-07 --out z.txt
    journal --party provider
    journal --party 乙 --out j.csv --encoding cp932
    template
    template outages --out o.csv
    checkpoint --out c.txt
    verify --checkpoint c.txt
    key
    export B1 2024-07 --out b.zip
    verify-bundle b.zip
    backup backup.db
    copy copy.db
    account list
    replay
"""


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    from komacho.main import app_for

    folder = tmp_path_factory.mktemp("demo")
    words = ["demo", str(folder), "--json"]
    assert not app_for(words)(words, standalone_mode=False)
    return folder


@pytest.mark.parametrize(
    ("options", "location"),
    [("--lang en", "sqlite"), ("--lang ja", "sqlite"), ("--json", "postgresql")],
    indirect=["location"],
)
def test_every_command_works_on_the_demos_ledger(options, demo, cli, location, new_ledger):
    shutil.copytree(demo, ".", dirs_exist_ok=True)
    new_ledger("komacho.db").copy(location)
    Path("theirs.csv").write_text(
        "month,charge,payer,yen,date,slot\n2024-07,penalty,provider,1,,\n2024-07,energy,operator,1,2024-07-23,29\n"
    )
    for line in COMMANDS.strip().split("\n"):
        ran = cli(*shlex.split(line), *options.split(), "--ledger", location)
        assert ran.status == 0 and ran.out.strip(), (line, ran.err)
        assert options != "--json" or isinstance(ran.json, dict)
    tried = {line.split()[0] for line in COMMANDS.strip().split("\n")} | {"demo", "serve", "baseline", "match"}
    assert tried == {name for group in (*GROUPS, commands) for name in group.named}


def test_the_demo_moves_a_capped_penalty_into_february(cli):
    ran = cli("demo")
    assert ran.status == 0 and "reaches 2025-02 through a cap" in ran.out and "The bundle holds" in ran.out
    assert cli("demo", "komacho-demo").status == 1


def test_explain_offers_to_go_deeper_only_where_it_left_something_out(cli, demo):
    asked = ["explain", "K1", "2024-07", "--ledger", demo / "komacho.db"]
    assert "has more below it" in cli(*asked, "--depth", "1").out
    assert "has more below it" not in cli(*asked, "--all").out


def test_a_refusal_is_exit_1_and_wrong_usage_is_exit_2(cli, kansai, monkeypatch):
    monkeypatch.setenv("KOMACHO_LEDGER", "ledger-0.db")
    for words in (
        "statement K1 2024-13",
        "statement K 2024-07",
        "issue K1 2024-07 --on 2024-02-30",
        "import nowhere",
        "verify-bundle x.zip",
    ):
        ran = cli(*words.split())
        assert (ran.status, ran.out) == (1, "") and ran.err.strip()
    assert cli("statement", "K9", "2024-07", "--json").json["faults"][0]["code"] == "ledger.unknown_contract"
    assert [
        cli(*words.split()).status
        for words in ("issue K1 2024-07", "nothing", "render", "recalc --on 2025-01-01 --reason x")
    ] == [2] * 4


def test_the_language_follows_the_locale(cli, kansai, monkeypatch):
    monkeypatch.delenv("KOMACHO_LANG")
    monkeypatch.setenv("LC_ALL", "ja_JP.UTF-8")
    assert "ペナルティ料金" in cli("statement", "K1", "2024-07", "--ledger", "ledger-0.db").out
    assert "月次の精算" in cli("--help").out


def test_a_difference_says_that_its_charges_include_business_tax(cli, kansai, files):
    kansai.issue("K1", "2024-07", on="2024-09-13")
    kansai.import_files(files(JULY_CORRECTION))
    assert "（事業税相当額を含む）" in cli("diff", "K1", "2024-07", "--ledger", "ledger-0.db", "--lang", "ja").out


def test_markup_in_a_reason_stays_text(cli, kansai, files):
    cli("import", files(JULY_CORRECTION), "--reason", "[bold]x[/red]", "--ledger", "ledger-0.db")
    assert "[bold]x[/red]" in cli("log", "--ledger", "ledger-0.db").out


def test_long_work_reports_its_progress(files, tmp_path):
    from komacho import Ledger

    told = []
    with Ledger("p.db", progress=lambda what, done, count: told.append(str(what))) as ledger:
        ledger.import_files(files(JULY_CORRECTION))
    assert told == ["Reading files", "Recording"]
