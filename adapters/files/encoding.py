"""Which encoding a text file has. Where the bytes allow two, it is refused rather than guessed."""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path

from domain.basics.messages import Message, Refusal

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CHUNK = 2**22
_UTF8_WORD = re.compile(rb"(?<![\x80-\xff])(?:[\xe3-\xe9\xef][\x80-\xbf]{2}){2,}(?![\x80-\xff])")
# CP932 lets a few stray bytes through as these, and reads EUC-JP as half-width kana.
_STRAY = re.compile("[\x80\uf8f0-\uf8f3]")
_HALF_WIDTH_KANA = re.compile("[\uff61-\uff9f]")


def _chunks(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        while chunk := file.read(_CHUNK):
            yield chunk


def _bad_line(path: Path, encoding: str) -> int:
    """The first line that the encoding cannot read, or 0."""
    decoder, decoded = codecs.getincrementaldecoder(encoding)(), 0
    try:
        for chunk in _chunks(path):
            if encoding == "cp932" and _STRAY.search(decoder.decode(chunk)):
                raise UnicodeError
            if encoding != "cp932":
                decoder.decode(chunk)
            decoded += 1
        decoder.decode(b"", final=True)
    except UnicodeError:
        line, lenient = 1, codecs.getincrementaldecoder(encoding)("replace")
        for _, chunk in zip(range(decoded + 1), _chunks(path), strict=False):
            try:
                sound, *rest = re.split("[\ufffd\x80\uf8f0-\uf8f3]", lenient.decode(chunk), maxsplit=1)
            except UnicodeError:
                break
            line += sound.count("\n")
            if rest:
                break
        return line
    return 0


def encoding_of(path: Path, stated: str | None = None) -> str:
    with path.open("rb") as file:
        start = file.read(4096)
    marked = next((name for mark, name in _MARKS if start.startswith(mark)), None)
    if not marked and not stated and start.count(0) * 20 > len(start):
        marked = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    if known := marked or stated:
        if line := _bad_line(path, known):
            raise Refusal(Message("file.not_in_encoding", line=line, encoding=known.removesuffix("-sig")))
        return known
    if start.startswith(b"\x1b$") or b"\x1b$B" in start:
        raise Refusal(Message("file.other_encoding", encoding="ISO-2022-JP"))
    if not (as_utf8 := _bad_line(path, "utf-8")):
        return "utf-8"
    as_cp932 = _bad_line(path, "cp932")
    looks_kana = any(_HALF_WIDTH_KANA.search(chunk.decode("cp932", "ignore")) for chunk in _chunks(path))
    if (as_cp932 or looks_kana) and not _bad_line(path, "euc_jp"):
        raise Refusal(Message("file.other_encoding", encoding="EUC-JP"))
    if as_cp932 or any(_UTF8_WORD.search(chunk) for chunk in _chunks(path)):
        raise Refusal(Message("file.mixed_encoding", line=max(as_utf8, as_cp932)))
    return "cp932"


def checked_encoding(name: str | None) -> str | None:
    try:
        if name is not None:
            "a".encode(name)
    except LookupError:
        raise Refusal(Message("file.unknown_encoding", value=name)) from None
    known = name and codecs.lookup(name).name
    # Windows calls CP932 Shift_JIS, and the strict one lacks Ⅱ, ① and 髙.
    return "cp932" if known == "shift_jis" else known
