"""Checkpoints and bundles: proof for someone who does not trust us."""

import hashlib
import os
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Literal, get_args

from adapters.evidence.enclosures import EnclosedSource, LeftOut
from adapters.output import replacing, write_files
from adapters.store.integrity import ChainWalk
from adapters.store.reader import Reader
from domain.basics.messages import Message, Refusal, refuse_if
from domain.basics.names import fold_width
from domain.basics.time import Month
from domain.events.documents import Exported
from komacho.arguments import FilePath, contract_months, one_of, parse_months, stated
from komacho.queries.originals import Ownership
from komacho.session import Session, unless_read_only
from projections.facts.as_of import FactsAsOf
from projections.facts.contracts import contract_ids, contract_of
from projections.facts.months import closed_months

if TYPE_CHECKING:
    from adapters.evidence.checkpoint import Checkpoint
    from adapters.evidence.export import Exporter
    from adapters.evidence.verification import BundleCheck
    from projections.audit.evidence import Evidence

# Which imported files go in: none, those that hold nothing of another contract, or all that were kept.
Sources = Literal["none", "own", "all"]


@dataclass(frozen=True)
class Bundle:
    file: Path
    sha256: str
    contract: str
    months: tuple[Month, ...]
    # Of the checkpoint. The export itself is recorded after it.
    position: int
    key_fingerprint: str
    events: int
    documents: int
    notices: tuple[Message, ...]
    sources: tuple[EnclosedSource, ...] = ()
    stamps: int = 0
    demo: bool = False


@dataclass(frozen=True)
class BundlePart:
    contract: str
    months: tuple[Month, ...]
    folder: str
    events: int
    documents: int


@dataclass(frozen=True)
class Bundles:
    """One export of several contracts."""

    file: Path
    sha256: str
    position: int
    key_fingerprint: str
    parts: tuple[BundlePart, ...]
    notices: tuple[Message, ...]
    sources: tuple[EnclosedSource, ...]
    demo: bool


@dataclass(frozen=True)
class PublicKey:
    path: Path
    key_fingerprint: str
    pem: str


def verify_bundle(
    path: FilePath, *checkpoints: FilePath, key: FilePath | None = None, tsa_roots: Sequence[FilePath] = ()
) -> "BundleCheck":
    """A zip or a folder, of one contract or several. Needs no ledger.

    `key` is the fingerprint, or the public key's file, that must have signed it. `tsa_roots` are the certificates of
    those whose time stamps are believed.
    """
    from adapters.evidence.verification import Trust, check_bundle

    required = None if key is None else os.fspath(key)
    return check_bundle(Path(path), Trust(required, [Path(each) for each in checkpoints], [*map(Path, tsa_roots)]))


def checker_page() -> bytes:
    """One HTML file that checks a bundle in a browser. Needs no ledger."""
    from adapters.evidence import contents

    return contents.checker()


def public_key(key_file: FilePath | None) -> PublicKey:
    from adapters.evidence import keys

    path = keys.key_path(key_file)
    key = keys.signing_key(path).public_key()
    return PublicKey(path, keys.fingerprint(key), keys.public_pem(key).decode())


def checkpoint(
    session: Session, out: FilePath | None, key_file: FilePath | None, request: FilePath | None = None
) -> "Checkpoint":
    from adapters.evidence import keys
    from adapters.evidence.checkpoint import signed_checkpoint

    reader, files = session.reader(), dict[Path, bytes]()
    key = keys.signing_key(keys.key_path(key_file))
    signed = signed_checkpoint(reader.ledger_id, ChainWalk(reader, indexes=False).finish(), key)
    if out is not None:
        files[Path(out)] = signed.text.encode()
    if request is not None:
        from adapters.evidence.stamps import stamp_request

        refuse_if([Message("stamp.one_name_for_two", path=request)] if Path(request) in files else [])
        files[Path(request)] = stamp_request(signed)
    write_files(files)
    return signed


def _withheld(
    reader: Reader, sources: Sources, contract: str, whole: Ownership | None, hashes: Collection[str]
) -> dict[str, LeftOut]:
    """From one contract's bundle. `whole` is that of the larger export, if it is part of one."""
    if sources == "none":
        return dict.fromkeys(hashes, "not_asked_for")
    originals, own = reader.originals(hashes), Ownership(reader, [contract])
    left_out: dict[str, LeftOut] = {}
    for sha256 in hashes:
        original = originals.get(sha256)
        if original is None or not original.is_kept:
            left_out[sha256] = "not_kept"
        elif own.covers(original):
            continue
        elif whole and (sources == "all" or whole.covers(original)):
            left_out[sha256] = "shared"
        elif sources != "all":
            left_out[sha256] = "holds_others"
    return left_out


def _source_notices(sources: Sequence[EnclosedSource]) -> list[Message]:
    return [
        Message(f"evidence.source_{each.left_out}", name=each.name)
        for each in sources
        if each.left_out in ("holds_others", "not_kept")
    ]


def _evidence(facts: FactsAsOf, contract: str, months: Sequence[Month], notices: list[Message]) -> "Evidence":
    from projections.audit.evidence import Evidence

    evidence = Evidence(facts, contract, months)
    refuse_if(evidence.audit.faults)
    notices += [Message("evidence.exported_incomplete", month=each.month) for each in evidence.statements if each.gaps]
    return evidence


def _exporter(reader: Reader, key_file: FilePath | None) -> "Exporter":
    from adapters.evidence import keys
    from adapters.evidence.export import Exporter

    return Exporter(reader, keys.signing_key(keys.key_path(key_file)))


def _record(
    session: Session,
    path: Path,
    checkpoint: "Checkpoint",
    months: Mapping[str, Sequence[Month]],
    reason: str,
    sources: Sources,
    notices: list[Message],
) -> str:
    """Gives the zip's hash."""
    with path.open("rb") as file:
        sha256 = hashlib.file_digest(file, "sha256").hexdigest()
    exported = [
        Exported(
            contract=contract,
            months=tuple(listed),
            checkpoint_position=checkpoint.position,
            checkpoint_hash=checkpoint.hash,
            key_fingerprint=checkpoint.key_fingerprint,
            bundle_sha256=sha256,
            sources=None if sources == "none" else sources,
        )
        for contract, listed in months.items()
    ]
    with unless_read_only(notices, Message("evidence.export_not_recorded")), session.book(reason) as book:
        book.append(exported)
    return sha256


def export(
    session: Session,
    contract: str,
    months: str,
    out: FilePath,
    key_file: FilePath | None,
    reason: str,
    sources: Sources = "none",
) -> Bundle:
    from adapters.evidence.bag import new_bag

    one_of("sources", sources, get_args(Sources))
    reader, notices = session.reader(), list[Message]()
    facts = reader.facts()
    found, listed = contract_months(facts, contract, months, or_issued=True)
    session.advance("exporting")(0, 2)
    evidence, exporter = _evidence(facts, found.id, listed, notices), _exporter(reader, key_file)
    session.advance("exporting")(1, 2)
    with replacing(Path(out), "bundle") as unfinished:
        with new_bag(unfinished) as bag:
            enclosed = exporter.write(bag, evidence, partial(_withheld, reader, sources, found.id, None), notices)
        sha256 = _record(session, unfinished, exporter.checkpoint, {found.id: listed}, reason, sources, notices)
    return Bundle(
        Path(out),
        sha256,
        found.id,
        tuple(listed),
        exporter.checkpoint.position,
        exporter.checkpoint.key_fingerprint,
        len(evidence.events()),
        len(evidence.documents),
        (*notices, *_source_notices(enclosed.sources)),
        enclosed.sources,
        len(enclosed.stamps),
        exporter.checkpoint.demo,
    )


def _months_by_contract(facts: FactsAsOf, contracts: Sequence[str], months: str) -> dict[str, list[Month]]:
    """Each contract's own among the months. A named one must have some."""
    asked, found = parse_months(fold_width(months).strip()), {}
    for name in contracts or contract_ids(facts):
        contract = contract_of(facts, stated(name, "contract"))
        issued = closed_months(facts, contract.id)
        found[contract.id] = [month for month in asked if contract.settles(month) or month in issued]
    empty = [name for name, own in found.items() if not own]
    if contracts and empty:
        raise Refusal(*(Message("evidence.not_in_months", contract=name, months=months) for name in empty))
    if len(empty) == len(found):
        raise Refusal(Message("evidence.none_in_months", months=months))
    return {name: own for name, own in found.items() if own}


def export_several(
    session: Session,
    contracts: Sequence[str],
    months: str,
    out: FilePath,
    key_file: FilePath | None,
    reason: str,
    sources: Sources,
) -> Bundles:
    from adapters.evidence import several
    from adapters.evidence.bag import new_bag

    one_of("sources", sources, get_args(Sources))
    reader, reason = session.reader(), stated(reason, "reason")
    wanted, exporter = _months_by_contract(reader.facts(), contracts, months), _exporter(reader, key_file)
    whole = None if sources == "none" else Ownership(reader, wanted)
    parts, index = list[BundlePart](), list[several.Part]()
    notices, of_parts = list[Message](), list[EnclosedSource]()
    with replacing(Path(out), "bundle") as unfinished:
        with new_bag(unfinished) as bag:
            for done, (contract, listed) in enumerate(wanted.items()):
                session.advance("exporting")(done, len(wanted))
                own, folder = list[Message](), several.folder_of(done + 1, contract)
                evidence = _evidence(reader.facts(), contract, listed, own)
                withholding = partial(_withheld, reader, sources, contract, whole)
                of_parts += exporter.write(bag.inner(folder), evidence, withholding, own).sources
                parts.append(
                    BundlePart(contract, tuple(listed), folder, len(evidence.events()), len(evidence.documents))
                )
                index.append(several.part_of(evidence, folder))
                notices += [Message("evidence.of_part", contract=contract, said=each) for each in own]
            request = exporter.write_index(bag, reason, index, of_parts)
        sha256 = _record(session, unfinished, exporter.checkpoint, wanted, reason, sources, notices)
    checkpoint, every_source = exporter.checkpoint, several.every_source(request, of_parts)
    return Bundles(
        Path(out),
        sha256,
        checkpoint.position,
        checkpoint.key_fingerprint,
        tuple(parts),
        (*notices, *_source_notices(every_source)),
        every_source,
        checkpoint.demo,
    )
