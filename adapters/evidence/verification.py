"""Checks an evidence bundle with no ledger and no network."""

import csv
import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import islice, zip_longest
from pathlib import Path
from typing import Any

from adapters.documents.tables import SLOT_KEYS, csv_cell
from adapters.evidence import contents
from adapters.evidence.bag import Bag, open_bag
from adapters.evidence.checkpoint import Checkpoint, check_against, read_checkpoint
from adapters.evidence.keys import require_key
from adapters.store.chain import digest_of, genesis, linked, stream_tag
from adapters.store.mapper import decode
from domain.basics.messages import Message, Refusal, refuse_if
from domain.basics.time import Month
from domain.events.base import AnyRecorded, Event, Model
from domain.events.columns import KWH_PLACES
from domain.events.series import SeriesEvent
from domain.settlement.calendar import Calendar
from projections.audit.evidence import Evidence
from projections.facts.as_of import FactsAsOf
from projections.facts.source import Overlay

_LINK = re.compile(rb"([0-9]{1,15}) ([0-9a-f]{64}) ([0-9a-f]{64})\n")
_MOST_MONTHS, _MOST_EVENTS, _MOST_DIGITS = 240, 500_000, 30
_RECOMPUTED = ("bundle.json", "checkpoint.txt", "chain.txt", "events.jsonl", "statements.json", "documents.json")
# The law can still move a later year's holidays, so two honest releases may differ on those.
_HOLIDAYS_SETTLED_THROUGH = 2026


@dataclass(frozen=True)
class BundleCheck:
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


def _has_huge_decimal(value: Any) -> bool:
    if isinstance(value, Decimal):
        return abs(value.adjusted()) > _MOST_DIGITS or len(value.as_tuple().digits) > _MOST_DIGITS
    if isinstance(value, Model):
        value = tuple(vars(value).values())
    return isinstance(value, tuple) and any(map(_has_huge_decimal, value))


def _is_sane(event: Event) -> bool:
    """A few bytes could otherwise ask for an array or a number that fills the memory."""
    if not isinstance(event, SeriesEvent):
        return not _has_huge_decimal(event)
    counts = [[count for _, count, _ in runs] for runs in (event.slots, event.rows)]
    return 0 <= event.decimals <= KWH_PLACES and all(
        min(each) > 0 and sum(each) <= len(event.values.base64) for each in counts
    )


def _links(bag: Bag) -> Iterator[tuple[int, str, str]]:
    for line in bag.lines("data/chain.txt"):
        if not (link := _LINK.fullmatch(line)):
            raise Refusal(Message("evidence.unreadable", name="data/chain.txt"))
        yield int(link[1]), link[2].decode(), link[3].decode()


def _events(bag: Bag, checkpoint: Checkpoint) -> tuple[list[AnyRecorded], Iterator[tuple[int, str]]]:
    """The events, each found in the chain under its own stream; and every other link, as its position and tag."""
    bag.limit("data/events.jsonl", contents.EVENT_BYTES)
    events, claimed = [], dict[int, tuple[str, str]]()
    for number, line in enumerate(bag.lines("data/events.jsonl"), 1):
        recorded = decode(line[:-1], number)
        if not _is_sane(recorded.event) or recorded.position <= next(reversed(claimed), 0) or number > _MOST_EVENTS:
            raise Refusal(Message("evidence.unreadable", name=f"data/events.jsonl:{number}"))
        claimed[recorded.position] = stream_tag(checkpoint.ledger_id, recorded.event.stream), digest_of(line[:-1])
        events.append(recorded)

    head, unmatched = genesis(checkpoint.ledger_id), set(claimed)
    for position, tag, digest in _links(bag):
        head = linked(head, tag, digest)
        if position == head.position and claimed.get(position) == (tag, digest):
            unmatched.discard(position)
        elif position != head.position:
            raise Refusal(Message("evidence.chain_differs"))
    if head != (checkpoint.position, checkpoint.hash):
        raise Refusal(Message("evidence.chain_differs"))
    refuse_if(Message("evidence.event_not_in_chain", position=position) for position in sorted(unmatched)[:20])
    return events, ((position, tag) for position, tag, _ in _links(bag) if position not in claimed)


def _left_out(evidence: Evidence, checkpoint: Checkpoint, others: Iterator[tuple[int, str]]) -> list[Message]:
    streams = {stream_tag(checkpoint.ledger_id, stream): stream for stream in evidence.facts.touched}
    found: list[Message] = []
    for position, tag in others:
        if tag in streams and len(found) < 20:
            found.append(Message("evidence.left_out", position=position, stream=streams[tag].name))
    return found


def _figure_faults(bag: Bag, evidence: Evidence) -> Iterator[Message]:
    stated = {
        name: json.loads(bag.read(f"data/{name}.json", contents.JSON_BYTES)) for name in ("statements", "documents")
    }
    for theirs, ours in zip_longest(stated["statements"], map(contents.statement_figures, evidence.statements)):
        if theirs != ours:
            yield Message("evidence.figures_differ", name="data/statements.json", where=ours["month"] if ours else "-")
    if stated["documents"] != contents.document_figures(evidence):
        yield Message("evidence.figures_differ", name="data/documents.json", where="-")
    rows = csv.DictReader(line.decode("utf-8-sig") for line in bag.lines("data/slots.csv"))
    # A later release may know more columns than this bundle has, but never fewer.
    names = rows.fieldnames or ()
    known = {"formula", "sources", *SLOT_KEYS, *(name for slot in evidence.slots for name in slot.values)}
    is_sound = len(set(names)) == len(names) and set(SLOT_KEYS) <= set(names) <= known
    for number, (row, slot) in enumerate(zip_longest(rows, evidence.slots), 2):
        cells = {key: getattr(slot, key) for key in SLOT_KEYS} | dict(slot.values) if slot else {}
        if not (is_sound and row and slot) or any(row[k] != csv_cell(v) for k, v in cells.items() if k in row):
            yield Message("evidence.figures_differ", name="data/slots.csv", where=number)
            return


def _odd_holidays(evidence: Evidence) -> list[date]:
    """A bundle and its documents say which holidays they used, and a forger could choose them."""
    kept = [(evidence.facts, evidence.contract.calendar.used.items())]
    kept += [
        (evidence.facts.as_of(e.event.computed_at), {y: frozenset(d) for y, d in e.event.holidays.items()}.items())
        for e in evidence.documents
    ]
    return sorted(
        {day for facts, years in kept for year, days in years for day in days ^ Calendar(facts).holidays(year)}
    )


def _held(bag: Bag, own: Checkpoint, path: Path) -> Message:
    """That the bundle's chain passes through a checkpoint which the checker kept."""

    def hash_at(position: int) -> str:
        head = genesis(own.ledger_id)
        for _, tag, digest in islice(_links(bag), position):
            head = linked(head, tag, digest)
        return head.hash

    return check_against(path, None, own.ledger_id, own.position, hash_at, "evidence.checkpoint_later")


def _checked(bag: Bag, required_key: str | Path | None, checkpoints: Sequence[Path]) -> BundleCheck:
    require_key(bag.key_fingerprint, required_key)
    stated = json.loads(bag.read("data/bundle.json"))
    if stated["format"] > contents.BUNDLE_FORMAT:
        raise Refusal(Message("evidence.newer_format", found=stated["format"], known=contents.BUNDLE_FORMAT))
    about = contents.About.model_validate(stated)
    checkpoint = read_checkpoint(bag.read("data/checkpoint.txt"), "data/checkpoint.txt")
    require_key(checkpoint.key_fingerprint, bag.key_fingerprint)
    if not 0 < len(about.months) <= _MOST_MONTHS or about.rule_version < 1:
        raise ValueError
    events, others = _events(bag, checkpoint)
    evidence = Evidence(FactsAsOf(Overlay(events), checkpoint.position), about.contract, about.months, about.holidays)
    notices = [*(_held(bag, checkpoint, path) for path in checkpoints), *evidence.audit.rule_changes]
    notices += [Message("evidence.bundle_incomplete", month=each.month) for each in evidence.statements if each.gaps]
    if odd := _odd_holidays(evidence):
        notices.append(Message("evidence.other_holidays", days=odd))
        refuse_if(notices[-1:] if odd[0].year <= _HOLIDAYS_SETTLED_THROUGH else [])
    shown = {"slots.csv": contents.slots_csv(evidence), **dict(contents.presentations(evidence, checkpoint, notices))}
    left_out = _left_out(evidence, checkpoint, others)
    differences, version = [*left_out, *_figure_faults(bag, evidence)], evidence.contract.form.rule_version
    if about.rule_version > version:
        raise Refusal(Message("evidence.newer_rules", found=about.rule_version, known=version))
    if differences and about.rule_version < version:
        notices += [Message("evidence.older_rules", old=about.rule_version, new=version), *differences]
    else:
        refuse_if([*differences, *evidence.audit.faults])
    present = {name.removeprefix("data/") for name in bag.sizes if name.startswith("data/")}
    notices += [Message("evidence.not_included", name=f"data/{name}") for name in sorted(shown.keys() - present)]
    for name in sorted(present):
        if name not in _RECOMPUTED and (name not in shown or digest_of(shown[name]) != bag.digest(f"data/{name}")):
            notices.append(Message("evidence.not_reproduced", name=f"data/{name}"))
    return BundleCheck(
        True,
        (),
        bag.key_fingerprint,
        about.contract,
        about.months,
        checkpoint.position,
        checkpoint.hash,
        checkpoint.signed_at,
        len(events),
        evidence.audit.checked,
        len(evidence.slots),
        not differences and not odd,
        tuple(notices),
    )


def check_bundle(path: Path, required_key: str | Path | None, checkpoints: Sequence[Path]) -> BundleCheck:
    fingerprint = None
    try:
        with open_bag(path) as bag:
            fingerprint = bag.key_fingerprint
            try:
                return _checked(bag, required_key, checkpoints)
            except Refusal:
                raise
            except Exception:
                # Anyone can sign a bundle, so its events may be ones that no import would ever have let in.
                raise Refusal(Message("evidence.unreadable", name="data/")) from None
    except Refusal as refusal:
        return BundleCheck(False, refusal.messages[:100], fingerprint)
