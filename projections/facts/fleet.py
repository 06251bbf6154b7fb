"""The units of all contracts: their names, their sizes, and the contracts that list them."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from functools import cached_property

from domain.basics.messages import Message
from domain.basics.names import point_number
from domain.basics.time import Month
from domain.events.balancing import Alias
from domain.settlement.amendments import ListedUnit
from domain.settlement.contract import Contract
from domain.settlement.terms import Unit
from projections.facts.as_of import FactsAsOf
from projections.facts.contracts import all_contracts


class Fleet:
    def __init__(self, facts: FactsAsOf) -> None:
        self.contracts = {contract.id: contract for contract in all_contracts(facts)}
        self.listings: defaultdict[str, list[tuple[Contract, ListedUnit[Unit]]]] = defaultdict(list)
        self._named = [(each.event.alias, each.event.unit, each.position) for each in facts.records(Alias, "")]
        for contract in self.contracts.values():
            for unit in contract.units:
                for name in dict.fromkeys(name for each in unit.listings for name in each.unit.fact_ids):
                    self.listings[name].append((contract, unit))
                for listing in unit.listings:
                    self._named += [(alias, unit.id, listing.period.source.position) for alias in listing.unit.aliases]
        self._aliases = {alias: unit for alias, unit, _ in self._named}
        self.listings.default_factory = None
        names = {**self._aliases, **{name: name for name in self.listings}}
        self._by_number = {point_number(name): unit for name, unit in names.items()}

    def unit_id(self, name: str) -> str:
        return self._aliases.get(name) or (
            name if name in self.listings else self._by_number.get(point_number(name), name)
        )

    def units_named(self, name: str, month: Month) -> list[Unit]:
        """As the contracts whose term has the month list it. Failing those, as any does."""
        listed = self.listings.get(name, [])
        in_term = [each.unit for contract, unit in listed for each in unit.within(contract.slots(month))]
        return in_term or [each.unit for _, unit in listed for each in unit.listings]

    @cached_property
    def _sites(self) -> dict[str, set[str]]:
        found: defaultdict[str, set[str]] = defaultdict(set)
        for name, listed in self.listings.items():
            for unit in (each.unit for _, own in listed for each in own.listings):
                metering = unit.metering.sides(unit.id).get(name)
                for site in metering.sites if metering else ():
                    found[point_number(site)].add(name)
        return dict(found)

    def owners_of(self, site: str, month: Month) -> list[str]:
        """The ids that list a site. Of several, those that do so in the month."""
        number = point_number(site)
        owners = sorted(self._sites.get(number, ()))
        if len(owners) < 2:
            return owners
        return [
            name
            for name in owners
            if any(
                number in map(point_number, each.unit.metering.sites)
                for contract, unit in self.listings[name]
                for each in unit.within(contract.slots(month))
            )
        ] or owners

    def alias_faults(self) -> Iterator[tuple[int, Message]]:
        """Each with the later of the two positions that clash."""
        meanings = {
            name: (name, max(each.period.source.position for _, unit in listed for each in unit.listings))
            for name, listed in self.listings.items()
        }
        for alias, unit, position in self._named:
            other, since = meanings.setdefault(alias, (unit, position))
            if other != unit:
                yield max(position, since), Message("record.alias_taken", alias=alias, unit=unit, other=other)

    def ended_on(self, about: str, name: str) -> date | None:
        """Where an ending has closed the contract, or every contract of the unit."""
        endings = [each.ending_of(unit.id) for each, unit in self.listings.get(name, ())] if about == "unit" else []
        endings += [self.contracts[name].ending] if about == "contract" and name in self.contracts else []
        return max(each.event.ended_on for each in endings if each) if endings and all(endings) else None
