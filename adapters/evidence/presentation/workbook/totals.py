"""The lines with their business tax, and the documents with their consumption tax."""

from collections.abc import Sequence
from fractions import Fraction

from adapters.evidence.presentation.wording import charge_name, month_name
from adapters.evidence.presentation.workbook.rounding import whole_yen
from adapters.evidence.presentation.workbook.sheets import Cell, Formula, Given, Sheet, agrees
from adapters.evidence.presentation.workbook.steps import StepSheet
from domain.basics.exact import Exact, spell
from domain.basics.messages import Message, term
from domain.basics.workings import cite
from domain.settlement.statement import Document, Line, Statement
from projections.audit.evidence import Evidence


def _between(payer: str, payee: str) -> Message:
    return Message("live.between", payer=term(payer), payee=term(payee))


def _grossed_up(cell: str, yen: Exact, rate_cell: str, rate: Fraction) -> str:
    return whole_yen(f"{cell}*{rate_cell}/(1-{rate_cell})", Fraction(yen) * rate / (1 - rate))


def verdict(sheets: Sequence[Sheet]) -> Formula:
    """It counts what agrees, so that a cell with an error is no pass."""
    counts = (f'COUNTIF({each.at(f"{each.check_column}:{each.check_column}")},"{agrees()}")' for each in sheets)
    good, bad = Message("live.all_agree").text("ja"), Message("live.some_differ").text("ja")
    return Formula(f'IF({"+".join(counts)}={sum(each.checks for each in sheets)},"{good}","{bad}")', good)


class TotalSheets:
    def __init__(self, evidence: Evidence, steps: StepSheet) -> None:
        self._evidence, self._form, self._steps = evidence, evidence.contract.form, steps
        first = {Message("heading.month"): 12, Message("heading.category"): 32, Message("live.payer_payee"): 17}
        of_documents = {
            Message("live.net"): 16,
            Message("live.tax_percent"): 12,
            term("consumption_tax"): 16,
            Message("live.total"): 16,
            Message("live.ledger_total"): 16,
            Message("live.check"): 9,
            Message("cover.standing_document"): 14,
            Message("live.issued_total"): 16,
        }
        of_lines = {
            Message("heading.charge"): 32,
            Message("live.article"): 14,
            Message("live.computed"): 16,
            Message("live.in_ledger"): 16,
            Message("live.business_tax_rate"): 10,
            term("business_tax"): 15,
            Message("live.ledger_business_tax"): 15,
            Message("live.check"): 9,
        }
        self.documents = Sheet(Message("live.totals"), first | of_documents, [], note_rows=4, check_column="I")
        self.lines = Sheet(Message("live.lines"), first | of_lines, [Message("live.lines_note")], check_column="K")

    def add(self, statement: Statement) -> None:
        sheet, month, supplier = self.documents, month_name(statement.month), self._form.supplier
        signed = ""
        for document in statement.documents:
            signed += f"{'-' if document.payer == supplier else '+'}G{self._add_document(statement, document)}"
        for category in statement.withheld:
            sheet.add(month, charge_name(self._form, category), Message("live.withheld"))
        if statement.complete:
            row, net = sheet.next_row, statement.net_total
            figures = Formula(signed.removeprefix("+") or "0", net), net, sheet.check((f"G{row}", f"H{row}"))
            sheet.add(month, Message("live.net_of", party=term(supplier)), *[None] * 4, *figures, bold=True)

    def _add_document(self, statement: Statement, document: Document) -> int:
        rows, row = [self._add_line(statement, line) for line in document.lines], self.documents.next_row
        amounts, taxes = (self.lines.at(f"{column}{rows[0]}:{column}{rows[-1]}") for column in "FI")
        issued = self._evidence.registers[statement.month].current.get((document.category, document.payer))
        return self.documents.add(
            month_name(statement.month),
            charge_name(self._form, document.category),
            _between(document.payer, document.payee),
            Formula(f"SUM({amounts})+SUM({taxes})", document.net),
            *self._consumption_tax(statement, document, row, rows),
            Formula(f"D{row}+F{row}", document.total),
            document.total,
            self.documents.check((f"G{row}", f"H{row}")),
            issued.number if issued else Message("cover.not_issued"),
            issued.total if issued else None,
        )

    def _consumption_tax(self, statement: Statement, document: Document, row: int, lines: list[int]) -> list[Cell]:
        """Whole yen times a whole percentage is exact, so it needs no rounding before it is truncated."""
        if document.tax_percent is None:
            return [Message("live.untaxed"), 0]
        before, bases = self._form.taxes_each_line_before, [f"D{row}"]
        if before and statement.month < before:
            bases = [f"({self.lines.at(f'F{line}')}+{self.lines.at(f'I{line}')})" for line in lines]
        tax = "+".join(f"TRUNC({base}*E{row}/100)" for base in bases)
        return [Given(document.tax_percent), Formula(tax, document.consumption_tax)]

    def _add_line(self, statement: Statement, line: Line) -> int:
        self._steps.add_line(statement.month, line)
        row = self.lines.next_row
        return self.lines.add(
            month_name(statement.month),
            charge_name(self._form, line.category),
            _between(line.payer, line.payee),
            charge_name(self._form, line.charge),
            cite(line.article, "ja"),
            Formula(self._steps.cell_of(line.working), line.amount),
            line.amount,
            *self._business_tax(statement, line, row),
            line.business_tax,
            self.lines.check((f"F{row}", f"G{row}"), (f"I{row}", f"J{row}")),
        )

    def _business_tax(self, statement: Statement, line: Line, row: int) -> list[Cell]:
        if line.tax_working is None:
            return [None, 0]
        parties = self._evidence.contract.parties(statement.month)
        rates = {role: Fraction(party.business_tax_rate or 0) for role, party in parties.items()}
        rate = rates[line.payee]
        if line.tax_working.parts:
            tax = self._tax_on_each_side(line, row, rates)
        elif statement.readings.get("business_tax_formula") == "plain":
            tax = whole_yen(f"F{row}*H{row}", line.amount * rate)
        else:
            tax = _grossed_up(f"F{row}", line.amount, f"H{row}", rate)
        return [Given(rate), Formula(tax, line.business_tax)]

    def _tax_on_each_side(self, line: Line, row: int, rates: dict[str, Fraction]) -> str:
        """Up and down energy are netted in the line, but each is taxed at the rate of the party that it is paid to."""
        larger, *others = line.working.parts
        down_payee = "area_operator" if "area_operator" in rates else "operator"
        other_rate = rates[down_payee if line.payee == "provider" else "provider"]
        taxes = [_grossed_up(self._steps.cell_of(larger), larger.amount, f"H{row}", rates[line.payee])]
        taxes += [_grossed_up(self._steps.cell_of(each), each.amount, spell(other_rate), other_rate) for each in others]
        return "+".join(taxes)
