"""Facts about a balancing unit, other than its half-hour series."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Annotated, ClassVar, Literal

from domain.basics.messages import Message, term
from domain.basics.names import Id
from domain.basics.time import Month, fiscal_period, period_of, touched_slots
from domain.events.base import Column, Record
from domain.events.columns import KWH_PLACES, EndsAt, SettledMonth, StartsAt, UnitId, in_order

_EXCUSES = {"force_majeure": "天変地異等", "operator": "乙の責"}
EXCUSED = frozenset(_EXCUSES)


class Spell(Record):
    """A stretch of one unit's time."""

    SUBJECT = "unit"
    # Far longer than any real one.
    TOO_LONG: ClassVar[timedelta]

    @property
    def span(self) -> tuple[datetime, datetime]:
        raise NotImplementedError

    @property
    def slots(self) -> range:
        """Those that it touches."""
        return touched_slots(*self.span)

    @property
    def id(self) -> str:
        return str(self.key[0])

    @property
    def period(self) -> str:
        return period_of(*self.span)

    @property
    def first_day(self) -> date:
        return self.span[0].date()

    @property
    def own_months(self) -> list[Month]:
        start, end = self.span
        return Month.of(start).through(Month.of(end - timedelta(seconds=1)))

    def overlong(self) -> Message | None:
        start, end = self.span
        if end - start < self.TOO_LONG:
            return None
        return Message("record.overlong", kind=term(self.TYPE), id=self.id, unit=self.subject_id, start=start, end=end)

    def faults(self) -> Iterator[Message]:
        start, end = self.span
        return in_order("start", start, "end", end)


class Dispatch(Spell):
    """指令."""

    TYPE, KEY = "dispatch", ("dispatch_id",)
    TOO_LONG = timedelta(days=3)

    dispatch_id: Annotated[Id, Column("指令番号", "指令ID")]
    unit: UnitId
    ordered_at: Annotated[datetime, Column("指令日時", "指令時刻", "発動指令日時")]
    start: StartsAt
    end: EndsAt
    mode: Annotated[
        Literal["normal", "op", "peak"],
        Column("運転種別", "運転区分", codes={"normal": "通常", "op": "OP運転", "peak": "ピークモード運転"}),
    ]
    excused: Annotated[
        Literal["force_majeure", "operator", "declined"] | None,
        Column("免責事由", "免責", codes={**_EXCUSES, "declined": "辞退"}),
    ] = None

    @property
    def span(self) -> tuple[datetime, datetime]:
        return self.start, self.end


class Stop(Spell):
    """What an outage and a stop plan have in common."""

    TOO_LONG = timedelta(days=365)

    unit: UnitId
    start: StartsAt
    end: EndsAt
    available_kw: Annotated[Decimal, Column("一部供出電力", places=3)] = Decimal(0)
    available_hours: Annotated[Decimal, Column("運転可能時間", places=3, high=24)] = Decimal(24)
    declared_at: Annotated[datetime, Column("申出日時", "申出時刻")]
    excused: Annotated[
        Literal["force_majeure", "operator", "substitute"] | None,
        Column("免責事由", "免責", codes={**_EXCUSES, "substitute": "代替電源等"}),
    ] = None

    @property
    def span(self) -> tuple[datetime, datetime]:
        return self.start, self.end


class Outage(Stop):
    """停止."""

    TYPE, KEY = "outage", ("outage_id",)

    outage_id: Annotated[Id, Column("停止番号", "停止ID")]


class StopPlan(Stop):
    """停止計画."""

    TYPE, KEY = "stop_plan", ("stop_plan_id",)
    AHEAD = "start", "end"

    stop_plan_id: Annotated[Id, Column("停止計画番号", "停止計画ID")]
    status: Annotated[
        Literal["proposed", "agreed", "withdrawn"],
        Column("状態", codes={"proposed": "案", "agreed": "決定", "withdrawn": "取下げ"}),
    ]


class Start(Record):
    """起動, planned or actual."""

    TYPE, KEY, SUBJECT = "start", ("start_id",), "unit"

    start_id: Annotated[Id, Column("起動番号", "起動ID")]
    unit: UnitId
    basis: Annotated[Literal["plan", "actual"], Column("区分", codes={"plan": "計画", "actual": "実績"})]
    stopped_at: Annotated[datetime, Column("停止日時")]
    started_at: Annotated[datetime, Column("起動日時")]

    @property
    def period(self) -> str:
        return period_of(self.started_at)

    def faults(self) -> Iterator[Message]:
        return in_order("stopped_at", self.stopped_at, "started_at", self.started_at)

    @property
    def first_day(self) -> date:
        return self.started_at.date()


class Pumping(Record):
    """揚水運転 of one month."""

    TYPE, KEY, SUBJECT = "pumping", ("unit", "month"), "unit"

    unit: UnitId
    month: SettledMonth
    pumped_kwh: Annotated[Decimal, Column("揚水実績値", "揚水電力量", places=KWH_PLACES)]
    planned_kwh: Annotated[Decimal | None, Column("揚水計画値", places=KWH_PLACES)] = None
    pumped_kw: Annotated[Decimal | None, Column("揚水電力", places=3)] = None

    @property
    def period(self) -> str:
        return fiscal_period(self.month.fiscal_year)

    @property
    def of_month(self) -> Month:
        return self.month


PriceKind = Literal["V1", "V2", "V3", "V4"]


class PriceRegistration(Record):
    """申出単価: every band of one price. Without a validity it is the 初期登録単価."""

    TYPE, KEY, SUBJECT = "price", ("unit", "price", "registered_at", "valid_from", "valid_to"), "unit"
    AHEAD = "valid_from", "valid_to"

    unit: UnitId
    price: Annotated[PriceKind, Column("単価種別", "単価区分")]
    registered_at: Annotated[datetime, Column("登録日時")]
    valid_from: Annotated[datetime | None, Column("適用開始日時", "適用開始")] = None
    valid_to: Annotated[datetime | None, Column("適用終了日時", "適用終了")] = None
    # One item a band, ascending. `band_from` is kW, or hours of downtime for V3.
    band_from: tuple[int | Decimal, ...]
    sen: tuple[int, ...]

    @property
    def period(self) -> str:
        return period_of(self.valid_from, self.valid_to) if self.valid_from else ""

    def faults(self) -> Iterator[Message]:
        if self.valid_from and self.valid_to:
            yield from in_order("valid_from", self.valid_from, "valid_to", self.valid_to)
        elif self.valid_from or self.valid_to:
            yield Message("record.half_a_validity")
        if self.price == "V3" and any(sen % 100 for sen in self.sen):
            yield Message("record.v3_whole_yen")
        if self.price == "V4" and len(self.sen) > 1:
            yield Message("record.v4_one_row")

    @property
    def first_day(self) -> date:
        return (self.valid_from or self.registered_at).date()

    @property
    def own_months(self) -> None:
        return None


class Alias(Record):
    """Another name by which files may call a unit: its point number, or its plant's name."""

    TYPE, KEY, SUBJECT = "alias", ("alias",), ""

    alias: Annotated[Id, Column("別名")]
    unit: UnitId
