"""What the parties fill into a 容量確保契約."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Annotated

from domain.dengen1p.terms import CapacityUnit
from domain.events.base import Column, Model
from domain.settlement.party import Party
from domain.settlement.resources import Resource
from domain.settlement.terms import BalancingTerms


class DispatchableUnit(Resource, CapacityUnit):
    """発動指令電源."""

    contract_kw: Annotated[int, Column("契約容量", "容量確保契約容量", "契約電力", low=1)]
    annual_fee: Annotated[int, Column("容量確保契約金額", "年間料金")]
    # The contract's kW is the bid times a 調整係数 (§1), so a unit may be assessed on another figure.
    assessed_kw: Annotated[int | None, Column("アセスメント対象容量", low=1)] = None

    @property
    def owed_kw(self) -> int:
        return self.assessed_kw or self.contract_kw


class PaymentTerms(Model):
    """What is left out stays as the form has it."""

    months_after: Annotated[int | None, Column("支払月", high=12)] = None
    day: Annotated[int | None, Column("支払日", low=1, high=28)] = None
    interest_rate: Annotated[Decimal | None, Column("延滞利率", places=6, high=1)] = None


class CapacityTerms(BalancingTerms):
    provider: Annotated[Party, Column("容量提供事業者")]
    operator: Annotated[Party, Column("広域機関")]
    units: tuple[DispatchableUnit, ...] = ()
    payment: Annotated[PaymentTerms, Column("支払")] = PaymentTerms()

    @property
    def unit_list(self) -> Sequence[DispatchableUnit]:
        return self.units
