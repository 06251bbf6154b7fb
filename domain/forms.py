"""The one list of families: the dataclass of their forms, the rules that settle them, and the forms built in."""

import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from importlib.resources import files
from typing import NamedTuple

from domain.capacity.contract import CapacityContract
from domain.capacity.forms import CapacityForm
from domain.dengen1p.aggregator_contract import AggregatorContract
from domain.dengen1p.forms import AggregatorForm, GeneratorForm
from domain.dengen1p.generator_contract import GeneratorContract
from domain.dengen2.contract import Dengen2Contract
from domain.dengen2.forms import Dengen2Form
from domain.eprx.contract import MarketContract
from domain.eprx.events import Assessment, DeltaKwAward
from domain.eprx.forms import MarketForm
from domain.events.base import Record
from domain.settlement.contract import Contract
from domain.settlement.form import Form
from domain.settlement.form_builder import Built, Values, build, by_key
from domain.wholesale import events as wholesale
from domain.wholesale.auction import Bid
from domain.wholesale.contract import WholesaleContract
from domain.wholesale.forms import WholesaleForm


class Family(NamedTuple):
    # Stored with the terms under a user's form, so it never changes.
    name: str
    form: type[Form]
    contract: type[Contract]
    # Each is a TOML file of that name, in the folder of the form's dataclass.
    built_in: tuple[str, ...]
    # The kinds of record that only this family reads. Each is imported as a table.
    tables: tuple[type[Record], ...] = ()


FAMILIES = (
    Family("dengen2", Dengen2Form, Dengen2Contract, ("chugoku-dengen2-2023", "kyushu-dengen2-2021")),
    Family("dengen1p", GeneratorForm, GeneratorContract, ("kansai-dengen1p-2021",)),
    Family("dengen1p-dr", AggregatorForm, AggregatorContract, ("hokkaido-dengen1p-2020",)),
    Family("wholesale", WholesaleForm, WholesaleContract, ("chugoku-wholesale-2025",), (*wholesale.TABLES, Bid)),
    Family("eprx", MarketForm, MarketContract, ("eprx-market-2026",), (DeltaKwAward, Assessment)),
    Family("capacity", CapacityForm, CapacityContract, ("occto-capacity-2026",)),
)


@dataclass(frozen=True)
class BuiltIn:
    """Read when first used, since most commands need one form."""

    family: Family
    name: str

    @cached_property
    def text(self) -> str:
        return files(self.family.form.__module__.rpartition(".")[0]).joinpath(f"{self.name}.toml").read_text("utf-8")

    @cached_property
    def _stated(self) -> Values:
        return dict(by_key(tomllib.loads(self.text, parse_float=str)))

    @property
    def values(self) -> Values:
        return {key: value for key, value in self._stated.items() if key not in ("form_id", "based_on", "title")}

    @cached_property
    def built(self) -> Built:
        return build(self.family.form, self.name, self._stated["title"], {}, self.values)


BUILT_IN = {name: BuiltIn(family, name) for family in FAMILIES for name in family.built_in}


class _Forms(Mapping[str, Form]):
    def __getitem__(self, name: str) -> Form:
        return BUILT_IN[name].built.form

    def __iter__(self) -> Iterator[str]:
        return iter(BUILT_IN)

    def __len__(self) -> int:
        return len(BUILT_IN)


FORMS = _Forms()
CONTRACT_TYPES = {family.form: family.contract for family in FAMILIES}
FAMILY_NAMES = {family.form: family.name for family in FAMILIES}


FAMILY_TABLES = tuple(table for family in FAMILIES for table in family.tables)
