"""Writes an evidence bundle."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from adapters.evidence import contents
from adapters.evidence.bag import write_bag
from adapters.evidence.checkpoint import Checkpoint, signed_checkpoint
from adapters.store.chain import digest_of, stream_tag
from adapters.store.integrity import ChainWalk
from adapters.store.reader import Reader
from domain.basics.messages import Message, Refusal
from domain.events.base import Stream
from projections.audit.evidence import Evidence


def write_bundle(
    path: Path, reader: Reader, evidence: Evidence, key: Ed25519PrivateKey, notices: list[Message]
) -> Checkpoint:
    checkpoint, states = signed_checkpoint(reader.ledger_id, reader.head, key), list[bytes]()
    shown = dict(contents.presentations(evidence, checkpoint, notices))
    wanted = {recorded.position for recorded in evidence.events()}

    def chain() -> Iterator[bytes]:
        """Every link of the ledger, as hashes alone. The walk refuses a chain that is not sound."""
        for link in ChainWalk(reader):
            if link.position in wanted:
                states.append(link.state + b"\n")
            tag = stream_tag(reader.ledger_id, Stream(link.kind, link.subject, link.period))
            yield f"{link.position} {tag} {digest_of(link.state)}\n".encode()
        if sum(map(len, states)) > contents.EVENT_BYTES:
            raise Refusal(Message("evidence.too_large_to_export", name="events.jsonl"))

    payload: dict[str, Iterable[bytes]] = {
        "bundle.json": [contents.json_bytes(contents.about(evidence).model_dump(mode="json"))],
        "checkpoint.txt": [checkpoint.text.encode()],
        "chain.txt": chain(),
        "events.jsonl": states,
        "statements.json": [contents.json_bytes([contents.statement_figures(each) for each in evidence.statements])],
        "documents.json": [contents.json_bytes(contents.document_figures(evidence))],
        "slots.csv": [contents.slots_csv(evidence)],
        **{name: [content] for name, content in shown.items()},
    }
    write_bag(path, payload, {"Bagging-Date": checkpoint.signed_at[:10], "Bag-Software-Agent": "komacho"}, key)
    return checkpoint
