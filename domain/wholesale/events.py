"""Facts about a wholesale contract and its certificates."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Annotated, Literal

from domain.basics.messages import Message
from domain.basics.names import Id
from domain.basics.time import FIRST_YEAR, LAST_YEAR, Month
from domain.events.base import Column, Record
from domain.events.columns import ContractId, SettledMonth

Certificate = Annotated[
    Literal["renewable", "unspecified"],
    Column("非化石証書", "証書種別", codes={"renewable": "再エネ指定", "unspecified": "再エネ指定なし"}),
]


class FuelPrices(Record):
    """Mean import prices over the three months from `period_start`."""

    TYPE, KEY, SUBJECT = "fuel", ("period_start",), "period_start"

    period_start: Annotated[Month, Column("平均燃料価格算定期間", "算定開始月")]
    crude_yen: Annotated[Decimal, Column("平均原油価格", "原油", places=6)]
    lng_yen: Annotated[Decimal, Column("平均液化天然ガス価格", "LNG", places=6)]
    coal_yen: Annotated[Decimal, Column("平均石炭価格", "石炭", places=6)]


class Fixing(Record):
    """固定料金への変更 of some of the market-linked plan's kW."""

    TYPE, KEY, SUBJECT = "fixing", ("fixing_id",), "contract"

    fixing_id: Annotated[Id, Column("固定化番号")]
    contract: ContractId
    agreed_on: Annotated[date, Column("合意日")]
    kw: Annotated[int, Column("受給電力", low=1)]
    energy_yen: Annotated[Decimal, Column("電力量料金単価", places=2)]
    basic_yen: Annotated[Decimal, Column("基本料金単価", places=2)] = Decimal(0)

    @property
    def first_day(self) -> date:
        return self.agreed_on


class CertificateAward(Record):
    """非化石証書付帯メニュー: the certificates that go with a contract."""

    TYPE, KEY, SUBJECT = "certificate_award", ("contract", "certificate"), "contract"

    contract: ContractId
    certificate: Certificate
    awarded_kwh: Annotated[int, Column("約定量", low=1)]
    price_yen: Annotated[Decimal, Column("非化石証書取引単価", places=2)]
    notified_kwh: Annotated[int | None, Column("確定量")] = None
    not_concluded_on: Annotated[date | None, Column("不締結確定日")] = None

    def faults(self) -> Iterator[Message]:
        if self.notified_kwh is not None and (self.certificate == "renewable" or self.notified_kwh > self.awarded_kwh):
            yield Message("tender.notified_kwh")


class CertificateDelivery(Record):
    """A month's certificates: delivered, not taken by the buyer, or not delivered by the seller."""

    TYPE, KEY, SUBJECT = "certificate_delivery", ("contract", "certificate", "month"), "contract"

    contract: ContractId
    certificate: Certificate
    month: SettledMonth
    delivered_kwh: Annotated[int, Column("引渡し量")]
    not_taken_kwh: Annotated[int, Column("未引受量")] = 0
    not_delivered_kwh: Annotated[int, Column("未引渡し量")] = 0

    @property
    def of_month(self) -> Month:
        return self.month


class CertificatePrice(Record):
    """The clearing price of renewable certificates in one round of the 非化石価値取引市場."""

    TYPE, KEY, SUBJECT = "certificate_price", ("fiscal_year", "round"), ""

    fiscal_year: Annotated[int, Column("年度", low=FIRST_YEAR, high=LAST_YEAR)]
    round: Annotated[int, Column("回", low=1, high=4)]
    clearing_yen: Annotated[Decimal, Column("約定価格", places=2)]


class ShimaneRun(Record):
    """The days on which Shimane unit 2 ran commercially in a calendar year."""

    TYPE, KEY, SUBJECT = "shimane", ("year",), ""

    year: Annotated[int, Column("年", low=FIRST_YEAR, high=LAST_YEAR)]
    shimane_days: Annotated[int, Column("営業運転稼働日数", high=366)]


TABLES = FuelPrices, Fixing, CertificateAward, CertificateDelivery, CertificatePrice, ShimaneRun
