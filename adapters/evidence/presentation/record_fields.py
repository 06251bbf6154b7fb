"""The fields in which a record differs from the one that it replaced, under the headings that users know."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from adapters.files.clauses.labels import label_of, value_of
from adapters.files.clauses.rows import WORDED_KINDS, term_changes
from adapters.files.fields import Field, fields_of
from domain.basics.messages import Message, term, verbatim
from domain.events.balancing import PriceRegistration
from domain.events.base import Record
from domain.events.contract import HolidayList
from projections.audit.replaced import RecordChange


class FieldChange(NamedTuple):
    item: Message
    old: Message | None
    new: Message | None


def _value(field: Field, value: Any) -> Message:
    if field.many:
        return verbatim([value_of(field, each) for each in value])
    return verbatim(field.column.codes[value]) if value in field.column.codes else value_of(field, value)


def _fields(record: Record | None) -> dict[Message, Message]:
    match record:
        case None:
            return {}
        case PriceRegistration():
            bands = zip(record.band_from, record.sen, strict=True)
            told = [Message("cover.band", start=Fraction(start), yen=Fraction(sen, 100)) for start, sen in bands]
            return {Message("cover.bands"): verbatim(told)}
        case HolidayList():
            return {verbatim(day): term(record.TYPE) for day in record.days}
    kind, found = type(record), {}
    for field, (_, value) in zip(fields_of(kind).values(), record, strict=True):
        if value not in (None, ()):
            label = verbatim(field.column.headings[0]) if field.column.headings else label_of(kind, field)
            found[label] = _value(field, value)
    return found


def changed_fields(change: RecordChange) -> Iterator[FieldChange]:
    if change.event.TYPE in WORDED_KINDS:
        yield from (FieldChange(each.title, each.old, each.new) for each in term_changes(change.old, change.new))
        return
    old, new = _fields(change.old), _fields(change.new)
    for item in old | new:
        if old.get(item) != new.get(item):
            yield FieldChange(item, old.get(item), new.get(item))
