"""A paper as PDF/A-3b. The same paper always gives the same bytes."""

import json
import re
from functools import cache
from importlib.resources import files
from typing import Any

import pylopdf_fonts_jp
import typst

from adapters.documents.entries import (
    bank_text,
    correction,
    day_text,
    items,
    ja,
    particulars,
    totals,
    unit_rows,
    yen_text,
)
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


def _content(paper: Paper) -> dict[str, Any]:
    document, title = paper.document, paper.title.text("ja")
    if paper.is_draft:
        title += f"（{ja('draft')}）"
    elif document.replaces:
        title += ja("corrected")
    number, rate = ja("no_number") if paper.is_draft else document.number, document.tax_percent
    return {
        "title": title,
        "file_title": f"{title} {number}",
        "date": document.on.timetuple()[:3],
        "watermark": _watermark(paper),
        "identity": [(ja("number"), number), (ja("issued_on"), day_text(document.on))],
        "addressee": _party(paper, paper.addressee, ja("addressee", name=paper.addressee.name)),
        "writer": _party(paper, paper.writer, paper.writer.name),
        "greeting": ja(f"greeting_{document.kind}"),
        "amount": (ja(f"amount_{document.kind}"), f"¥{yen_text(document.total)}-"),
        "particulars": particulars(paper),
        "correction": correction(paper),
        "items": [
            (name, article, f"{rate}%" if rate else ja("no_rate"), yen_text(yen)) for name, article, yen in items(paper)
        ],
        "totals": [(name, yen_text(yen)) for name, yen in totals(paper)],
        "bank": bank_text(paper.payee.bank) if paper.payee.bank else None,
        "notes": [note.text("ja") for note in paper.notes],
        "units": [(charge, unit, yen_text(yen)) for charge, unit, yen in unit_rows(paper)],
        "words": {name: ja(name) for name in ("correction", "items", "bank", "units")}
        | {name: ja(name).split("|") for name in ("item_columns", "unit_columns")},
    }


def pdf_of(paper: Paper) -> bytes:
    template = files(__package__).joinpath("paper.typ").read_bytes()
    inputs = {"paper": json.dumps(_content(paper))}
    try:
        return typst.compile(
            template, font_paths=_fonts(), ignore_system_fonts=True, sys_inputs=inputs, pdf_standards="a-3b"
        )
    except typst.TypstError as error:
        # PDF/A allows no box in place of a character, which is what makes a missing one known.
        lacking = re.findall(r'the text `?"(.+?)"`? could not be displayed', str(error))
        why = "paper.glyph_missing" if lacking else "paper.cannot_typeset"
        raise Refusal(Message(why, number=paper.document.number, text=lacking or str(error))) from None
