"""How many minutes each value of a table is for: what its times show, and what is stated."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise
from math import gcd
from typing import NamedTuple

import polars as pl

from adapters.files import kinds
from adapters.files.fields import Field, word
from adapters.files.headings import heading_of
from adapters.files.moments import read_moment
from adapters.files.options import INTERVALS
from adapters.files.slots import DATED, DAY_MINUTES, boundary, labelled_slot, slot_number, span_of
from adapters.files.statements import Said, agreed, by_heading, by_mapping, by_option, by_title, disagreement
from adapters.files.table import Table
from adapters.files.titles import intervals_in
from domain.basics.messages import Message, Refusal
from domain.basics.time import seconds

_HOUR_HEADINGS = frozenset({"時", "時間", "時刻", "時間帯", "hour", "time"})
_SHORTER = tuple(each for each in INTERVALS if each < 30)


class Shown(NamedTuple):
    minutes: int
    # What else it may be: if an option says so, and only if the table's own title or mapping does.
    or_asked: tuple[int, ...] = ()
    or_stated: tuple[int, ...] = ()


class _Cell(NamedTuple):
    number: int | None = None
    length: int | None = None
    # Of the day, or since 1970.
    minute: int | None = None


@lru_cache(maxsize=4096)
def _cell(text: str) -> _Cell:
    with suppress(Refusal):
        if labelled_slot(text) is not None:
            return _Cell(length=30)
        if span := span_of(text):
            return _Cell(length=span[1])
        # Four digits are a time, such as 1430.
        if len(text.strip()) != 4 and (number := slot_number(text, 1)) is not None:
            return _Cell(number)
        edge = boundary(text, 1)
        return _Cell(minute=edge - DATED if edge > DATED // 2 else edge)
    return _Cell()


@lru_cache(maxsize=4096)
def midnight_of(text: str) -> int:
    """In minutes since 1970. A cell that is no date has its fault told elsewhere."""
    with suppress(Refusal):
        return seconds(read_moment(text)) // 60 // DAY_MINUTES * DAY_MINUTES
    return 0


def _by_numbers(numbers: set[int], days: int, heading: str) -> Shown:
    last = max(numbers)
    if last > 48:
        # A stray 49 is a fault of its row.
        fitting = tuple(each for each in _SHORTER if last <= DAY_MINUTES // each)
        return Shown(DAY_MINUTES // last) if last in (96, 144, 288) and len(numbers) > 48 else Shown(30, fitting)
    if numbers in ({*range(1, 25)}, {*range(24)}):
        return Shown(60, (30,)) if days > 1 or 0 in numbers or heading in _HOUR_HEADINGS else Shown(30, (60,))
    if last <= 24 and heading in _HOUR_HEADINGS:
        return Shown(30, (60,), _SHORTER) if heading == "時間帯" else Shown(60, (30,))
    return Shown(30, (), () if last == 48 else (*_SHORTER, *[60] * (last <= 24)))


def _by_times(moments: set[int]) -> Shown:
    grid, gap = gcd(60, *moments), gcd(*(later - earlier for earlier, later in pairwise(sorted(moments))))
    if grid % 30:
        return Shown(grid, tuple(each for each in _SHORTER if not grid % each and len(moments) == 1))
    if len(moments) == 1:
        return Shown(30, INTERVALS if grid == 60 else _SHORTER)
    if grid == 60:
        return Shown(gap if len(moments) > 3 else 60, (30,))
    return Shown(60, (30,)) if gap == 60 and len(moments) > 2 else Shown(30)


def _shown(columns: Sequence[tuple[Field, str]], texts: Iterable[Sequence[str]], days_across: int) -> Shown:
    """Each row of `texts` has the date, and then a cell for each of `columns`."""
    lengths: list[int] = []
    numbers, moments, pairs, days, heading = set[int](), set[int](), set[tuple[int, int]](), set[int](), ""
    for day, *row in texts:
        cells = {field: _cell(text[:99]) for (field, _), text in zip(columns, row, strict=True)}
        lengths += [cell.length for cell in map(_cell, (text[:99] for text in row)) if cell.length]
        start, end = (cells.get(each, _Cell()).minute for each in (kinds.START, kinds.END))
        if start is not None and end is not None:
            lengths.append((end - start) % DAY_MINUTES)
        minute = next((cell.minute for cell in cells.values() if cell.minute is not None), None)
        if minute is not None:
            moments.add(minute + (midnight_of(day[:99]) if minute <= 2 * DAY_MINUTES else 0))
        for field, name in columns:
            if (number := cells[field].number) is not None:
                numbers.add(number)
                days.add(midnight_of(day[:99]))
                pairs |= set() if minute is None else {(number, minute)}
                heading = name
                break
    if lengths:
        # A row of another length has a fault of its own.
        usual = 30 if 30 in lengths else lengths[0]
        return Shown(usual if usual in INTERVALS else 30)
    for minutes in (30, 60, *_SHORTER) if pairs else ():
        if all((number * minutes - minute) % DAY_MINUTES in (0, minutes) for number, minute in pairs):
            return Shown(minutes)
    if numbers:
        return _by_numbers(numbers, max(len(days), days_across), heading)
    return _by_times(moments) if moments else Shown(30, INTERVALS)


def distinct_rows(table: Table, indexes: Sequence[int | None]) -> Iterator[tuple[str, ...]]:
    """Those columns' cells, in the order of the file. It takes another pass over it."""
    for block in table.grid.blocks(table.layout.row, len(table.layout.headings)):
        blank = pl.Series([""] * len(block.rows), dtype=pl.String) if None in indexes else None
        frame = pl.DataFrame({str(n): blank if i is None else block.columns[i] for n, i in enumerate(indexes)})
        yield from frame.unique(maintain_order=True).iter_rows()


class Interval:
    """`overruled` is why a table of half hours did not follow the option, which may be meant for another table."""

    def __init__(self, table: Table, option: int | None) -> None:
        self._table, self._layout = table, table.layout
        self.overruled: Message | None = None
        self.follows_option = False
        layout = self._layout
        self._mapped = by_mapping("interval", layout.mapping and layout.mapping.interval)
        headings = dict.fromkeys(layout.headings[index].text for index in sorted(layout.used))
        self._written = [by_heading(each, text) for text in headings for each in intervals_in(text)]
        self._written += [by_title(each, text) for text in layout.titles for each in intervals_in(text)]
        self._asked = by_option("interval", option)
        self.is_vouched_for = any(each.value == 30 for each in (*self._mapped, *self._asked))
        when = [*layout.when, *layout.witnesses]
        self._columns = [(field, word(heading_of(layout.headings[index].text).bare)) for field, index in when]
        self._indexes = [layout.index(kinds.DATE), *(index for _, index in when)]
        self._days_across = sum(bool(each.day) for each in layout.values)
        glance = Shown(layout.across.minutes) if layout.across else self._glance()
        self._only_glanced = glance is not None and not layout.across
        self.minutes = self._decide(glance or self._look())

    def _glance(self) -> Shown | None:
        """The first rows of a plain table show half hours, which spares it a second pass."""
        if any(each.value != 30 for each in (*self._mapped, *self._written, *self._asked)):
            return None
        last = max(index or 0 for index in self._indexes)
        head = [cells for _, cells in self._layout.first_rows if len(cells) > last]
        if [field for field, _ in self._columns] == [kinds.SLOT] and (index := self._indexes[1]) is not None:
            numbers = {cells[index] for cells in head}
            if "48" in numbers and "49" not in numbers:
                return Shown(30)
        texts = (["" if i is None else cells[i] for i in self._indexes] for cells in head)
        shown = _shown(self._columns, texts, self._days_across)
        is_numbered = len(self._columns) == 1 and 60 in shown.or_stated
        return shown if shown.minutes == 30 and (is_numbered or not shown.or_asked) else None

    def _look(self) -> Shown:
        return _shown(self._columns, distinct_rows(self._table, self._indexes), self._days_across)

    def look_again(self) -> None:
        """For a table whose slots turned out to end at 24, as hours do."""
        if self._only_glanced:
            self._decide(self._look())

    def _decide(self, shown: Shown) -> int:
        found = seen = Said(shown.minutes, Message("file.by_times", count=shown.minutes))
        agreed([*self._mapped, *self._asked])
        stated = agreed([*self._written, *self._mapped])
        # A title's 30分値 is often left over from another report, so it cannot vouch for whole hours.
        if stated and (self._mapped or stated.value != 30 or shown.minutes == 30):
            if stated.value not in (shown.minutes, *shown.or_asked, *shown.or_stated):
                raise Refusal(disagreement(stated, seen))
            found = stated
        for asked in self._asked:
            if asked.value == found.value or (found is seen and asked.value in shown.or_asked):
                agreed([*self._written, asked])
                self.follows_option = True
                return int(asked.value)
            if found.value != 30:
                raise Refusal(disagreement(found, asked))
            self.overruled = disagreement(found, asked)
        if found.value not in INTERVALS:
            raise Refusal(Message("file.odd_interval", by=found.by))
        if found.value != 30 and not self._mapped:
            why = Message("file.hourly" if found.value == 60 else "file.shorter", by=found.by, count=found.value)
            self._table.faults.add(self._table.name, why, [self._layout.row])
        return int(found.value)
