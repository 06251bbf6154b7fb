"""Cells copied from a spreadsheet, as the slots of a day. What could be shifted by a slot is questioned."""

import re
from collections.abc import Sequence

from adapters.files.fields import TOTAL_WORDS, word
from adapters.files.numbers import read_number
from adapters.files.slots import bare_edge, slot_number, slot_range
from domain.basics.messages import Message, Refusal
from domain.basics.names import fold_width
from domain.basics.time import SLOTS_A_DAY

Grid = list[list[str]]
_HOURLY_FROM = 3


def _is_number(text: str) -> bool:
    try:
        read_number(text)
    except Refusal:
        return False
    return True


def _is_time(text: str) -> bool:
    return bool(re.search("[0-9] ?[:時]", text))


def _grid(text: str) -> Grid:
    """An empty cell keeps its place. A spreadsheet ends its last row with a line break too."""
    lines = fold_width(text).replace("\r\n", "\n").replace("\r", "\n").removesuffix("\n").split("\n")
    rows = [[cell.strip() for cell in (line.split("\t") if "\t" in text else line.split())] for line in lines]
    width = max(map(len, rows))
    return [row + [""] * (width - len(row)) for row in rows]


def _upright(grid: Grid) -> Grid:
    """A slot to a row."""
    lies_across = len(grid[0]) > len(grid) and not (len(grid) > 1 and all(_is_time(row[0]) for row in grid))
    if lies_across or (len(grid[0]) > 1 and all(map(_is_time, grid[0]))):
        return [list(column) for column in zip(*grid, strict=True)]
    return grid


def _without_frame(rows: Grid) -> Grid:
    """Without the headings before the values, and a labelled total after them."""
    rows = [row for row in rows if not any(word(cell) in TOTAL_WORDS for cell in row[:-1])]
    is_labelled = any(_is_time(cell) for row in rows for cell in row[:-1])

    def is_heading(row: Sequence[str]) -> bool:
        if is_labelled:
            return not any(map(_is_time, row[:-1]))
        # A word in place of a day's first value is a fault, and no heading.
        return len(rows) > SLOTS_A_DAY and bool(row[-1]) and not _is_number(row[-1])

    while rows and is_heading(rows[0]):
        rows = rows[1:]
    return rows


def _are_slot_numbers(column: Sequence[str]) -> bool:
    numbers = [slot_number(text) or 0 for text in column]
    return numbers == sorted(set(numbers)) and numbers[0] >= 1 and numbers[-1] <= SLOTS_A_DAY


def _slots_at(times: Sequence[str], first: int | None) -> list[int]:
    """A bare time may be the start of its slot or its end. Midnight shows which, or else the first slot named."""
    ranges = [slot_range(text) for text in times]
    if None not in ranges:
        return [slot + 1 for slot in ranges if slot is not None]
    edges = [edge for edge in map(bare_edge, times) if edge is not None]
    if len(edges) < len(times):
        raise Refusal(Message("entry.paste_labels"))
    if len(edges) >= _HOURLY_FROM and not any(edge % 2 for edge in edges):
        raise Refusal(Message("entry.paste_hourly"))
    if edges[0] == 0 or first == edges[0] + 1:
        return [edge + 1 for edge in edges]
    if edges[-1] in (0, SLOTS_A_DAY) or first == edges[0]:
        return [edge or SLOTS_A_DAY for edge in edges]
    raise Refusal(Message("entry.paste_starts_or_ends", time=times[0]))


def _labelled_slots(rows: Grid, first: int | None) -> list[int] | None:
    """Beside the values there may be times, slot numbers, and the unit's name or the date."""
    columns = [column for column in list(zip(*rows, strict=True))[:-1] if any(column)]
    times = [column for column in columns if all(map(_is_time, column))]
    numbers = [column for column in columns if column not in times and _are_slot_numbers(column)]
    names = [column for column in columns if len(set(column)) == 1 and not _is_number(column[0])]
    if any(column not in (*times, *numbers, *names) for column in columns):
        raise Refusal(Message("entry.paste_columns"))
    if times:
        return _slots_at(times[0], first)
    return [slot_number(text) or 0 for text in numbers[0]] if numbers else None


def spread(text: str, first: int | None) -> dict[int, str]:
    """Each slot's text by its number. `first` is the slot at which a part of the day starts."""
    rows = _without_frame(_upright(_grid(text)))
    if not rows or (first is None and len(rows) != SLOTS_A_DAY):
        raise Refusal(Message("entry.paste_count", count=len(rows)))
    start = first or 1
    slots = _labelled_slots(rows, first) or range(start, start + len(rows))
    if max(slots) > SLOTS_A_DAY:
        raise Refusal(Message("entry.paste_past_midnight", count=len(rows), room=SLOTS_A_DAY + 1 - start))
    if len(set(slots)) < len(rows):
        raise Refusal(Message("entry.paste_labels"))
    return {slot: row[-1] for slot, row in zip(slots, rows, strict=True)}
