"""A correction in words: what it was about, and each old value beside the new."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from adapters.evidence.presentation.record_fields import changed_fields
from adapters.evidence.presentation.wording import day_name, hours_of, moment_name, month_name, months_name, some_of
from adapters.files.clauses.labels import choice_of
from domain.basics.messages import Message, term, verbatim
from domain.basics.time import Month, jst, slot_day
from domain.contract_terms import Amendment, TermsRecord
from domain.events.balancing import PriceRegistration, Spell
from domain.events.base import Record, Withdrawal
from domain.events.series import ImbalancePrice, Mark, SeriesEvent, SpotPrice
from projections.audit.corrections import Correction
from projections.audit.replaced import Reading, RecordChange, SeriesChange

_MARKS = {
    Mark.ESTIMATED: term("estimated_reading"),
    Mark.AGREED: term("agreed_reading"),
    Mark.WITHOUT_TAX: Message("cover.without_tax"),
}
_CAUSES = ("seller", "buyer", "emergency", "no_fault")


@dataclass(frozen=True)
class ValueChange:
    subject: Message
    item: Message
    old: Message
    new: Message


def _is_price(event: SeriesEvent) -> bool:
    return event.TYPE in (ImbalancePrice.TYPE, SpotPrice.TYPE)


def _reading(event: SeriesEvent, reading: Reading | None) -> Message:
    if reading is None:
        return Message("cover.no_value")
    value = Message("cover.yen_a_kwh" if _is_price(event) else "cover.kwh", value=reading.value)
    return Message("cover.with_note", text=value, note=_MARKS[reading.mark]) if reading.mark else value


def _owner(event: SeriesEvent) -> Message:
    return choice_of(event.subject) if _is_price(event) else verbatim(event.subject)


def _series_name(event: SeriesEvent) -> Message:
    name = Message("cover.fact_of", owner=_owner(event), kind=term(event.TYPE))
    if not event.part:
        return name
    part = Message(f"cover.cause_{event.part}") if event.part in _CAUSES else verbatim(event.part)
    return Message("cover.with_note", text=name, note=part)


def _key_part(field: str, part: object) -> Message:
    match part:
        case Month():
            return month_name(part)
        case date():
            return day_name(part)
    return Message("cover.slot_number", number=part) if field == "slot" else term(str(part))


def _record_name(record: Record) -> Message:
    name = Message("cover.fact_of", owner=record.subject_id, kind=term(record.TYPE))
    match record:
        case Spell():
            note = verbatim([record.id, day_name(record.first_day)])
        case Amendment():
            note = Message("cover.from_day", day=day_name(record.effective_from))
        case PriceRegistration():
            note = verbatim([record.price, Message("cover.registered_at", at=moment_name(record.registered_at))])
        case TermsRecord():
            return name
        case _:
            parts = zip(record.KEY, record.key, strict=True)
            note = verbatim([_key_part(field, part) for field, part in parts if part not in (None, record.subject_id)])
    if not record.subject_id:
        name = term(record.TYPE)
    return Message("cover.with_note", text=name, note=note) if note.text() else name


def _record_values(change: RecordChange) -> Iterator[ValueChange]:
    name, nothing = _record_name(change.event), Message("cover.no_value")
    for item, old, new in changed_fields(change):
        yield ValueChange(name, item, old or nothing, new or nothing)


def _series_values(change: SeriesChange) -> Iterator[ValueChange]:
    event, name = change.event, _series_name(change.event)
    for slot, old, new in change.slots():
        when = Message("cover.moment", day=day_name(slot_day(slot)), time=hours_of(slot, slot))
        yield ValueChange(name, when, _reading(event, old), _reading(event, new))


def changed_values(correction: Correction) -> list[ValueChange]:
    """Those that replaced a value come first."""
    values: list[ValueChange] = []
    for fact in sorted(correction.facts, key=lambda each: not each.corrects):
        match fact.change:
            case SeriesChange() as series:
                values += _series_values(series)
            case RecordChange() as record:
                values += _record_values(record)
    return sorted(values, key=lambda each: each.old == Message("cover.no_value"))


def _series_subject(changes: Sequence[SeriesChange]) -> Message:
    """Of one kind of series."""
    event, slots = changes[0].event, [slot for each in changes for slot in each.slots()]
    slots = [each for each in slots if each.old] or slots
    days = {slot_day(each.slot) for each in slots}
    when = day_name(min(days)) if len(days) == 1 else months_name(sorted({Month.of(day) for day in days}))
    name = Message("cover.fact_of", owner=some_of([_owner(each.event) for each in changes]), kind=term(event.TYPE))
    told = {"when": when, "name": name, "count": len(slots)}
    olds, news = [each.old.value for each in slots if each.old], [each.new.value for each in slots if each.new]
    if _is_price(event) or not len(olds) == len(news) == len(slots):
        return Message("cover.slots_of", **told)
    return Message("cover.slots_moved", old=sum(olds, Fraction(0)), new=sum(news, Fraction(0)), **told)


def subject_of(correction: Correction) -> Message:
    series: dict[str, list[SeriesChange]] = {}
    records: list[Message] = []
    for fact in [each for each in correction.facts if each.corrects] or correction.facts:
        match fact.change:
            case SeriesChange() as change:
                series.setdefault(change.event.TYPE, []).append(change)
            case RecordChange() as record:
                records.append(_record_name(record.event))
    return some_of([*map(_series_subject, series.values()), *records])


def deed_of(correction: Correction) -> Message:
    """Who did what, and when."""
    stamp = correction.stamp
    told = {"day": day_name(jst(stamp.recorded_at).date()), "actor": stamp.actor, "what": subject_of(correction)}
    if stamp.undoes:
        return Message("cover.undid", **told)
    if all(each.recorded.event.TYPE == Withdrawal.TYPE for each in correction.facts):
        return Message("cover.withdrew", **told)
    return Message("cover.corrected" if correction.corrects else "cover.added", **told)


def reason_of(correction: Correction) -> Message:
    """An import for which no reason was given is stamped with the command's name."""
    reason = correction.stamp.reason
    return Message("cover.no_reason") if reason in ("", "import") else verbatim(reason)
