"""Help and usage errors, in both languages."""

import re

import pytest
from typer.main import get_command

from domain.basics.words import texts_of
from komacho.cli.usage.wording import description_of, placeholder_of
from komacho.main import app_for

COMMANDS = get_command(app_for([])).commands
PARAMETERS = [(name, parameter) for name, command in COMMANDS.items() for parameter in command.params]
JAPANESE = re.compile("[ぁ-ヿ一-鿿]")
# Written so in Japanese too.
ABBREVIATIONS = {"ID", "MB", "SHA", "URL", "ZIP"}


def test_every_parameter_of_every_command_has_words_in_both_languages():
    """They are in komacho/cli/usage/words.toml."""
    described = {(name, each.name): description_of(name, each.name) for name, each in PARAMETERS}
    missing = [" ".join(key) for key, words in described.items() if not (words and words.text("en"))]
    assert not missing, ", ".join(missing)
    assert [key for key, words in described.items() if not JAPANESE.search(words.text("ja"))] == []


def test_no_command_has_words_for_a_parameter_that_it_lacks():
    own = {(name, parameter) for name in COMMANDS for parameter in texts_of(f"parameter_{name}")}
    assert own - {(name, each.name) for name, each in PARAMETERS} == set()


def test_what_to_type_is_named_in_japanese():
    typed = [each for _, each in PARAMETERS if each.param_type_name == "argument" or not each.is_flag]
    assert {word for each in typed for word in re.findall("[A-Z_]+", placeholder_of(each, "ja"))} <= ABBREVIATIONS


def test_japanese_help_has_no_english_sentence_and_cuts_nothing_off(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    for name in COMMANDS:
        ran = cli(name, "--help", "--lang", "ja")
        assert ran.status == 0 and not re.search(r"Usage|Options|Arguments|required|[Dd]efault|\bthe\b|…", ran.out), (
            name
        )
        assert all(flag in ran.out for each in COMMANDS[name].params for flag in each.opts if flag.startswith("-"))
    shown = cli("import", "--help", "--lang", "ja").out
    assert all(each in shown for each in ("使い方: komacho import [オプション] パス...", "[必須]", "[既定: import]"))


@pytest.mark.parametrize("words", ["--help --lang ja", "--lang ja --help", "--lang=ja"])
def test_the_list_of_commands_takes_a_language_too(words, cli):
    shown = cli(*words.split()).out
    assert "使い方: komacho" in shown and re.search(r"│ issue +確定した月", shown)


def test_the_language_may_come_before_the_command(cli):
    assert "台帳" in cli("--lang", "ja", "status").err


def test_a_japanese_locale_is_enough(cli, monkeypatch):
    monkeypatch.delenv("KOMACHO_LANG")
    monkeypatch.setenv("LC_ALL", "ja_JP.UTF-8")
    assert "このヘルプを表示します" in cli("status", "--help").out


@pytest.mark.parametrize(
    ("words", "english", "japanese"),
    [
        ("issue K1 2024-07", "Missing option '--on'", "オプション --on を指定してください"),
        ("issue K1", "Missing argument 'MONTHS'", "引数「対象月」を指定してください"),
        ("account", "Choose from: add, change", "add、change"),
        ("isue", "No such command 'isue'. Did you mean issue", "コマンド「isue」はありません"),
        ("status --as-off 3", "No such option: --as-off. Did you mean", "オプション --as-off はありません"),
        ("status --json=1", "does not take a value", "値は付けられません"),
        ("status --as-of", "requires a value", "--as-of の後に値を"),
        ("verify K1 (K2)", "extra argument(s): K1 (K2).", "余分な引数があります（K1 (K2)）"),
        ("serve --port 70000", "from 0 to 65535", "0 以上 65535 以下の整数"),
        ("undo x --reason y", "Write a whole number", "「位置」の値が正しくありません"),
        ("render INV-1 --format doc", "Choose from: pdf", "pdf、pint"),
        ("pay INV-1 --on 2025-01-01 --yen 1.5", "Write whole yen", "円単位の整数"),
        ("recalc --on 2025-01-01 --reason x", "--all", "契約を指定するか"),
    ],
)
def test_a_usage_error_says_what_to_type_in_either_language(words, english, japanese, cli, monkeypatch):
    for lang, expected in ("en", english), ("ja", japanese):
        monkeypatch.setenv("KOMACHO_LANG", lang)
        ran = cli(*words.split())
        assert (ran.status, ran.out) == (2, "") and expected in ran.err and "--help" in ran.err
    assert not re.search("Usage|Missing|Invalid|Error", ran.err)
