"""Which party's document a sum goes on."""

from collections.abc import Sequence

from domain.basics.workings import Working
from domain.settlement.sheet import Sheet


def netted(sheet: Sheet, charge: str, payer: str, parts: Sequence[Working]) -> None:
    """One line. `payer` pays a positive sum, and the other party a negative one."""
    parts = [part for part in parts if part.amount or part.detail]
    if sum(part.amount for part in parts) < 0:
        payer, parts = sheet.form.other_party(payer), [part.negated() for part in parts]
    if parts:
        sheet.charge(f"{payer}_pays", charge, payer, parts)
