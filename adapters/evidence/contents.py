"""The files of a bundle that follow from its events."""

import json
from collections.abc import Iterator
from datetime import date
from typing import Any

from adapters.documents.pdf import pdf_of
from adapters.documents.tables import csv_of, slot_rows
from adapters.evidence.checkpoint import Checkpoint
from adapters.evidence.enclosures import Enclosures
from adapters.evidence.presentation.checker import checker_page
from adapters.evidence.presentation.pages import front_page, report_page
from adapters.evidence.presentation.workbook import live_workbook
from adapters.json_form import to_json
from domain.basics.messages import Message, Refusal
from domain.basics.time import Month
from domain.events.base import Model
from domain.settlement.statement import Statement
from projections.audit.evidence import Evidence

BUNDLE_FORMAT = 2
EVENT_BYTES, JSON_BYTES = 256 * 2**20, 32 * 2**20
_LINE = ("category", "charge", "payer", "payee", "amount", "business_tax")
_DOCUMENT = ("category", "payer", "payee", "net", "consumption_tax", "total")


class About(Model):
    """bundle.json."""

    format: int
    contract: str
    months: tuple[Month, ...]
    rule_version: int
    holidays: dict[int, tuple[date, ...]]


def about(evidence: Evidence) -> About:
    contract = evidence.contract
    holidays = {year: tuple(sorted(days)) for year, days in sorted(contract.calendar.used.items())}
    version, months = contract.form.rule_version, tuple(evidence.months)
    return About(format=BUNDLE_FORMAT, contract=contract.id, months=months, rule_version=version, holidays=holidays)


def statement_figures(statement: Statement) -> dict[str, Any]:
    """Only figures, with no wording, so that every later release gives the very same."""
    return {
        "month": statement.month,
        "complete": statement.complete,
        "lines": [{name: getattr(line, name) for name in _LINE} for line in statement.lines],
        "documents": [{name: getattr(document, name) for name in _DOCUMENT} for document in statement.documents],
        "net_total": statement.net_total,
    }


def document_figures(evidence: Evidence) -> list[dict[str, Any]]:
    names = ("number", "month", "on", "due_on", *_DOCUMENT, "replaces", "previous_total", "reason", "computed_at")
    found = []
    for recorded, paper in zip(evidence.documents, evidence.papers, strict=True):
        found.append({"position": recorded.position} | {name: to_json(getattr(recorded.event, name)) for name in names})
        if paper.cancellation:
            found[-1]["cancelled_on"] = to_json(paper.cancellation.on)
    return found


def json_bytes(value: Any) -> bytes:
    return (json.dumps(value, ensure_ascii=False, indent=1) + "\n").encode()


def slots_csv(evidence: Evidence) -> bytes:
    return csv_of(slot_rows(evidence.slots))


def checker() -> bytes:
    """check.html, which is the same in every bundle of a release."""
    return checker_page()


def front_pages(evidence: Evidence, checkpoint: Checkpoint, enclosures: Enclosures) -> Iterator[tuple[str, bytes]]:
    """The files at a bundle's top, for a reader who has nothing but a browser."""
    yield "index.html", front_page(evidence, checkpoint, enclosures)
    yield "check.html", checker()


def presentations(evidence: Evidence, checkpoint: Checkpoint, notices: list[Message]) -> Iterator[tuple[str, bytes]]:
    """The same figures for people. Their looks may change from one release to the next."""
    yield "report.html", report_page(evidence, checkpoint)
    yield "figures.xlsx", live_workbook(evidence, checkpoint)
    for paper in evidence.papers:
        try:
            yield f"documents/{paper.document.number}.pdf", pdf_of(paper)
        except Refusal as refusal:
            notices += refusal.messages
