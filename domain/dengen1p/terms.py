"""What the parties fill into a 電源Ⅰ´ form."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Annotated

from domain.basics.messages import Message
from domain.basics.names import Id
from domain.events.base import Column
from domain.events.columns import Area
from domain.settlement.party import Party
from domain.settlement.terms import (
    AnnualFee,
    BalancingTerms,
    Kw,
    LossRate,
    Metering,
    MonthlyFee,
    SendingEndFactor,
    Sites,
    Unit,
)


class CapacityUnit(Unit):
    contract_kw: Kw
    annual_fee: AnnualFee
    monthly_fee: MonthlyFee = None

    @property
    def reserved_kw(self) -> int:
        return self.contract_kw

    def faults(self) -> Iterator[Message]:
        yield from super().faults()
        if 11 * (self.monthly_fee or 0) > self.annual_fee:
            yield Message("terms.monthly_fee_too_high", unit=self.id)


class GeneratorUnit(CapacityUnit):
    max_price: Annotated[Decimal | None, Column("上限電力量単価", places=2)] = None
    sending_end_factor: SendingEndFactor = Decimal(1)
    energy_settled_under: Annotated[Id | None, Column("電源Ⅱ契約")] = None

    @property
    def metering(self) -> Metering:
        return Metering(sending_end_factor=self.sending_end_factor)


class AggregatorUnit(CapacityUnit):
    loss_rate: LossRate = Decimal(0)
    sites: Sites = ()
    max_dispatches: Annotated[int | None, Column("発動回数の制限", low=1)] = None

    @property
    def metering(self) -> Metering:
        return Metering(is_dr=True, loss_rate=self.loss_rate, sites=self.sites)


class GeneratorTerms(BalancingTerms):
    area: Area = "kansai"
    area_operator: Party | None = None
    units: tuple[GeneratorUnit, ...] = ()

    @property
    def parties(self) -> dict[str, Party]:
        return super().parties | ({"area_operator": self.area_operator} if self.area_operator else {})

    @property
    def linked_contracts(self) -> set[str]:
        return super().linked_contracts | {
            unit.energy_settled_under for unit in self.units if unit.energy_settled_under
        }

    @property
    def unit_list(self) -> Sequence[GeneratorUnit]:
        return self.units


class AggregatorTerms(BalancingTerms):
    units: tuple[AggregatorUnit, ...] = ()

    @property
    def unit_list(self) -> Sequence[AggregatorUnit]:
        return self.units
