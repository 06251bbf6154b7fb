"""Which period each row of a table of half-hour values is about. A period is a slot, unless `minutes` is not 30."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import numpy as np

from adapters.files import kinds
from adapters.files.cells import Cells
from adapters.files.fields import Field, cleaned
from adapters.files.headings import heading_of
from adapters.files.intervals import distinct_rows, midnight_of
from adapters.files.layout import ValueColumn
from adapters.files.moments import plain, read_moment
from adapters.files.options import TimeLabel
from adapters.files.slots import (
    DATED,
    DAY_MINUTES,
    bare_edge,
    boundary,
    label_shown,
    labelled_slot,
    read_slot,
    slot_number,
    slot_range,
    span_of,
)
from adapters.files.statements import Said, agreed, by_heading, by_mapping, by_option, by_title, disagreement
from adapters.files.table import Table
from adapters.files.titles import labels_in
from domain.basics.exact import Ints, Mask
from domain.basics.messages import Message, Refusal
from domain.basics.time import day_slots, seconds

_ENDS: dict[Field, TimeLabel] = {kinds.START: "start", kinds.END: "end"}


def _spread(values: list[int | None], codes: Ints) -> Ints:
    spread: Ints = np.array([each or 0 for each in values], np.int64)[codes]
    return spread


class RowSlots:
    def __init__(self, table: Table, option: TimeLabel | None, minutes: int) -> None:
        layout = self._layout = table.layout
        self._table, self._columns, self._option = table, layout.when, by_option("time-label", option)
        self._minutes, self._a_day = minutes, DAY_MINUTES // minutes
        self._label: TimeLabel | None = None
        self._looked = False
        # Whether the date column holds times too, and whether they are ends.
        self._dates_hold_times = self._dates_hold_ends = False
        # The label by which a bare time was read, if there was one.
        self.label_used: TimeLabel | None = None
        # Why a table that says which end its times are did not follow the option.
        self.overruled: Message | None = None
        self.last_of_day = 0
        # No cell has said how long its period is.
        self.only_times = len(self._columns) == 1 and not layout.witnesses
        for field, index in self._columns:
            layout.factor(index, field)
        self._stated = self._stated_label()

    def _stated_label(self) -> Said | None:
        layout = self._layout
        own, ends = [], {_ENDS.get(field) for field, _ in self._columns}
        for field, index in self._columns:
            heading = heading_of(text := layout.headings[index].text)
            written = [by_heading(label, text) for each, label in _ENDS.items() if heading.names(each)]
            if field in _ENDS and written and written[0].value != _ENDS[field]:
                raise Refusal(disagreement(written[0], by_mapping(field.name, text)[0]))
            own += written or ([by_heading(_ENDS[field], text)] if field in _ENDS else [])
        if layout.across and layout.across.label:
            own = [by_heading(layout.across.label, layout.headings[max(layout.across.slots)].text)]
        if ends >= {"start", "end"} or len({each.value for each in own}) > 1:
            return None
        titled = [by_title(label, text) for text in layout.titles for label in labels_in(text)]
        stated = agreed([*own, *titled, *by_mapping("time_label", layout.mapping and layout.mapping.time_label)])
        if own and self._option and own[0].value != self._option[0].value:
            self.overruled = disagreement(own[0], self._option[0])
        return stated

    def _as_time(self, field: Field, text: str) -> str:
        """Hours that are numbered are read as times of the clock, from 0 or up to 24."""
        is_hour = self._minutes == 60 and (number := slot_number(text)) is not None
        if is_hour and (field is not kinds.SLOT or self._layout.numbers_hours):
            return f"{number}:00"
        return text

    def _timed_rows(self, field: Field, index: int) -> Iterator[tuple[int, int]]:
        """The edge of the day, and since 1970, of each distinct date and time, in the order of the file."""
        for day, cell in distinct_rows(self._table, [self._layout.index(kinds.DATE), index]):
            text = self._as_time(field, cell[:99])
            with suppress(Refusal):
                if (edge := bare_edge(text, self._minutes)) is not None:
                    named = boundary(text, self._minutes)
                    yield edge, named + (-DATED if named > DATED // 2 else midnight_of(day[:99]) // self._minutes)

    def _bare_label(self, field: Field, index: int, text: str) -> TimeLabel | None:
        """Asked only once a bare time turns up, since it may take another pass over the file."""
        if bare_edge(text, self._minutes) is None:
            return self._label
        if not self._looked:
            stated = agreed([*filter(None, [self._stated]), *self._option])
            self._looked, self._label = True, stated and stated.value
            if not stated:
                self._label = label_shown(list(dict.fromkeys(self._timed_rows(field, index))), self._a_day)
                if self._label:
                    self._table.notices.add(self._table.name, Message(f"file.times_are_{self._label}s"))
        self.label_used = self._label
        return self._label

    def _read(self, field: Field, index: int, text: str) -> int:
        text = self._as_time(field, cleaned(text))
        if self._minutes == 30 and (labelled := labelled_slot(text)) is not None:
            slot, self.only_times = labelled + DATED, False
        else:
            is_number = field is kinds.SLOT and slot_number(text, self._minutes) is not None
            self.only_times = self.only_times and not is_number and not span_of(text)
            label = None if is_number else _ENDS.get(field) or self._bare_label(field, index, text)
            alone = len(self._columns) == 1 and not self._dates_hold_times
            slot = read_slot(text, label, field is kinds.SLOT, alone, self._minutes)
        if self._layout.values[0].day:
            if slot > DATED // 2:
                raise Refusal(Message("file.slots_disagree"))
        elif slot < DATED // 2 and not self._layout.has(kinds.DATE):
            raise Refusal(Message("file.time_without_date", value=text))
        return slot

    def _stamp(self, text: str) -> int:
        """A date cell, as the edge since 1970 that it names."""
        if self._layout.across:
            return day_slots(kinds.DATE.read(text)).start * 30 // self._minutes
        edge, rest = divmod(seconds(read_moment(text := cleaned(text))), self._minutes * 60)
        if rest:
            raise Refusal(Message("file.date_with_time", value=text))
        if re.search("24[:時]", plain(text)):
            self._dates_hold_times = self._dates_hold_ends = True
        self._dates_hold_times |= bool(edge % self._a_day)
        return edge

    def _stamps(self, cells: Cells) -> Ints:
        if (index := self._layout.index(kinds.DATE)) is None or kinds.DATE.name in self._layout.fixed:
            days, codes = cells.field(kinds.DATE, self._layout.has(kinds.DATE))
            return _spread([day and day_slots(day).start * 30 // self._minutes for day in days], codes)
        self._layout.factor(index, kinds.DATE)
        stamps, codes = cells.distinct(index, self._stamp)
        if None in stamps:
            cells.require(np.array([each is None for each in stamps])[codes], index, kinds.DATE)
        return _spread(stamps, codes)

    def _midnights(self, cells: Cells, stamps: Ints, named: Ints) -> Ints:
        """Of date cells that hold the time too, which must be the start or the end of the row's period."""
        of_day = np.where(named > DATED // 2, named - DATED, named) % self._a_day
        time = stamps % self._a_day
        is_end = (time == (of_day + 1) % self._a_day) & ~cells.bad
        self._dates_hold_ends |= bool((is_end & (time > 0)).any())
        differs = ~is_end if self._dates_hold_ends else (time != of_day) & (time > 0)
        cells.fault(differs & ~cells.bad, self._layout.index(kinds.DATE), Message("file.slots_disagree"))
        starts = stamps - self._dates_hold_ends
        midnights: Ints = starts - starts % self._a_day
        return midnights

    def _witnessed(self, text: str) -> tuple[int, int] | None:
        """The first and last period of the day that a cell could mean. What cannot be read says nothing."""
        with suppress(Refusal):
            if (slot := slot_range(text[:99], self._minutes)) is not None:
                return slot, slot
            if (edge := boundary(text[:99], self._minutes)) < DATED // 2:
                return edge - 1, edge
        return None

    def _check_witnesses(self, cells: Cells, slots: Ints) -> None:
        for _, index in self._layout.witnesses:
            meant, codes = cells.distinct(index, self._witnessed)
            differs: Mask = np.array([each is not None for each in meant])[codes] & ~cells.bad
            for end in 0, 1:
                differs &= (slots - _spread([each and each[end] for each in meant], codes)) % self._a_day != 0
            cells.fault(differs, index, Message("file.slots_disagree"))

    def of(self, cells: Cells) -> Ints:
        """To which each value column adds its `offset`."""
        midnights, found = self._stamps(cells), None
        for field, index in self._columns:
            values, codes = cells.distinct(index, partial(self._read, field, index))
            if None in values:
                cells.require(np.array([each is None for each in values])[codes], index, field)
            self.last_of_day = max(self.last_of_day, *(each or 0 for each in values))
            named = _spread(values, codes)
            if found is None and self._dates_hold_times:
                midnights = self._midnights(cells, midnights, named)
            slots = named + midnights
            if (dated := named > DATED // 2).any():
                slots = np.where(dated, named - DATED, slots)
                if self._layout.has(kinds.DATE):
                    other_day = (slots < midnights - 1) | (slots >= midnights + self._a_day)
                    cells.fault(dated & other_day & ~cells.bad, index, Message("file.slots_disagree"))
            if found is not None:
                cells.fault((slots != found) & ~cells.bad, index, Message("file.slots_disagree"))
            found = slots if found is None else found
        if found is None:
            return midnights
        self._check_witnesses(cells, found)
        return found

    def offset(self, column: ValueColumn) -> int:
        return day_slots(column.day).start * 30 // self._minutes if column.day else column.slot or 0
