"""figures.xlsx: formulas that lead from each slot to each document's total, with the ledger's figure beside each."""

from datetime import date

from adapters.evidence.checkpoint import Checkpoint
from adapters.evidence.presentation.wording import months_name
from adapters.evidence.presentation.workbook.caps import CapSheet
from adapters.evidence.presentation.workbook.history import correction_sheet, document_sheet
from adapters.evidence.presentation.workbook.sheets import xlsx_of
from adapters.evidence.presentation.workbook.slots import SlotSheets
from adapters.evidence.presentation.workbook.steps import StepSheet
from adapters.evidence.presentation.workbook.totals import TotalSheets, verdict
from adapters.store.demo import is_demo
from domain.basics.messages import Message
from projections.audit.evidence import Evidence


def live_workbook(evidence: Evidence, checkpoint: Checkpoint) -> bytes:
    slots, caps = SlotSheets(), CapSheet(evidence.caps)
    steps = StepSheet(evidence.contract.form, slots, caps)
    totals = TotalSheets(evidence, steps)
    for statement in evidence.statements:
        totals.add(statement)
    steps.add_earlier_penalties()

    checked = [totals.documents, totals.lines, steps.sheet, *([caps.sheet] if evidence.caps else [])]
    title = Message("cover.title", contract=evidence.contract.id, months=months_name(evidence.months))
    totals.documents.notes = [title, verdict(checked), Message("live.how_to_read"), Message("live.how_to_try")]
    sheets = [*checked, *slots.finished(), document_sheet(evidence), correction_sheet(evidence)]
    band = Message("store.is_demo") if is_demo(checkpoint.ledger_id) else None
    return xlsx_of(sheets, date.fromisoformat(checkpoint.signed_at[:10]), band)
