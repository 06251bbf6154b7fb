"""The imported files in a bundle, each under the hash that its events give."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence

from pydantic import TypeAdapter

from adapters.evidence.bag import PAGE_BYTES, Bag
from adapters.evidence.enclosures import EnclosedSource, LeftOut
from domain.basics.messages import Message, Refusal, refuse_if
from domain.events.base import AnyRecorded

LIST, _FOLDER = "data/sources.json", "data/sources/"


def origins_of(events: Iterable[AnyRecorded]) -> dict[str, str]:
    """Each file's hash, with the name that it first came under."""
    names: dict[str, str] = {}
    for recorded in events:
        if recorded.origin:
            names.setdefault(recorded.origin.sha256, recorded.origin.file)
    return names


def enclosed(name: str, sha256: str, left_out: LeftOut | None) -> EnclosedSource:
    """The ending is kept only where it is one that we import, so that a double click opens no program."""
    if left_out:
        return EnclosedSource(name, sha256, None, left_out)
    ending = re.search(r"(\.(?:csv|tsv|txt|toml|xml|xlsx|xls|zip))(?:\[.*\])?$", name.lower())
    return EnclosedSource(name, sha256, f"{_FOLDER}{sha256}{ending[1] if ending else ''}")


def check_files(bag: Bag, sources: Sequence[EnclosedSource]) -> None:
    wanted, present = {each.path: each.sha256 for each in sources if each.path}, bag.names_under(_FOLDER)
    refuse_if(
        [Message("evidence.missing_file", name=path) for path in sorted(wanted.keys() - present)]
        + [Message("evidence.source_of_nothing", name=path) for path in sorted(present - wanted.keys())]
    )
    refuse_if(Message("evidence.source_differs", name=path) for path in wanted if bag.digests[path] != wanted[path])


def checked_sources(bag: Bag, origins: Mapping[str, str]) -> tuple[EnclosedSource, ...]:
    """A bundle of release 1 has no list, and no sources."""
    sources: tuple[EnclosedSource, ...] = ()
    if LIST in bag.sizes:
        sources = TypeAdapter(tuple[EnclosedSource, ...]).validate_python(json.loads(bag.read(LIST, PAGE_BYTES)))
        left_out = {each.sha256: each.left_out for each in sources}
        if sources != tuple(enclosed(name, sha256, left_out.get(sha256)) for sha256, name in origins.items()):
            raise Refusal(Message("evidence.sources_differ", name=LIST))
    check_files(bag, sources)
    return sources
