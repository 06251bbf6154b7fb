"""A paper as a workbook, with the slots behind it."""

from collections.abc import Sequence

from adapters.documents.entries import bank_text, correction, items, ja, particulars, totals, unit_rows
from adapters.documents.tables import Cell, slot_rows, workbook_of
from projections.invoices.papers import Paper
from projections.settlement.explanation import SlotAmount


def workbook_of_paper(paper: Paper, slots: Sequence[SlotAmount]) -> bytes:
    document, number = paper.document, paper.seller.registration_number
    front: list[Sequence[Cell]] = [
        (paper.title.text("ja"), ja("draft") if paper.is_draft else ""),
        (ja("number"), ja("no_number") if paper.is_draft else document.number),
        (ja("issued_on"), document.on),
        (ja("to"), paper.addressee.name),
        (ja("from"), paper.writer.name),
        *([(ja("seller_number", name=paper.seller.name), number)] if document.kind != "invoice" else []),
        *particulars(paper),
        *correction(paper),
        (),
        *((f"{item.name}（{item.article}）" if item.article else item.name, item.yen) for item in items(paper)),
        *totals(paper),
        (),
        *([(ja("bank"), bank_text(paper.payee.bank))] if paper.payee.bank else []),
        *(("※", note.text("ja")) for note in paper.notes),
    ]
    units: list[Sequence[Cell]] = [ja("unit_columns").split("|"), *unit_rows(paper)]
    return workbook_of({paper.title.text("ja"): front, ja("units"): units, ja("slots"): slot_rows(slots)}, document.on)
