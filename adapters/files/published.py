"""Files that others publish. Each has siblings with the same frame, so the frame alone does not show what it holds."""

import re
from collections.abc import Sequence
from dataclasses import replace

from adapters.files import kinds
from adapters.files.fields import word
from adapters.files.headings import heading_of
from adapters.files.layout import Layout
from adapters.files.titles import row_text
from domain.basics.messages import Message, Refusal

_PRICE = re.compile(r"(不足|余剰[・/]?不足)?インバランス(?:料金)?単価(?:速報値?|確報値?|確定値?)?")
_OCCTO_COLUMNS = re.compile("|発電所コード|ユニットコード|エリア|発電方式.*|燃種|更新日時|備考")
_FORECAST = "予測|予想|想定|見通し|見込|試算|forecast"
_NAMES = {
    "JEPX": "file.like_jepx",
    "imbalance": "file.like_imbalance",
    "OCCTO": "file.like_occto",
    "holidays": "file.like_holidays",
}
_OTHER_TITLES = {
    "JEPX": f"{_FORECAST}|時間前|先渡|先物|インバランス|回避可能|intraday|forward|futures",
    "imbalance": f"{_FORECAST}|算定根拠",
    "OCCTO": f"{_FORECAST}|計画|予定|ベースライン|可能|抑制|停止|指令|plan|baseline",
    "holidays": "休業|営業|会社|当社|自社|銀行|company",
}


def _lookalike(name: str, text: str) -> Refusal:
    return Refusal(Message("file.lookalike", name=Message(_NAMES[name]), text=text[:120]))


def _choose_prices(layout: Layout, above: Sequence[Sequence[str]]) -> None:
    """Each cell of the H row heads the columns from its own to the next one's."""
    groups = next((cells for cells in reversed(above) if cells and word(cells[0]) == "h"), None)
    if groups is None:
        raise Refusal(Message("file.no_h_row"))
    layout.h_row, found = [word(cell) for cell in groups if cell.strip()], []
    for column in layout.values:
        group = heading_of(next((cell for cell in reversed(groups[1 : column.index + 1]) if cell.strip()), ""))
        if price := _PRICE.fullmatch(word(group.bare)):
            heading = layout.headings[column.index]
            units = [each for each in group.remarks if not re.fullmatch("(速報|確報|確定)値?", each)]
            layout.headings[column.index] = replace(heading, remarks=(*heading.remarks, *units))
            found.append((bool(price[1]), column))
    if not found:
        raise _lookalike("imbalance", row_text(groups[1:]))
    # The shortage price, which is the later one where the H row does not tell the two apart.
    layout.values = list({column.subject: column for _, column in sorted(found, key=lambda each: each[0])}.values())


def _check_occto(layout: Layout) -> None:
    if kinds.PLANT_UNIT not in layout.found:
        raise _lookalike("OCCTO", layout.headings[layout.found[kinds.PLANT][0]].text)
    used = layout.used
    for index, heading in enumerate(layout.headings):
        if index not in used and not _OCCTO_COLUMNS.fullmatch(word(heading.bare)):
            raise _lookalike("OCCTO", heading.text)


def confirm(layout: Layout, above: Sequence[Sequence[str]]) -> None:
    """Refuses a table that only looks like a published one. One that says what it holds is taken at its word."""
    name = "holidays" if layout.record is kinds.HOLIDAYS else layout.published
    if not name or layout.mapping or kinds.SERIES in layout.found:
        return
    if name == "imbalance":
        _choose_prices(layout, above)
    elif name == "OCCTO":
        _check_occto(layout)
    elif name == "JEPX":
        first: dict[str | None, int] = {}
        for column in layout.values:
            if first.setdefault(column.subject, column.index) != column.index:
                twice = [layout.headings[index].text for index in (first[column.subject], column.index)]
                raise Refusal(
                    Message("file.column_twice", field=kinds.SERIES_KINDS["spot"].value.heading, headings=twice)
                )
    for title in layout.titles:
        if re.search(_OTHER_TITLES[name], word(title)):
            raise _lookalike(name, title)
