"""Finding issued documents, and writing them out."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path
from typing import Literal

from adapters.files.fields import word
from adapters.output import write_file
from adapters.store.conditions import documents_with
from adapters.store.rehearsal import Rehearsal
from domain.basics.time import Month
from domain.contract_terms import ContractTerms
from domain.events.documents import DocumentIssued
from domain.messages import Message, Refusal
from komacho.arguments import (
    AsOf,
    Base,
    Day,
    FilePath,
    contract_months,
    day_of,
    document_of,
    in_order,
    one_of,
    optional_day,
    parse_months,
    position_of,
)
from komacho.commands.issuing import Issuing
from projections.facts.as_of import FactsAsOf
from projections.facts.contracts import contract_of, find_contract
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


def _slots(facts: FactsAsOf, document: DocumentIssued) -> list[SlotAmount]:
    contract = find_contract(facts.as_of(document.computed_at), document.contract, holidays=document.holidays)
    computed = statements(contract, [document.month])[0].documents if contract else ()
    same = [each for each in computed if (each.category, each.payer) == (document.category, document.payer)]
    # After a change of the rules, today's slots are not those behind the document.
    return list(slot_amounts(document.month, same[0].lines)) if same and figures(same[0]) == figures(document) else []


def _rendered(facts: FactsAsOf, paper: Paper, format: Format) -> bytes:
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


class Documents(Base):
    def document(self, number: str) -> DocumentIssued:
        return document_of(self._application.reader(), number)

    def render(self, number: str, *, format: Format = "pdf") -> bytes:
        """An issued document. It always gives the same bytes."""
        reader = self._application.reader()
        facts = reader.facts()
        return _rendered(facts, paper_of(facts, document_of(reader, number)), format)

    def render_months(
        self,
        contract: str | None,
        months: str,
        out: FilePath,
        *,
        format: Format = "pdf",
        draft: bool = False,
        on: Day | None = None,
    ) -> list[Path]:
        """Into a folder: the documents that stand, of one contract or all, or drafts of the rest, dated `on`."""
        reader, files = self._application.reader(), dict[str, bytes]()
        names = reader.facts().subjects(ContractTerms) if contract is None else [contract]
        drafted = Rehearsal(reader).document_numbers()
        for done, name in enumerate(names):
            self._advance("rendering")(done, len(names))
            facts = reader.facts()
            found = contract_of(facts, name)
            listed: Sequence[Month] = [month for month in parse_months(months) if found.settles(month) or not draft]
            if contract is not None:
                listed = contract_months(facts, name, months, or_issued=not draft)[1]
            if draft:
                issuing = Issuing(facts, found, day_of(on), drafted)
                issuing.issue(listed, None)
                documents = issuing.documents
            else:
                documents = [
                    each for month in listed for each in MonthRegister.of(facts, found.id, month).current.values()
                ]
            for each in documents:
                stem = "_".join((each.number, re.sub(r"[^\w-]", "-", each.contract)[:60], each.month, each.category))
                files[f"{stem}.{SUFFIXES.get(format)}"] = _rendered(facts, paper_of(facts, each, draft), format)
        if not files:
            raise Refusal(Message("paper.nothing_to_draft" if draft else "paper.nothing_issued", months=months))
        for name, content in files.items():
            write_file(Path(out, name), content)
        return [Path(out, name) for name in files]

    def search(
        self,
        *,
        contracts: Collection[str] | None = None,
        months: str | None = None,
        issued_from: Day | None = None,
        issued_to: Day | None = None,
        min_yen: int | None = None,
        max_yen: int | None = None,
        counterparty: str | None = None,
        as_of: AsOf = None,
    ) -> list[Found]:
        """Documents that meet every condition given, replaced ones too. Ranges include their ends."""
        in_order(min_yen, max_yen)
        days = optional_day(issued_from), optional_day(issued_to)
        in_order(*days)
        reader = self._application.reader()
        position = position_of(reader, as_of)
        if contracts is not None:
            facts = reader.facts()
            facts.preload(contracts, [])
            contracts = [contract_of(facts, each).id for each in contracts]
        listed = None if months is None else parse_months(months)
        conditions = documents_with(position, contracts, listed, days, (min_yen, max_yen))
        successors, wanted = reader.successors(position), word(counterparty or "")
        return [
            Found(
                **each.event.model_dump(include=set(Found.__dataclass_fields__)),
                replaced_by=successors.get(each.event.number),
                recorded_at=each.stamp.recorded_at,
                position=each.position,
            )
            for each in reader.documents(*conditions)
            if wanted in word(each.event.payer_name) or wanted in word(each.event.payee_name)
        ]
