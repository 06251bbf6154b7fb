"""A signed BagIt bag (RFC 8493). Opening one trusts nothing in it, and unpacks nothing to disk."""

import hashlib
import re
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from adapters.evidence.keys import fingerprint, is_signed, public_key, public_pem
from adapters.evidence.members import Members, printable
from adapters.files.sources import ZIP_ERRORS
from domain.basics.messages import Message, Refusal, refuse_if

MANIFEST, TAG_MANIFEST = "manifest-sha256.txt", "tagmanifest-sha256.txt"
SIGNATURE, KEY = "tagmanifest-sha256.sig", "public-key.pem"
_DECLARATION = b"BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n"
_TAG_FILES = ("bagit.txt", "bag-info.txt", MANIFEST, KEY, TAG_MANIFEST, SIGNATURE)
_LISTED = re.compile(r"([0-9a-f]{64})  ([A-Za-z0-9._/-]{1,300})")
_MIB = 2**20
TAG_BYTES, PAGE_BYTES, FILE_BYTES, BAG_BYTES, _LINE_BYTES = _MIB, 16 * _MIB, 1024 * _MIB, 2000 * _MIB, 8 * _MIB
# Under half of what a checker takes, since macOS packs a second entry for each file.
_MOST_FILES = 9000


def _limit_of(name: str) -> int:
    if name.startswith("data/"):
        return FILE_BYTES
    return PAGE_BYTES if name == MANIFEST or name.endswith(".html") else TAG_BYTES


def _manifest(hashes: Mapping[str, str]) -> bytes:
    return "".join(f"{digest}  {name}\n" for name, digest in sorted(hashes.items())).encode()


class BagWriter:
    """A bag at the root of a zip, or in a folder of another bag. Names are from its own root."""

    def __init__(self, archive: zipfile.ZipFile, outer: "BagWriter | None" = None, folder: str = "") -> None:
        self._archive, self._outer, self._folder = archive, outer, folder
        self._hashes: dict[str, str] = {}
        self._size = 0

    def inner(self, folder: str) -> "BagWriter":
        return BagWriter(self._archive, self, f"{folder}/")

    def put(self, name: str, chunks: Iterable[bytes]) -> str:
        """Gives the file's hash."""
        member, digest, size = zipfile.ZipInfo(self._folder + name), hashlib.sha256(), 0
        member.compress_type, member.external_attr = zipfile.ZIP_DEFLATED, 0o644 << 16
        with self._archive.open(member, "w") as file:
            for chunk in chunks:
                size += len(chunk)
                if size > _limit_of(name):
                    raise Refusal(Message("evidence.too_large_to_export", name=name))
                digest.update(chunk)
                file.write(chunk)
        self._note(name, digest.hexdigest(), size)
        return self._hashes[name]

    def _note(self, name: str, digest: str, size: int) -> None:
        self._hashes[name] = digest
        self._size += size
        if self._size > BAG_BYTES or len(self._hashes) > _MOST_FILES:
            raise Refusal(Message("evidence.too_large_to_export", name="data/"))
        if self._outer:
            self._outer._note(self._folder + name, digest, size)

    def seal(self, info: Mapping[str, str], key: Ed25519PrivateKey, pages: Iterable[tuple[str, bytes]] = ()) -> None:
        """After the last file of data/. `pages` go beside the manifests, where a reader sees them first."""
        payload = dict(self._hashes)
        about = {**info, "Payload-Oxum": f"{self._size}.{len(payload)}"}
        tags = {
            "bagit.txt": _DECLARATION,
            "bag-info.txt": "".join(f"{name}: {text}\n" for name, text in about.items()).encode(),
            MANIFEST: _manifest(payload),
            KEY: public_pem(key.public_key()),
            **dict(pages),
        }
        tag_manifest = _manifest({name: self.put(name, [content]) for name, content in tags.items()})
        self.put(TAG_MANIFEST, [tag_manifest])
        self.put(SIGNATURE, [key.sign(tag_manifest)])


@contextmanager
def new_bag(path: Path) -> Iterator[BagWriter]:
    with zipfile.ZipFile(path, "w") as archive:
        yield BagWriter(archive)


def write_bag(
    path: Path,
    payload: Mapping[str, Iterable[bytes]],
    info: Mapping[str, str],
    key: Ed25519PrivateKey,
    pages: Iterable[tuple[str, bytes]] = (),
) -> None:
    with new_bag(path) as bag:
        for name, chunks in payload.items():
            bag.put(f"data/{name}", chunks)
        bag.seal(info, key, pages)


class Bag:
    """Once made, every file in it is the one that `key_fingerprint` signed for."""

    def __init__(self, members: Members) -> None:
        self._members = members
        self.sizes = {name: member.size for name, member in members.files.items()}
        # As the manifests give them.
        self.digests: dict[str, str] = {}
        for name in self.sizes:
            self.limit(name, _limit_of(name))
        if sum(self.sizes.values()) > BAG_BYTES:
            raise Refusal(Message("evidence.oversized", name="data/", limit=BAG_BYTES))
        refuse_if(Message("evidence.missing_file", name=name) for name in _TAG_FILES if name not in self.sizes)
        key = public_key(self.read(KEY))
        if key is None or not is_signed(key, self.read(SIGNATURE), self.read(TAG_MANIFEST)):
            raise Refusal(Message("evidence.bad_signature", file=TAG_MANIFEST))
        self.key_fingerprint = fingerprint(key)
        payload = self.names_under("data/")
        self._check(TAG_MANIFEST, self.sizes.keys() - payload - {TAG_MANIFEST, SIGNATURE})
        self._check(MANIFEST, payload)

    def names_under(self, start: str) -> set[str]:
        return {name for name in self.sizes if name.startswith(start)}

    def inner(self, folder: str) -> "Bag":
        return Bag(self._members.under(folder))

    def _listed_in(self, manifest: str) -> dict[str, str]:
        listed = {}
        for line in self.read(manifest, PAGE_BYTES).decode(errors="replace").splitlines():
            found = _LISTED.fullmatch(line)
            if not found or found[2] in listed:
                raise Refusal(Message("evidence.unreadable", name=manifest))
            listed[found[2]] = found[1]
        return listed

    def _check(self, manifest: str, present: set[str]) -> None:
        listed = self._listed_in(manifest)
        refuse_if(
            [Message("evidence.missing_file", name=name) for name in sorted(listed.keys() - present)]
            + [Message("evidence.extra_file", name=printable(name)) for name in sorted(present - listed.keys())]
        )
        refuse_if(
            Message("evidence.changed_file", name=name) for name in sorted(listed) if self._digest(name) != listed[name]
        )
        self.digests |= listed

    def _digest(self, name: str) -> str:
        digest = hashlib.sha256()
        with self._opened(name) as file:
            while chunk := file.read(_MIB):
                digest.update(chunk)
        return digest.hexdigest()

    @contextmanager
    def _opened(self, name: str) -> Iterator[IO[bytes]]:
        if name not in self.sizes:
            raise Refusal(Message("evidence.missing_file", name=name))
        try:
            with self._members.files[name].open() as file:
                yield file
        except PermissionError as error:
            raise Refusal(Message("ledger.cannot_read", path=name, detail=error.strerror)) from None
        except ZIP_ERRORS:
            raise Refusal(Message("evidence.changed_file", name=name)) from None

    def limit(self, name: str, limit: int) -> None:
        if self.sizes.get(name, 0) > limit:
            raise Refusal(Message("evidence.oversized", name=printable(name), limit=limit))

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
