"""Files a meter's values under the site that the rules read, however the file names it."""

from collections.abc import Collection, Iterator, Sequence

from adapters.files.faults import Faults
from adapters.files.offers import OfferedSeries
from domain.basics.messages import Message
from domain.basics.names import point_number
from domain.basics.time import Month
from domain.events.base import Stream
from domain.events.series import Meter
from domain.settlement.resources import Resource
from domain.settlement.series import standing
from domain.settlement.terms import Unit
from projections.facts.as_of import FactsAsOf
from projections.facts.fleet import Fleet

Site = str | None


def _has_one_meter(unit: Unit) -> bool:
    return unit.kind == "generator" if isinstance(unit, Resource) else not unit.metering.is_dr


def _spellings(known: Sequence[Site], offered: Sequence[Site]) -> dict[Site, Site]:
    """Each offered site as the contract spells it, or else as it was first recorded or offered."""
    exact, by_number = set(known), dict[str, str]()
    for site in filter(None, (*known, *offered)):
        by_number.setdefault(point_number(site), site)
    return {site: site if site is None or site in exact else by_number[point_number(site)] for site in offered}


def _the_one_meter(recorded: Collection[Site], offered: Collection[Site]) -> dict[Site, Site]:
    """A generator's values with its point number, and those without, are of one meter."""
    every = {*recorded, *offered}
    if None not in every or len(every) != 2 or len(recorded) == 2:
        return {}
    return dict.fromkeys(offered, next(iter(recorded)) if len(recorded) == 1 else None)


def under_their_sites(
    facts: FactsAsOf, fleet: Fleet, stream: Stream, pieces: Sequence[OfferedSeries], notices: Faults
) -> Iterator[OfferedSeries]:
    name, month = stream.subject, Month(stream.period)
    history = facts.history(Meter, name, month)
    offered = list(dict.fromkeys(piece.part for piece in pieces))
    units = fleet.units_named(name, month)
    meterings = [each for unit in units if (each := unit.metering.sides(unit.id).get(name))]
    listed = list(dict.fromkeys(site for each in meterings for site in each.sites))
    if not listed and {*history, *offered} == {None}:
        yield from pieces
        return
    placed = _spellings([*listed] or [*history], offered)
    recorded = [site for site, events in history.items() if len(standing(events)[0].slots)]
    # What is already recorded with no site can be voided only under that key.
    if len(listed) == 1 and None not in recorded:
        placed[None] = listed[0]
    elif not listed:
        if units and all(map(_has_one_meter, units)):
            same = _the_one_meter(recorded, set(placed.values()))
            placed = {site: same.get(spelt, spelt) for site, spelt in placed.items()}
        if None in (every := {*recorded, *placed.values()}) and len(every) > 1:
            notices.at(pieces[0].origin, Message("record.whole_and_sites", unit=name, month=month))
    yield from (piece._replace(part=placed[piece.part]) for piece in pieces)
