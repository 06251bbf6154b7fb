"""What the parties filled into a form."""

from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Annotated, Any, NamedTuple, Self

from domain.basics.messages import Message
from domain.basics.names import Id
from domain.basics.time import FIRST_YEAR, LAST_YEAR
from domain.events.base import Column, Model
from domain.events.columns import UNIT
from domain.settlement.party import Party

Kw = Annotated[int, Column("契約電力", low=1)]
AnnualFee = Annotated[int, Column("年間料金", "基本料金")]
MonthlyFee = Annotated[int | None, Column("月間料金")]
SendingEndFactor = Annotated[Decimal, Column("送電端補正係数", places=9, high=2)]
LossRate = Annotated[Decimal, Column("損失率", places=9, high=1)]
Sites = Annotated[tuple[Id, ...], Column("供給地点特定番号")]


class Derived:
    """Marks a field that follows from the others, which nobody fills in."""


class Metering(NamedTuple):
    """How a unit's meters become the energy that is settled."""

    is_dr: bool = False
    sending_end_factor: Decimal = Decimal(1)
    loss_rate: Decimal = Decimal(0)
    sites: tuple[str, ...] = ()
    site_loss_rates: tuple[tuple[str, Decimal], ...] = ()
    # ネガポジ: the ids of its two sides. The loss rates and sites are then the demand side's.
    generation: str | None = None
    demand: str | None = None

    @property
    def factor(self) -> Fraction:
        return self.factor_at(None)

    def factor_at(self, site: str | None) -> Fraction:
        if not self.is_dr:
            return Fraction(self.sending_end_factor)
        return 1 / (1 - Fraction(dict(self.site_loss_rates).get(site or "", self.loss_rate)))

    def sides(self, unit: str) -> dict[str, "Metering"]:
        """Under which ids its meters and plans are recorded, and how each is metered."""
        if not (self.generation and self.demand):
            return {unit: self}
        return {self.generation: Metering(), self.demand: self._replace(is_dr=True, generation=None, demand=None)}


class Unit(Model):
    """契約電源等."""

    id: Annotated[Id, UNIT]
    name: Annotated[str | None, Column("名称")] = None
    aliases: Annotated[tuple[Id, ...], Column("別名")] = ()

    @property
    def metering(self) -> Metering:
        return Metering()

    @property
    def fact_ids(self) -> list[str]:
        """Its own id, and those of its meters."""
        return list(dict.fromkeys([self.id, *self.metering.sides(self.id)]))

    @property
    def rated_output_kw(self) -> int | None:
        return None

    @property
    def reserved_kw(self) -> int | None:
        """What this contract holds of the unit, which may be far less than its output."""
        return None

    def faults(self) -> Iterator[Message]:
        if self.metering.loss_rate == 1 or self.metering.sending_end_factor == 0:
            yield Message("terms.no_energy_left", unit=self.id)
        yield from repeated(f"{self.id}: sites", self.metering.sites)


def repeated(key: str, ids: Sequence[str]) -> Iterator[Message]:
    return (Message("terms.repeated", key=key, id=name) for name, count in Counter(ids).items() if count > 1)


class Terms(Model):
    id: Id
    form: str
    fiscal_year: Annotated[int | None, Column(low=FIRST_YEAR, high=LAST_YEAR - 1)] = None
    readings: dict[str, str] = {}  # noqa: RUF012 - pydantic copies defaults

    @property
    def parties(self) -> dict[str, Party]:
        return {}

    @property
    def linked_contracts(self) -> set[str]:
        """Those whose ending bears on this one."""
        return set()

    @property
    def unit_list(self) -> Sequence[Unit]:
        return ()

    def as_stated(self) -> dict[str, Any]:
        """What must be stated to come to these terms again."""
        return self.model_dump(by_alias=True, exclude_defaults=True)

    def under_own_form(self) -> Self:
        """As they are recorded under a user's form, whose values stand for those that they leave out."""
        return self

    def faults(self) -> Iterator[Message]:
        for role, party in self.parties.items():
            yield from party.faults(role)
        yield from repeated("units", [name for unit in self.unit_list for name in unit.fact_ids])
        for unit in self.unit_list:
            yield from unit.faults()


class BalancingTerms(Terms):
    provider: Party
    operator: Party
    depends_on: Annotated[tuple[Id, ...] | None, Column("関連契約")] = None

    @property
    def linked_contracts(self) -> set[str]:
        return set(self.depends_on or ())

    @property
    def parties(self) -> dict[str, Party]:
        return {"provider": self.provider, "operator": self.operator}

    def faults(self) -> Iterator[Message]:
        yield from super().faults()
        if not self.unit_list:
            yield Message("terms.no_units")
