"""Writes an evidence bundle."""

from base64 import b64decode
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict
from functools import lru_cache
from itertools import groupby

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from adapters.evidence import contents, several, source_files
from adapters.evidence.bag import BagWriter
from adapters.evidence.checkpoint import signed_checkpoint
from adapters.evidence.enclosures import EnclosedSource, EnclosedStamp, Enclosures, LeftOut
from adapters.store.chain import digest_of, stream_tag
from adapters.store.integrity import ChainWalk
from adapters.store.reader import Reader
from domain.basics.messages import Message, Refusal
from domain.events.base import Recorded, Stream
from domain.events.time_stamps import TimeStamped
from projections.audit.evidence import Evidence

# Of the files with these hashes, those that stay out of a bundle, and why.
Withholding = Callable[[Collection[str]], Mapping[str, LeftOut]]


def _chain(reader: Reader) -> Iterator[bytes]:
    """Every link of the ledger, as hashes alone. The walk refuses a chain that is not sound."""
    for link in ChainWalk(reader, indexes=False):
        tag = stream_tag(reader.ledger_id, Stream(link.kind, link.subject, link.period))
        yield f"{link.position} {tag} {digest_of(link.state)}\n".encode()


def _states(reader: Reader, positions: Sequence[int]) -> Iterator[bytes]:
    """Each run of neighbours is one query."""
    size = 0
    for _, numbered in groupby(enumerate(positions), lambda each: each[1] - each[0]):
        run = [position for _, position in numbered]
        for link in reader.links(run[0] - 1, run[-1]):
            size += len(link.state) + 1
            if size > contents.EVENT_BYTES:
                raise Refusal(Message("evidence.too_large_to_export", name="events.jsonl"))
            yield link.state + b"\n"


@lru_cache(maxsize=4096)
def _signer_of(reply: str) -> bytes:
    """By its certificate, since anyone can take an authority's name."""
    from adapters.evidence.tokens import read_token

    return bytes(read_token(b64decode(reply), TimeStamped.TYPE).signer.sha256)


def _bearing_on(stamps: Iterable[Recorded[TimeStamped]], positions: Sequence[int]) -> list[Recorded[TimeStamped]]:
    """Those that are a signer's first to cover one of the positions. Its later ones would add nothing."""
    covered, found = dict[bytes, int](), []
    for recorded in sorted(stamps, key=lambda each: each.event.stamped_at):
        stamp, signer = recorded.event, _signer_of(recorded.event.reply)
        before = covered.get(signer, 0)
        if any(before < position <= stamp.checkpoint_position for position in positions):
            covered[signer] = stamp.checkpoint_position
            found.append(recorded)
    return sorted(found, key=lambda each: each.position)


class Exporter:
    """Writes bundles that all stand at one checkpoint."""

    def __init__(self, reader: Reader, key: Ed25519PrivateKey) -> None:
        self._reader, self._key = reader, key
        self._chain = b"".join(_chain(reader))
        self.checkpoint = signed_checkpoint(reader.ledger_id, reader.head, key)

    def write(self, bag: BagWriter, evidence: Evidence, withholding: Withholding, notices: list[Message]) -> Enclosures:
        shown = dict(contents.presentations(evidence, self.checkpoint, notices))
        events = evidence.events()
        positions, origins = [each.position for each in events], source_files.origins_of(events)
        left_out = withholding(origins)
        sources = tuple(source_files.enclosed(name, sha256, left_out.get(sha256)) for sha256, name in origins.items())
        files = {
            "bundle.json": contents.json_bytes(contents.about(evidence).model_dump(mode="json")),
            "chain.txt": self._chain,
            "statements.json": contents.json_bytes([contents.statement_figures(each) for each in evidence.statements]),
            "documents.json": contents.json_bytes(contents.document_figures(evidence)),
            "slots.csv": contents.slots_csv(evidence),
            "sources.json": contents.json_bytes([asdict(each) for each in sources]),
            **shown,
        }
        for name, content in files.items():
            bag.put(f"data/{name}", [content])
        bag.put("data/events.jsonl", _states(self._reader, positions))
        self._put_sources(bag, sources)
        enclosures = Enclosures(sources, tuple(self._put_stamps(bag, positions)))
        self._seal(bag, contents.front_pages(evidence, self.checkpoint, enclosures))
        return enclosures

    def write_index(
        self, bag: BagWriter, reason: str, parts: Sequence[several.Part], of_parts: Iterable[EnclosedSource]
    ) -> several.Request:
        """Ends an export of several contracts, whose parts are written."""
        shared = several.shared_sources(of_parts)
        request = several.Request(format=contents.BUNDLE_FORMAT, reason=reason, parts=tuple(parts), sources=shared)
        self._put_sources(bag, shared)
        bag.put(several.REQUEST, [contents.json_bytes(request.model_dump(mode="json"))])
        self._seal(bag, several.front_pages(request, self.checkpoint))
        return request

    def _put_sources(self, bag: BagWriter, sources: Iterable[EnclosedSource]) -> None:
        for source in sources:
            if source.path and bag.put(source.path, self._reader.original_content(source.sha256)) != source.sha256:
                raise Refusal(Message("evidence.source_differs", name=source.name))

    def _put_stamps(self, bag: BagWriter, positions: Sequence[int]) -> Iterator[EnclosedStamp]:
        for recorded in _bearing_on(self._reader.facts().events(TimeStamped, ""), positions):
            stamp, stem = recorded.event, f"data/stamps/{recorded.position}"
            bag.put(f"{stem}.tsr", [b64decode(stamp.reply)])
            bag.put(f"{stem}.txt", [stamp.checkpoint.encode()])
            yield EnclosedStamp(
                stamp.checkpoint_position, stamp.stamped_at, stamp.authority, f"{stem}.tsr", f"{stem}.txt"
            )

    def _seal(self, bag: BagWriter, pages: Iterable[tuple[str, bytes]]) -> None:
        bag.put("data/checkpoint.txt", [self.checkpoint.text.encode()])
        bag.seal({"Bagging-Date": self.checkpoint.signed_at[:10], "Bag-Software-Agent": "komacho"}, self._key, pages)
