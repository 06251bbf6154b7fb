"""Finds the files behind the paths that a user gave: in folders, and in zips."""

import hashlib
import os
import re
import shutil
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from lzma import LZMAError
from pathlib import Path, PurePosixPath
from typing import Literal

from adapters.files import limits
from adapters.files.errors import system_cause
from adapters.files.faults import Faults
from adapters.files.spool import NoRoom, needing_room
from domain.basics.messages import Message, Refusal

_SUFFIXES = {".csv", ".tsv", ".txt", ".tab", ".dat", ".xlsx", ".xlsm", ".xls", ".xlsb", ".ods", ".zip", ".toml", ".xml"}
_LITTER = (".", "~$", "__MACOSX", "Thumbs.db", "desktop.ini")
ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, LZMAError, EOFError, RuntimeError, ValueError, OSError)
Container = Literal["text", "toml", "xml", "xlsx", "xls", "zip"]
_XML = re.compile(rb"(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*<(?:\?xml|!DOCTYPE|!--|(?:\w+:)?SBD-MSG)")


def printable(name: str) -> str:
    """A name whose bytes are not UTF-8, as from a zip unpacked on another system, is most likely CP932."""
    try:
        name.encode()
    except UnicodeError:
        return os.fsencode(name).decode("cp932", "replace")
    return name


@dataclass
class InputFile:
    """`name` is what the ledger records: the path from the folder that was named, never the whole of it."""

    path: Path
    name: str
    # Named by the user, rather than found in a folder or zip.
    named: bool

    @cached_property
    def sha256(self) -> str:
        with self.path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()

    def _opening(self) -> bytes:
        """Without the zeros of UTF-16."""
        with self.path.open("rb") as file:
            return file.read(2**14).replace(b"\0", b"")

    def is_other_xml(self) -> bool:
        """Such as an invoice that lies in the same folder."""
        return not self.named and self.name.lower().endswith(".xml") and b"SBD-MSG" not in self._opening()

    @cached_property
    def container(self) -> Container:
        limits.within("file", self.path.stat().st_size, limits.FILE_BYTES)
        with self.path.open("rb") as file:
            start = file.read(8)
        if start.startswith(b"\xd0\xcf\x11\xe0"):
            return "xls"
        if start.startswith((b"%PDF", b"\x1f\x8b", b"SQLite f", b"\x89PNG", b"7z\xbc")):
            raise Refusal(Message("file.other_format"))
        if not start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            if _XML.match(self._opening()):
                return "xml"
            return "toml" if self.name.lower().endswith(".toml") else "text"
        try:
            with zipfile.ZipFile(self.path) as archive:
                names = archive.namelist()
        except ZIP_ERRORS:
            raise Refusal(Message("file.damaged_zip")) from None
        if "xl/workbook.xml" in names:
            return "xlsx"
        if "[Content_Types].xml" in names or "mimetype" in names:
            raise Refusal(Message("file.other_format"))
        return "zip"


class Sources:
    def __init__(self, scratch: Path, faults: Faults, notices: Faults) -> None:
        self._scratch, self._faults, self._notices = scratch, faults, notices
        self._unpacked = self._members = 0
        self._seen: set[Path] = set()

    def find(self, paths: Iterable[Path | InputFile]) -> list[InputFile]:
        found: list[InputFile] = []
        for file in (file for path in paths for file in self._under(path)):
            try:
                if file.path.resolve() not in self._seen:
                    self._seen.add(file.path.resolve())
                    if self._is_for_us(file):
                        found += self._unzipped(file) if file.container == "zip" else [file]
            except NoRoom:
                raise
            except Refusal as refusal:
                self._faults.add(file.name, refusal.messages[0])
            except OSError as error:
                self._faults.add(file.name, Message("file.cannot_read", detail=system_cause(error)))
            limits.within("files", len(found), limits.FILES)
        return found

    def _wanted(self, name: str, inner: PurePosixPath) -> bool:
        if any(part.startswith(_LITTER) and part != ".." for part in inner.parts):
            return False
        if inner.suffix.lower() not in _SUFFIXES:
            self._notices.add(name, Message("file.skipped_file"))
        return inner.suffix.lower() in _SUFFIXES

    def _is_for_us(self, file: InputFile) -> bool:
        if is_other := file.is_other_xml():
            self._notices.add(file.name, Message("file.skipped_file"))
        return not is_other

    def _under(self, path: Path | InputFile) -> Iterator[InputFile]:
        if isinstance(path, InputFile):
            yield path
            return
        name = printable(path.name if path.is_absolute() or ".." in path.parts else path.as_posix())
        if os.path.isfile(path):
            yield InputFile(path, name, named=True)
        elif not os.path.isdir(path):
            self._faults.add(printable(str(path)), Message("file.not_found"))
            return

        def unreadable(error: OSError) -> None:
            self._faults.add(printable(str(error.filename)), Message("file.cannot_read", detail=system_cause(error)))

        for folder, folders, files in os.walk(path, onerror=unreadable) if os.path.isdir(path) else ():
            folders.sort()
            for each in (Path(folder, file) for file in sorted(files)):
                inner = PurePosixPath(printable(each.relative_to(path).as_posix()))
                if self._wanted(str(name / inner), inner) and each.is_file():
                    yield InputFile(each, str(name / inner), named=False)

    def _unzipped(self, file: InputFile) -> list[InputFile]:
        found = []
        try:
            with zipfile.ZipFile(file.path) as archive:
                members = [member for member in archive.infolist() if not member.is_dir()]
                self._unpacked += sum(member.file_size for member in members)
                limits.within("unpacked", self._unpacked, limits.UNPACKED_BYTES)
                limits.within("files", len(members), limits.FILES)
                for member in sorted(members, key=lambda member: member.filename):
                    inner = PurePosixPath(_member_name(member))
                    if not self._wanted(f"{file.name}/{inner}", inner):
                        continue
                    limits.within("file", member.file_size, limits.FILE_BYTES)
                    # Under a name of our own, so that none in the zip can lead out of the folder.
                    self._members += 1
                    copy = InputFile(self._scratch / str(self._members), f"{file.name}/{inner}", named=False)
                    with needing_room(), archive.open(member) as packed, copy.path.open("wb") as unpacked:
                        shutil.copyfileobj(packed, unpacked)
                    if not self._is_for_us(copy):
                        continue
                    if copy.container == "zip":
                        raise Refusal(Message("file.zip_in_zip", name=str(inner)))
                    found.append(copy)
        except ZIP_ERRORS as error:
            if isinstance(error, OSError) and error.strerror:
                raise
            raise Refusal(Message("file.damaged_zip")) from None
        return found


def _member_name(member: zipfile.ZipInfo) -> str:
    """Windows writes names in CP932 without saying so."""
    name = member.filename
    if not member.flag_bits & 0x800:
        raw = member.orig_filename.encode("cp437")
        try:
            name = raw.decode()
        except UnicodeError:
            name = raw.decode("cp932", "replace")
    return name.replace("\\", "/").replace("\0", "")
