"""Which kinds of table the ledger's contracts read, and about what."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from adapters.files.kinds import KINDS
from domain.dengen1p.generator_contract import GeneratorContract
from domain.events.base import Event
from domain.events.series import Baseline, ImbalancePrice, Meter, Plan, Schedule, SeriesEvent, SpotPrice
from domain.forms import FAMILIES, FAMILY_TABLES
from domain.settlement.contract import Contract
from domain.settlement.terms import Metering
from domain.wholesale.auction import Auction, Bid
from domain.wholesale.contract import WholesaleContract
from komacho.session import Session
from projections.facts.contracts import all_contracts, contract_of


@dataclass(frozen=True)
class Table:
    """`subjects` are the units, contracts, areas or auctions that it can be about. A published table has none."""

    kind: str
    is_series: bool
    in_use: bool
    subjects: tuple[str, ...]


@dataclass(frozen=True)
class Tables:
    """`sites` are those that the terms list, by the id that their meters are recorded under."""

    tables: tuple[Table, ...]
    units: tuple[str, ...]
    sites: dict[str, tuple[str, ...]]

    def of(self, kind: str) -> Table:
        return next(each for each in self.tables if each.kind == kind)


def _meterings(contract: Contract) -> Iterator[tuple[str, Metering]]:
    for unit in (listing.unit for listed in contract.units for listing in listed.listings):
        yield from unit.metering.sides(unit.id).items()


def _read_by(contract: Contract) -> Iterator[tuple[type[Event], list[str]]]:
    form = contract.form
    own = next(family.tables for family in FAMILIES if family.form is type(form))
    for name, metering in _meterings(contract):
        yield Meter, [name]
        yield Baseline if metering.is_dr else Plan, [name]
    if isinstance(contract, GeneratorContract):
        yield ImbalancePrice, [period.terms.area for period in contract.periods]
    if isinstance(contract, WholesaleContract):
        yield SpotPrice, [contract.form.tender.area]
    yield from ((kind, [contract.id]) for kind in form.fact_kinds)
    yield from ((kind, []) for kind in own if kind.SUBJECT not in ("contract", "auction"))
    for kind in (each.event for each in KINDS.values() if each.event.SUBJECT == "unit" and contract.units):
        is_foreign = kind in FAMILY_TABLES and kind not in own
        if not issubclass(kind, SeriesEvent) and not is_foreign and kind not in form.idle_facts:
            yield kind, contract.unit_ids


def tables(session: Session, contracts: Collection[str] | None) -> Tables:
    subjects: defaultdict[type[Event], list[str]] = defaultdict(list)
    found: list[Contract] = []
    if session.application.store.exists():
        facts = session.facts()
        found = all_contracts(facts) if contracts is None else [contract_of(facts, each) for each in contracts]
        if contracts is None and (auctions := facts.standing_subjects(Auction)):
            subjects[Bid] += auctions
            # A bid for a shaped product brings its pattern.
            subjects[Schedule] += [each.event.bid_id for each in facts.all_records(Bid)]
    sites: defaultdict[str, set[str]] = defaultdict(set)
    for contract in found:
        for kind, names in _read_by(contract):
            subjects[kind] += names
        for name, metering in _meterings(contract):
            sites[name].update(metering.sites)
    listed = []
    for name, table in KINDS.items():
        own = tuple(sorted(set(subjects.get(table.event, ()))))
        listed.append(Table(name, issubclass(table.event, SeriesEvent), table.event in subjects, own))
    units = sorted({unit for contract in found for unit in contract.unit_ids})
    return Tables(tuple(listed), tuple(units), {name: tuple(sorted(own)) for name, own in sites.items() if own})
