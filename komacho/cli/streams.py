"""Text for people goes out in the stream's own encoding, such as CP932 in a pipe on Japanese Windows."""

import codecs
import json
import sys
import unicodedata
from typing import Any, TextIO

_LOOKALIKES = {
    **dict.fromkeys("−–—‐‑─━", "-"),
    **dict.fromkeys("╭╮╰╯┌┐└┘├", "+"),
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "≈": "~",
    "→": "->",
    "←": "<-",
    "×": "x",
    "÷": "/",
    "Σ": "sum ",
    "※": "*",
    "■": "*",
    "•": "*",
    "·": ".",
    "│": "|",
    "〜": "~",
    "¥": "JPY ",
    "𠮷": "吉",
}


def _nearest(character: str, encoding: str) -> str:
    if unicodedata.category(character) == "Cs":
        # A byte of a file's name that is no text.
        return ascii(character).strip("'")
    plain = "".join(each for each in unicodedata.normalize("NFKD", character) if unicodedata.category(each) != "Mn")
    return _LOOKALIKES.get(character, plain).encode(encoding, "replace").decode(encoding)


def degrade_gracefully(*streams: TextIO) -> None:
    """A character that the encoding lacks becomes one like it, or else a question mark."""
    for stream in streams:
        if hasattr(stream, "reconfigure"):

            def replace(error: Any, encoding: str = stream.encoding) -> tuple[str, int]:
                return "".join(_nearest(each, encoding) for each in error.object[error.start : error.end]), error.end

            codecs.register_error(name := f"komacho-{stream.encoding}", replace)
            stream.reconfigure(errors=name)


def print_json(data: object) -> None:
    """JSON is UTF-8, whatever the stream's encoding."""
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    print(json.dumps(data, ensure_ascii=False))
