"""The annual cap's running total, in which each month is charged what the earlier ones left."""

from collections.abc import Sequence
from dataclasses import dataclass

from adapters.evidence.presentation.reasons import cap_holder
from adapters.evidence.presentation.wording import month_name
from adapters.evidence.presentation.workbook.sheets import Formula, Given, Sheet
from domain.basics.exact import truncate
from domain.basics.messages import Message
from domain.basics.time import Month
from domain.basics.workings import Working
from projections.audit.cap_years import BEYOND_FEE, CapMonth, CapYear


@dataclass
class CapRow:
    unit: str | None
    month: CapMonth
    row: int
    is_first: bool
    # Whether its arisen amount is tied to the steps yet.
    is_tied: bool = False

    @property
    def sign(self) -> str:
        """Rebates that are taken off a fee stand negated in their line."""
        return "-" if sum(part.amount for part in self.month.rebates) < 0 else ""


class CapSheet:
    def __init__(self, years: Sequence[CapYear]) -> None:
        columns = {
            Message("heading.subject"): 14,
            Message("heading.month"): 12,
            Message("heading.accrued"): 16,
            Message("heading.cap"): 16,
            Message("live.charged_before"): 20,
            Message("heading.charged"): 16,
            Message("cover.charged_so_far"): 16,
            Message("cover.room_left"): 16,
            Message("live.ledger_charged"): 16,
            Message("live.check"): 9,
        }
        self.sheet = Sheet(Message("heading.cap"), columns, [Message("live.caps_note")], check_column="J")
        self.rows: list[CapRow] = []
        for year in years:
            for index, month in enumerate(each for each in year.months if each.arisen or each.step):
                self.rows.append(CapRow(year.unit, month, self.sheet.add(), not index))
        self._by_step = {id(each.month.step): each for each in self.rows if each.month.step}

    def row_of(self, step: Working) -> CapRow | None:
        return self._by_step.get(id(step))

    def tie(self, cap: CapRow, arisen: str | None) -> None:
        """`arisen` names the cell with the month's penalties before the cap."""
        month, row, cap.is_tied = cap.month, cap.row, True
        self.sheet.put(
            row,
            cap_holder(cap.unit),
            month_name(month.month),
            Formula(cap.sign + arisen, month.arisen) if arisen else Given(month.arisen),
            Given(month.cap.cap),
            month.charged_before if cap.is_first else Formula(f"G{row - 1}", month.charged_before),
            Formula(f"MIN(C{row},MAX(0,D{row}-E{row}))", month.charged),
            Formula(f"E{row}+F{row}", month.cap.charged),
            Formula(f"MAX(0,D{row}-G{row})", month.cap.left),
            month.charged,
            self.sheet.check((f"F{row}", f"I{row}")),
        )

    def charged(self, cap: CapRow) -> str:
        """Less what passes the annual fee, where that is billed apart."""
        beyond = self._beyond_fee(cap)
        return cap.sign + self.sheet.at(f"F{cap.row}") + (f"-{beyond}" if beyond else "")

    def billed_apart(self, unit: str | None, month: Month) -> str | None:
        own = (each for each in self.rows if (each.unit, each.month.month) == (unit, month))
        return next(map(self._beyond_fee, own), None)

    def _beyond_fee(self, cap: CapRow) -> str | None:
        parts = cap.month.step.parts if cap.month.step else ()
        beyond = -sum(part.amount for part in parts if part.label.key == BEYOND_FEE)
        if not beyond:
            return None
        charged, so_far = self.sheet.at(f"F{cap.row}"), self.sheet.at(f"G{cap.row}")
        return f"MAX(0,MIN({charged},{so_far}-{truncate(cap.month.cap.charged - beyond)}))"
