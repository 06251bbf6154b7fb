"""The events, and one of them in full."""

from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal
from typing import Any, NamedTuple

from fastapi import APIRouter, Response

from domain.basics.messages import Message, Refusal, term
from domain.catalogue import EVENT_TYPES
from domain.events.base import Withdrawal
from domain.events.series import SeriesEvent
from komacho.queries.history import Log
from komacho.web.closing.event_fields import fields_of
from komacho.web.closing.looking_back import times_of
from komacho.web.rewording import reason_of
from komacho.web.visit import Denied, Visit, Visitor, given

router = APIRouter()
_PAGE, _MOST_IN_A_WORKBOOK, _MOST_REFERENCES = 100, 50_000, 24


class SlotRow(NamedTuple):
    row: int | None
    date: str
    slot: int
    value: Decimal | None
    submitted_at: datetime | None
    mark: Message | None

    @classmethod
    def of(cls, data: Mapping[str, Any]) -> "SlotRow":
        value, submitted, mark = data["value"], data.get("submitted_at"), data.get("mark")
        return cls(
            data["row"],
            data["date"],
            data["slot"],
            None if value is None else Decimal(value),
            datetime.fromisoformat(submitted) if submitted else None,
            Message(f"field.mark_{mark}") if mark else None,
        )


def _workbook(visit: Visit, log: Log) -> Response:
    if log.more:
        raise Refusal(Message("closing.too_many_events", most=_MOST_IN_A_WORKBOOK))
    rows = (
        (
            each.position,
            each.recorded_at,
            term(each.kind),
            each.what,
            each.actor,
            reason_of(each.reason),
            each.file,
            each.row,
        )
        for each in log.events
    )
    return visit.workbook(Message("web.events"), "position recorded_at kind event actor reason file row", rows)


@router.get("/events")
def events(
    visit: Visitor, contract: str = "", unit: str = "", kind: str = "", since: str = "", until: str = ""
) -> Response:
    log, limit = Log((), False), _MOST_IN_A_WORKBOOK if visit.wants_xlsx else _PAGE
    if visit.ledger.exists():
        log = visit.log(
            contract, unit=given(unit), kind=given(kind), since=given(since), until=given(until), limit=limit
        )
    if visit.wants_xlsx:
        return _workbook(visit, log)
    return visit.page("closing/events", log=log, kinds=[name for name in EVENT_TYPES if name != Withdrawal.TYPE])


@router.get("/event")
def event(visit: Visitor, position: int, row: int | None = None) -> Response:
    found = visit.log(None, position=position).events
    if not found:
        raise Denied(Message("web.not_yours")) if visit.is_limited else Refusal(Message("web.no_page"))
    entry, fields = found[0], fields_of(found[0])
    if entry.undoes:
        fields.references.append((Message("field.undoes"), [entry.undoes]))
    pointed = [each for _, positions in fields.references for each in positions[:_MOST_REFERENCES]]
    data, kind = entry.data or {}, EVENT_TYPES[entry.kind]
    slots = data.get("values", []) if issubclass(kind, SeriesEvent) else []
    return visit.page(
        "closing/event",
        entry=entry,
        fields=fields,
        times=times_of(visit, pointed),
        values=[SlotRow.of(each) for each in slots if row in (None, each["row"])],
        row=row,
        contract=data.get("contract") or (entry.subject if kind.SUBJECT == "contract" else None),
        number=data.get("number"),
        request=data.get("request"),
        is_intake=bool(entry.file or entry.undoes),
        count=len(slots),
    )
