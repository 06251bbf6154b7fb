"""Small random damage to a file."""

import io
import re
import zipfile
from random import Random

_TEXTS = [
    *"\0\r\n\t\x1a\ufeff\u3000\u2028,;|\"'#=[]{}()<>&-−▲.:/\\²①٣",
    *[
        "",
        "0",
        "-1",
        "49",
        "24:00",
        "1e999999",
        "nan",
        "inf",
        "0x7f",
        "1_0",
        "9" * 19,
        "9" * 5000,
        "0." + "0" * 40 + "1",
    ],
    *["0000-00-00", "9999-12-31", "0001-01-01T00:00+23:59", "1950-01-01", "2099-12-31 24:00", "令和0年", "R99.1.1"],
    *[
        "true",
        "null",
        "[]",
        "{}",
        "[[",
        '"""',
        "合計",
        "※",
        "#N/A",
        "(MWh)",
        "単位：千円",
        "取消",
        "&#0;",
        "&x;",
        "<![CDATA[",
    ],
    *["XFD1048576", "A0", "ZZZZZZZ999999999999", ' hidden="1"', " " * 2000, "[" * 2000],
]
_WORD = re.compile(rb"[0-9]+|[A-Za-z_]+|[\x80-\xff]+")
_VALUE = re.compile(rb"[^,<>\"=\r\n]+")


def _once(data: bytes, other: bytes, rng: Random) -> bytes:
    start = rng.randrange(len(data) + 1)
    stop, lines = start + rng.choice([0, 1, 1, 4, 30]), data.splitlines(keepends=True) or [b""]
    match rng.randrange(10):
        case 0:
            return data[:start] + rng.randbytes(stop - start) + data[stop:]
        case 1:
            return data[:start] + data[stop:] * rng.randrange(2)
        case 2:
            return data[:start] + data[start:stop] * rng.choice([2, 50, 3000]) + data[stop:]
        case 3:
            lines.insert(
                rng.randrange(len(lines) + 1), rng.choice(rng.choice([lines, other.splitlines(True) or lines]))
            )
            return b"".join(lines)
        case 4:
            del lines[rng.randrange(len(lines))]
            return b"".join(lines)
        case 5:
            return data[:start] + rng.choice(_TEXTS).encode() + data[stop:]
    pattern = rng.choice([_WORD, _VALUE])
    start, stop = rng.choice([found.span() for found in pattern.finditer(data)] or [(start, stop)])
    new = rng.choice(_TEXTS).encode() if rng.randrange(2) else rng.choice(pattern.findall(other) or [b""])
    return data[:start] + new + data[stop:]


def members(data: bytes) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def packed(contents: dict[str, bytes]) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in contents.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return file.getvalue()


def mutated(data: bytes, other: bytes, rng: Random) -> bytes:
    """Mostly within a zip, since its checksums stop nearly any damage from outside. `other` lends pieces."""
    if data.startswith(b"PK") and rng.randrange(5):
        contents = members(data)
        name = rng.choice([name for name in contents for _ in range(8 if "worksheets/" in name else 1)])
        return packed(contents | {name: mutated(contents[name], contents[name], rng)})
    for _ in range(rng.choice([1, 1, 1, 2, 3, 6])):
        data = _once(data, other, rng)
    return data
