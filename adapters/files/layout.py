"""What a header row says about its table: the kind, and which column holds what."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from difflib import get_close_matches
from fractions import Fraction

from adapters.files import kinds
from adapters.files.across import DayColumns, date_columns, day_columns
from adapters.files.fields import Field, word
from adapters.files.grid import Row
from adapters.files.headings import Heading, heading_of, matched
from adapters.files.kinds import RECORD_KINDS, SERIES_KINDS, RecordKind, SeriesKind
from adapters.files.moments import read_date
from adapters.files.slots import DAY_MINUTES
from adapters.files.titles import Stated
from domain.basics.messages import Message, Refusal, term
from domain.events.columns import AREA_NAMES
from domain.events.mappings import Mapping, RememberedMapping

_WHEN = (kinds.SLOT, kinds.START, kinds.END, kinds.TIME)
_SHARED = (kinds.DATE, *_WHEN, kinds.SERIES, kinds.VALUE, kinds.MEASURE)


@dataclass(frozen=True)
class ValueColumn:
    """A column of half-hour values. Without a `kind`, each row names its own."""

    index: int
    kind: SeriesKind | None
    subject: str | None = None
    slot: int | None = None
    day: date | None = None


@dataclass
class Layout:
    headings: list[Heading]
    fields: list[Field]
    found: dict[Field, list[int]]
    # None for half-hour values.
    record: RecordKind | None = None
    values: list[ValueColumn] = field(default_factory=list)
    missing: list[Field] = field(default_factory=list)
    # The publisher, of a file whose other columns are known and need no notice.
    published: str | None = None
    mapping: Mapping | None = None
    row: int = 0
    # As it was written, without a row of units under it.
    header: Sequence[str] = ()
    # From the title rows, for columns that give no unit of their own.
    stated: Sequence[Stated] = ()
    # The text of each row above the header, and the sheet's name.
    titles: Sequence[str] = ()
    first_rows: Sequence[Row] = ()
    across: DayColumns | None = None
    # The words of the imbalance site's H row.
    h_row: Sequence[str] = ()

    @property
    def when(self) -> list[tuple[Field, int]]:
        """The columns that name a row's slot: a mapping's own, and a bare time only if there is nothing better."""
        found = [] if self.across else [(each, index) for each in _WHEN for index in self.found.get(each, ())]
        found = [pair for pair in found if self.mapping and pair[0].name in self.mapping.columns] or found
        return [pair for pair in found if pair[0] is not kinds.TIME] or found

    @property
    def witnesses(self) -> list[tuple[Field, int]]:
        """The other columns of times. They are not needed, but what can be read in them must agree."""
        found, when = [], self.when
        for pair in ((each, index) for each in _WHEN for index in self.found.get(each, ())) if when else ():
            with suppress(Refusal):
                self.factor(pair[1], pair[0])
                found += [] if pair in when else [pair]
        return found

    @property
    def numbers_hours(self) -> bool:
        """A slot column whose hours count from 0."""
        index = self.index(kinds.SLOT)
        return index is not None and any(cells[index : index + 1] in (["0"], ["00"]) for _, cells in self.first_rows)

    @property
    def is_spread(self) -> bool:
        """A row has several values, and so an empty cell is no value."""
        return len(self.values) > 1 or bool(self.values and self.values[0].day)

    @property
    def used(self) -> set[int]:
        return {index for indexes in self.found.values() for index in indexes} | {v.index for v in self.values}

    @property
    def is_mapped(self) -> bool:
        """By a mapping that knows this header, and does not only fill in what any table lacks."""
        return bool(self.mapping and (self.mapping.columns or self.mapping.headings or self.mapping.slots_from))

    @property
    def fixed(self) -> dict[str, str]:
        return self.mapping.fixed if self.mapping else {}

    def index(self, wanted: Field | None) -> int | None:
        return self.found[wanted][0] if wanted in self.found else None

    def has(self, wanted: Field) -> bool:
        return wanted in self.found or wanted.name in self.fixed

    @property
    def title(self) -> Message:
        named = [self.record.name] if self.record else sorted({v.kind.name for v in self.values if v.kind})
        return Message("word.verbatim", text=[term(name) for name in named or ["series"]])

    def unknown(self) -> list[str]:
        used = self.used
        return [] if self.published else [h.text for i, h in enumerate(self.headings) if i not in used and h.text]

    def faults(self) -> Iterator[Message]:
        for each, indexes in self.found.items():
            is_unused = self.mapping and each in _WHEN and (each, indexes[0]) not in self.when
            if len(indexes) > 1 and (each is not kinds.SLOT or self.record) and not is_unused:
                yield Message(
                    "file.column_twice", field=each.heading, headings=[self.headings[i].text for i in indexes]
                )
        yield from self._date_faults()
        if self.is_mapped:
            return
        # Passing over a misspelt optional column would change the figures without a word.
        absent = {
            name: each
            for each in self.fields
            if not self.has(each) and each not in (*_SHARED, kinds.TAX)
            for name in each.words
        }
        for text in (each for each in self.unknown() if not each.lower().endswith(("名", "名称", "name"))):
            if near := get_close_matches(word(heading_of(text).bare), absent, n=1, cutoff=0.82):
                yield Message("file.misspelt_column", heading=text, field=absent[near[0]].heading)

    def _date_faults(self) -> Iterator[Message]:
        """Among dates across, a heading that is nearly a date would lose its day."""
        if self.values and self.values[0].day:
            dated = [self.headings[each.index].text for each in self.values if self.headings[each.index].remarks]
            for text in (*(each for each in dated if each[-2] in "月火水木金土日"), *self.unknown()):
                try:
                    if any(character.isdigit() for character in text):
                        read_date(text)
                except Refusal as refusal:
                    yield refusal.messages[0]

    def factor(self, index: int, of: Field) -> Fraction | None:
        return self.headings[index].factor(of)


def record_layout(headings: list[Heading], kind: RecordKind, mapping: Mapping | None = None) -> Layout:
    layout = Layout(headings, kind.fields, matched(headings, kind.fields), kind, mapping=mapping)
    if any(each.is_number and each.measure == "yen" for each in layout.found):
        layout.found |= matched(headings, [kinds.TAX])
    # A table of withdrawals needs only its keys.
    needed = [each for each in kind.fields if each.required and (each.name in kind.key or not layout.has(kinds.VOID))]
    layout.missing = [each for each in needed if not layout.has(each)]
    return layout


def _area_columns(headings: Sequence[Heading], kind: SeriesKind, prefix: str) -> list[ValueColumn]:
    areas = {prefix + name + suffix: code for code, name in AREA_NAMES.items() for suffix in ("", "エリア")}
    return [ValueColumn(i, kind, areas[word(h.bare)]) for i, h in enumerate(headings) if word(h.bare) in areas]


def _published(headings: list[Heading]) -> Layout | None:
    when = [kinds.DATE, *_WHEN, kinds.TAX]
    layout = Layout(headings, when, matched(headings, when), published="JEPX")
    layout.values = _area_columns(headings, SERIES_KINDS["spot"], "エリアプライス")
    if not layout.values and word(headings[0].text) == "t":
        layout.values, layout.published = _area_columns(headings, SERIES_KINDS["imbalance"], ""), "imbalance"
    return layout if layout.values and kinds.DATE in layout.found and kinds.SLOT in layout.found else None


def _series_layout(headings: list[Heading], group: Sequence[SeriesKind], mapping: Mapping | None) -> Layout:
    """For kinds with one sort of subject, which a table may mix."""
    across = day_columns(headings)
    slots = across.slots if across else {}
    own = [each for kind in group for each in kind.fields]
    fields = list(dict.fromkeys([*own, *_SHARED, *([kinds.TOTAL, kinds.PLANT, kinds.PLANT_UNIT] if slots else [])]))
    fields += [] if group[0].is_energy or kinds.TAX in fields else [kinds.TAX]
    layout = Layout(headings, fields, matched(headings, fields), mapping=mapping, across=across)
    has_values = any(each in layout.found for each in (kinds.VALUE, *(kind.value for kind in group)))
    days = date_columns(headings) if layout.when and not layout.has(kinds.DATE) and not has_values else {}
    subject, only = group[0].subject, group[0] if mapping or (len(group) == 1) else None
    if subject is kinds.UNIT and not layout.has(subject) and kinds.PLANT in layout.found:
        subject, only, layout.published = kinds.PLANT, only or SERIES_KINDS["meter"], "OCCTO"
    else:
        layout.found.pop(kinds.PLANT, None)
        layout.found.pop(kinds.PLANT_UNIT, None)
    only = None if kinds.SERIES in layout.found else only
    if slots:
        layout.values, needed = [ValueColumn(i, only, slot=slot) for i, slot in slots.items()], [subject, kinds.DATE]
        needed += [] if only else [kinds.SERIES]
    elif days:
        layout.values, needed = [ValueColumn(i, only, day=day) for i, day in days.items()], [subject]
        layout.found |= matched(headings, [kinds.TOTAL] if group[0].is_energy else [])
        needed += [] if only else [kinds.SERIES]
    else:
        layout.values = [ValueColumn(layout.found[kind.value][0], kind) for kind in group if kind.value in layout.found]
        if not layout.values and kinds.VALUE in layout.found and (only or kinds.SERIES in layout.found):
            layout.values = [ValueColumn(layout.found[kinds.VALUE][0], only)]
        timed = any(each in layout.found for each in _WHEN[1:])
        needed = [subject, *([] if timed else [kinds.DATE, kinds.SLOT]), *([] if layout.values else [group[0].value])]
    present = [kind for kind in group if any(each.kind in (kind, None) for each in layout.values)]
    needed += [kind.part for kind in present if kind.part and kind.part.required and all(v.kind for v in layout.values)]
    layout.missing = [each for each in needed if not layout.has(each)]
    # A column of another kind of the group, such as `site` beside plans, would be passed over in silence.
    foreign = set(own).difference(each for kind in present for each in kind.fields) if present else set()
    foreign.discard(kinds.TAX)
    layout.found = {each: indexes for each, indexes in layout.found.items() if each not in foreign}
    layout.fields = [each for each in fields if each not in foreign]
    return layout


def _number_slots(headings: list[Heading], mapping: Mapping) -> bool:
    """Heads the day's columns 1, 2 and so on. False where the table has no room for them."""
    texts, count = [word(each.text) for each in headings], DAY_MINUTES // (mapping.interval or 30)
    wanted = word(mapping.slots_from or "")
    if wanted not in texts or texts.index(wanted) + count > len(texts):
        return False
    for number, index in enumerate(range(texts.index(wanted), texts.index(wanted) + count), 1):
        headings[index] = replace(headings[index], bare=str(number), stem=str(number))
    return True


def _mapped(cells: Sequence[str], mapping: Mapping) -> Layout | None:
    ours = {word(theirs): name for name, theirs in mapping.columns.items()}
    headings, seen = [heading_of(cell) for cell in cells], set()
    # 電力量 means 電力量(kWh), but not 電力量(予測) where there is a 電力量 too.
    by_bare = {text: name for text, name in ours.items() if not mapping.headings or text not in map(word, cells)}
    fields = (*kinds.KINDS[mapping.kind].fields, *_SHARED)
    settled = [each for each in fields if each.name in mapping.columns or each.name in mapping.ignore]
    for index, heading in enumerate(headings):
        if name := ours.get(word(heading.text)) or by_bare.get(word(heading.bare)):
            # A heading that the mapping spells out in full needs no reading of its brackets.
            keeps_unit = not mapping.measure and any(word(each).endswith(("w", "wh", "円")) for each in heading.remarks)
            headings[index] = Heading(heading.text, name, word(name), heading.remarks if keeps_unit else ())
            seen.add(name)
        elif any(heading.names(each) for each in settled):
            headings[index] = replace(heading, bare="", stem="")
    if len(seen) < len(mapping.columns) or (mapping.slots_from and not _number_slots(headings, mapping)):
        return None
    if mapping.kind in RECORD_KINDS:
        return record_layout(headings, RECORD_KINDS[mapping.kind], mapping)
    return _series_layout(headings, [SERIES_KINDS[mapping.kind]], mapping)


def mappable(kind: str) -> list[str]:
    return [each.name for each in (*kinds.KINDS[kind].fields, *(_SHARED if kind in SERIES_KINDS else ()))]


def layouts_of(cells: Sequence[str], mappings: Sequence[Mapping]) -> list[Layout]:
    """Each way to read the row as a header, the likeliest first. Only one with nothing `missing` will do."""
    headings = [heading_of(cell) for cell in cells]
    if not any(heading.text for heading in headings):
        return []
    mapped = list(filter(None, (_mapped(cells, mapping) for mapping in mappings)))
    if whole := [layout for layout in mapped if not layout.missing and layout.is_mapped]:
        own = [layout for layout in whole if not isinstance(layout.mapping, RememberedMapping)] or whole
        exact = [layout for layout in own if layout.mapping and layout.mapping.headings] or own
        return sorted(exact, key=lambda layout: -len(layout.used))
    if published := _published(headings):
        return [published]
    found = [record_layout(headings, kind) for kind in RECORD_KINDS.values()]
    for subject in kinds.UNIT, kinds.AREA, kinds.CONTRACT:
        found.append(
            _series_layout(headings, [kind for kind in SERIES_KINDS.values() if kind.subject is subject], None)
        )
    # A mapping that renames nothing only fills in what a table lacks.
    found += mapped if all(layout.missing for layout in found) else []
    return sorted(found, key=lambda layout: (bool(layout.missing), len(layout.missing) - 2 * len(layout.used)))
