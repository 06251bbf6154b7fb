"""A signed BagIt bag (RFC 8493) in a zip. Opening one trusts nothing in it, and unpacks nothing to disk."""

import hashlib
import re
import struct
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from adapters.evidence.keys import fingerprint, is_signed, public_key, public_pem
from adapters.files.sources import ZIP_ERRORS
from domain.basics.messages import Message, Refusal, refuse_if

MANIFEST, TAG_MANIFEST = "manifest-sha256.txt", "tagmanifest-sha256.txt"
SIGNATURE, KEY = "tagmanifest-sha256.sig", "public-key.pem"
_DECLARATION = b"BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n"
_TAG_FILES = ("bagit.txt", "bag-info.txt", MANIFEST, KEY)
_NAME = re.compile(r"(?:[A-Za-z0-9][A-Za-z0-9._-]{0,99}/){0,2}[A-Za-z0-9][A-Za-z0-9._-]{0,99}")
_MIB = 2**20
TAG_BYTES, FILE_BYTES, BAG_BYTES, _DIRECTORY_BYTES, _LINE_BYTES = _MIB, 1024 * _MIB, 2000 * _MIB, _MIB, 8 * _MIB


def _manifest(hashes: dict[str, str]) -> bytes:
    return "".join(f"{digest}  {name}\n" for name, digest in sorted(hashes.items())).encode()


def write_bag(path: Path, payload: dict[str, Iterable[bytes]], info: dict[str, str], key: Ed25519PrivateKey) -> None:
    with zipfile.ZipFile(path, "w") as archive:

        def put(name: str, chunks: Iterable[bytes]) -> str:
            member, digest, size = zipfile.ZipInfo(name), hashlib.sha256(), 0
            member.compress_type, member.external_attr = zipfile.ZIP_DEFLATED, 0o644 << 16
            with archive.open(member, "w") as file:
                for chunk in chunks:
                    if (size := size + len(chunk)) > FILE_BYTES:
                        raise Refusal(Message("evidence.too_large_to_export", name=name))
                    digest.update(chunk)
                    file.write(chunk)
            return digest.hexdigest()

        hashes = {f"data/{name}": put(f"data/{name}", chunks) for name, chunks in payload.items()}
        size = sum(member.file_size for member in archive.infolist())
        if size > BAG_BYTES - 8 * TAG_BYTES:
            raise Refusal(Message("evidence.too_large_to_export", name="data/"))
        about = "".join(f"{name}: {text}\n" for name, text in {**info, "Payload-Oxum": f"{size}.{len(hashes)}"}.items())
        tags = zip(
            _TAG_FILES, (_DECLARATION, about.encode(), _manifest(hashes), public_pem(key.public_key())), strict=True
        )
        tag_manifest = _manifest({name: put(name, [content]) for name, content in tags})
        put(TAG_MANIFEST, [tag_manifest])
        put(SIGNATURE, [key.sign(tag_manifest)])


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


class Bag:
    """Once made, every file in it is the one that `key_fingerprint` signed for."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self.sizes = {member.filename: member.file_size for member in archive.infolist() if not member.is_dir()}
        refuse_if(self._member_faults())
        refuse_if(
            Message("evidence.missing_file", name=n)
            for n in (*_TAG_FILES, TAG_MANIFEST, SIGNATURE)
            if n not in self.sizes
        )
        key = public_key(self.read(KEY))
        if key is None or not is_signed(key, self.read(SIGNATURE), self.read(TAG_MANIFEST)):
            raise Refusal(Message("evidence.bad_signature", file=TAG_MANIFEST))
        self.key_fingerprint = fingerprint(key)
        self._check(
            TAG_MANIFEST, {name for name in self.sizes if not name.startswith("data/")} - {TAG_MANIFEST, SIGNATURE}
        )
        self._check(MANIFEST, {name for name in self.sizes if name.startswith("data/")})

    def _member_faults(self) -> Iterator[Message]:
        seen = set()
        for member in self._archive.infolist():
            name, is_link = member.orig_filename, member.external_attr >> 28 == 0o12
            if not _NAME.fullmatch(name.removesuffix("/")) or is_link:
                yield Message("evidence.bad_path", name=ascii(name[:200]))
            elif name.lower() in seen or (member.is_dir() and member.file_size):
                yield Message("evidence.extra_file", name=name)
            elif member.file_size > (limit := FILE_BYTES if name.startswith("data/") else TAG_BYTES):
                yield Message("evidence.oversized", name=name, limit=limit)
            elif member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                yield Message("evidence.unreadable", name=name)
            seen.add(name.lower())
        if sum(self.sizes.values()) > BAG_BYTES:
            yield Message("evidence.oversized", name="data/", limit=BAG_BYTES)

    def _check(self, manifest: str, present: set[str]) -> None:
        lines = [line.partition("  ") for line in self.read(manifest).decode(errors="replace").splitlines()]
        listed = {name: digest for digest, _, name in lines}
        refuse_if(
            [Message("evidence.missing_file", name=ascii(name[:200])[1:-1]) for name in sorted(listed.keys() - present)]
            + [Message("evidence.extra_file", name=name) for name in sorted(present - listed.keys())]
        )
        refuse_if(
            Message("evidence.changed_file", name=name) for name in sorted(listed) if self.digest(name) != listed[name]
        )

    def digest(self, name: str) -> str:
        with self._opened(name) as file:
            return hashlib.file_digest(file, "sha256").hexdigest()

    @contextmanager
    def _opened(self, name: str) -> Iterator[zipfile.ZipExtFile]:
        if name not in self.sizes:
            raise Refusal(Message("evidence.missing_file", name=name))
        try:
            with self._archive.open(name) as file:
                assert isinstance(file, zipfile.ZipExtFile)
                yield file
        except ZIP_ERRORS:
            raise Refusal(Message("evidence.changed_file", name=name)) from None

    def limit(self, name: str, limit: int) -> None:
        if self.sizes.get(name, 0) > limit:
            raise Refusal(Message("evidence.oversized", name=name, limit=limit))

    def read(self, name: str, limit: int = TAG_BYTES) -> bytes:
        self.limit(name, limit)
        with self._opened(name) as file:
            return file.read(limit)

    def lines(self, name: str) -> Iterator[bytes]:
        with self._opened(name) as file:
            while line := file.readline(_LINE_BYTES):
                if not line.endswith(b"\n"):
                    raise Refusal(Message("evidence.unreadable", name=name))
                yield line


@contextmanager
def open_bag(path: Path) -> Iterator[Bag]:
    try:
        _check_directory(path)
        archive = zipfile.ZipFile(path)
    except ZIP_ERRORS as error:
        if isinstance(error, FileNotFoundError | PermissionError | IsADirectoryError):
            raise Refusal(Message("ledger.cannot_read", path=path, detail=error.strerror)) from None
        raise Refusal(Message("evidence.not_a_zip", path=path)) from None
    with archive:
        yield Bag(archive)
