"""The files of a bundle as it arrives: a zip, one that someone packed again, or a folder. Nothing in it is trusted."""

import os
import re
import stat
import struct
import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path
from typing import IO

from adapters.files.sources import ZIP_ERRORS
from domain.basics.messages import Message, Refusal, refuse_if

_MOST_ENTRIES, _DIRECTORY_BYTES = 20_000, 8 * 2**20
_UTF8_FLAG = 0x800
# What Windows, macOS, Excel and LibreOffice leave in a folder that someone has looked at.
_LITTER = re.compile(r"(?i)(^|/)(__MACOSX/.*|\.DS_Store|Thumbs\.db|desktop\.ini|(~\$|\._|\.~lock\.)[^/]*)$")
_ESCAPING = re.compile(r"^/|^[A-Za-z]:|(^|/)\.\.(/|$)|[\x00-\x1f]")


@dataclass(frozen=True)
class Member:
    size: int
    open: Callable[[], IO[bytes]]


@dataclass(frozen=True)
class Members:
    """By their names from the bag's root. `litter` was set aside unread."""

    files: dict[str, Member]
    litter: tuple[str, ...] = ()

    def under(self, folder: str) -> "Members":
        start = f"{folder}/"
        return Members({name.removeprefix(start): each for name, each in self.files.items() if name.startswith(start)})


def printable(name: str) -> str:
    """A stranger chose it, and a terminal will show it."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in name[:200])


def _check_directory(path: Path) -> None:
    """zipfile reads the whole list of members before we can count them."""
    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - 2**16 - 42))
        tail = file.read()
    end = tail.rfind(b"PK\x05\x06")
    if end < 0 or len(tail) < end + 22:
        raise zipfile.BadZipFile
    size = struct.unpack_from("<I", tail, end + 12)[0]
    if tail[max(0, end - 20) : end].startswith(b"PK\x06\x07"):
        size = struct.unpack_from("<Q", tail, max(0, end - 76) + 40)[0] if end >= 76 else _DIRECTORY_BYTES + 1
    if size > _DIRECTORY_BYTES:
        raise Refusal(Message("evidence.too_many_files"))


def _name_of(entry: zipfile.ZipInfo) -> str:
    """Decoded first: the second byte of 表 in CP932 is a backslash."""
    name = entry.orig_filename
    if not entry.flag_bits & _UTF8_FLAG:
        for encoding in "cp932", "utf-8":
            with suppress(UnicodeError):
                name = entry.orig_filename.encode("cp437").decode(encoding)
    return name.replace("\\", "/")


def _in_zip(archive: zipfile.ZipFile) -> Iterator[tuple[str, Member]]:
    if len(archive.infolist()) > _MOST_ENTRIES:
        raise Refusal(Message("evidence.too_many_files"))
    for entry in archive.infolist():
        name = _name_of(entry)
        if _ESCAPING.search(name) or stat.S_ISLNK(entry.external_attr >> 16):
            raise Refusal(Message("evidence.bad_path", name=printable(name)))
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise Refusal(Message("evidence.packed_otherwise", name=printable(name)))
        if entry.flag_bits & 1:
            raise Refusal(Message("evidence.has_password"))
        if entry.file_size or not name.endswith("/"):
            parts = [part for part in name.split("/") if part not in ("", ".")]
            yield "/".join(parts), Member(entry.file_size, partial(archive.open, entry))


def _entries_under(folder: Path) -> Iterator[Path]:
    def fail(error: OSError) -> None:
        raise error

    for parent, folders, names in os.walk(folder, onerror=fail):
        yield from (Path(parent, name) for name in sorted(folders + names))


def _read(path: Path) -> IO[bytes]:
    return path.open("rb")


def _in_folder(folder: Path) -> Iterator[tuple[str, Member]]:
    paths = list(islice(_entries_under(folder), _MOST_ENTRIES + 1))
    if len(paths) > _MOST_ENTRIES:
        raise Refusal(Message("evidence.too_many_files"))
    for path in paths:
        name, status = path.relative_to(folder).as_posix(), path.lstat()
        if stat.S_ISREG(status.st_mode):
            yield name, Member(status.st_size, partial(_read, path))
        elif not stat.S_ISDIR(status.st_mode):
            raise Refusal(Message("evidence.not_a_plain_file", name=printable(name)))


def _root_of(names: Iterable[str]) -> str | None:
    """The folder, if any, that the bag was wrapped in."""
    found = [name for name in names if name.rpartition("/")[2] in ("bagit.txt", "tagmanifest-sha256.txt")]
    if not found:
        return None
    return min(found, key=lambda name: name.count("/")).rpartition("/")[0]


def _from_root(path: Path, found: list[tuple[str, Member]]) -> Members:
    litter = tuple(printable(name) for name, _ in found if _LITTER.search(name))
    found = [(name, member) for name, member in found if not _LITTER.search(name)]
    root = _root_of(name for name, _ in found)
    if root is None:
        raise Refusal(Message("evidence.not_a_bundle", path=path))
    start = f"{root}/" if root else ""
    files, seen, strays = dict[str, Member](), set[str](), list[str]()
    for name, member in found:
        if name.lower() in seen or not name.startswith(start):
            strays.append(name)
        seen.add(name.lower())
        files[name.removeprefix(start)] = member
    refuse_if(Message("evidence.extra_file", name=printable(name)) for name in strays)
    return Members(files, litter)


@contextmanager
def members_of(path: Path) -> Iterator[Members]:
    with ExitStack() as opened:
        try:
            if path.is_dir():
                found = list(_in_folder(path))
            else:
                _check_directory(path)
                found = list(_in_zip(opened.enter_context(zipfile.ZipFile(path))))
        except (FileNotFoundError, PermissionError, NotADirectoryError) as error:
            raise Refusal(Message("ledger.cannot_read", path=error.filename, detail=error.strerror)) from None
        except ZIP_ERRORS:
            raise Refusal(Message("evidence.not_a_zip", path=path)) from None
        yield _from_root(path, found)
