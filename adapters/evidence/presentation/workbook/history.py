"""The documents as issued, and every corrected value."""

from adapters.evidence.presentation.changes import changed_values, reason_of
from adapters.evidence.presentation.reasons import fate_of
from adapters.evidence.presentation.wording import charge_name, month_name
from adapters.evidence.presentation.workbook.sheets import Sheet
from domain.basics.messages import Message, term, verbatim
from domain.basics.time import jst
from projections.audit.evidence import Evidence


def document_sheet(evidence: Evidence) -> Sheet:
    columns = {
        Message("heading.number"): 14,
        Message("heading.month"): 12,
        Message("heading.category"): 32,
        Message("heading.issued_on"): 12,
        Message("live.due_on"): 12,
        Message("live.net"): 16,
        term("consumption_tax"): 16,
        Message("live.issued_total"): 16,
        Message("cover.fate"): 90,
    }
    sheet = Sheet(Message("live.documents"), columns, [Message("live.documents_note")])
    for document in (each.event for each in evidence.documents):
        names = document.number, month_name(document.month), charge_name(evidence.contract.form, document.category)
        fate = verbatim(list(fate_of(evidence.registers[document.month], document)))
        sheet.add(*names, document.on, document.due_on, document.net, document.consumption_tax, document.total, fate)
    return sheet


def correction_sheet(evidence: Evidence) -> Sheet:
    columns = {
        Message("heading.number"): 9,
        Message("live.recorded_at"): 18,
        Message("heading.actor"): 12,
        Message("heading.reason"): 26,
        Message("heading.subject"): 34,
        Message("cover.item"): 34,
        Message("heading.before"): 24,
        Message("heading.after"): 24,
    }
    note = Message("live.corrections_note" if evidence.corrections else "cover.no_corrections")
    sheet = Sheet(Message("live.corrections"), columns, [note])
    for number, correction in enumerate(evidence.corrections, 1):
        stamp = correction.stamp
        told = Message("cover.correction", number=number), jst(stamp.recorded_at), stamp.actor, reason_of(correction)
        for value in changed_values(correction):
            sheet.add(*told, value.subject, value.item, value.old, value.new)
    return sheet
