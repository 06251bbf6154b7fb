"""The Japanese wording of a paper, which the PDF, the XML and the workbook share."""

from typing import NamedTuple

from adapters.documents.breakdown import Measured, Part, parts_of, whole_of
from adapters.documents.payable import only_due_on
from adapters.documents.wording import day_text, ja, yen_text
from domain.basics.workings import cite
from domain.events.documents import IssuedLine
from domain.settlement.party import BankAccount
from projections.invoices.papers import Paper


class Item(NamedTuple):
    name: str
    article: str
    yen: int
    measured: Measured | None = None
    parts: tuple[Part, ...] = ()


def subject(paper: Paper) -> str:
    month = paper.first_day
    return ja("subject", year=month.year, month=month.month, category=paper.name_of(paper.document.category))


def _item(paper: Paper, line: IssuedLine) -> Item:
    name, whole = paper.name_of(line.charge), whole_of(line)
    if line.formula and (whole is None or whole.price is None):
        name += f"\n{line.formula}"
    return Item(name, cite(line.article, "ja"), line.amount, whole, tuple(parts_of(paper, line)))


def items(paper: Paper) -> list[Item]:
    """They add up to the document's net amount."""
    found = []
    for line in paper.document.lines:
        name = paper.name_of(line.charge)
        found.append(_item(paper, line))
        found += [Item(ja("business_tax_on", charge=name), "", line.business_tax)] if line.business_tax else []
    return found or [Item(ja("nothing_due"), "", 0)]


def unit_rows(paper: Paper) -> list[tuple[str, str, int]]:
    """Layout 1: charge, unit and yen. What truncating each unit's share left over is a row of its own."""
    rows = []
    for line in (line for line in paper.document.lines if line.units):
        name, rest = paper.name_of(line.charge), line.amount - sum(share.yen for share in line.units)
        rows += [(name, share.unit, share.yen) for share in line.units] + ([(name, ja("rest"), rest)] if rest else [])
    return rows


def particulars(paper: Paper) -> list[tuple[str, str]]:
    document, last = paper.document, day_text(paper.last_day)
    rows = [(ja("subject_label"), subject(paper)), (ja("contract"), f"{document.contract}　{paper.form.title}")]
    if paper.is_return:
        rows += [
            (ja("returned_on"), day_text(paper.returned_on)),
            (
                ja("original_supply"),
                ja("original_supply_text", supply=paper.supply, first=day_text(paper.supplied_from), last=last),
            ),
        ]
    else:
        rows.append((ja("period"), f"{day_text(paper.first_day)} ～ {last}"))
    if due_on := only_due_on(document):
        rows.append((ja("due_on"), day_text(due_on)))
    return rows


def correction(paper: Paper) -> list[tuple[str, str]]:
    document, old = paper.document, paper.replaced
    if document.reason is None:
        return []
    return [
        (ja("replaces"), ja("replaced", number=old.number, on=day_text(old.on)) if old else ja("replaces_nothing")),
        (ja("reason"), document.reason),
        (ja("previous_total"), f"{yen_text(document.previous_total)} 円"),
        (ja("difference"), f"{yen_text(document.difference)} 円"),
    ]


def totals(paper: Paper) -> list[tuple[str, int]]:
    document, percent = paper.document, paper.document.tax_percent
    if percent is None:
        return [(ja("net_untaxed"), document.net), (ja("total"), document.total)]
    taxed = (ja("net", percent=percent), document.net), (ja("tax", percent=percent), document.consumption_tax)
    return [*taxed, (ja("total_with_tax"), document.total)]


def bank_entry(paper: Paper) -> tuple[str, str] | None:
    """Where the money goes. Its caption names the holder where money goes back."""
    receiver = paper.receiver
    if receiver is None or receiver.bank is None:
        return None
    is_named = paper.document.layout > 1 and (paper.is_return or receiver is not paper.payee)
    return ja("bank_of", name=receiver.name) if is_named else ja("bank"), bank_text(receiver.bank)


def bank_text(bank: BankAccount) -> str:
    place = f"{bank.bank_name}（{bank.bank_code}）　{bank.branch_name}（{bank.branch_code}）"
    return f"{place}　{ja(bank.account_type)}　{bank.account_number}\n{ja('holder')}　{bank.holder_kana}"
