"""A paper as a workbook, with the slots behind it."""

from collections.abc import Sequence

from adapters.documents.breakdown import Measured, breakdown
from adapters.documents.entries import Item, bank_entry, correction, items, particulars, totals, unit_rows
from adapters.documents.payable import account_rows, due_rows
from adapters.documents.tables import Cell, Rows, slot_rows, workbook_of
from adapters.documents.wording import ja
from projections.invoices.papers import Paper
from projections.settlement.explanation import SlotAmount


def _measured(measured: Measured | None) -> tuple[Cell, ...]:
    return (measured.amount, measured.measure_text, measured.price) if measured else ()


def _item_row(item: Item) -> Sequence[Cell]:
    return f"{item.name}（{item.article}）" if item.article else item.name, item.yen, *_measured(item.measured)


def _front(paper: Paper) -> list[Sequence[Cell]]:
    document, number, bank = paper.document, paper.seller.registration_number, bank_entry(paper)
    headings = ja("item_cells").split("|") if document.layout > 1 else []
    # The first row has as many cells as any, since it decides which columns get a width.
    title = [paper.title.text("ja"), ja("draft") if paper.is_draft else "", *("" for _ in headings[2:])]
    rows: list[Sequence[Cell]] = [
        title,
        (ja("number"), ja("no_number") if paper.is_draft else document.number),
        (ja("issued_on"), document.on),
        (ja("to"), paper.addressee.name),
        (ja("from"), paper.writer.name),
        *([(ja("seller_number", name=paper.seller.name), number)] if document.kind != "invoice" else []),
        *particulars(paper),
        *correction(paper),
        (),
        *([headings] if headings else []),
        *map(_item_row, items(paper)),
        *totals(paper),
        (),
    ]
    if account := account_rows(document):
        rows += [(ja("account"),), *account, ()]
    if dues := due_rows(document):
        rows += [(ja("dues"),), *dues, ()]
    return [*rows, *([bank] if bank else []), *(("※", note.text("ja")) for note in paper.notes)]


def workbook_of_paper(paper: Paper, slots: Sequence[SlotAmount]) -> bytes:
    units: Rows
    if paper.document.layout == 1:
        units = [ja("unit_columns").split("|"), *unit_rows(paper)]
    else:
        parts = [(each.name, each.unit, each.yen, *_measured(each.measured)) for each in breakdown(paper)]
        units = [ja("part_cells").split("|"), *parts]
    sheets: dict[str, Rows] = {paper.title.text("ja"): _front(paper), ja("units"): units, ja("slots"): slot_rows(slots)}
    return workbook_of(sheets, paper.document.on)
