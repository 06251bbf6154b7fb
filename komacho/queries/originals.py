"""Giving back an imported file, and telling whose it is."""

import os
import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath

from adapters.output import place_new, writing
from adapters.store.originals import Original
from adapters.store.reader import Reader
from domain.basics.messages import Message, Refusal
from domain.basics.names import fold_width
from domain.events.base import Stream
from komacho.arguments import FilePath, position_of
from komacho.queries.history import PUBLIC_KINDS, of_contract
from komacho.session import Session

_HASH = re.compile("[0-9a-f]{12,64}")
# An origin names a workbook's sheet after its file.
_SHEET = re.compile(r"(?i)(?<=\.xlsx|\.xlsm)\[.*\]$|(?<=\.xls)\[.*\]$")


@dataclass(frozen=True)
class SourceFile:
    """`size` is None for a file that a release before format 2 imported."""

    sha256: str
    name: str
    size: int | None
    kept: bool
    # Where it was written, if anywhere.
    file: Path | None = None


def plain_name(name: str) -> str:
    """Without its folders and its sheet."""
    return PurePosixPath(_SHEET.sub("", name)).name


class Ownership:
    """Whether all of a file is about some contracts, or is published. That is what their log shows, too."""

    def __init__(self, reader: Reader, contracts: Collection[str]) -> None:
        facts = reader.facts()
        self._reader = reader
        self._streams = {stream for each in contracts for stream in reader.streams(of_contract(facts, each))}

    def covers(self, original: Original) -> bool:
        if original.has_unread_parts or not original.streams:
            return False
        aliases = [each.aliases for each in self._reader.known_files([original.sha256])] or [{}]
        meant = (
            Stream(stream.kind, names.get(stream.subject, stream.subject), stream.period)
            for stream in original.streams
            for names in aliases
        )
        return all(stream.kind in PUBLIC_KINDS or stream in self._streams for stream in meant)


def _named(reader: Reader, reference: int | str) -> tuple[str, str | None]:
    """Its hash, and the name that an event gives it."""
    text = fold_width(str(reference)).strip().lower().removeprefix("sha256:").removeprefix("#")
    if _HASH.fullmatch(text):
        found = reader.originals_starting(text) or [each.sha256 for each in reader.known_files([text])]
        if len(found) != 1:
            raise Refusal(Message("source.unknown_hash", sha256=text))
        return found[0], None
    if not re.fullmatch("[0-9]+", text) or len(text) > 11:
        raise Refusal(Message("source.bad_reference", text=reference))
    position = position_of(reader, int(text))
    origin = next((each.origin for each in reader.events_at([position])), None)
    if origin is None:
        raise Refusal(Message("source.from_no_file", position=position))
    return origin.sha256, origin.file


def _find(reader: Reader, reference: int | str, contracts: Collection[str] | None) -> SourceFile:
    try:
        sha256, name = _named(reader, reference)
    except Refusal:
        # Whoever is limited to some contracts does not learn what else the ledger has.
        if contracts is None:
            raise
        raise Refusal(Message("source.not_all_theirs")) from None
    original = reader.originals([sha256]).get(sha256)
    if contracts is not None and not (original and Ownership(reader, contracts).covers(original)):
        raise Refusal(Message("source.not_all_theirs"))
    if original is None:
        return SourceFile(sha256, plain_name(name or sha256), None, False)
    return SourceFile(sha256, plain_name(name or original.name), original.size, original.is_kept)


def source(
    session: Session, reference: int | str, out: FilePath | None, contracts: Collection[str] | None
) -> SourceFile:
    reader = session.reader()
    found = _find(reader, reference, contracts)
    if out is None:
        return found
    if not found.kept:
        raise Refusal(Message("source.only_hash", name=found.name, sha256=found.sha256))
    path = Path(out, found.name) if Path(out).is_dir() else Path(out)
    # An original is of any kind, so what stands in its way may be the clerk's newer version of it.
    if path.exists() and (not path.is_file() or path.stat().st_size):
        raise Refusal(Message("source.name_taken", path=path))
    with writing(path, os.replace if path.exists() else place_new) as partial, partial.open("wb") as file:
        file.writelines(reader.original_content(found.sha256))
    return replace(found, file=path)
