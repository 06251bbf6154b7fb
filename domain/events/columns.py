"""Columns that several tables share."""

from collections.abc import Iterator
from datetime import datetime
from typing import Annotated, Literal, NewType

from domain.basics.messages import Message
from domain.basics.names import Id
from domain.basics.time import Month
from domain.events.base import Column

ROLE_NAMES = {
    "provider": "甲",
    "operator": "乙",
    "area_operator": "丙",
    "seller": "売主",
    "buyer": "買主",
    "exchange": "市場運営者",
}
AREA_NAMES = {
    "hokkaido": "北海道",
    "tohoku": "東北",
    "tokyo": "東京",
    "chubu": "中部",
    "hokuriku": "北陸",
    "kansai": "関西",
    "chugoku": "中国",
    "shikoku": "四国",
    "kyushu": "九州",
    "okinawa": "沖縄",
}

Role = Literal["provider", "operator", "area_operator", "seller", "buyer", "exchange"]
Area = Annotated[
    Literal["hokkaido", "tohoku", "tokyo", "chubu", "hokuriku", "kansai", "chugoku", "shikoku", "kyushu", "okinawa"],
    Column("エリア", "供給区域", codes=AREA_NAMES),
]
UNIT = Column("契約電源等", "電源", "ユニット", "契約設備等", "契約設備")
UnitId = Annotated[Id, UNIT]
ContractId = Annotated[Id, Column("契約", "契約番号", "契約ID")]
SettledMonth = Annotated[Month, Column("対象月", "年月", "料金算定期間")]
StartsAt = Annotated[datetime, Column("開始日時", "開始", "開始時刻")]
EndsAt = Annotated[datetime, Column("終了日時", "終了", "終了時刻")]
# Of the day, from 1 to 48.
SlotNumber = NewType("SlotNumber", int)

KWH_PLACES = 6


def in_order(first: str, earlier: datetime, second: str, later: datetime) -> Iterator[Message]:
    if later <= earlier:
        yield Message("record.not_after", first=first, earlier=earlier, second=second, later=later)
