"""Why a month has its amount, in sentences."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from adapters.evidence.presentation.changes import deed_of, reason_of
from adapters.evidence.presentation.wording import charge_name, day_name, month_name, some_of
from domain.basics.exact import Exact, truncate
from domain.basics.messages import Message, term, verbatim
from domain.basics.time import Month
from domain.basics.words import texts_of
from domain.basics.workings import Quantity, Working
from domain.events.documents import DocumentIssued
from domain.settlement.form import Form
from domain.settlement.statement import Document, Line, Statement
from projections.audit.cap_years import BEYOND_FEE, CAPPED, CapMonth
from projections.audit.corrections import CapShift, Correction, Effect
from projections.audit.evidence import Evidence
from projections.invoices.register import MonthRegister

_PARTS_TOLD = 6


def _quantities(working: Working) -> Iterator[Quantity]:
    if working.yen is not None and working.quantities:
        yield from working.stated
    elif working.yen is not None and working.day is None:
        for part in working.parts:
            yield from _quantities(part)


def _reductions(working: Working) -> Iterator[Working]:
    for part in working.parts:
        if part.label.key in (CAPPED, BEYOND_FEE):
            yield part
        elif part.yen is not None and part.day is None:
            yield from _reductions(part)


def _quantity_text(alike: list[Quantity]) -> Message:
    first, prices = alike[0], {each.price for each in alike}
    amount, yen = sum(Fraction(each.amount) for each in alike), truncate(sum(each.yen for each in alike))
    measure = Message(f"paper.measure_{first.measure}") if first.measure not in ("kW", "kWh") else first.measure
    name = Message(f"cover_quantity.{first.of}") if first.of in texts_of("cover_quantity") else term(first.of)
    if len(prices) > 1 or first.price is None:
        return Message("cover.quantity", name=name, amount=amount, measure=measure, yen=yen)
    return Message("cover.priced", name=name, amount=amount, measure=measure, price=first.price, yen=yen)


def makeup_of(line: Line) -> list[Message]:
    """Its quantities and prices, or else its parts; then what a cap took off."""
    groups: dict[tuple[str, str], list[Quantity]] = {}
    for each in _quantities(line.working):
        groups.setdefault((each.of, each.measure), []).append(each)
    told = [_quantity_text(alike) for alike in groups.values() if any(each.yen for each in alike)]
    if not told:
        parts = [part for part in line.working.parts if truncate(part.amount) and part.label.key != CAPPED]
        told = [Message("cover.part", name=part.label, yen=truncate(part.amount)) for part in parts[:_PARTS_TOLD]]
        told += [Message("ledger.and_more", count=len(parts) - _PARTS_TOLD)] * (len(parts) > _PARTS_TOLD)
    reduced: dict[Message, int] = {}
    for step in _reductions(line.working):
        reduced[step.label] = reduced.get(step.label, 0) + truncate(step.amount)
    return [*told, *(Message("cover.part", name=label, yen=yen) for label, yen in reduced.items())]


def meaning_of(form: Form, line: Line) -> Message | None:
    if line.charge in form.agreed_charges:
        return Message("cover_meaning.agreed")
    known = (name for name in (line.charge, line.category) if name in texts_of("cover_meaning"))
    name = next(known, None)
    return Message(f"cover_meaning.{name}") if name else None


def figure_text(name: str, value: Exact) -> Message:
    """A unit price or a quantity that the month's lines rest on."""
    if name.endswith("_kwh"):
        return Message("cover.kwh", value=Fraction(value))
    if name.endswith("_percent"):
        return verbatim(Fraction(value))
    return Message("cover.yen_a_kl" if name == "mean_fuel_price" else "cover.yen_a_kwh", value=Fraction(value))


def taxes_of(document: Document) -> Message:
    added = [(term("business_tax"), sum(line.business_tax for line in document.lines))]
    if document.tax_percent is not None:
        added.append((Message("cover.tax_at", percent=document.tax_percent), document.consumption_tax))
    parts = [Message("cover.part", name=name, yen=yen) for name, yen in added if yen]
    return Message("cover.taxes_added", parts=parts) if parts else Message("cover.no_taxes")


def net_sentence(evidence: Evidence, statement: Statement) -> Message:
    role, net = evidence.contract.form.supplier, statement.net_total
    if not statement.complete:
        return Message("cover.incomplete")
    if not statement.documents:
        return Message("cover.nothing_due")
    return Message("cover.net_received" if net >= 0 else "cover.net_paid", party=term(role), yen=abs(net))


def cap_holder(unit: str | None) -> Message:
    return verbatim(unit) if unit else Message("cover.whole_contract")


def _cap_sentence(form: Form, unit: str | None, month: CapMonth) -> Message:
    told = {"holder": cap_holder(unit), "cap": month.cap.cap, "arisen": month.arisen}
    told |= {"used": month.charged_before, "room": month.room, "charged": month.charged}
    if form.rebates_once_a_year:
        return Message("cover.year_taken_off", **told)
    return Message("cover.cap_binds" if month.charged < month.arisen else "cover.cap_has_room", **told)


def cap_sentences(evidence: Evidence, month: Month) -> Iterator[Message]:
    for year in evidence.caps:
        own = year.of(month)
        if own and own.arisen:
            yield _cap_sentence(evidence.contract.form, year.unit, own)


def _slots_short(month: CapMonth) -> int:
    return sum(1 for rebate in month.rebates for step in rebate.walk() if step.slot is not None and step.yen)


def _month_moved(old: CapMonth, new: CapMonth) -> Message:
    name, was, now = month_name(new.month), _slots_short(old), _slots_short(new)
    month = Message("cover.month_alone" if was == now else "cover.month_with_slots", month=name, old=was, new=now)
    return Message("cover.month_moved", month=month, old=old.charged, new=new.charged)


def _shift_sentences(shift: CapShift) -> Iterator[Message]:
    before, after = shift.before, shift.after
    moves = [_month_moved(old, new) for old, new in shift.earlier]
    if moves:
        yield Message("cover.earlier_moved", holder=cap_holder(shift.unit), moves=moves)
    if before.cap.cap != after.cap.cap:
        yield Message("cover.cap_moved", holder=cap_holder(shift.unit), old=before.cap.cap, new=after.cap.cap)
    yield Message("cover.room_moved", cap=after.cap.cap, month=month_name(after.month), old=before.room, new=after.room)
    told = {"arisen": after.arisen, "was": before.arisen, "old": before.charged, "new": after.charged}
    yield Message("cover.charge_moved" if before.arisen == after.arisen else "cover.both_moved", **told)


def _is_of_other_months(correction: Correction, month: Month) -> bool:
    spans = [each.change.event.own_months for each in correction.facts]
    return all(span and month not in span for span in spans) and not correction.has_terms


def _effect_sentences(form: Form, correction: Correction, effect: Effect) -> Iterator[Message]:
    for shift in effect.shifts:
        yield from _shift_sentences(shift)
    if effect.lines and not effect.shifts and _is_of_other_months(correction, effect.month):
        yield Message("cover.reaches_indirectly")
    for total in effect.totals:
        name = charge_name(form, total.category)
        yield Message("cover.total_moved", name=name, payer=term(total.payer), old=total.before, new=total.after)
    if effect.unknown:
        yield unknown_effect(form, effect)
    if not effect.after_issue:
        yield Message("cover.before_issue")


def unknown_effect(form: Form, effect: Effect) -> Message:
    return Message("cover.effect_unknown", names=[charge_name(form, category) for category in effect.unknown])


@dataclass(frozen=True)
class Account:
    """How one correction reached a month. `number` is its place among the bundle's corrections."""

    number: int
    deed: Message
    reason: Message
    sentences: tuple[Message, ...]


def accounts_of(evidence: Evidence, statement: Statement) -> Iterator[Account]:
    """One of unknown effect is told only if the month is no longer as it was issued."""
    has_moved = any(each.first not in (None, each.total) for each in standings(evidence, statement))
    for number, correction in enumerate(evidence.corrections, 1):
        effect = correction.effect_on(statement.month)
        if effect and (effect.lines or (effect.after_issue and has_moved)):
            sentences = tuple(_effect_sentences(evidence.contract.form, correction, effect))
            yield Account(number, deed_of(correction), reason_of(correction), sentences)


def rule_changes(evidence: Evidence, month: Month) -> Iterator[Message]:
    """What moved a month with no fact behind it."""
    party = term(evidence.contract.form.supplier)
    for recalculation in (each.event for each in evidence.recalculations if each.event.month == month):
        for cause in (each for each in recalculation.causes if each.kind != "facts"):
            why = term(f"cause_{cause.kind}")
            yield Message("cover.rules_moved", day=day_name(recalculation.on), why=why, party=party, yen=cause.yen)


@dataclass(frozen=True)
class Standing:
    """A document as first issued, as it stands issued, and as the facts give it. `total` is None for a gap."""

    category: str
    payer: str
    payee: str
    first: int | None
    current: DocumentIssued | None
    total: int | None


def standings(evidence: Evidence, statement: Statement) -> Iterator[Standing]:
    register = evidence.registers[statement.month]
    issued = {(each.event.category, each.event.payer): each.event for each in reversed(register.history)}
    computed = {(each.category, each.payer): each for each in statement.documents}
    for place, document in (computed | issued).items():
        total = computed[place].total if place in computed else 0
        known = None if document.category in statement.withheld else total
        # One that a recalculation brought was no part of the first issue.
        first = issued[place].total if place in issued and issued[place].reason is None else 0
        was_issued = place in issued or document.category in register.closings
        yield Standing(*place, document.payee, first if was_issued else None, register.current.get(place), known)


def first_net_sentence(evidence: Evidence, statement: Statement) -> Message | None:
    """Only where every category was issued, and the net has moved since."""
    documents, role = list(standings(evidence, statement)), evidence.contract.form.supplier
    if not statement.complete or any(each.first is None for each in documents):
        return None
    net = sum((each.first or 0) * (-1 if each.payer == role else 1) for each in documents)
    if net == statement.net_total:
        return None
    return Message("cover.first_received" if net >= 0 else "cover.first_paid", party=term(role), yen=abs(net))


def fate_of(register: MonthRegister, document: DocumentIssued) -> Iterator[Message]:
    """What it replaced and why, and what became of it."""
    if document.parties_at:
        yield Message("cover.replaces_particulars", old=document.replaces, reason=document.reason)
    elif document.replaces:
        told = {"old": document.replaces, "yen": f"{document.difference:+,}", "reason": document.reason}
        yield Message("cover.replaces", **told)
    elif document.reason:
        yield Message("cover.issued_later", reason=document.reason)
    cancelled = register.cancellations.get(document.number)
    if cancelled:
        told = {"actor": cancelled.stamp.actor, "reason": cancelled.event.reason}
        yield Message("cover.was_cancelled", day=day_name(cancelled.event.on), **told)
    for later in (each.event for each in register.history if each.event.replaces == document.number):
        yield Message("cover.was_replaced", new=later.number, day=day_name(later.on))
    if register.current.get((document.category, document.payer)) == document:
        yield Message("cover.stands")


def covered_by(evidence: Evidence, position: int) -> Message:
    """Which of the bundle's records a time stamp of the ledger at `position` vouches for."""
    events = evidence.events()
    numbers = [verbatim(each.event.number) for each in evidence.documents if each.position <= position]
    corrections = [
        Message("cover.correction", number=number)
        for number, each in enumerate(evidence.corrections, 1)
        if each.facts[-1].recorded.position <= position
    ]
    count = sum(each.position <= position for each in events)
    covered = Message("cover.events_covered", count=count, all=len(events))
    among = [some_of(names) for names in (corrections, numbers) if names]
    return Message("cover.with_note", text=covered, note=among) if among else covered
