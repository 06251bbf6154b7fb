"""Reads a table of half-hour values, a slot or a day to a row, into pieces of one subject and month each."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

import numpy as np
import polars as pl

from adapters.files import kinds
from adapters.files.cells import Cells
from adapters.files.fields import Field, cleaned, word
from adapters.files.half_hours import Coded, HalfHours
from adapters.files.headings import heading_of
from adapters.files.intervals import Interval
from adapters.files.kinds import SERIES_KINDS, SeriesKind
from adapters.files.layout import ValueColumn
from adapters.files.numbers import DIGITS, checked, factor_of, read_number
from adapters.files.options import Options
from adapters.files.series_slots import RowSlots
from adapters.files.series_tax import PriceTaxes
from adapters.files.spool import Spool
from adapters.files.statements import Said, agreed, by_heading, by_mapping, by_title, disagreement
from adapters.files.table import Table
from adapters.files.tax import IMBALANCE
from adapters.files.titles import intervals_in, labels_in
from domain.basics.exact import Ints, Mask, total
from domain.basics.messages import Message, Refusal
from domain.basics.time import seconds
from domain.events.base import Origin
from domain.events.series import NOT_STATED, Entries, Mark

_SHIFTS = {Fraction(10) ** power: power for power in range(-3, 7)}


class Reading(NamedTuple):
    kinds: list[str]
    # What decided the values, beside the file's bytes and its mapping.
    how: set[str]
    # The options that the table needed, and why it went against others.
    followed: set[str]
    overruled: dict[str, Message]


class _Read(NamedTuple):
    """One value column, in the rows that are of one kind."""

    kind: SeriesKind
    column: ValueColumn
    values: Ints
    given: Mask
    untaxed: Mask | None


def _numbers(cells: Cells, index: int, field: Field, factor: Fraction, among: Mask) -> tuple[Ints, Mask]:
    """Each value × 10^places, and which cells had one. Only what is not plain digits is parsed in Python."""
    column, rule = cells.block.columns[index], field.column
    values, plain = np.zeros(len(among), np.int64), np.zeros(len(among), bool)
    if (shift := _SHIFTS.get(factor)) is not None and (scale := rule.places + shift) > 0:
        # polars would round surplus decimals, so the pattern lets none through.
        pattern = rf"^{'-?' if rule.low is None else ''}[0-9]{{1,{DIGITS - shift}}}(\.[0-9]{{1,{scale}}})?$"
        matches = column.str.contains(pattern)
        plain = matches.to_numpy() & among
        cast = column.cast(pl.Decimal(18, scale), strict=False).to_physical().cast(pl.Int64)
        values = cast.fill_null(0).to_numpy() * plain
    if (rest := among & ~plain & (column != "").to_numpy()).any():

        def scaled(text: str) -> int | None:
            if not (text := cleaned(text)):
                return None
            return checked(read_number(text, field.measure, factor), text, rule.places, rule.low, None, DIGITS)

        parsed, codes = cells.distinct(index, scaled, rest)
        values = values + np.array([each or 0 for each in parsed], np.int64)[codes]
        plain |= np.array([each is not None for each in parsed])[codes]
    return values, plain


class SeriesRows:
    def __init__(self, table: Table, file: Origin, spool: Spool, options: Options) -> None:
        self._table, self._layout, self._options = table, table.layout, options
        self._interval = Interval(table, options.interval)
        minutes, measure = self._interval.minutes, table.layout.mapping and table.layout.mapping.measure
        self._slots, self._taxes = (
            RowSlots(table, options.time_label, minutes),
            PriceTaxes(table, options.imbalance_tax),
        )
        self._halves = HalfHours(
            table, file, spool, minutes, bool(measure and factor_of(measure, "kW")), options.skip_empty
        )
        self._empty = np.zeros(0, bool)
        # The sum of a single value column: of all rows so far, and of those before the last total.
        self._sums = [0]
        self._sum = 0

    def read(self) -> Reading:
        table, slots, interval = self._table, self._slots, self._interval
        for block in table.blocks():
            self._block(Cells(table, block))
        self._check_totals(np.zeros(0, np.int64), np.zeros(0, np.int64))
        if slots.last_of_day == 23:
            interval.look_again()
        self._halves.finish()
        self._taxes.finish()
        table.check_notes(intervals_in, Said(interval.minutes, Message("file.by_times", count=interval.minutes)))
        if label := slots.label_used:
            table.check_notes(labels_in, Said(label, Message("file.by_option", name="time-label", value=label)))
        how: set[str] = {slots.label_used or ""}
        if interval.minutes != 30:
            how.add(f"interval {interval.minutes}")
        if self._options.imbalance_tax and IMBALANCE.name in self._halves.kinds:
            how.add(f"tax {self._options.imbalance_tax}")
        followed = {"interval": interval.follows_option, "time_label": bool(slots.label_used)}
        overruled = {"interval": interval.overruled, "time_label": slots.overruled}
        return Reading(
            sorted(self._halves.kinds),
            how,
            {name for name, did in followed.items() if did},
            {name: why for name, why in overruled.items() if why},
        )

    def _series(self, text: str) -> tuple[SeriesKind, Fraction | None, str]:
        heading = heading_of(cleaned(text))
        offered = [kind for kind in SERIES_KINDS.values() if kind.value in self._layout.fields]
        for kind in offered:
            if heading.names(kind.value):
                for minutes in set(intervals_in(text)) - {self._interval.minutes}:
                    used = Message("file.by_times", count=self._interval.minutes)
                    raise Refusal(disagreement(by_heading(minutes, text), Said(None, used)))
                return kind, heading.factor(kind.value), text
        known = [kind.value.heading.in_both() for kind in offered]
        raise Refusal(Message("file.unknown_code", value=text, known=known))

    def _factor(
        self, column: ValueColumn, kind: SeriesKind, of_series: Fraction | None, measure: str | None
    ) -> Fraction:
        """The row, the heading and a mapping may each give the unit, and must agree."""
        field, mapping, stated = kind.value, self._layout.mapping, {of_series}
        if not kind.is_energy:
            self._check_price_unit(column, kind)
        if mapping and mapping.measure:
            return self._mapped_factor(column, kind, mapping.measure, of_series, measure)
        heading = self._layout.headings[column.index].text
        if measure:
            stated.add(factor_of(measure, field.measure))
            if factor_of(measure, field.measure) is None:
                raise Refusal(Message("file.unknown_measure", heading=heading, measure=measure, field=field.heading))
        stated = {*stated, self._layout.factor(column.index, field)} - {None}
        if len(stated) > 1:
            raise Refusal(Message("file.two_measures", heading=heading, measure=measure))
        if len(stated) == 1 and (of_series or measure):
            return stated.pop() or Fraction(1)
        return self._table.factor(column.index, field)

    def _check_price_unit(self, column: ValueColumn, kind: SeriesKind) -> None:
        """A price for each kW, or each start, is not one of energy."""
        heading = self._layout.headings[column.index]
        for remark in heading.remarks:
            if "/" in remark and factor_of(remark, "yen") and not word(remark).endswith("wh"):
                raise Refusal(
                    Message("file.unknown_measure", heading=heading.text, measure=remark, field=kind.value.heading)
                )

    def _mapped_factor(
        self, column: ValueColumn, kind: SeriesKind, unit: str, of_series: Fraction | None, measure: str | None
    ) -> Fraction:
        def meaning(text: str) -> tuple[bool, Fraction] | None:
            power = factor_of(text, "kW") if kind.is_energy else None
            factor = power / 2 if power else factor_of(text, kind.value.measure)
            return (bool(power), factor) if factor else None

        layout, mapped = self._layout, by_mapping("measure", unit)[0]._replace(value=meaning(unit))
        heading = layout.headings[column.index].text
        own = [by_heading(meaning(each), heading) for each in heading_of(heading).remarks]
        own += [Said(meaning(measure), Message("file.by_cell", value=measure))] if measure else []
        own += [Said((False, of_series), Message("file.by_cell", value=kinds.SERIES.heading))] if of_series else []
        own += [by_title(meaning(each.unit), each.unit) for each in layout.stated if each.is_sure and kind.is_energy]
        agreed([mapped, *(each for each in own if each.value)])
        return Fraction(mapped.value[1])

    def _values(self, cells: Cells, void: Mask) -> Iterator[_Read]:
        layout, count = self._layout, len(void)
        series: Coded = [(None, None, "")], np.zeros(count, np.int64)
        if (index := layout.index(kinds.SERIES)) is not None and layout.values[0].kind is None:
            series = cells.distinct(index, self._series)
            cells.require(np.array([each is None for each in series[0]])[series[1]], index, kinds.SERIES)
        measures = cells.field(kinds.MEASURE)
        groups = series[1] * len(measures[0]) + measures[1]
        # A void row of a day to a row withdraws the slots that it fills, or with none filled, the day.
        emptied = void & self._blank(cells)
        for group in np.unique(groups).tolist() if len(series[0]) * len(measures[0]) > 1 else [0]:
            named, measure = series[0][group // len(measures[0])], measures[0][group % len(measures[0])]
            among, sums, kind = groups == group, np.zeros(count, object if len(layout.values) > 9 else np.int64), None
            for column in layout.values if named else ():
                kind = column.kind or named[0]
                try:
                    factor = self._factor(column, kind, named[1], measure)
                except Refusal as refusal:
                    if not measure:
                        raise
                    cells.fault(among, layout.index(kinds.MEASURE), refusal.messages[0])
                    break
                values, given = _numbers(cells, column.index, kind.value, factor, among)
                if not layout.is_spread and not given.all():
                    if self._options.skip_empty:
                        self._empty |= among & ~given & ~void
                    else:
                        cells.require(among & ~given & ~void, column.index, kind.value, "file.empty_value")
                sums = sums + values if column.slot is not None or column.day else sums
                untaxed = self._taxes.untaxed(cells, kind, column.index, named[2], given & ~void)
                yield _Read(kind, column, values, given | (among & emptied), untaxed)
            else:
                if kind and (index := layout.index(kinds.TOTAL)) is not None:
                    self._check_daily_totals(
                        cells, index, kind, layout.factor(index, kinds.TOTAL) or factor, among, sums
                    )

    def _blank(self, cells: Cells) -> Mask:
        if kinds.VOID not in self._layout.found or len(self._layout.values) == 1:
            return np.ones(len(cells.bad), bool)
        blank: Mask = np.all(
            [(cells.block.columns[each.index] == "").to_numpy() for each in self._layout.values], axis=0
        )
        return blank

    def _check_daily_totals(
        self, cells: Cells, index: int, kind: SeriesKind, factor: Fraction, among: Mask, sums: Ints
    ) -> None:
        # Through cells of its own, since a total that cannot be read is no reason to refuse the slots.
        stated, given = _numbers(Cells(self._table, cells.block), index, kind.value, factor, among)
        for place in np.flatnonzero(given & (stated != sums) & ~cells.bad).tolist():
            self._total_differs(int(cells.block.rows[place]), int(stated[place]), int(sums[place]), kind)

    def _total_differs(self, row: int, stated: int, added: int, kind: SeriesKind) -> None:
        scale = 10**kind.value.column.places
        why = Message("file.total_differs", stated=Fraction(stated, scale), added=Fraction(added, scale))
        self._table.notices.add(self._table.name, why, [row])

    def _check_totals(self, rows: Ints, values: Ints) -> None:
        """A 合計 row may total the rows since the start, or since any earlier 合計."""
        column = self._layout.values[0]
        for number, cells in sorted(self._table.totals) if column.kind and len(self._layout.values) == 1 else ():
            assert column.kind
            with suppress(Refusal, IndexError):
                value, upto = column.kind.value, self._sum + total(values[rows < number])
                number_read = read_number(
                    cleaned(cells[column.index]), value.measure, self._factor(column, column.kind, None, None)
                )
                stated = int(number_read * 10**value.column.places)
                if upto - stated not in self._sums:
                    self._total_differs(number, stated, upto - self._sums[-1], column.kind)
                self._sums.append(upto)
        self._table.totals.clear()
        self._sum += total(values)

    def _subjects(self, cells: Cells) -> Coded:
        layout = self._layout
        if layout.values[0].subject:
            return [None], np.zeros(len(cells.bad), np.int64)
        if kinds.PLANT in layout.found:
            (plants, first), (units, second) = cells.field(kinds.PLANT, True), cells.field(kinds.PLANT_UNIT)
            pairs, codes = np.unique(first * len(units) + second, return_inverse=True)
            names = [
                f"{plants[pair // len(units)]} {units[pair % len(units)] or ''}".strip() for pair in pairs.tolist()
            ]
        else:
            field = next(each for each in (kinds.UNIT, kinds.AREA, kinds.CONTRACT) if each in layout.fields)
            names, codes = cells.field(field, True)
        aliases = layout.mapping.aliases if layout.mapping else {}
        return [aliases.get(name, name) for name in names], codes

    def _block(self, cells: Cells) -> None:
        slots, subjects, (voids, codes) = self._slots.of(cells), self._subjects(cells), cells.field(kinds.VOID)
        void = np.array([bool(each) for each in voids])[codes]
        self._empty = np.zeros(len(void), bool)
        read = list(self._values(cells, void))
        of_kind = {kind: [each for each in read if each.kind is kind] for kind in dict.fromkeys(e.kind for e in read)}
        columns = {}
        for kind, found in of_kind.items():
            rows = np.any([each.given for each in found], axis=0)
            columns[kind] = (
                cells.field(kind.part, bool(kind.part and kind.part.required) and rows),
                cells.field(kind.extra if kind.is_energy else None),
            )
        sound = cells.finish()
        if rows_skipped := cells.block.rows[self._empty & sound].tolist():
            self._table.notices.add(self._table.name, Message("file.empty_skipped"), rows_skipped)
        if len(read) == 1:
            self._check_totals(cells.block.rows, read[0].values * sound)
        for kind, found in of_kind.items():
            parts, (extras, codes) = columns[kind]
            submitted = marks = None
            if kind.extra is kinds.SUBMITTED and any(extras):
                submitted = np.array([max(0, seconds(each)) if each else NOT_STATED for each in extras])[codes]
            if kind.extra is kinds.QUALITY and any(extras):
                marks = np.array([Mark[each.upper()] if each else 0 for each in extras])[codes]
            if void.any():
                marks = np.where(void, Mark.VOID, 0 if marks is None else marks)
            for subject in dict.fromkeys(each.column.subject for each in found):
                same = [each for each in found if each.column.subject == subject]
                places = [np.flatnonzero(each.given & sound) for each in same]
                at = np.concatenate(places)
                entries = Entries(
                    np.concatenate(
                        [slots[p] + self._slots.offset(e.column) for e, p in zip(same, places, strict=True)]
                    ),
                    np.concatenate([e.values[p] for e, p in zip(same, places, strict=True)]) * ~void[at],
                    kind.value.column.places,
                    cells.block.rows[at],
                    None if submitted is None else submitted[at],
                    None if marks is None else marks[at],
                )
                if kind is IMBALANCE:
                    untaxed = [e.untaxed[p] for e, p in zip(same, places, strict=True) if e.untaxed is not None]
                    entries = entries._replace(
                        marks=np.where(np.concatenate(untaxed), Mark.WITHOUT_TAX, entries.all_marks)
                    )
                names = [subject] if subject else subjects[0]
                owners = (names, subjects[1][at]), (parts[0], parts[1][at])
                self._halves.add(kind, entries, *owners, self._slots.only_times and not self._interval.is_vouched_for)
