"""What the parties fill into a 需給調整市場に関する契約."""

from collections.abc import Sequence
from typing import Annotated, Literal

from domain.events.base import Column
from domain.settlement.party import Party
from domain.settlement.resources import Resource
from domain.settlement.terms import BalancingTerms

_SPARE = {"none": "なし", "up": "上げ", "down": "下げ", "both": "上げ下げ"}


class MarketResource(Resource):
    spare: Annotated[Literal["none", "up", "down", "both"], Column("余力活用契約", "余力活用", codes=_SPARE)] = "none"

    @property
    def offers_spare_down(self) -> bool:
        return self.spare in ("down", "both")


class MarketTerms(BalancingTerms):
    exchange: Party
    units: tuple[MarketResource, ...] = ()

    @property
    def parties(self) -> dict[str, Party]:
        return super().parties | {"exchange": self.exchange}

    @property
    def unit_list(self) -> Sequence[MarketResource]:
        return self.units
