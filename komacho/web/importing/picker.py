"""The form on which a clerk says what a table's columns are, and the mapping that it comes to."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import PurePosixPath

from adapters.files import kinds
from adapters.files.across import date_columns, day_columns
from adapters.files.fields import Field, word
from adapters.files.first_rows import FirstRows
from adapters.files.headings import heading_of, matched
from adapters.files.mapping import MappingFile, is_for_table, is_in_name, lasting_headings
from adapters.files.slots import DAY_MINUTES
from domain.basics.messages import Message, Refusal
from domain.basics.names import IsId, fold_id
from domain.events import mappings
from komacho.queries.tables.wording import code_label, column_name

# One list on the form stands for these three, with another that says which is meant.
_WHEN = (kinds.SLOT, kinds.START, kinds.END)
_ROWS_SHOWN = 6
Typed = Mapping[str, str]


@dataclass(frozen=True)
class Line:
    """A column of the kind, which the table has or, where `may_be_fixed`, the clerk may give one value for."""

    field: Field
    label: Message

    @property
    def may_be_fixed(self) -> bool:
        is_own_id = self.field.name.endswith("_id")
        return bool(self.field.choices) or (self.field.type is IsId and not is_own_id)

    @property
    def codes(self) -> list[tuple[str, Message]]:
        return [(code, code_label(self.field, code)) for code in self.field.choices]


class Picker:
    def __init__(self, table: FirstRows, header_row: int, kind: str) -> None:
        self.table, self.header_row, self.kind = table, header_row, kind
        # A browser would send a heading's line break back as another.
        self.header = [" ".join(cell.split()) for cell in table.rows[header_row]]
        self.series = kinds.SERIES_KINDS.get(kind)
        self._headings = [heading_of(cell) for cell in self.header]
        # Headings that are read without being picked: the slots of a day, or dates.
        self.slots_across = day_columns(self._headings) if self.series else None
        self.has_dates_across = bool(self.series and not self.slots_across and date_columns(self._headings))

    @property
    def columns(self) -> list[str]:
        return list(dict.fromkeys(lasting_headings(self.header)))

    @property
    def shown_rows(self) -> dict[int, list[str]]:
        last = self.header_row + _ROWS_SHOWN
        return {number: cells for number, cells in self.table.rows.items() if self.header_row - 3 <= number < last}

    @property
    def may_run_across(self) -> bool:
        return bool(self.series and not self.slots_across and not self.has_dates_across and len(self.header) > 24)

    @property
    def lines(self) -> list[Line]:
        fields = kinds.KINDS[self.kind].fields
        if self.series and self.slots_across:
            fields = [each for each in fields if each not in (kinds.SLOT, self.series.value)]
        elif self.series and self.has_dates_across:
            fields = [each for each in fields if each not in (kinds.DATE, self.series.value)]
        listed = sorted(fields, key=lambda each: not each.required)
        return [Line(each, self._label(each)) for each in listed]

    @property
    def _own_name(self) -> str:
        file, _, sheet = self.table.name.partition("[")
        stem = PurePosixPath(file).stem
        return f"{stem} {sheet.removesuffix(']')}" if len(self.table.sheets) > 1 else stem

    def _label(self, field: Field) -> Message:
        return Message("pick.when") if field is kinds.SLOT else column_name(self.kind, field)

    def guessed(self) -> dict[str, str]:
        """The columns whose headings are known."""
        found = matched(self._headings, [*kinds.KINDS[self.kind].fields, *(_WHEN if self.series else ())])
        columns = {field.name: self.header[indexes[0]] for field, indexes in found.items()}
        return self.as_typed(mappings.Mapping(layout="", kind=self.kind, columns=columns))

    def as_typed(self, mapping: mappings.Mapping) -> dict[str, str]:
        typed = {f"column-{name}": heading for name, heading in mapping.columns.items()}
        typed |= {f"fixed-{name}": text for name, text in mapping.fixed.items()}
        if len(mapping.aliases) == 1:
            (typed["fixed-unit"],) = mapping.aliases.values()
        for name in (each.name for each in reversed(_WHEN) if each.name in mapping.columns):
            typed |= {"column-slot": mapping.columns[name], "when": name}
        stated = mapping.model_dump(include={"measure", "tax", "slots_from", "name_contains"}, exclude_none=True)
        name = mapping.layout or self._own_name
        return typed | stated | {"minutes": str(mapping.interval or ""), "layout": name, "remember": "yes"}

    def _cells_under(self, heading: str) -> set[str]:
        index, rows = self.header.index(heading), self.table.rows
        return {rows[number][index].strip() for number in rows if number > self.header_row and rows[number][index:]}

    def _picked(self, typed: Typed) -> tuple[dict[str, str], dict[str, str]]:
        columns = {each.field.name: typed.get(f"column-{each.field.name}", "") for each in self.lines}
        fixed = {each.field.name: typed.get(f"fixed-{each.field.name}", "").strip() for each in self.lines}
        if self.series and typed.get("slots_from"):
            columns[kinds.SLOT.name] = columns[self.series.value.name] = ""
        elif self.series and kinds.SLOT.name in columns:
            when = next((each.name for each in _WHEN if each.name == typed.get("when")), kinds.SLOT.name)
            columns[when] = columns.pop(kinds.SLOT.name)
            # One column may hold both the date and the time.
            if columns.get(kinds.DATE.name) == columns[when]:
                del columns[kinds.DATE.name]
        picked = {name: heading for name, heading in columns.items() if heading in self.columns}
        return picked, {name: text for name, text in fixed.items() if text}

    def _needs(self, line: Line, mapping: MappingFile) -> bool:
        if not self.series:
            return line.field.required
        is_timed = kinds.START.name in mapping.columns or kinds.END.name in mapping.columns
        spared = [kinds.DATE, kinds.SLOT] if is_timed else []
        return line.field.required and line.field not in (
            [kinds.SLOT, self.series.value] if mapping.slots_from else spared
        )

    def faults(self, mapping: MappingFile) -> Iterator[Message]:
        for line in self.lines:
            name = line.field.name
            if name not in (mapping.columns | mapping.fixed) and self._needs(line, mapping):
                yield Message("pick.needs_either" if line.may_be_fixed else "pick.needs_column", field=line.label)
            try:
                line.field.read(mapping.fixed.get(name, ""))
            except Refusal as refusal:
                yield Message("terms.bad_value", key=line.label, why=refusal.messages[0])
        picked = list(mapping.columns.values())
        for heading in dict.fromkeys(picked):
            if picked.count(heading) > 1:
                yield Message("pick.picked_twice", heading=heading)
            if list(map(word, self.header)).count(word(heading)) > 1:
                yield Message("pick.heading_twice", heading=heading)
        count = DAY_MINUTES // (mapping.interval or 30)
        if mapping.slots_from and self.header.index(mapping.slots_from) + count > len(self.header):
            yield Message("pick.too_few_across", heading=mapping.slots_from, count=count)
        if not is_for_table(mapping, self.table.name):
            yield Message("pick.not_in_name", text=mapping.name_contains, table=self.table.name)

    def mapping(self, typed: Typed) -> MappingFile:
        columns, fixed = self._picked(typed)
        aliases = {}
        if "unit" in columns and "unit" in fixed:
            # The table's own name for its one unit. Another unit's table will then not be taken for this one's.
            names = self._cells_under(columns["unit"]) - {""}
            aliases = {names.pop(): fold_id(fixed.pop("unit"))} if len(names) == 1 else {}
        looks_like = matched(self._headings, [each.field for each in self.lines if each.field is not kinds.SLOT])
        stated = {name: typed.get(name, "").strip() or None for name in ("measure", "tax", "name_contains")}
        # A file that is named after its unit has siblings with the same headings, which are of other units.
        named_after = [fixed[name] for name in ("unit", "contract") if name in fixed]
        if not stated["name_contains"] and named_after and is_in_name(named_after[0], self.table.name):
            stated["name_contains"] = named_after[0]
        return MappingFile.model_validate(
            {
                "layout": typed.get("layout", "").strip() or self._own_name,
                "kind": self.kind,
                "columns": columns,
                "fixed": fixed,
                "aliases": aliases,
                "ignore": [each.name for each in looks_like if each.name not in columns],
                "interval": typed.get("minutes") or None,
                "slots_from": typed["slots_from"] if typed.get("slots_from") in self.columns else None,
                "headings": lasting_headings(self.header),
                "remember": bool(typed.get("remember")),
                **stated,
            }
        )
