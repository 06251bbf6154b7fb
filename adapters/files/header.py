"""Finds a table's header among the rows at its top."""

import re
from collections.abc import Sequence
from difflib import get_close_matches
from itertools import zip_longest

from adapters.files import kinds, limits
from adapters.files.examples import is_example_row
from adapters.files.fields import Field, word
from adapters.files.grid import Grid, Row
from adapters.files.headings import unit_row
from adapters.files.layout import Layout, layouts_of
from adapters.files.mapping import applying
from adapters.files.moments import plain
from adapters.files.published import confirm
from adapters.files.titles import row_text, stated_units, taxes_in
from domain.basics.messages import Message, Refusal
from domain.events.mappings import Mapping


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
    lacking, unknown = [each.heading.in_both() for each in nearest.missing], nearest.unknown()
    refusal = NoHeader(Message("file.lacks_columns", row=nearest.row, columns=lacking, unknown=unknown or None))
    refusal.likeness = len(nearest.used)
    refusal.is_misspelt = _is_misspelt(nearest)
    return refusal


def _find_dates(layout: Layout, below: Sequence[Row]) -> None:
    """A date column may hold the times too, and a slot column the dates. Only their cells show it."""

    def holds(field: Field, pattern: str) -> bool:
        index = layout.index(field)
        return index is not None and any(re.search(pattern, plain(c[index][:99])) for _, c in below if c[index:])

    if layout.missing == [kinds.SLOT] and holds(kinds.DATE, "[ t](?!0?0:00)[0-9]{1,2}[:時]"):
        layout.found[kinds.TIME], layout.missing = layout.found.pop(kinds.DATE), []
    elif [each.name for each in layout.missing] == [kinds.DATE.name]:
        slot = next((each for each in layout.found if each.name == kinds.SLOT.name), kinds.SLOT)
        layout.missing = [] if holds(slot, r"\(#[0-9]+\)$") else layout.missing


def place_header(layout: Layout, grid: Grid, head: Sequence[Row], place: int, last_row: int) -> None:
    """Gives the layout what stands around its header, which is `head[place]` and ends in `last_row`."""
    above, sheet = [cells for _, cells in head[:place]], re.findall(r"\[([^\[\]]*)\]$", grid.name)
    layout.row, layout.header, layout.stated = last_row, head[place][1], stated_units(above)
    layout.titles = [*filter(None, map(row_text, above)), *filter(taxes_in, sheet)]
    layout.first_rows = [row for row in head if row[0] > last_row and not is_example_row(row[1])]


def find_layout(grid: Grid, mappings: Sequence[Mapping]) -> Layout:
    head, nearest = grid.head(), None
    for place, (number, cells) in enumerate(head):
        limits.within("columns", len(cells), limits.COLUMNS)
        own = applying(mappings, grid.name, cells)
        layouts = layouts_of(cells, own)
        for layout in layouts if layouts and layouts[0].missing else ():
            _find_dates(layout, head[place + 1 :])
        layouts.sort(key=lambda layout: bool(layout.missing))
        # A heading that is merged down over the row of units stands in that row too.
        pairs = list(zip_longest(cells, head[place + 1][1], fillvalue="")) if head[place + 1 :] else []
        if layouts and not layouts[0].missing and (units := unit_row([b * (a != b) for a, b in pairs])):
            joined = [f"{cell}({unit})" if unit else cell for (cell, _), unit in zip(pairs, units, strict=True)]
            layouts, number = layouts_of(joined, own), number + 1
        if layouts and not layouts[0].missing:
            best, *others = (layout for layout in layouts if not layout.missing)
            if others and len(others[0].used) == len(best.used):
                raise Refusal(Message("file.two_kinds", row=number, kinds=[best.title, others[0].title]))
            place_header(best, grid, head, place, number)
            confirm(best, [cells for _, cells in head[:place]])
            return best
        if layouts and (nearest is None or len(layouts[0].used) > len(nearest.used)):
            nearest = _nearest_of(layouts)
            nearest.row = number
    raise _no_header(nearest)
