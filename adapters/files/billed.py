"""Reads the counterparty's statement, for a reconciliation."""

import re
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

from adapters.files import kinds
from adapters.files.batch import batch
from adapters.files.fields import Field
from domain.basics.exact import round_half_up, spell
from domain.basics.messages import Message, Refusal, refuse_if, term
from domain.basics.names import fold_width
from domain.basics.time import Month
from domain.events.base import Column, Record
from domain.events.columns import ROLE_NAMES
from domain.forms import FAMILIES
from domain.settlement.form import Form
from projections.audit.reconciliation import DOCUMENT_FIGURES, Billed

CHARGES = (*dict.fromkeys(charge for family in FAMILIES for charge in family.form.CHARGES), *DOCUMENT_FIGURES)


class _Yen(Field):
    """Keeps the zeros that end a figure, since they say how finely it was rounded."""

    def one(self, text: str, factor: Fraction = Fraction(1)) -> Decimal:
        # Our own exports give a slot's yen as `20000/11`, or to 15 digits. It is only compared, so 6 decimals will do.
        if re.fullmatch(r"-?[0-9]{1,24}(/[1-9][0-9]{0,23}|\.[0-9]{10,24})", text):
            text = spell(round_half_up(Fraction(text), 6))
        value: Decimal = super().one(text, factor)
        decimals = re.search(r"\.([0-9]+)", fold_width(text))
        places = min(self.column.places, len(decimals[1]) - len(str(int(factor))) + 1) if decimals else 0
        return Decimal(f"{value:.{places}f}") if places > 0 else value


def _coded(name: str, codes: tuple[str, ...], *headings: str, required: bool = True) -> Field:
    names = {code: ROLE_NAMES.get(code) or term(code).text("ja") for code in codes}
    return Field(name, str, Column(*headings, codes=names), required, codes)


def billed_kind(categories: tuple[str, ...], printed: tuple[tuple[str, str], ...] = ()) -> kinds.RecordKind:
    """`printed` has the names that a form's documents give its charges and categories."""
    # 基本料金 is our word for two charges, and the later one wins.
    charges = (*(each for each in CHARGES if each != "capacity"), "capacity") if "capacity" in categories else CHARGES
    fields = [
        Field("month", Month, Column("対象月", "年月")),
        replace(_coded("category", categories, "区分", required=False), other_names=printed),
        replace(_coded("charge", charges, "料金種別", "費目"), other_names=printed),
        _coded("payer", tuple(ROLE_NAMES), "支払者"),
        _Yen("yen", Decimal, Column("金額", "amount", places=9, low=None)),
        *(replace(each, required=False) for each in (kinds.UNIT, kinds.DATE, kinds.SLOT)),
    ]
    return kinds.RecordKind(Record, fields, ())


def _billed(row: dict[str, Any]) -> Billed:
    if ("date" in row) != ("slot" in row) or ("unit" in row and "slot" not in row):
        raise Refusal(Message("evidence.half_a_slot"))
    if "slot" not in row and row["yen"] % 1:
        raise Refusal(Message("file.not_whole", value=str(row["yen"])))
    return Billed(day=row.pop("date", None), **row)


def read_billed(path: Path, form: Form) -> list[Billed]:
    found = []
    with batch() as files:
        for origin, row in files.rows(path, billed_kind(form.categories, tuple(form.names.items())), "billed"):
            try:
                found.append(_billed(row))
            except Refusal as refusal:
                files.faults.at(origin, refusal.messages[0])
        if not found and not files.faults:
            files.faults.add(path.name, Message("file.no_rows"))
        refuse_if(files.faults.messages())
    return found
