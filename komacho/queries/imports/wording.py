"""A fact's key and fields, as a clerk calls them."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from adapters.files.clauses.rows import WORDED_KINDS, TermChange, term_changes
from adapters.files.kinds import KINDS, SERIES_KINDS
from adapters.packages import YAYOI_TAXES
from domain.basics.messages import Message, term, verbatim
from domain.basics.time import moment_of, slot_day, slot_number, slot_start
from domain.basics.words import texts_of
from domain.events.balancing import PriceRegistration
from domain.events.bank import BankLine, ConfirmedName
from domain.events.base import Event, Record
from domain.events.books import AccountName
from domain.events.contract import HolidayList
from domain.events.mappings import Mapping
from domain.events.series import NOT_STATED, Entries, Mark, SeriesEvent
from domain.settlement.terms import Terms
from komacho.queries.tables.wording import cell_text, column_label, column_name
from projections.cash.journal import ACCOUNT_NAMES

Value = Message | Fraction | int | None


@dataclass(frozen=True)
class ChangedField:
    label: Message
    old: Value
    new: Value


Fields = dict[Message, Value]


def _value(kind: str, name: str, value: object) -> Value:
    """Figures stay figures, for a workbook to add up."""
    worded = cell_text(kind, name, value)
    if isinstance(worded, Decimal):
        return Fraction(worded)
    if worded is None or isinstance(worded, Message | int):
        return worded
    return verbatim(worded)


def _differing(old: Fields, new: Fields) -> tuple[ChangedField, ...]:
    labels = [label for label in old | new if old.get(label) != new.get(label)]
    return tuple(ChangedField(label, old.get(label), new.get(label)) for label in labels)


def subject_of(event: Event) -> Message:
    subject = verbatim(cell_text(event.TYPE, event.SUBJECT, event.stream.subject))
    if isinstance(event, SeriesEvent) and event.part:
        return Message("change.with_part", subject=subject, part=cell_text(event.TYPE, "cause", event.part))
    return subject


def slot_of(event: SeriesEvent, entry: Entries) -> Message:
    slot, submitted = event.month.slots[entry.slots[0]], int(entry.all_submitted[0])
    named = Message("change.slot", day=slot_day(slot), start=f"{slot_start(slot):%H:%M}", number=slot_number(slot))
    return named if submitted == NOT_STATED else Message("change.submitted", slot=named, at=moment_of(submitted))


def _slot_fields(kind: str, entry: Entries) -> Fields:
    if not len(entry.slots):
        return {}
    mark = Mark(int(entry.all_marks[0]))
    fields: Fields = {
        column_label(kind, SERIES_KINDS[kind].value.name): Fraction(int(entry.values[0]), 10**entry.decimals)
    }
    if kind == "imbalance":
        fields[column_label(kind, "tax")] = _value(kind, "tax", "excluded" if mark else "included")
    elif mark:
        fields[column_label("meter", "quality")] = _value("meter", "quality", mark.name.lower())
    return fields


def slot_fields(kind: str, old: Entries, new: Entries) -> tuple[ChangedField, ...]:
    """Each side has one entry, or none."""
    return _differing(_slot_fields(kind, old), _slot_fields(kind, new))


def usual_name(record: AccountName) -> str:
    return (ACCOUNT_NAMES | YAYOI_TAXES).get(record.account, record.account)


def key_of(record: Record) -> Message:
    if isinstance(record, PriceRegistration):
        key = "change.price_for" if record.valid_from else "change.first_price"
        return Message(key, price=record.price, at=record.registered_at, start=record.valid_from, end=record.valid_to)
    if isinstance(record, BankLine):
        return verbatim(record.on)
    if isinstance(record, AccountName):
        return verbatim((term(record.party), usual_name(record)))
    parts = zip(record.KEY, record.key, strict=True)
    return verbatim(
        tuple(cell_text(record.TYPE, name, part) for name, part in parts if name != record.SUBJECT and part)
    )


def _bands(record: PriceRegistration) -> Iterator[tuple[Message, Value]]:
    key = "change.band_hours" if record.price == "V3" else "change.band_kw"
    for edge, sen in zip(record.band_from, record.sen, strict=True):
        yield Message(key, edge=Fraction(edge)), Fraction(sen, 100)


def role_of(kind: str, name: str) -> Message:
    """What a table's column is read as. One table may hold several kinds of half-hour value."""
    if f"role_{name}" in texts_of("change"):
        return Message(f"change.role_{name}")
    kind = next((each.name for each in SERIES_KINDS.values() if each.value.name == name), kind)
    column = next((each for each in KINDS[kind].fields if each.name == name), None) if kind in KINDS else None
    return column_name(kind, column) if column else term(name)


def mapping_fields(mapping: Mapping) -> Fields:
    kind = mapping.kind
    fields: Fields = {term("kind"): term(kind)}
    fields |= {
        role_of(kind, name): Message("change.from_column", heading=text) for name, text in mapping.columns.items()
    }
    for name, text in mapping.fixed.items():
        fields[role_of(kind, name)] = Message("change.in_every_row", value=cell_text(kind, name, text))
    stated: dict[str, object] = {
        "slots_from": mapping.slots_from and Message("change.from_column", heading=mapping.slots_from),
        "measure": mapping.measure,
        "time_label": mapping.time_label and Message(f"change.role_{mapping.time_label}_time"),
        "interval": mapping.interval,
        "tax": mapping.tax and cell_text("imbalance", "tax", mapping.tax),
        "aliases": [f"{name} → {unit}" for name, unit in mapping.aliases.items()],
        "name_contains": mapping.name_contains,
    }
    return fields | {Message(f"change.role_{name}"): verbatim(value) for name, value in stated.items() if value}


def _stated(record: Record) -> Iterator[tuple[str, object]]:
    """What says more than its key and its defaults do."""
    for name, value in record:
        if name not in (*record.KEY, record.SUBJECT) and value != type(record).model_fields[name].default:
            yield name, value


def _fields(record: Record | None) -> Fields:
    if record is None:
        return {}
    if isinstance(record, PriceRegistration):
        return dict(_bands(record))
    if isinstance(record, Mapping):
        return mapping_fields(record)
    if isinstance(record, BankLine | ConfirmedName):
        return {Message(f"change.bank_{name}"): _value("", name, value) for name, value in _stated(record)}
    return {column_label(record.TYPE, name): _value(record.TYPE, name, value) for name, value in _stated(record)}


def _of_terms(change: TermChange) -> ChangedField:
    return ChangedField(change.title, change.old, change.new)


def amended_fields(old: Terms, new: Terms) -> tuple[ChangedField, ...]:
    """Without what an amendment inherits."""
    changes = (each for each in term_changes(old, new) if not each.key.startswith(("fiscal_year", "readings.")))
    return tuple(map(_of_terms, changes))


def _days(record: Record | None) -> set[date]:
    return set(record.days) if isinstance(record, HolidayList) else set()


def record_fields(old: Record | None, new: Record | None) -> tuple[ChangedField, ...]:
    kind = next(each.TYPE for each in (new, old) if each)
    if kind in WORDED_KINDS:
        return tuple(map(_of_terms, term_changes(old, new)))
    if kind == HolidayList.TYPE:
        left, came = sorted(_days(old) - _days(new)), sorted(_days(new) - _days(old))
        return (ChangedField(term(kind), verbatim(left) if left else None, verbatim(came) if came else None),)
    was, now = _fields(old), _fields(new)
    if old and new and not isinstance(new, PriceRegistration | Mapping | BankLine):
        # A field that left its default, or went back to it, has a value on both sides.
        names = [name for name, value in new if value != dict(old)[name]]
        was, now = (
            {column_label(kind, name): _value(kind, name, dict(each)[name]) for name in names} for each in (old, new)
        )
    return _differing(was, now)
