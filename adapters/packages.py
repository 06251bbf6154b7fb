"""Journals that accounting packages import: 弥生, which freee reads too, and マネーフォワード."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Literal

from adapters.documents.tables import Cell, csv_of
from domain.settlement.tax import QUALIFIED_INVOICES_FROM
from projections.cash.journal import Entry

Package = Literal["yayoi", "freee", "moneyforward"]
YAYOI_TAXES = {
    "category_sales": "課税売上込10%",
    "category_sales_returns": "課税売上込10%",
    "category_purchases": "課対仕入込10%適格",
    "category_purchase_returns": "課対仕入込10%適格",
    "category_unregistered": "課対仕入込10%区分80%",
    "category_none": "対象外",
}
_MONEYFORWARD_TAXES = {name: "課税売上 10%" if "sales" in name else "課税仕入 10%" for name in YAYOI_TAXES} | {
    "category_none": "対象外"
}
TAX_CATEGORY_KEYS = tuple(YAYOI_TAXES)
_YAYOI_MOST_YEN, _YAYOI_MEMO_BYTES = 999_999_999, 64
# The share of an unregistered seller's tax that a buyer may credit, through each month.
_CREDITS = (("2026-09", 80), ("2028-09", 70), ("2030-09", 50), ("2031-09", 30))
_SIDE = ("勘定科目", "補助科目", "部門", "取引先", "税区分", "インボイス", "金額(円)", "税額")
_MONEYFORWARD_HEADER = (
    *("取引No", "取引日"),
    *(f"{side}{name}" for side in ("借方", "貸方") for name in _SIDE),
    *("摘要", "仕訳メモ", "タグ", "MF仕訳タイプ", "決算整理仕訳", "作成日時", "作成者", "最終更新日時", "最終更新者"),
)


def _credit_percent(entry: Entry) -> int | None:
    """None unless it is a purchase without a qualified invoice."""
    document = entry.document
    if entry.tax_account != "tax_paid" or document.kind != "invoice" or document.month < QUALIFIED_INVOICES_FROM:
        return None
    return next((percent for last, percent in _CREDITS if document.month <= last), 0)


def _tax_category(entry: Entry, account: str, names: Mapping[str, str]) -> str:
    if account != entry.taxed:
        return names["category_none"]
    usual = "sales" if entry.tax_account == "tax_received" else "purchases"
    name = names[f"category_{account if account.endswith('_returns') else usual}"]
    if (credit := _credit_percent(entry)) is not None:
        name = names["category_unregistered"].replace("80%", f"{credit}%" if credit else "控不")
    return name.replace("10%", f"{entry.document.tax_percent}%")


def _memo(entry: Entry) -> str:
    return f"{entry.document.number} {entry.memo.text('ja')} {entry.counterparty}"


def _split(entry: Entry) -> Iterator[Entry]:
    """Into amounts of nine digits, each with its share of the tax."""
    while entry.yen > _YAYOI_MOST_YEN:
        tax = entry.tax * _YAYOI_MOST_YEN // entry.yen
        yield replace(entry, yen=_YAYOI_MOST_YEN, tax=tax)
        entry = replace(entry, yen=entry.yen - _YAYOI_MOST_YEN, tax=entry.tax - tax)
    yield entry


def _yayoi_row(number: int, entry: Entry, names: Mapping[str, str]) -> list[Cell]:
    row: list[Cell] = [2000, number, "", f"{entry.on:%Y/%m/%d}"]
    for account in entry.debit, entry.credit:
        tax = entry.tax if account == entry.taxed else 0
        row += [names[account], "", "", _tax_category(entry, account, names), entry.yen, tax]
    # A character that CP932 lacks is no reason to hold up the books, since the number says whose it is.
    memo = _memo(entry).encode("cp932", "replace")[:_YAYOI_MEMO_BYTES].decode("cp932", "ignore")
    return [*row, memo, "", "", 0, "", "", 0, 0, "no"]


def _invoice_status(entry: Entry, account: str) -> str:
    if account != entry.taxed or entry.tax_account != "tax_paid" or entry.document.month < QUALIFIED_INVOICES_FROM:
        return ""
    if (credit := _credit_percent(entry)) is None:
        return "適格"
    return f"{credit}%控除" if credit else "控除なし"


def _moneyforward_row(number: int, entry: Entry, names: Mapping[str, str]) -> list[Cell]:
    row: list[Cell] = [number, f"{entry.on:%Y/%m/%d}"]
    for account in entry.debit, entry.credit:
        category, tax = _tax_category(entry, account, names), entry.tax if account == entry.taxed else 0
        row += [names[account], "", "", entry.counterparty, category, _invoice_status(entry, account), entry.yen, tax]
    return [*row, _memo(entry), *[""] * 8]


def package_file(package: Package, entries: Sequence[Entry], names: Mapping[str, str], encoding: str) -> bytes:
    """弥生 reads CP932 alone. Amounts include their tax, and are never negative."""
    if package == "moneyforward":
        rows = (_moneyforward_row(*each, _MONEYFORWARD_TAXES | dict(names)) for each in enumerate(entries, 1))
        return csv_of([_MONEYFORWARD_HEADER, *rows], encoding)
    parts = (part for entry in entries for part in _split(entry))
    return csv_of((_yayoi_row(*each, YAYOI_TAXES | dict(names)) for each in enumerate(parts, 1)), "cp932")
