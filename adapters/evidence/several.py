"""One export of several contracts: a signed bag with an index, which holds a whole bundle for each."""

import re
from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import Annotated

from jinja2 import Environment, PackageLoader, StrictUndefined
from pydantic import StringConstraints

from adapters.evidence import contents
from adapters.evidence.checkpoint import Checkpoint
from adapters.evidence.enclosures import EnclosedSource
from adapters.evidence.source_files import enclosed
from domain.basics.messages import Message
from domain.basics.time import Month, jst
from domain.events.base import Model
from projections.audit.evidence import Evidence

REQUEST = "data/request.json"


class Part(Model):
    contract: str
    months: tuple[Month, ...]
    parties: tuple[str, ...]
    folder: Annotated[str, StringConstraints(pattern=r"^data/[0-9]+(-[A-Za-z0-9_-]+)?$")]


class Request(Model):
    """request.json. `sources` are the files that several parts share, or that hold other contracts' data too."""

    format: int
    reason: str
    parts: tuple[Part, ...]
    sources: tuple[EnclosedSource, ...]


def parties_of(evidence: Evidence) -> tuple[str, ...]:
    return tuple(party.name for party in evidence.contract.parties(evidence.months[-1]).values())


def part_of(evidence: Evidence, folder: str) -> Part:
    months = tuple(evidence.months)
    return Part(contract=evidence.contract.id, months=months, parties=parties_of(evidence), folder=folder)


def folder_of(number: int, contract: str) -> str:
    """Only what every file system and every unpacker takes. The number tells apart ids that differ in the rest."""
    plain = "-".join(re.findall(r"[A-Za-z0-9_]+", contract))[:24]
    return f"data/{number:02}-{plain}".rstrip("-")


def shared_sources(of_parts: Iterable[EnclosedSource]) -> tuple[EnclosedSource, ...]:
    shared = {each.sha256: each.name for each in of_parts if each.left_out == "shared"}
    return tuple(enclosed(name, sha256, None) for sha256, name in shared.items())


def every_source(request: Request, of_parts: Iterable[EnclosedSource]) -> tuple[EnclosedSource, ...]:
    """Each file once. A path is from the root of the bag that holds it."""
    return tuple({each.sha256: each for each in (*of_parts, *request.sources)}.values())


def front_pages(request: Request, checkpoint: Checkpoint) -> Iterator[tuple[str, bytes]]:
    loader = PackageLoader("adapters.evidence", ".")
    pages = Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    pages.globals["_"] = lambda key: Message(key).text("ja")
    index = pages.get_template("several.html")
    signed_at = jst(datetime.fromisoformat(checkpoint.signed_at))
    yield "index.html", index.render(request=request, checkpoint=checkpoint, signed_at=signed_at).encode()
    yield "check.html", contents.checker()
