"""What the parties fill into a 電源Ⅱ form."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Annotated, Literal

from domain.basics.messages import Message
from domain.events.base import Column
from domain.settlement.terms import BalancingTerms, LossRate, Metering, SendingEndFactor, Sites, Unit


class Dengen2Unit(Unit):
    kind: Annotated[Literal["generator", "dr"], Column("種別", codes={"generator": "発電設備", "dr": "負荷設備"})] = (
        "generator"
    )
    rated_kw: Annotated[int | None, Column("定格出力", low=1)] = None
    sending_end_factor: SendingEndFactor = Decimal(1)
    loss_rate: LossRate = Decimal(0)
    sites: Sites = ()
    dengen1_only: Annotated[bool, Column("電源Ⅰ専用")] = False
    black_start_annual: Annotated[int | None, Column("ブラックスタート年経費")] = None
    wheeling_per_kwh: Annotated[Decimal | None, Column("接続送電サービス電力量単価", places=6)] = None
    wheeling_per_kw: Annotated[Decimal | None, Column("接続送電サービス基本単価", places=6)] = None
    # How long before a slot its price may last change: gate closure, unless another of its contracts differs.
    price_change_minutes: Annotated[int, Column("単価変更期限", high=14 * 24 * 60)] = 60

    @property
    def metering(self) -> Metering:
        return Metering(self.kind == "dr", self.sending_end_factor, self.loss_rate, self.sites)

    @property
    def rated_output_kw(self) -> int | None:
        return self.rated_kw

    def faults(self) -> Iterator[Message]:
        yield from super().faults()
        if self.kind == "generator" and self.loss_rate:
            yield Message("terms.only_for", unit=self.id, key="loss_rate", what='kind = "dr"')
        if self.kind == "dr" and self.sending_end_factor != 1:
            yield Message("terms.only_for", unit=self.id, key="sending_end_factor", what='kind = "generator"')
        if self.wheeling_per_kw is not None and self.wheeling_per_kwh is None:
            yield Message("terms.only_for", unit=self.id, key="wheeling_per_kw", what="wheeling_per_kwh")


class Dengen2Terms(BalancingTerms):
    units: tuple[Dengen2Unit, ...] = ()

    @property
    def unit_list(self) -> Sequence[Dengen2Unit]:
        return self.units
