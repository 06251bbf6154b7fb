"""A table under its header: its units, and its rows without their frame."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction

import numpy as np

from adapters.files import kinds, limits
from adapters.files.examples import is_worklist
from adapters.files.faults import Faults
from adapters.files.fields import Field
from adapters.files.frame import frame_of
from adapters.files.grid import Block, Grid, Row, blocks_of
from adapters.files.layout import Layout
from adapters.files.numbers import factor_of
from adapters.files.statements import Said, by_title, disagreement
from adapters.files.titles import row_text, stated_units
from domain.basics.exact import Mask
from domain.basics.messages import Message, Refusal


class Table:
    def __init__(self, grid: Grid, layout: Layout, faults: Faults, notices: Faults) -> None:
        self.grid, self.layout, self.faults, self.notices = grid, layout, faults, notices
        self.name, self.rows = grid.name, 0
        self.totals: list[Row] = []
        self.notes: list[tuple[int, str]] = []
        self._faults_before = faults.count

    def factor(self, index: int, field: Field) -> Fraction:
        """Of the heading's unit, or else of the one that a title row states."""
        own, heading = self.layout.factor(index, field), self.layout.headings[index].text
        stated = self.layout.stated if field.is_number else []
        factors = {each: factor_of(each.unit, field.measure) for each in stated}
        titled = {each: factor for each, factor in factors.items() if factor}
        # A title's 千円 is about amounts, and may or may not be about unit prices.
        sure = {factor for each, factor in titled.items() if each.is_sure and field.measure != "yen"}
        power = [each.unit for each in stated if field.measure == "kWh" and factor_of(each.unit, "kW")]
        if own and (own in sure or not sure):
            return own
        if not own and {*titled.values()} <= {1} and (titled or not power):
            return Fraction(1)
        units = [each.unit for each in titled] or power
        if own or len(sure) != 1:
            raise Refusal(Message("file.two_measures", heading=heading, measure=units))
        self.notices.add(
            self.name, Message("file.measure_from_title", measure=[e.unit for e in titled if e.is_sure][:1])
        )
        return sure.pop()

    def _check_note(self, number: int, cells: Sequence[str]) -> None:
        """A unit in a footnote comes too late to be applied, so it may only repeat the one in use."""
        layout = self.layout
        columns = [(indexes[0], field) for field, indexes in layout.found.items() if field.is_number]
        columns += [(each.index, each.kind.value if each.kind else kinds.TOTAL) for each in layout.values[:1]]
        for unit, is_sure in stated_units([cells]):
            for index, field in columns:
                # A note's 千円 may be about other figures than a column that gives its own unit.
                if (own := layout.factor(index, field)) and not (is_sure and field.measure == "kWh"):
                    continue
                measure = layout.mapping and layout.mapping.measure
                in_use = factor_of(measure, field.measure) if measure else own or self.factor(index, field)
                if factor_of(unit, field.measure) not in (None, in_use):
                    why = Message("file.two_measures", heading=layout.headings[index].text, measure=unit)
                    self.faults.add(self.name, why, [number])

    def check_notes(self, read: Callable[[str], Sequence[object]], used: Said) -> None:
        """So may whatever else a footnote states."""
        for number, text in self.notes:
            for value in (each for each in read(text) if each != used.value):
                self.faults.add(self.name, disagreement(by_title(value, text), used), [number])

    def _is_frame(self, number: int, cells: Sequence[str]) -> bool:
        frame = frame_of(self.layout, cells)
        if frame == "total":
            self.totals.append((number, list(cells)))
        elif frame == "note":
            self._check_note(number, cells)
            self.notes.append((number, row_text(cells)))
        return frame is not None

    def _check_unnamed(self, block: Block) -> None:
        used = self.layout.used
        for index in (index for index, heading in enumerate(self.layout.headings) if not heading.text):
            column = block.columns[index].str.strip_chars()
            spilled = column.str.contains(r"^[0-9]{3}(\.[0-9]+)?$").to_numpy()
            if spilled.any() and index - 1 in used and self.grid.form.startswith("CSV,"):
                why = Message("file.spilled_number", value=column[int(spilled.argmax())])
                self.faults.add(self.name, why, block.rows[spilled].tolist())
            elif (column != "").any():
                self.notices.add(self.name, Message("file.unnamed_column", number=index + 1))

    def _blocks(self) -> Iterator[Block]:
        headings = self.layout.headings
        width, named = len(headings), max(index + 1 for index, heading in enumerate(headings) if heading.text)
        for block in self.grid.blocks(self.layout.row, width):
            padded = []
            for number, cells in block.ragged:
                if named <= len(cells) < width:
                    padded.append((number, cells + [""] * (width - len(cells))))
                elif not self._is_frame(number, cells):
                    why = "file.row_too_short" if len(cells) < width else "file.row_too_long"
                    self.faults.add(self.name, Message(why, count=len(cells), width=width), [number])
            yield from (block, *blocks_of(padded, width))

    def _answered(self, block: Block) -> Block:
        """The rows of a list of missing keys that have more than their key."""
        layout = self.layout
        answers = [column.index for column in layout.values]
        if kind := layout.record:
            keys = (*kind.key, kind.event.SUBJECT)
            answers = [indexes[0] for field, indexes in layout.found.items() if field.name not in keys]
        answers += layout.found.get(kinds.VOID, [])
        filled = np.zeros(len(block.rows), bool)
        for index in answers:
            filled |= (block.columns[index].str.strip_chars() != "").to_numpy()
        return Block(block.rows[filled], [column.filter(filled) for column in block.columns], block.ragged)

    def blocks(self) -> Iterator[Block]:
        """With their frame still in them: such a row always has a cell that fails, and is judged then."""
        for block in map(self._answered, self._blocks()) if is_worklist(self.layout.titles) else self._blocks():
            self.rows += len(block.rows)
            limits.within("rows", self.rows, limits.ROWS)
            if self.faults.count - self._faults_before > limits.FAULTS:
                raise Refusal(Message("file.gave_up", count=limits.FAULTS))
            if len(block.rows):
                self._check_unnamed(block)
                yield block

    def frame_among(self, block: Block, suspect: Mask) -> Mask:
        frame, places = np.zeros(len(suspect), bool), np.flatnonzero(suspect)
        rows = zip(*(column.gather(places).to_list() for column in block.columns), strict=True)
        for place, cells in zip(places.tolist(), rows, strict=True):
            frame[place] = self._is_frame(int(block.rows[place]), cells)
        self.rows -= int(frame.sum())
        return frame
