"""A 精算額通知書 as PDF. The operator writes it, and it is no tax document: those that it lists are."""

from collections.abc import Iterator

from adapters.documents.entries import bank_text
from adapters.documents.pdf import typeset
from adapters.documents.wording import day_text, ja, yen_text
from domain.basics.messages import Message, term
from domain.settlement.contract import Contract
from projections.cash.settlement_notice import NoticeItem, SettlementNotice


def _item(contract: Contract, item: NoticeItem) -> tuple[str, ...]:
    sign = -1 if item.payer == contract.form.supplier else 1
    name = contract.form.names.get(item.category) or term(item.category).text("ja")
    amounts = (yen_text(sign * yen) for yen in (item.net, item.consumption_tax, item.total))
    return item.number, name, term(item.kind).text("ja"), *amounts


def _totals(notice: SettlementNotice) -> Iterator[tuple[str, int]]:
    yield ja("notice_net"), notice.net_total
    changes = {
        "notice_other_months": notice.other_months,
        "notice_interest": notice.interest,
        "notice_paid": -notice.paid,
        "notice_waived": -notice.waived,
    }
    yield from ((ja(name), yen) for name, yen in changes.items() if yen)
    if any(changes.values()):
        yield ja("notice_open"), notice.open_yen


def notice_pdf_of(contract: Contract, notice: SettlementNotice) -> bytes:
    form, month, yen = contract.form, notice.month, notice.open_yen
    payer, payee = (form.customer, form.supplier) if yen >= 0 else (form.supplier, form.customer)
    parties = contract.parties_on(notice.on)
    particulars = [
        (ja("contract"), f"{contract.id}（{form.title}）"),
        (ja("period"), f"{day_text(month.first_day)} ～ {day_text(contract.closing_day(month))}"),
    ]
    if yen:
        particulars.append((ja("notice_payment"), f"{parties[payer].name} → {parties[payee].name}"))
        dues = (f"{day_text(due.on)}　{yen_text(due.yen if yen > 0 else -due.yen)} 円" for due in notice.dues)
        particulars.append((ja("notice_due"), "\n".join(dues)))
    if yen and (bank := parties[payee].bank):
        particulars.append((ja("bank"), bank_text(bank)))
    notes = [ja("notice_signs", name=notice.provider_name), ja("notice_no_invoice")]
    if notice.awaited:
        notes.insert(0, Message("paper.notice_awaited", categories=[term(each) for each in notice.awaited]).text("ja"))
    content = {
        "title": ja("notice_title"),
        "file_title": f"{ja('notice_title')} {contract.id} {month}",
        "date": notice.on.timetuple()[:3],
        "dated": day_text(notice.on),
        "addressee": ja("addressee", name=notice.provider_name),
        "writer": notice.operator_name,
        "greeting": ja("notice_greeting"),
        "amount": (ja("notice_amount"), f"¥{yen_text(abs(yen))}-"),
        "particulars": particulars,
        "columns": ja("notice_columns").split("|"),
        "items": [_item(contract, item) for item in notice.items],
        "totals": [(name, yen_text(total)) for name, total in _totals(notice)],
        "notes": notes,
    }
    return typeset("settlement_notice.typ", content, f"{contract.id} {month}")
