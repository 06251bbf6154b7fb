"""Whether a bundle's events give its figures, and the files that show them."""

import csv
import json
from collections.abc import Iterator, Mapping
from datetime import date
from itertools import zip_longest

from adapters.documents.tables import SLOT_KEYS, csv_cell
from adapters.evidence import contents
from adapters.evidence.bag import Bag
from adapters.store.chain import digest_of
from domain.basics.messages import Message
from domain.settlement.calendar import Calendar
from projections.audit.evidence import Evidence

_DOCUMENTS = "data/documents/"


def figure_faults(bag: Bag, evidence: Evidence) -> Iterator[Message]:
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


def odd_holidays(evidence: Evidence) -> list[date]:
    """A bundle and its documents say which holidays they used, and a forger could choose them."""
    kept = [(evidence.facts, evidence.contract.calendar.used.items())]
    kept += [
        (evidence.facts.as_of(e.event.computed_at), {y: frozenset(d) for y, d in e.event.holidays.items()}.items())
        for e in evidence.documents
    ]
    return sorted(
        {day for facts, years in kept for year, days in years for day in days ^ Calendar(facts).holidays(year)}
    )


def document_faults(bag: Bag, shown: Mapping[str, bytes]) -> Iterator[Message]:
    """A document records its layout, so every release writes the same PDF."""
    written = {name: digest_of(content) for name, content in shown.items() if name.startswith(_DOCUMENTS)}
    for name in sorted(written.keys() | bag.names_under(_DOCUMENTS)):
        if name not in bag.digests:
            yield Message("evidence.missing_file", name=name)
        elif name not in written:
            yield Message("evidence.pdf_of_nothing", name=name)
        elif written[name] != bag.digests[name]:
            yield Message("evidence.pdf_differs", name=name)


def unlike(bag: Bag, shown: Mapping[str, bytes], others: set[str]) -> Iterator[Message]:
    """A later release may lay out pages and workbooks otherwise. `others` are files that no check has spoken for."""
    yield from (Message("evidence.not_included", name=name) for name in sorted(shown.keys() - bag.digests.keys()))
    differing = {name for name in shown.keys() & bag.digests.keys() if digest_of(shown[name]) != bag.digests[name]}
    yield from (Message("evidence.not_reproduced", name=name) for name in sorted(differing | (others - shown.keys())))
