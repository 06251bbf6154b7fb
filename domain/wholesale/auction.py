"""A round of the tender: its terms, its bids, its result, and what became of each award."""

from datetime import date, datetime
from decimal import Decimal
from typing import Annotated, Literal

from domain.basics.names import Id
from domain.basics.time import FIRST_YEAR, LAST_YEAR
from domain.events.base import Column, Event, Model, Record, Stream
from domain.settlement.party import Party
from domain.wholesale.products import PRODUCT_NAMES, Product, Window

Volume = Annotated[int, Column()]


class Auction(Record):
    TYPE, KEY, SUBJECT = "auction", ("auction",), "auction"
    AHEAD = ("closes_at",)

    auction: Id
    form: str
    fiscal_year: Annotated[int | None, Column(low=FIRST_YEAR, high=LAST_YEAR - 1)] = None
    closes_at: datetime
    total_kwh: Volume
    market_linked_kwh: Volume
    buyer_shaped_kwh: Volume
    low_utilisation_kw: Volume
    certificate_renewable_kwh: Volume
    certificate_unspecified_kwh: Volume
    floors: dict[str, Decimal] = {}  # noqa: RUF012 - pydantic copies defaults
    readings: dict[str, str] = {}  # noqa: RUF012
    # Named on the contracts that the awards become.
    seller: Party | None = None


class Bid(Record):
    """申込. The columns after `submitted_at` carry what the contract will need."""

    TYPE, KEY, SUBJECT = "bid", ("auction", "bid_id"), "auction"

    auction: Annotated[Id, Column("募集回")]
    bid_id: Annotated[Id, Column("申込番号", "入札番号")]
    bidder: Annotated[str, Column("事業者", "事業者名")]
    product: Annotated[Product, Column("販売商品", "商品名", codes=PRODUCT_NAMES)]
    kw: Annotated[int | None, Column("希望受給電力", "受給電力", low=1)] = None
    annual_kwh: Annotated[int | None, Column("年間受給電力量", "希望取引電力量", low=1)] = None
    offered_yen: Annotated[Decimal, Column("提示単価", places=2, low=None)]
    bid_yen: Annotated[Decimal, Column("希望単価", places=2, low=None)]
    basic_yen: Annotated[Decimal | None, Column("基本料金単価", places=2)] = None
    submitted_at: Annotated[datetime, Column("提出日時")]
    renewal: Annotated[bool, Column("契約更新")] = False
    formula: Annotated[int | None, Column("フォーミュラ", low=1)] = None
    window_days: Annotated[
        Literal["weekdays", "all"] | None, Column("受給日", codes={"weekdays": "平日", "all": "全日"})
    ] = None
    window_from: Annotated[Id | None, Column("受給開始時刻")] = None
    window_to: Annotated[Id | None, Column("受給終了時刻")] = None
    monthly_kw: Annotated[tuple[int, ...], Column("各月の受給電力", low=1)] = ()
    monthly_kwh: Annotated[tuple[int, ...], Column("各月の受給電力量", low=1)] = ()
    registration_number: Annotated[Id | None, Column("登録番号")] = None

    @property
    def window(self) -> Window | None:
        given = {"days": self.window_days, "from": self.window_from, "to": self.window_to}
        return Window.model_validate({k: v for k, v in given.items() if v}) if any(given.values()) else None


class Award(Model):
    """`why` holds codes: `in_full`, `late`, `below_floor`, `cut_by_<limit>`, `<limit>_reached` and so on."""

    bid_id: str
    bidder: str
    product: str
    premium_yen: Decimal
    bid_kw: int
    bid_kwh: int
    kw: int
    kwh: int
    outcome: Literal["won", "cut", "lost"]
    why: tuple[str, ...]


class AuctionCleared(Record):
    TYPE, KEY, SUBJECT = "auction_result", ("auction",), "auction"

    auction: str
    notified_on: date
    computed_at: int
    rule_version: int
    awards: tuple[Award, ...]


class AwardSettled(Event):
    """An award was confirmed, lapsed into damages, or was released for unavoidable reasons."""

    TYPE = "award"

    auction: str
    bid_id: str
    outcome: Literal["confirmed", "lapsed", "released"]
    on: date
    contract: str | None

    @property
    def stream(self) -> Stream:
        return Stream(self.TYPE, self.auction)
