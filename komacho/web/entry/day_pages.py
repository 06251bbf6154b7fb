"""A day's 48 values of any series, beside what stands."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from datetime import date

from fastapi import APIRouter, Response

from adapters.files.kinds import DATE, SERIES_KINDS, SLOT
from domain.basics.messages import Message, Refusal
from domain.basics.names import suggestion
from domain.basics.time import Month, slot_day, slot_number, touched_slots
from komacho.arguments import day_of
from komacho.queries.tables.rows import Row
from komacho.queries.tables.wording import cell_text, field_label
from komacho.web.entry.day_form import DayForm, mark_of
from komacho.web.entry.gap_month import GapMonth, gap_month_of
from komacho.web.entry.inputs import SLOT_OPTIONS, slot_times
from komacho.web.entry.typed import Posted, TypedTable
from komacho.web.templating import link
from komacho.web.visit import Clerk, Field, Visit, Visitor

router = APIRouter()


def _form(visit: Visit, kind: str, posted: Mapping[str, Sequence[str]]) -> DayForm:
    if kind not in SERIES_KINDS:
        raise Refusal(Message("ledger.unknown_kind", kind=kind, hint=suggestion(kind, SERIES_KINDS)))
    return DayForm(SERIES_KINDS[kind], visit.writer().tables(), posted)


def _standing(visit: Visit, form: DayForm) -> list[Row]:
    """Of the day's whole month."""
    if not form.day or not visit.ledger.exists():
        return []
    found = visit.ledger.records(form.kind.name, subject=form.texts["subject"], months=Month.of(form.day))
    return [row for row in found.rows if form.is_about(row)]


def _lacking(visit: Visit, form: DayForm, gap_month: GapMonth) -> dict[date, set[int]]:
    """The slots that the month needs of this series, by day."""
    days: defaultdict[date, set[int]] = defaultdict(set)
    if gap_month.address:
        found = visit.ledger.gaps(*gap_month)
        own = form.kind.name, form.texts["subject"], form.texts.get("part") or None
        for gap in (each for each in (*found.gaps, *found.foreseen) if (each.kind, each.subject, each.site) == own):
            for slot in touched_slots(gap.start, gap.end):
                days[slot_day(slot)].add(slot_number(slot))
    return dict(days)


def _page(visit: Visit, form: DayForm, gap_month: GapMonth, pasted: int = 0) -> Response:
    rows, kind = _standing(visit, form), form.kind
    by_slot = defaultdict(list)
    for row in (each for each in rows if each.cells[DATE.name] == form.day):
        by_slot[row.cells[SLOT.name]].append(row)
    filled = Counter(day for day, _ in {(row.cells[DATE.name], row.cells[SLOT.name]) for row in rows})
    return visit.page(
        "entry/day",
        400 if form.faults else 200,
        form=form,
        gap_month=gap_month,
        pasted=pasted,
        standing=by_slot,
        filled=filled,
        lacking=_lacking(visit, form, gap_month),
        days=Month.of(form.day).days() if form.day else [],
        value_label=field_label(kind.name, kind.value),
        slot_options=SLOT_OPTIONS,
        slot_times=slot_times,
        mark_of=mark_of,
        cell_text=cell_text,
    )


@router.get("/entry/day")
def show_day(
    visit: Visitor,
    kind: str = "meter",
    subject: str = "",
    part: str = "",
    day: str = "",
    contract: str = "",
    month: str = "",
) -> Response:
    form = _form(visit, kind, {"subject": [subject], "part": [part], "day": [str(day_of(day or None))]})
    return _page(visit, form, GapMonth(contract, month))


@router.post("/entry/day")
def post_day(visit: Clerk, posted: Posted, kind: Field = "meter", action: Field = "") -> Response:
    """With an `action` it only shows the form again, with the paste spread over its cells."""
    form, gap_month = _form(visit, kind, posted), gap_month_of(posted)
    pasted = form.spread_paste()
    if action or form.faults:
        return _page(visit, form, gap_month, pasted)
    rows = form.read(row for row in _standing(visit, form) if row.cells[DATE.name] == form.day)
    if not form.faults:
        table, texts = TypedTable(kind, form.kind.fields, visit.lang), form.texts
        here = link("/entry/day", kind=kind, subject=texts["subject"], part=texts.get("part"), day=form.day)
        with visit.attempt() as faults:
            return table.preview(visit, rows, texts["reason"], gap_month.address or here, posted)
        form.place(table.faults(faults))
    return _page(visit, form, gap_month, pasted)
