"""Every word is said, in both languages, with the values that it takes, and lies on a floor that may say it."""

import ast
import re
import tomllib
from string import Formatter

from domain.forms import FORMS
from komacho import Message
from tests.given import ROOT

FLOORS = ["domain", "projections", "adapters", "komacho"]


def paths(pattern):
    return [path for floor in FLOORS for path in (ROOT / floor).rglob(pattern)]


def floor_of(path):
    return FLOORS.index(path.relative_to(ROOT).parts[0])


def placeholders(text):
    return {name for _, name, _, _ in Formatter().parse(text) if name}


ENTRIES = [
    (f"{topic}.{name}", texts, path)
    for path in paths("words.toml")
    for topic, table in tomllib.loads(path.read_text("utf-8")).items()
    for name, texts in table.items()
]
WORDS = {code: (texts, path) for code, texts, path in ENTRIES}
NODES = [(path, node) for path in paths("*.py") for node in ast.walk(ast.parse(path.read_text("utf-8")))]
STRINGS = [(path, node.value) for path, node in NODES if isinstance(node, ast.Constant) and isinstance(node.value, str)]
TEMPLATES = {path: path.read_text("utf-8") for pattern in ("*.html", "*.js") for path in paths(pattern)}


def test_a_code_is_defined_once():
    assert len(WORDS) == len(ENTRIES)


def test_both_languages_of_a_word_take_the_same_values():
    for code, (texts, _) in WORDS.items():
        assert set(texts) == {"en", "ja"}, code
        assert placeholders(texts["en"]) == placeholders(texts["ja"]), code


def test_every_word_is_found_by_its_code():
    plain = {code: texts for code, (texts, _) in WORDS.items() if not placeholders(texts["en"])}
    assert {code: {lang: Message(code).text(lang) for lang in ("en", "ja")} for code in plain} == {
        code: {lang: text.format() for lang, text in texts.items()} for code, texts in plain.items()
    }


def test_every_code_in_the_source_has_words_on_its_own_floor_or_below():
    code = re.compile(f"({'|'.join({code.partition('.')[0] for code in WORDS})})\\.[a-z_0-9]*[a-z0-9]")
    for path, text in STRINGS:
        if code.fullmatch(text) and not text.endswith((".html", ".typ", ".toml", ".json")):
            assert text in WORDS, (path, text)
            assert floor_of(WORDS[text][1]) <= floor_of(path), (path, text)


def test_every_word_of_a_page_exists():
    for path, text in TEMPLATES.items():
        for name in re.findall(r"""\b_\(["']([\w.]+)["'][,)]""", text):
            assert {name, f"web.{name}", f"word.{name}"} & WORDS.keys(), (path, name)


def test_every_message_is_given_its_values():
    calls = [node for _, node in NODES if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Message"]
    for call in calls:
        first, given = call.args[0], {keyword.arg for keyword in call.keywords}
        for code in (first.body, first.orelse) if isinstance(first, ast.IfExp) else (first,):
            if isinstance(code, ast.Constant) and None not in given:
                assert placeholders(WORDS[code.value][0]["en"]) <= given, code.value


def test_every_word_is_said():
    """By its whole code, or put together from pieces that the source names, as in f"ledger.doing_{what}"."""
    named = {
        piece for text in (*(text for _, text in STRINGS), *TEMPLATES.values()) for piece in re.findall(r"[\w-]+", text)
    }
    named |= {piece.removeprefix("cut_by_") for piece in named}
    named |= {node.id.lower() for _, node in NODES if isinstance(node, ast.Name)}

    def is_said(name):
        cuts = [found.start() for found in re.finditer("_", name)]
        return name in named or any(
            (name[: cut + 1] in named and {name[cut + 1 :], name[cut + 1 : -1]} & named)
            or {name[:cut], name[cut:]} <= named
            for cut in cuts
        )

    assert [code for code in WORDS if not is_said(code.partition(".")[2])] == []


def test_every_reading_of_a_form_is_worded():
    worded = {code.removeprefix("reading.") for code in WORDS if code.startswith("reading.")}
    assert {name for form in FORMS.values() for name in form.readings} == worded


def test_the_domain_has_no_word_about_pages_options_or_files():
    own = {code: texts["en"] for code, (texts, path) in WORDS.items() if floor_of(path) == 0}
    assert [code for code, text in own.items() if re.search(r"\bpages?\b|\bfiles?\b|--[a-z]", text)] == []
