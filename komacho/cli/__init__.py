"""The `komacho` command."""

import gc
import sys
from collections.abc import Sequence

import typer

from komacho.cli import cash, disputes, documents, evidence, importing, operating, settling, tender
from komacho.cli.frame import build_app

MODULES = importing, settling, disputes, evidence, documents, cash, tender, operating


def app_for(words: Sequence[str]) -> typer.Typer:
    return build_app([module.commands for module in MODULES], words)


def main() -> None:
    # What was imported lives to the end, so the collector need not look through it again.
    gc.freeze()
    # Events are many small objects and little garbage.
    gc.set_threshold(50_000)
    for stream in sys.stdout, sys.stderr:
        if hasattr(stream, "reconfigure"):
            # A Windows pipe would otherwise be CP932, which lacks some characters of names and formulas.
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    app_for(sys.argv[1:])(prog_name="komacho")
