"""Which slot each row of a half-hour table is about."""

from functools import partial

import numpy as np

from adapters.files import kinds
from adapters.files.fields import Field, cleaned
from adapters.files.slots import DATED, TimeLabel, bare_edge, label_shown, read_slot
from adapters.files.table import Cells, Table
from domain.exact import Ints
from domain.messages import Message, Refusal
from domain.time import SLOTS_A_DAY, day_slots


class RowSlots:
    def __init__(self, table: Table, label: TimeLabel | None) -> None:
        layout = self._layout = table.layout
        self._columns = [each for each in (kinds.SLOT, kinds.START, kinds.END) if each in layout.found]
        self._columns = self._columns or [each for each in (kinds.TIME,) if each in layout.found]
        self._table, self._label = table, (layout.mapping and layout.mapping.time_label) or label
        self._looked = self._label is not None
        for each in self._columns:
            layout.factor(layout.found[each][0], each)

    def _bare_label(self, index: int, text: str) -> TimeLabel | None:
        """Asked only once a bare time turns up, since it takes another pass over the file."""
        if not self._looked and bare_edge(text) is not None:
            self._looked, edges, ends = True, set[int](), list[int]()
            for block in self._table.grid.blocks(self._layout.row, len(self._layout.headings)):
                column = block.columns[index]
                known = {each: edge for each in column.unique().to_list() if (edge := bare_edge(each[:99])) is not None}
                if len(timed := column.filter(column.is_in(list(known)))):
                    edges.update(known.values())
                    ends += [known[timed[0]], known[timed[-1]]]
            self._label = label_shown(edges, ends[0], ends[-1]) if ends else None
            if self._label:
                self._table.notices.add(self._table.name, Message(f"file.times_are_{self._label}s"))
        return self._label

    def _read(self, field: Field, text: str) -> int:
        text, alone = cleaned(text), len(self._columns) == 1
        label: TimeLabel | None = "start" if field is kinds.START else "end"
        if field in (kinds.SLOT, kinds.TIME):
            label = self._bare_label(self._layout.found[field][0], text)
        slot = read_slot(text, label, field is kinds.SLOT, alone)
        if slot < DATED // 2 and not self._layout.has(kinds.DATE):
            raise Refusal(Message("file.time_without_date", value=text))
        return slot

    def of(self, cells: Cells) -> Ints:
        """In a table of a day to a row, the day's first slot."""
        days, codes = cells.field(kinds.DATE, self._layout.has(kinds.DATE))
        midnights: Ints = np.array([day_slots(day).start if day else 0 for day in days], np.int64)[codes]
        found = None
        for field in self._columns if self._layout.values[0].slot is None else ():
            index = self._layout.found[field][0]
            values, codes = cells.distinct(index, partial(self._read, field))
            if None in values:
                cells.require(np.array([each is None for each in values])[codes], index, field.name)
            named = np.array([each or 0 for each in values], np.int64)[codes]
            slots = named + midnights
            if (dated := named > DATED // 2).any():
                slots = np.where(dated, named - DATED, slots)
                if self._layout.has(kinds.DATE):
                    other_day = (slots < midnights - 1) | (slots >= midnights + SLOTS_A_DAY)
                    cells.fault(dated & other_day & ~cells.bad, index, Message("file.slots_disagree"))
            if found is not None:
                cells.fault((slots != found) & ~cells.bad, index, Message("file.slots_disagree"))
            found = slots if found is None else found
        return midnights if found is None else found
