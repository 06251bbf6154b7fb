"""Finding issued documents, and writing them out."""

import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path
from typing import Literal

from adapters.output import write_files
from adapters.store.conditions import documents_with, in_streams, positioned
from domain.basics.messages import Message, Refusal
from domain.basics.time import Month
from domain.events.base import holds
from domain.events.documents import DocumentCancelled, DocumentIssued
from domain.settlement.contract import Contract
from komacho.arguments import (
    AsOf,
    check_range,
    contract_months,
    document_of,
    names_party,
    one_of,
    parse_months,
    position_of,
)
from komacho.session import Session
from projections.facts.as_of import FactsAsOf
from projections.facts.contracts import contract_ids, contract_of, find_contract
from projections.invoices.papers import Paper, paper_of
from projections.invoices.register import MonthRegister
from projections.invoices.reissues import figures
from projections.settlement.explanation import SlotAmount, slot_amounts
from projections.settlement.monthly_charges import statements

Format = Literal["pdf", "pint", "xlsx"]
SUFFIXES = {"pdf": "pdf", "pint": "xml", "xlsx": "xlsx"}


@dataclass(frozen=True)
class Found:
    """`recorded_at` beside `on` shows a document that was entered late."""

    number: str
    on: date
    contract: str
    month: Month
    category: str
    kind: str
    payer_name: str
    payee_name: str
    total: int
    due_on: date
    replaces: str | None
    replaced_by: str | None
    recorded_at: datetime
    position: int
    cancelled_on: date | None


def _slots(facts: FactsAsOf, document: DocumentIssued) -> list[SlotAmount]:
    contract = find_contract(facts.as_of(document.computed_at), document.contract, holidays=document.holidays)
    computed = statements(contract, [document.month])[0].documents if contract else ()
    same = [each for each in computed if (each.category, each.payer) == (document.category, document.payer)]
    # After a change of the rules, today's slots are not those behind the document.
    return list(slot_amounts(document.month, same[0].lines)) if same and figures(same[0]) == figures(document) else []


def rendered(facts: FactsAsOf, paper: Paper, format: Format) -> bytes:
    one_of("format", format, list(SUFFIXES))
    if format == "pdf":
        from adapters.documents.pdf import pdf_of

        return pdf_of(paper)
    if format == "xlsx":
        from adapters.documents.workbook import workbook_of_paper

        return workbook_of_paper(paper, _slots(facts, paper.document))
    if paper.is_draft:
        raise Refusal(Message("paper.no_draft_xml"))
    from adapters.documents.pint import pint_of

    return pint_of(paper)


def render(session: Session, number: str, format: Format) -> bytes:
    reader = session.reader()
    facts = reader.facts()
    return rendered(facts, paper_of(facts, document_of(reader, number)), format)


def to_render(
    session: Session, contract: str | None, months: str, or_issued: bool
) -> Iterator[tuple[FactsAsOf, Contract, list[Month]]]:
    """One contract, whose term must hold the months, or all."""
    reader = session.reader()
    names = contract_ids(reader.facts()) if contract is None else [contract]
    for done, name in enumerate(names):
        session.advance("rendering")(done, len(names))
        facts = reader.facts()
        if contract is None:
            yield facts, contract_of(facts, name), parse_months(months)
        else:
            yield facts, *contract_months(facts, name, months, or_issued=or_issued)


def standing(session: Session, contract: str | None, months: str) -> Iterator[tuple[FactsAsOf, Paper]]:
    found_any = False
    for facts, found, listed in to_render(session, contract, months, or_issued=True):
        for month in listed:
            for document in MonthRegister.of(facts, found.id, month).current.values():
                found_any = True
                yield facts, paper_of(facts, document)
    if not found_any:
        raise Refusal(Message("paper.nothing_issued", months=months))


def write_papers(papers: Iterable[tuple[FactsAsOf, Paper]], folder: Path, format: Format) -> list[Path]:
    """All are rendered before any is written."""
    files = {}
    for facts, paper in papers:
        each = paper.document
        stem = "_".join((each.number, re.sub(r"[^\w-]", "-", each.contract)[:60], each.month, each.category))
        files[folder / f"{stem}.{SUFFIXES.get(format)}"] = rendered(facts, paper, format)
    write_files(files)
    return list(files)


def search(
    session: Session,
    contracts: Collection[str] | None,
    months: str | None,
    days: tuple[date | None, date | None],
    yen: tuple[int | None, int | None],
    counterparty: str | None,
    as_of: AsOf,
) -> list[Found]:
    check_range(*yen)
    check_range(*days)
    reader = session.reader()
    position = position_of(reader, as_of)
    if contracts is not None:
        facts = reader.facts()
        facts.preload(contracts, [])
        contracts = [contract_of(facts, each).id for each in contracts]
    listed = None if months is None else parse_months(months)
    conditions = documents_with(position, contracts, listed, days, yen)
    cancellations = reader.events(in_streams([DocumentCancelled.TYPE]), positioned(0, position))
    cancelled = {each.event.number: each.event.on for each in cancellations if holds(each, DocumentCancelled)}
    successors = {old: new for old, new in reader.successors(position) if new not in cancelled}
    return [
        Found(
            **each.event.model_dump(include=set(Found.__dataclass_fields__)),
            replaced_by=successors.get(each.event.number),
            recorded_at=each.stamp.recorded_at,
            position=each.position,
            cancelled_on=cancelled.get(each.event.number),
        )
        for each in reader.documents(*conditions)
        if names_party(each.event, counterparty)
    ]
