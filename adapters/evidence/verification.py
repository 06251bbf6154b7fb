"""Checks an evidence bundle with no ledger and no network."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from adapters.evidence import contents, several, source_files
from adapters.evidence.bag import PAGE_BYTES, Bag
from adapters.evidence.bundled_events import BundledEvents
from adapters.evidence.checkpoint import Chain, Checkpoint, read_checkpoint
from adapters.evidence.enclosures import EnclosedSource, EnclosedStamp, Enclosures
from adapters.evidence.keys import require_key
from adapters.evidence.members import members_of, printable
from adapters.evidence.recomputing import document_faults, figure_faults, odd_holidays, unlike
from adapters.evidence.stamp_checks import CheckedStamp, unproven, what_existed
from domain.basics.messages import Message, Refusal, refuse_if
from domain.basics.time import Month
from projections.audit.evidence import Evidence
from projections.facts.as_of import FactsAsOf
from projections.facts.source import Overlay

_MOST_MONTHS, _MOST_FAULTS = 240, 100
_CHECKPOINT, _STAMPS = "data/checkpoint.txt", "data/stamps/"
# Held against the events or the signature, and not merely written again.
_CHECKED = re.compile(
    r"bagit\.txt|bag-info\.txt|manifest-sha256\.txt|public-key\.pem|data/(sources|stamps)/.*"
    r"|data/((bundle|statements|documents|sources)\.json|(checkpoint|chain)\.txt|events\.jsonl)"
)
# The law can still move a later year's holidays, so two honest releases may differ on those.
_HOLIDAYS_SETTLED_THROUGH = 2026


@dataclass(frozen=True)
class BundleCheck:
    """Of an export of several contracts, `contract` is None, the counts are sums, and `parts` has each one's own."""

    ok: bool
    faults: tuple[Message, ...] = ()
    key_fingerprint: str | None = None
    contract: str | None = None
    months: tuple[Month, ...] = ()
    position: int | None = None
    hash: str | None = None
    signed_at: str | None = None
    events: int = 0
    documents: int = 0
    slots: int = 0
    # False where an earlier version of the rules made figures that today's do not give.
    recomputed: bool = False
    notices: tuple[Message, ...] = ()
    parties: tuple[str, ...] = ()
    sources: tuple[EnclosedSource, ...] = ()
    stamps: tuple[CheckedStamp, ...] = ()
    parts: tuple["BundleCheck", ...] = ()
    demo: bool = False


@dataclass(frozen=True)
class Trust:
    """What the checker has by another route than the bundle."""

    key: str | None = None
    checkpoints: Sequence[Path] = ()
    roots: Sequence[Path] = ()


def _stated_in(bag: Bag, name: str) -> Any:
    stated = json.loads(bag.read(name, PAGE_BYTES))
    if stated["format"] > contents.BUNDLE_FORMAT:
        raise Refusal(Message("evidence.newer_format", found=stated["format"], known=contents.BUNDLE_FORMAT))
    return stated


def _checkpoint_of(bag: Bag) -> Checkpoint:
    checkpoint = read_checkpoint(bag.read(_CHECKPOINT), _CHECKPOINT)
    require_key(checkpoint.key_fingerprint, bag.key_fingerprint)
    return checkpoint


def _stamps(
    bag: Bag, chain: Chain, roots: Sequence[Path]
) -> tuple[tuple[EnclosedStamp, ...], tuple[CheckedStamp, ...]]:
    present = bag.names_under(_STAMPS)
    if not present and not roots:
        return (), ()
    from adapters.evidence.stamps import checked, stamped
    from adapters.evidence.tokens import read_token

    found, enclosed = [], []
    for number in sorted({int(Path(name).stem) for name in present}):
        reply, text = f"{_STAMPS}{number}.tsr", f"{_STAMPS}{number}.txt"
        checkpoint, token = read_checkpoint(bag.read(text), text), read_token(bag.read(reply), reply)
        found.append(stamped(checkpoint, token, chain, reply))
        enclosed.append(EnclosedStamp(checkpoint.position, token.at, token.authority, reply, text))
        present -= {reply, text}
    refuse_if(Message("evidence.unreadable", name=name) for name in sorted(present))
    return tuple(enclosed), checked(found, roots)


def _judge_figures(evidence: Evidence, about: contents.About, differences: list[Message]) -> list[Message]:
    """Refuses, or gives what makes the figures less than recomputed."""
    doubts, version = list[Message](), evidence.contract.form.rule_version
    if odd := odd_holidays(evidence):
        doubts.append(Message("evidence.other_holidays", days=odd))
        refuse_if(doubts if odd[0].year <= _HOLIDAYS_SETTLED_THROUGH else [])
    if about.rule_version > version:
        raise Refusal(Message("evidence.newer_rules", found=about.rule_version, known=version))
    if differences and about.rule_version < version:
        return [*doubts, Message("evidence.older_rules", old=about.rule_version, new=version), *differences]
    refuse_if([*differences, *evidence.audit.faults])
    return doubts


def _check_one(bag: Bag, trust: Trust) -> BundleCheck:
    about, checkpoint = contents.About.model_validate(_stated_in(bag, "data/bundle.json")), _checkpoint_of(bag)
    if not 0 < len(about.months) <= _MOST_MONTHS or about.rule_version < 1:
        raise ValueError
    bundled = BundledEvents(bag, checkpoint)
    facts = FactsAsOf(Overlay(bundled.events), checkpoint.position)
    evidence = Evidence(facts, about.contract, about.months, about.holidays)
    notices = [bundled.chain.passes_through_file(path, None) for path in trust.checkpoints]
    notices += evidence.audit.rule_changes
    notices += [Message("evidence.bundle_incomplete", month=each.month) for each in evidence.statements if each.gaps]

    shown = {f"data/{name}": content for name, content in contents.presentations(evidence, checkpoint, notices)}
    shown["data/slots.csv"] = contents.slots_csv(evidence)
    differences = [*bundled.left_out_of(evidence.facts.touched), *figure_faults(bag, evidence)]
    doubts = _judge_figures(evidence, about, differences)
    refuse_if(document_faults(bag, shown))

    sources = source_files.checked_sources(bag, source_files.origins_of(bundled.events))
    enclosed_stamps, stamps = _stamps(bag, bundled.chain, trust.roots)
    # Release 1 wrote no pages at the root.
    if about.format > 1:
        shown.update(contents.front_pages(evidence, checkpoint, Enclosures(sources, enclosed_stamps)))
    unchecked = {name for name in bag.digests if not _CHECKED.fullmatch(name)}
    return BundleCheck(
        ok=True,
        contract=about.contract,
        months=about.months,
        events=len(bundled.events),
        documents=evidence.audit.checked,
        slots=len(evidence.slots),
        recomputed=not doubts,
        notices=(*notices, *doubts, *unlike(bag, shown, unchecked), *what_existed(stamps, bundled.events[-1].position)),
        parties=several.parties_of(evidence),
        sources=sources,
        stamps=stamps,
    )


def _check_part(bag: Bag, part: several.Part, trust: Trust) -> BundleCheck:
    """What it says is in the name of its contract."""
    contract = printable(part.contract)
    try:
        if not bag.names_under(f"{part.folder}/"):
            raise Refusal(Message("evidence.part_missing", folder=part.folder))
        inner = bag.inner(part.folder)
        require_key(inner.key_fingerprint, bag.key_fingerprint)
        checked = _with_checkpoint(inner, _check_one(inner, trust))
        is_listed = (checked.contract, checked.months, checked.parties) == (part.contract, part.months, part.parties)
        if not is_listed or inner.digests[_CHECKPOINT] != bag.digests[_CHECKPOINT]:
            raise Refusal(Message("evidence.part_differs", folder=part.folder))
    except Refusal as refusal:
        faults = (Message("evidence.of_part", contract=contract, said=each) for each in refusal.messages)
        return BundleCheck(False, tuple(faults), contract=contract)
    return checked


def _notices_of(parts: Sequence[BundleCheck]) -> list[Message]:
    """What every part says is said once."""
    common = [each for each in parts[0].notices if all(each in part.notices for part in parts)]
    return common + [
        Message("evidence.of_part", contract=part.contract, said=each)
        for part in parts
        for each in part.notices
        if each not in common
    ]


def _check_several(bag: Bag, trust: Trust) -> BundleCheck:
    request, checkpoint = several.Request.model_validate(_stated_in(bag, several.REQUEST)), _checkpoint_of(bag)
    for names in [part.contract for part in request.parts], [part.folder for part in request.parts]:
        if not names or len(set(names)) < len(names):
            raise ValueError
    parts = tuple(_check_part(bag, part, trust) for part in request.parts)
    refuse_if(fault for part in parts for fault in part.faults)
    if request.sources != several.shared_sources(source for part in parts for source in part.sources):
        raise Refusal(Message("evidence.sources_differ", name=several.REQUEST))
    source_files.check_files(bag, request.sources)
    known = (several.REQUEST, _CHECKPOINT, *(each.path for each in request.sources))
    folders = tuple(f"{part.folder}/" for part in request.parts)
    strays = (name for name in sorted(bag.names_under("data/")) if name not in known and not name.startswith(folders))
    refuse_if(Message("evidence.of_no_part", name=name) for name in strays)
    unchecked = {name for name in bag.digests.keys() - bag.names_under("data/") if not _CHECKED.fullmatch(name)}
    return BundleCheck(
        ok=True,
        months=tuple(sorted({month for part in parts for month in part.months})),
        events=sum(part.events for part in parts),
        documents=sum(part.documents for part in parts),
        slots=sum(part.slots for part in parts),
        recomputed=all(part.recomputed for part in parts),
        notices=(*_notices_of(parts), *unlike(bag, dict(several.front_pages(request, checkpoint)), unchecked)),
        sources=several.every_source(request, (source for part in parts for source in part.sources)),
        stamps=tuple(dict.fromkeys(stamp for part in parts for stamp in part.stamps)),
        parts=parts,
    )


def _with_checkpoint(bag: Bag, checked: BundleCheck) -> BundleCheck:
    checkpoint = _checkpoint_of(bag)
    return replace(
        checked,
        key_fingerprint=bag.key_fingerprint,
        position=checkpoint.position,
        hash=checkpoint.hash,
        signed_at=checkpoint.signed_at,
        demo=checkpoint.demo,
    )


def _check(bag: Bag, trust: Trust) -> BundleCheck:
    require_key(bag.key_fingerprint, trust.key)
    check = _check_several if several.REQUEST in bag.sizes else _check_one
    try:
        return _with_checkpoint(bag, check(bag, trust))
    except Refusal:
        raise
    except Exception:
        # Anyone can sign a bundle, so its events may be ones that no import would ever have let in.
        raise Refusal(Message("evidence.unreadable", name="data/")) from None


def check_bundle(path: Path, trust: Trust) -> BundleCheck:
    fingerprint = None
    try:
        with members_of(path) as members:
            bag = Bag(members)
            fingerprint = bag.key_fingerprint
            checked = _check(bag, trust)
        refuse_if(unproven(checked.stamps) if trust.roots else ())
    except Refusal as refusal:
        return BundleCheck(False, refusal.messages[:_MOST_FAULTS], fingerprint)
    if not members.litter:
        return checked
    litter = Message("evidence.litter", count=len(members.litter), names=members.litter[:5])
    return replace(checked, notices=(*checked.notices, litter))
