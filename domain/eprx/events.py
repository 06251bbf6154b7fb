"""What the exchange awards, and what the operator then finds."""

import datetime as dt
from collections.abc import Iterator
from decimal import Decimal
from typing import Annotated, Literal

from domain.basics.messages import Message
from domain.basics.names import Id
from domain.basics.time import SLOT_SECONDS, Month, day_slots, period_of, seconds
from domain.events.balancing import Spell
from domain.events.base import Column, Record
from domain.events.columns import EndsAt, SlotNumber, StartsAt, UnitId

Product = Literal["primary", "secondary_1", "secondary_2", "tertiary_1", "tertiary_2", "composite"]
PRODUCT_NAMES = {
    "primary": "一次調整力",
    "secondary_1": "二次調整力①",
    "secondary_2": "二次調整力②",
    "tertiary_1": "三次調整力①",
    "tertiary_2": "三次調整力②",
    "composite": "複合商品",
}
_VERDICTS = {"pass": "適合", "fail": "不適合", "waived": "対象外"}


class DeltaKwAward(Spell):
    """約定: so many kW, held ready in every slot of a span. Its prices are yen a kW and slot."""

    TYPE, KEY = "delta_kw_award", ("award_id",)
    TOO_LONG = dt.timedelta(days=32)
    AHEAD = "start", "end"

    award_id: Annotated[Id, Column("約定番号", "約定ID")]
    unit: UnitId
    # As bid: a composite bid keeps that cap, also where one product was awarded (art. 44.3).
    product: Annotated[Product, Column("商品区分", "商品", codes=PRODUCT_NAMES)]
    start: StartsAt
    end: EndsAt
    awarded_kw: Annotated[int, Column("ΔkW約定量", "約定量", low=1)]
    delta_kw_yen: Annotated[Decimal, Column("ΔkW約定単価", "約定単価", places=2)]
    returned_yen: Annotated[Decimal, Column("返還単価", places=2)] = Decimal(0)
    unreplaced_kw: Annotated[int, Column("代替不可申請量")] = 0
    test: Annotated[bool, Column("実効性テスト")] = False

    @property
    def span(self) -> tuple[dt.datetime, dt.datetime]:
        return self.start, self.end

    @property
    def period(self) -> str:
        """By the month where it can be, since a resource may have an award for every slot."""
        months = self.own_months
        return months[0] if len(months) == 1 else period_of(*self.span)

    @property
    def held_kw(self) -> int:
        """What is assessed: the award, less what the provider said that it could not replace (art. 37.4)."""
        return self.awarded_kw - self.unreplaced_kw

    def faults(self) -> Iterator[Message]:
        yield from super().faults()
        for column, moment in ("start", self.start), ("end", self.end):
            if seconds(moment) % SLOT_SECONDS:
                yield Message("record.award_off_slot", id=self.award_id, column=column, at=moment)
        if self.held_kw < 0:
            yield Message("record.unreplaced_above", id=self.award_id, kw=self.unreplaced_kw, most=self.awarded_kw)
        if self.returned_yen > self.delta_kw_yen:
            yield Message("record.returned_above", id=self.award_id, yen=self.returned_yen, most=self.delta_kw_yen)


class Assessment(Record):
    """アセスメント of one slot."""

    TYPE, KEY, SUBJECT = "assessment", ("unit", "date", "slot"), "unit"

    unit: UnitId
    date: Annotated[dt.date, Column("年月日", "日付", "対象日", "受渡日", "実需給日")]
    slot: Annotated[SlotNumber, Column("コマ", "時刻コード", "時間帯", "コマ番号")]
    suppliable_kw: Annotated[Decimal, Column("供出可能量", places=3, low=None)]
    ordered_kw: Annotated[Decimal | None, Column("指令量", places=3, low=None)] = None
    followed: Annotated[
        Literal["pass", "fail", "waived"] | None, Column("アセスメントⅡ", "アセスメント2", codes=_VERDICTS)
    ] = None
    grid: Annotated[bool, Column("系統起因")] = False
    unsettled: Annotated[bool, Column("算定対象外")] = False

    @property
    def period(self) -> str:
        return self.of_month

    @property
    def of_month(self) -> Month:
        return Month.of(self.date)

    @property
    def first_day(self) -> dt.date:
        return self.date

    @property
    def slot_index(self) -> int:
        return day_slots(self.date).start + self.slot - 1
