"""Reads all the files of one import, with every fault that they have."""

import json
import posixpath
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from hashlib import sha256
from pathlib import Path
from typing import Any

from adapters.files import limits
from adapters.files.delimited import SEPARATORS, DelimitedGrid
from adapters.files.encoding import checked_encoding, encoding_of
from adapters.files.errors import system_cause
from adapters.files.faults import Faults
from adapters.files.form_files import form_offer, is_form
from adapters.files.grid import Grid
from adapters.files.header import NoHeader, find_layout, place_header
from adapters.files.headings import heading_of
from adapters.files.kinds import RecordKind
from adapters.files.layout import Layout, record_layout
from adapters.files.mapping import MappingFile, fixed_values, lasting_headings, reading_of
from adapters.files.offers import FileReport, OfferedRecord
from adapters.files.operator_xml import OtherMessage, XmlGrid
from adapters.files.options import Options
from adapters.files.record_rows import read_records, rows_of
from adapters.files.series_rows import SeriesRows
from adapters.files.sources import InputFile, Sources
from adapters.files.spool import NoRoom, Spool, scratch_folder, spool_in
from adapters.files.table import Table
from adapters.files.terms_files import mapping_of, offer_of
from adapters.files.toml_files import TomlModels, load_toml
from adapters.files.workbook import Workbook
from adapters.store.originals import Received
from domain.basics.messages import Message, Refusal
from domain.contract_terms import TermsRecord
from domain.events.base import Origin, Stream
from domain.events.mappings import Mapping, RememberedMapping
from domain.own_forms import FindOwn, OwnForm

Find = Callable[[Grid], Layout]
_PASSED_OVER = ("file.hidden_sheet", "file.skipped_sheet", "file.unknown_columns", "file.unnamed_column")


class Batch:
    def __init__(self, scratch: Path, spool: Spool, options: Options) -> None:
        self.faults, self.notices, self.spool = Faults(), Faults(in_full=20), spool
        self.reports: list[FileReport] = []
        self._sources = Sources(scratch, self.faults, self.notices)
        self._encoding, self._options = checked_encoding(options.encoding), options
        self._followed: set[str] = set()
        self._overruled: list[tuple[str, str, Message]] = []
        self._mappings: list[Mapping] = []
        # Each mapping file that asks to be remembered, with the headers that it is for.
        self._lasting: list[tuple[MappingFile, Origin, list[tuple[str, ...]]]] = []
        # The hashes of the files that were read by such a mapping, or by a remembered one.
        self.mapped: set[str] = set()
        self._forms: dict[str, OwnForm] = {}
        self._files: list[InputFile] = []
        self._unit_tables: set[Path] = set()
        self._read_as: defaultdict[str, set[str]] = defaultdict(set)
        self._streams: defaultdict[str, set[Stream]] = defaultdict(set)
        self._partly_read = set[str]()
        self._tables_of: defaultdict[str, set[str]] = defaultdict(set)

    def readings(self) -> dict[str, str]:
        """For each file's hash, a digest of what else decided its values. An option that it had no use for is not."""
        return {file: sha256(json.dumps(sorted(how)).encode()).hexdigest() for file, how in self._read_as.items()}

    def names(self) -> dict[str, str]:
        """By hash."""
        return {file.sha256: file.name for file in self._files if file.sha256 in self._read_as}

    def to_remember(self) -> list[tuple[RememberedMapping, Origin]]:
        return [
            (RememberedMapping(**mapping.model_dump(exclude={"remember", "headings"}), headings=headings), origin)
            for mapping, origin, headers in self._lasting
            for headings in dict.fromkeys(headers)
        ]

    def received(self) -> list[Received]:
        """Each file that was read."""
        read = {report.sha256 for report in self.reports}
        return [
            Received(
                file.path,
                file.name,
                file.sha256,
                frozenset(self._streams[file.sha256]),
                file.sha256 in self._partly_read,
            )
            for file in self._files
            if file.sha256 in read
        ]

    @contextmanager
    def _reading(self, file: InputFile) -> Iterator[None]:
        """Notes which streams the file's rows belong to, and whether anything in it was passed over."""
        passed_over = self.notices.count_of(_PASSED_OVER)
        self.spool.filled.clear()
        with self._about(file.name):
            yield
            read = {file.sha256, *self._tables_of[file.sha256]}
            for each in read:
                self._streams[each] |= self.spool.filled
            if self.notices.count_of(_PASSED_OVER) > passed_over:
                self._partly_read |= read

    @contextmanager
    def _about(self, name: str) -> Iterator[None]:
        try:
            yield
        except NoRoom:
            raise
        except Refusal as refusal:
            for message in refusal.messages:
                self.faults.add(name, message)
        except OSError as error:
            self.faults.add(name, Message("file.cannot_read", detail=system_cause(error)))

    def read(
        self,
        paths: Sequence[Path | InputFile],
        advance: Callable[[int, int], None],
        recorded: FindOwn = lambda name: None,
        remembered: Sequence[RememberedMapping] = (),
    ) -> None:
        """`recorded` finds a user's form that the ledger holds."""
        self._files = self._sources.find(paths)
        if not self._files and not self.faults:
            self.faults.add("", Message("file.no_files", paths=[str(path) for path in paths]))
        # Forms say how contract files are to be read, and contract and mapping files how some tables are.
        loaded = sorted(self._loaded(), key=lambda each: not is_form(each[1]))
        for done, (file, data, text) in enumerate(loaded):
            advance(done, len(self._files))
            with self._reading(file):
                self._toml(file, data, text, lambda name: self._forms.get(name) or recorded(name))
        self._mappings += remembered
        for done, file in enumerate((file for file in self._files if file.container != "toml"), len(loaded)):
            advance(done, len(self._files))
            with self._reading(file):
                if file.container == "xml":
                    self._xml(file)
                elif file.path.resolve() not in self._unit_tables:
                    for table in self._tables(file, lambda grid: find_layout(grid, self._mappings)):
                        with self._about(table.name):
                            self._facts(table, Origin(table.name, file.sha256))
        # An option is for every table that needs it. One that no table needed was meant for a table that denies it.
        for option, name, why in self._overruled:
            if option not in self._followed:
                self.faults.add(name, why)
        for _, origin, headers in self._lasting:
            if not headers and not self.faults:
                self.faults.add(origin.file, Message("file.nothing_to_remember"))

    def _loaded(self) -> Iterator[tuple[InputFile, dict[str, Any], str]]:
        for file in (file for file in self._files if file.container == "toml"):
            with self._about(file.name):
                yield file, *load_toml(file.path, self._encoding)

    def _offer(
        self, file: InputFile, data: dict[str, Any], models: TomlModels, origin: Origin, find: FindOwn
    ) -> tuple[Stream, OfferedRecord] | None:
        if not is_form(data):
            return offer_of(data, models, lambda name, kind: self._unit_table(file, name, kind), origin, find)
        found = form_offer(data, models, origin)
        if found and isinstance(form := found[1].record, OwnForm):
            self._forms[form.form_id] = form
        return found

    def _toml(self, file: InputFile, data: dict[str, Any], text: str, find: FindOwn) -> None:
        models, origin, kind = TomlModels(text), Origin(file.name, file.sha256), "mapping"
        if "layout" in data:
            self._add_mapping(mapping_of(data, models), origin)
        elif found := self._offer(file, data, models, origin, find):
            stream, offer = found
            kind, record = stream.kind, offer.record
            self.spool.add(stream, [offer])
            self._read_as[file.sha256].add(text)
            for role, party in record.terms.parties.items() if isinstance(record, TermsRecord) else ():
                for notice in party.notices(role):
                    self.notices.add(file.name, notice)
        for line, fault in models.faults:
            self.faults.add(file.name, fault, [line])
        self.reports.append(FileReport(file.name, file.sha256, "TOML", (kind,), None, None, 1, {}))

    def _add_mapping(self, mapping: MappingFile | None, origin: Origin) -> None:
        if mapping:
            self._mappings.append(mapping)
        if mapping and mapping.remember:
            self._lasting.append((mapping, origin, [mapping.headings] if mapping.headings else []))

    def _note_mapping(self, table: Table, origin: Origin) -> None:
        mapping = table.layout.mapping
        for own, _, headers in self._lasting:
            if own is mapping:
                self.mapped.add(origin.sha256)
                headers += [] if own.headings else [lasting_headings(table.layout.header)]
        if isinstance(mapping, RememberedMapping):
            self.mapped.add(origin.sha256)
            # Two units' files may have the same headings, so what the mapping assumes is told each time.
            key = "file.remembered_with" if mapping.fixed else "file.by_remembered"
            self.notices.add(table.name, Message(key, name=mapping.layout, values=fixed_values(mapping)))

    def _xml(self, file: InputFile) -> None:
        try:
            grid = XmlGrid(file.path, file.name, self._encoding, self.notices)
        except OtherMessage as refusal:
            if file.named:
                raise
            self.notices.add(file.name, Message("file.skipped_sheet", why=refusal.messages[0]))
        else:
            table = Table(grid, find_layout(grid, [grid.mapping]), self.faults, self.notices)
            self._facts(table, Origin(file.name, file.sha256))

    def _unit_table(self, contract: InputFile, name: str, kind: RecordKind) -> list[dict[str, Any]]:
        """It must be part of the same import: a contract file may not lead the reader to any other file."""
        wanted = posixpath.normpath(posixpath.join(posixpath.dirname(contract.name), name))
        beside = (contract.path.parent / name.replace("\0", "")).resolve()
        file = next((each for each in self._files if each.name == wanted or each.path.resolve() == beside), None)
        if file is None:
            raise Refusal(Message("terms.no_unit_table", name=name))
        self._unit_tables.add(file.path.resolve())
        self._read_as[contract.sha256].add(file.sha256)
        self._tables_of[contract.sha256].add(file.sha256)
        return [row for _, row in self.rows(file, kind, "units")]

    def rows(self, file: InputFile | Path, kind: RecordKind, title: str) -> list[tuple[Origin, dict[str, Any]]]:
        """Of a table that is asked for by its kind, and is not itself recorded."""

        def find(grid: Grid) -> Layout:
            for place, (number, cells) in enumerate(head := grid.head()):
                layout = record_layout([heading_of(cell) for cell in cells], kind)
                if not layout.missing:
                    place_header(layout, grid, head, place, number)
                    return layout
            needed = [each.name for each in kind.fields if each.required]
            raise NoHeader(Message("file.needs_columns", columns=needed))

        found, names = [], [field.name for field in kind.fields]
        for each in self._sources.find([file]) if isinstance(file, Path) else [file]:
            with self._about(each.name):
                for table in self._tables(each, find):
                    for number, *cells in (row for rows in rows_of(table, kind) for row in rows):
                        values = {name: cell for name, cell in zip(names, cells, strict=True) if cell is not None}
                        found.append((Origin(table.name, each.sha256, number), values))
                    self._report(table, each.sha256, [title])
        return found

    def _tables(self, file: InputFile, find: Find) -> Iterator[Table]:
        is_book = file.container in ("xlsx", "xls")
        book = Workbook(file.path, file.name, file.container, self.notices)
        if is_book:
            grids: Iterator[Grid] = book.sheets()
        else:
            encoding = encoding_of(file.path, self._encoding)
            grids = (DelimitedGrid(file.path, file.name, encoding, separator) for separator in SEPARATORS)
        passed, known = [], False
        for grid in grids:
            try:
                table, known = Table(grid, find(grid), self.faults, self.notices), True
            except NoHeader as refusal:
                passed.append((grid.name, refusal))
                continue
            if unknown := table.layout.unknown():
                self.notices.add(table.name, Message("file.unknown_columns", columns=unknown), [table.layout.row])
            for fault in (faults := list(table.layout.faults())):
                self.faults.add(table.name, fault, [table.layout.row])
            if not faults:
                yield table
            if not is_book:
                return
        name, nearest = max(
            passed, key=lambda each: each[1].likeness, default=(file.name, NoHeader(Message("file.empty")))
        )
        if known or (not file.named and not nearest.likeness and file.name.lower().endswith(".txt")):
            for name, why in passed if known else passed[:1]:
                if is_book and why.is_misspelt:
                    self.faults.add(name, why.messages[0])
                elif is_book or not known:
                    self.notices.add(name, Message("file.skipped_sheet", why=why.messages[0]))
        elif only_hidden := book.only_hidden():
            self.faults.add(file.name, only_hidden)
            if nearest.likeness:
                self.faults.add(name, nearest.messages[0])
        else:
            self.faults.add(name, nearest.messages[0])

    def _facts(self, table: Table, origin: Origin) -> None:
        read_as, mapping = self._read_as[origin.sha256], table.layout.mapping
        read_as |= {table.grid.form, reading_of(mapping) if mapping else ""}
        self._note_mapping(table, origin)
        if kind := table.layout.record:
            read_records(table, kind, origin, self.spool)
            names = [kind.name]
        else:
            names, how, followed, overruled = SeriesRows(table, origin, self.spool, self._options).read()
            read_as |= how
            self._followed |= followed
            self._overruled += [(option, table.name, why) for option, why in overruled.items()]
        if isinstance(table.grid, DelimitedGrid) and table.grid.ends_mid_line:
            self.notices.add(table.name, Message("file.no_last_line_end"))
        if isinstance(table.grid, DelimitedGrid) and (value := table.grid.european_looking()):
            self.notices.add(table.name, Message("file.point_and_comma", value=value))
        if not table.rows:
            self.notices.add(table.name, Message("file.no_rows"))
        self._report(table, origin.sha256, names)
        limits.within("rows", sum(report.rows for report in self.reports), limits.ROWS)

    def _report(self, table: Table, file_hash: str, kinds: Sequence[str]) -> None:
        layout = table.layout
        columns = {layout.headings[indexes[0]].text: field.name for field, indexes in layout.found.items()}
        if layout.values and layout.values[0].slot is not None:
            first, last = min(layout.values, key=lambda v: v.slot or 0), max(layout.values, key=lambda v: v.slot or 0)
            columns[f"{layout.headings[first.index].text} … {layout.headings[last.index].text}"] = (
                f"slots 1-{len(layout.values)}"
            )
        named = layout.mapping.layout if layout.mapping else layout.published
        self.reports.append(
            FileReport(table.name, file_hash, table.grid.form, tuple(kinds), named, layout.row, table.rows, columns)
        )


@contextmanager
def batch(options: Options | None = None) -> Iterator[Batch]:
    with scratch_folder() as scratch, spool_in(scratch) as spool:
        yield Batch(scratch, spool, options or Options())
