"""Finds the words, which lie beside the code that says them.

A folder's `words.toml` has a table for each topic. The code `topic.name` is its entry `name`, with an `en` and a `ja`.
"""

import tomllib
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from importlib.resources.abc import Traversable

Texts = dict[str, dict[str, str]]
_floors = ["domain"]


def add_words(package: str) -> None:
    """Each floor above the domain calls this for itself. Nothing is read until a word is asked for."""
    _floors.append(package)
    texts_of.cache_clear()


def _files_in(folder: Traversable) -> Iterator[str]:
    for entry in folder.iterdir():
        if entry.name == "words.toml":
            yield entry.read_text("utf-8")
        elif entry.name.isidentifier() and entry.name != "__pycache__" and entry.is_dir():
            yield from _files_in(entry)


@cache
def _files_of(floor: str) -> list[str]:
    return list(_files_in(files(floor)))


@cache
def texts_of(topic: str) -> Texts:
    """Only that topic's tables are parsed, since a command says few of all the words."""
    texts: Texts = {}
    for floor in _floors:
        for text in _files_of(floor):
            for table in f"\n{text}".split("\n[")[1:]:
                if table.startswith(f"{topic}]"):
                    texts |= tomllib.loads(f"[{table}")[topic]
    return texts
