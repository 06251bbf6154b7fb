"""A market's resource: a generator, a demand that responds, or both at once (ネガポジ)."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Annotated, Literal

from domain.basics.messages import Message
from domain.basics.names import Id
from domain.events.base import Column
from domain.settlement.terms import LossRate, Metering, Sites, Unit

_KINDS = {"generator": "単独発電機", "generator_list": "発電機リスト", "dr": "需要家リスト", "mixed": "ネガポジ"}


class Resource(Unit):
    kind: Annotated[Literal["generator", "generator_list", "dr", "mixed"], Column("種別", codes=_KINDS)]
    loss_rate: LossRate = Decimal(0)
    sites: Sites = ()
    # For the sites at another voltage than `loss_rate` is for.
    site_loss_rates: Annotated[dict[str, Decimal] | None, Column("地点別損失率")] = None
    generation: Annotated[Id | None, Column("発電側")] = None
    demand: Annotated[Id | None, Column("需要側")] = None

    @property
    def metering(self) -> Metering:
        return Metering(
            is_dr=self.kind == "dr",
            loss_rate=self.loss_rate,
            sites=self.sites,
            site_loss_rates=tuple(sorted((self.site_loss_rates or {}).items())),
            generation=self.generation,
            demand=self.demand,
        )

    def faults(self) -> Iterator[Message]:
        yield from super().faults()
        if self.kind == "mixed" and len({self.id, self.generation or self.id, self.demand or self.id}) < 3:
            yield Message("terms.needs_two_sides", unit=self.id)
        if self.kind != "mixed" and (self.generation or self.demand):
            yield Message("terms.only_for", unit=self.id, key="generation, demand", what='kind = "mixed"')
        if self.kind not in ("dr", "mixed") and (self.loss_rate or self.site_loss_rates):
            yield Message("terms.only_for", unit=self.id, key="loss_rate", what='kind = "dr", "mixed"')
        for site, rate in (self.site_loss_rates or {}).items():
            if site not in self.sites:
                yield Message("terms.rate_of_unlisted_site", unit=self.id, site=site)
            if rate >= 1:
                yield Message("terms.no_energy_left", unit=self.id)
