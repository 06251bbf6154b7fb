"""Whether a table's money includes consumption tax. An imbalance price may or may not; any other has one meaning."""

from collections.abc import Iterator

from adapters.files import kinds
from adapters.files.fields import Field
from adapters.files.layout import Layout
from adapters.files.options import Tax
from adapters.files.statements import Said, agreed, by_heading, by_mapping, by_option, by_title
from adapters.files.titles import taxes_in
from domain.basics.messages import Message, Refusal
from domain.events import cash

IMBALANCE = kinds.SERIES_KINDS["imbalance"]
# These move what a document comes to, which includes its tax.
_WITH_TAX = (cash.Payment, cash.SetOff, cash.Carry, cash.Waiver)


def money_columns(layout: Layout) -> Iterator[tuple[int, Field]]:
    if layout.record:
        yield from ((at[0], each) for each, at in layout.found.items() if each.is_number and each.measure == "yen")
    for column in layout.values:
        if column.kind and column.kind.value.measure == "yen":
            yield column.index, column.kind.value


def stated_tax(layout: Layout, heading: str, option: Tax | None = None) -> Said | None:
    """Of one column."""
    return agreed(
        [
            *(by_heading(tax, heading) for tax in taxes_in(heading)),
            *(by_title(tax, title) for title in layout.titles for tax in taxes_in(title)),
            *by_mapping("tax", layout.mapping and layout.mapping.tax),
            *by_option("imbalance-tax", option),
        ]
    )


def unstated_tax(layout: Layout) -> Tax:
    """Of imbalance prices. Plain tables have always meant prices with tax."""
    return "excluded" if layout.published == "imbalance" else "included"


def check_tax(layout: Layout, field: Field, said: Said | None) -> None:
    """Tax is rounded once a document, so neither way can a figure be converted exactly."""
    needed = "included" if layout.record and layout.record.event in _WITH_TAX else "excluded"
    if said and said.value != needed:
        raise Refusal(Message(f"file.needs_tax_{needed}", field=field.heading, by=said.by))
