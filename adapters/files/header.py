"""Finds a table's header among the rows at its top."""

from collections.abc import Sequence
from difflib import get_close_matches
from itertools import zip_longest

from adapters.files import limits
from adapters.files.fields import word
from adapters.files.grid import Grid
from adapters.files.headings import unit_row
from adapters.files.layout import Layout, layouts_of
from adapters.files.mapping import Mapping
from adapters.files.titles import stated_units
from domain.basics.messages import Message, Refusal


class NoHeader(Refusal):
    # How many columns of the nearest kind were found, and whether the rest look misspelt.
    likeness = 0
    is_misspelt = False


def _is_misspelt(layout: Layout) -> bool:
    unknown = layout.unknown()
    return all(
        any(get_close_matches(word(text), each.words, cutoff=0.7) for text in unknown) for each in layout.missing
    )


def _nearest_of(layouts: Sequence[Layout]) -> Layout:
    """Several kinds have a unit, a date and a slot. Half-hour values are the commonest of them."""
    size = len(layouts[0].used), len(layouts[0].missing)
    alike = (each for each in layouts if (len(each.used), len(each.missing)) == size)
    return max(alike, key=lambda each: (_is_misspelt(each), each.record is None))


def _no_header(nearest: Layout | None) -> NoHeader:
    if nearest is None or len(nearest.used) < 2:
        return NoHeader(Message("file.no_header" if nearest else "file.empty", rows=limits.HEADER_ROWS))
    lacking, unknown = [f"{each.name} ({each.column.headings[0]})" for each in nearest.missing], nearest.unknown()
    refusal = NoHeader(Message("file.lacks_columns", row=nearest.row, columns=lacking, unknown=unknown or None))
    refusal.likeness = len(nearest.used)
    refusal.is_misspelt = _is_misspelt(nearest)
    return refusal


def find_layout(grid: Grid, mappings: Sequence[Mapping]) -> Layout:
    head, nearest = grid.head(), None
    for place, (number, cells) in enumerate(head):
        limits.within("columns", len(cells), limits.COLUMNS)
        layouts = layouts_of(cells, mappings)
        # A heading that is merged down over the row of units stands in that row too.
        pairs = list(zip_longest(cells, head[place + 1][1], fillvalue="")) if head[place + 1 :] else []
        if layouts and not layouts[0].missing and (units := unit_row([b * (a != b) for a, b in pairs])):
            joined = [f"{cell}({unit})" if unit else cell for (cell, _), unit in zip(pairs, units, strict=True)]
            layouts, number = layouts_of(joined, mappings), number + 1
        if layouts and not layouts[0].missing:
            best, *others = (layout for layout in layouts if not layout.missing)
            if others and len(others[0].used) == len(best.used):
                raise Refusal(Message("file.two_kinds", row=number, kinds=[best.title, others[0].title]))
            best.row, best.stated = number, stated_units(cells for _, cells in head[:place])
            return best
        if layouts and (nearest is None or len(layouts[0].used) > len(nearest.used)):
            nearest = _nearest_of(layouts)
            nearest.row = number
    raise _no_header(nearest)
