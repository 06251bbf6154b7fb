"""A paper as PDF/A-3b. The same paper always gives the same bytes."""

import json
import re
from functools import cache
from importlib.resources import files
from typing import Any

import pylopdf_fonts_jp
import typst

from adapters.documents.breakdown import Measured, breakdown
from adapters.documents.entries import Item, bank_entry, correction, items, particulars, totals, unit_rows
from adapters.documents.payable import account_rows, due_rows
from adapters.documents.wording import day_text, ja, yen_text
from domain.basics.messages import Message, Refusal
from domain.settlement.party import Party
from projections.invoices.papers import Paper


@cache
def _fonts() -> Any:
    return typst.Fonts(False, False, [pylopdf_fonts_jp.sans_path().parent])


def _party(paper: Paper, party: Party, name: str) -> list[str]:
    # Only the seller's number belongs on the document, whoever writes it.
    number = party.registration_number if party is paper.seller and paper.document.kind != "invoice" else None
    return [name, *filter(None, [party.address, number and ja("registration_number", number=number)])]


def _watermark(paper: Paper) -> str | None:
    if paper.cancellation:
        return ja("cancelled")
    return ja("draft") if paper.is_draft else None


def _amounts(paper: Paper) -> list[tuple[str, str]]:
    """The total, and under it what is really to be paid, where that differs."""
    document, payable = paper.document, paper.document.payable
    kind = "return_invoice" if paper.is_return else document.kind
    amounts = [(ja(f"amount_{kind}"), document.total)]
    if payable and payable.owed != document.total and not paper.cancellation:
        amounts.append((ja("amount_to_pay" if payable.owed >= 0 else "amount_to_refund"), abs(payable.owed)))
    return [(name, f"¥{yen_text(yen)}-") for name, yen in amounts]


def _greeting(paper: Paper) -> str:
    if paper.cancellation and paper.document.layout > 1:
        return ja("greeting_cancelled", on=day_text(paper.cancellation.on))
    if paper.is_return and paper.is_self_billed:
        return ja("greeting_self_billed_return")
    return ja(f"greeting_{'return_invoice' if paper.is_return else paper.document.kind}")


def _measured(measured: Measured | None) -> tuple[str, str]:
    return (measured.amount_text, measured.price_text) if measured else ("", "")


def _item_quantity(item: Item) -> tuple[str, str]:
    if item.measured is None and any(part.measured for part in item.parts):
        return ja("see_breakdown"), ""
    return _measured(item.measured)


def _tables(paper: Paper) -> dict[str, Any]:
    percent = paper.document.tax_percent
    rate = f"{percent}%" if percent else ja("no_rate")
    if paper.document.layout == 1:
        return {
            "item_columns": ja("item_columns").split("|"),
            "items": [(each.name, each.article, rate, yen_text(each.yen)) for each in items(paper)],
            "units_caption": ja("units"),
            "unit_columns": ja("unit_columns").split("|"),
            "units": [(charge, unit, yen_text(yen)) for charge, unit, yen in unit_rows(paper)],
        }
    return {
        "item_columns": ja("priced_columns").split("|"),
        "items": [(each.name, each.article, *_item_quantity(each), rate, yen_text(each.yen)) for each in items(paper)],
        "units_caption": ja("breakdown"),
        "unit_columns": ja("part_columns").split("|"),
        "units": [(each.name, each.unit, *_measured(each.measured), yen_text(each.yen)) for each in breakdown(paper)],
    }


def _content(paper: Paper) -> dict[str, Any]:
    document, title = paper.document, paper.title.text("ja")
    if paper.is_draft:
        title += f"（{ja('draft')}）"
    elif document.replaces:
        title += ja("corrected")
    number = ja("no_number") if paper.is_draft else document.number
    return {
        "layout": document.layout,
        "title": title,
        "file_title": f"{title} {number}",
        "date": document.on.timetuple()[:3],
        "watermark": _watermark(paper),
        "identity": [(ja("number"), number), (ja("issued_on"), day_text(document.on))],
        "addressee": _party(paper, paper.addressee, ja("addressee", name=paper.addressee.name)),
        "writer": _party(paper, paper.writer, paper.writer.name),
        "greeting": _greeting(paper),
        "amounts": _amounts(paper),
        "particulars": particulars(paper),
        "correction": correction(paper),
        **_tables(paper),
        "totals": [(name, yen_text(yen)) for name, yen in totals(paper)],
        "account": [(name, yen_text(yen)) for name, yen in account_rows(document)],
        "dues": [(each.name, yen_text(each.yen)) for each in due_rows(document)],
        "bank": bank_entry(paper),
        "notes": [note.text("ja") for note in paper.notes],
        "words": {name: ja(name) for name in ("correction", "items", "account", "dues")},
    }


def typeset(template: str, content: dict[str, Any], name: str) -> bytes:
    source = files(__package__).joinpath(template).read_bytes()
    inputs = {"paper": json.dumps(content)}
    try:
        return typst.compile(
            source, font_paths=_fonts(), ignore_system_fonts=True, sys_inputs=inputs, pdf_standards="a-3b"
        )
    except typst.TypstError as error:
        # PDF/A allows no box in place of a character, which is what makes a missing one known.
        lacking = re.findall(r'the text `?"(.+?)"`? could not be displayed', str(error))
        why = "paper.glyph_missing" if lacking else "paper.cannot_typeset"
        raise Refusal(Message(why, number=name, text=lacking or str(error))) from None


def pdf_of(paper: Paper) -> bytes:
    return typeset("paper.typ", _content(paper), paper.document.number)
