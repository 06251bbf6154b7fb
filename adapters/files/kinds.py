"""The kinds of table, each with its columns."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import Annotated, Literal

from adapters.files.fields import Field, field_of, fields_of
from domain.basics.names import Id, IsId
from domain.events import balancing, cash, contract, series
from domain.events.base import Column, Record
from domain.events.columns import KWH_PLACES, Area, ContractId, UnitId
from domain.forms import FAMILY_TABLES
from domain.wholesale import auction

VOID = Field("void", bool, Column("取消", "取消フラグ"), required=False)
UNIT = field_of("unit", UnitId)
DATE = Field("date", date, Column("年月日", "日付", "対象日", "受渡日", "対象年月日"))
SLOT = Field("slot", str, Column("コマ", "時刻コード", "時間帯", "コマ番号", "時間帯コマ"))
START = Field("start_time", str, Column("開始時刻", "開始日時", "時間帯_自", "start"), required=False)
END = Field("end_time", str, Column("終了時刻", "終了日時", "時間帯_至", "end"), required=False)
TIME = Field("time", str, Column("時刻", "日時", "時間", "時", "hour", "datetime", "timestamp"), required=False)
SERIES = Field("series", str, Column("項目"), required=False)
VALUE = Field("value", Decimal, Column("値"), required=False)
MEASURE = Field("measure", str, Column("単位", "uom"), required=False)
TOTAL = Field("total_kwh", Decimal, Column("合計", "日量", "日計", "計", "total", places=KWH_PLACES, low=None), False)
SITE = field_of("site", Annotated[Id, Column("供給地点特定番号", "供給地点", "地点番号")], False)
SUBMITTED = replace(
    fields_of(auction.Bid)["submitted_at"], required=False, column=Column("提出日時", "提出時刻", "通告日時")
)
_QUALITIES = {"measured": "実測", "estimated": "推定", "agreed": "協定"}
QUALITY = field_of(
    "quality", Annotated[Literal["measured", "estimated", "agreed"], Column("計量区分", codes=_QUALITIES)], False
)
_CAUSES = {"seller": "売主の責", "buyer": "買主の責", "emergency": "緊急時", "no_fault": "双方の責によらない事由"}
CAUSE = field_of(
    "cause", Annotated[Literal["seller", "buyer", "emergency", "no_fault"], Column("事由", "原因", codes=_CAUSES)]
)
_TAXES = {"included": "税込", "excluded": "税抜"}
TAX = field_of(
    "tax", Annotated[Literal["included", "excluded"], Column("税区分", "消費税区分", "税込区分", codes=_TAXES)], False
)
AREA, CONTRACT = field_of("area", Area), field_of("contract", ContractId)
# OCCTO names a unit in two columns.
PLANT = Field("plant", IsId, Column("発電所名"), required=False)
PLANT_UNIT = Field("plant_unit", IsId, Column("ユニット名"), required=False)


@dataclass(frozen=True, eq=False)
class SeriesKind:
    event: type[series.SeriesEvent]
    subject: Field
    value: Field
    part: Field | None = None
    extra: Field | None = None

    @property
    def name(self) -> str:
        return self.event.TYPE

    @property
    def is_energy(self) -> bool:
        return self.value.measure == "kWh"

    @property
    def fields(self) -> list[Field]:
        return [each for each in (self.subject, self.part, DATE, SLOT, self.value, self.extra, VOID) if each]


def _kwh(name: str, *headings: str, low: int | None = None) -> Field:
    return Field(name, Decimal, Column(*headings, places=KWH_PLACES, low=low))


def _price(name: str, *headings: str, places: int = 2) -> Field:
    return Field(name, Decimal, Column(*headings, places=places, low=None))


SERIES_KINDS = {
    kind.name: kind
    for kind in (
        SeriesKind(series.Meter, UNIT, _kwh("meter_kwh", "実績電力量", "実績値", "計量値", "実績"), SITE, QUALITY),
        SeriesKind(series.Plan, UNIT, _kwh("plan_kwh", "計画値", "発電計画値", "BG計画値", "計画"), extra=SUBMITTED),
        SeriesKind(series.Baseline, UNIT, _kwh("baseline_kwh", "ベースライン", "調整力ベースライン")),
        SeriesKind(
            series.ImbalancePrice,
            AREA,
            _price("imbalance_yen", "インバランス単価", "インバランス料金単価", places=4),
            extra=TAX,
        ),
        SeriesKind(series.SpotPrice, AREA, _price("spot_yen", "エリアプライス", "スポット価格")),
        SeriesKind(
            series.Schedule,
            CONTRACT,
            _kwh("scheduled_kwh", "通告電力量", "受給電力量", "通告値", low=0),
            extra=SUBMITTED,
        ),
        SeriesKind(series.Undelivered, CONTRACT, _kwh("undelivered_kwh", "未受給電力量", low=0), CAUSE),
    )
}


@dataclass(frozen=True, eq=False)
class RecordKind:
    event: type[Record]
    fields: list[Field]
    key: tuple[str, ...]

    @property
    def name(self) -> str:
        return self.event.TYPE


def _as_stored(event: type[Record]) -> RecordKind:
    fields = sorted(fields_of(event).values(), key=lambda field: field.name != event.KEY[0])
    return RecordKind(event, [*fields, VOID], event.KEY)


PRICES = RecordKind(
    balancing.PriceRegistration,
    [
        *(fields_of(balancing.PriceRegistration)[name] for name in balancing.PriceRegistration.KEY),
        Field("band_from", Decimal, Column("出力帯下限", "出力帯", "適用下限", places=3, low=None)),
        _price("yen", "申出単価", "単価"),
        VOID,
    ],
    (*balancing.PriceRegistration.KEY, "band_from"),
)
HOLIDAYS = RecordKind(
    contract.HolidayList,
    [
        Field("holiday", date, Column("国民の祝日・休日月日", "祝日")),
        Field("name", str, Column("国民の祝日・休日名称", "名称"), required=False),
    ],
    ("holiday",),
)
_ONE_ROW_EACH: tuple[type[Record], ...] = (
    balancing.Dispatch,
    balancing.Outage,
    balancing.StopPlan,
    balancing.Start,
    balancing.Pumping,
    balancing.Alias,
    contract.AgreedCost,
    contract.Ending,
    contract.Demand,
    contract.NonRenewal,
    *FAMILY_TABLES,
    cash.DocumentStep,
    cash.Payment,
    cash.SetOff,
    cash.Carry,
    cash.Waiver,
)
RECORD_KINDS = {kind.name: kind for kind in (PRICES, *map(_as_stored, _ONE_ROW_EACH), HOLIDAYS)}
KINDS: dict[str, SeriesKind | RecordKind] = {**SERIES_KINDS, **RECORD_KINDS}
