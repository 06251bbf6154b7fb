"""A month of the 需給調整市場: which party pays each charge (art. 46, 49)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import cached_property, partial

from domain.basics.messages import Message, term
from domain.basics.time import Month, day_slots, overlap
from domain.basics.workings import Working
from domain.dengen2.payers import netted
from domain.dengen2.prices import price_book, price_deadlines
from domain.eprx.assessments import Penalty, assessed_slots, failure_notices
from domain.eprx.awards import Awarded, awards_of
from domain.eprx.energy import Energy
from domain.eprx.events import Assessment, DeltaKwAward
from domain.eprx.forms import MarketForm
from domain.eprx.terms import MarketResource, MarketTerms
from domain.events.balancing import PriceRegistration
from domain.events.base import Event, Recorded
from domain.settlement.amendments import ListedUnit, Listing, Period, listed_units
from domain.settlement.balancing import BalancingContract
from domain.settlement.deviation import movement_of
from domain.settlement.operations import notice_overlong
from domain.settlement.sheet import Findings, Sheet

_TAXED_WHERE_LISTED = {"operator": {"delta_kw", "up_energy", "spare"}, "provider": {"penalty", "down_energy", "spare"}}
_ENERGY_PAYERS = {"up_energy": "operator", "down_energy": "provider"}
# Each resource's part of a line, by charge and the sign of its slots.
_Parts = defaultdict[tuple[str, int], list[Working]]


class MarketContract(BalancingContract):
    SETTLES_MONTHS_APART = True

    form: MarketForm
    periods: Sequence[Period[MarketTerms]]

    @cached_property
    def units(self) -> Sequence[ListedUnit[MarketResource]]:
        return listed_units(self.periods, lambda terms: terms.units)

    def settle(self, sheet: Sheet) -> None:
        parts: _Parts = defaultdict(list)
        for unit in self.units:
            self._settle_unit(sheet, unit, parts)
        netted(sheet, "delta_kw", "operator", parts["delta_kw", +1])
        for charge, payer in _ENERGY_PAYERS.items():
            netted(sheet, charge, payer, parts[charge, +1])
            netted(sheet, charge, payer, parts[charge, -1])
        sheet.charge("penalty", "penalty", "provider", [part for part in parts["penalty", +1] if part.detail])
        sheet.charge("fee", "fee", "provider", parts["fee", +1], payee="exchange")

    def _settle_unit(self, sheet: Sheet, unit: ListedUnit[MarketResource], parts: _Parts) -> None:
        form, month, failed = self.form.on(sheet.month.first_day), sheet.month, []
        awards, listings = awards_of(self, unit.id, month), unit.within(self.slots(month, unit.id))
        notice_overlong(awards, month.slots, sheet)
        self._pass_over_unlisted(sheet, awards, listings)
        for listing in listings:
            awarded = Awarded(form, unit.id, awards, listing.slots)
            if not awarded.by_slot:
                continue
            assessing, judging, metering = Findings(), Findings(), Findings()
            slots = assessed_slots(awarded, self.facts.records(Assessment, unit.id, month), assessing)
            movement = movement_of(self, unit.id, month, listing.unit.metering)
            movement.notice_oddities(sheet, listing.slots)
            penalty = Penalty(form, unit.id, slots, movement, judging)
            book = price_book(self, sheet, unit.id, self.form.price_change_minutes)
            energy = Energy(form, listing, slots, movement, book, metering)
            if assessing.missing or metering.missing:
                unassessed = sorted(awarded.by_slot.keys() - {each.slot for each in slots})
                sheet.foresee(partial(energy.look_ahead, unassessed))
            failed += penalty.failed
            parts["delta_kw", +1].append(awarded.delta_kw())
            parts["fee", +1].append(awarded.fee())
            parts["penalty", +1].append(penalty.working())
            for key in ((charge, sign) for charge in _ENERGY_PAYERS for sign in (+1, -1)):
                parts[key].append(energy.working(*key))
            sheet.depends_on(awarded.price_gaps, "operator_pays", "penalty")
            sheet.depends_on(awarded.fee_gaps, "fee")
            sheet.depends_on(assessing, "operator_pays", "penalty", "provider_pays")
            sheet.depends_on(judging, "penalty")
            sheet.depends_on(metering, "operator_pays", "provider_pays")
        sheet.notices += failure_notices(form, unit.id, failed)

    def _pass_over_unlisted(
        self, sheet: Sheet, awards: Sequence[Recorded[DeltaKwAward]], listings: Sequence[Listing[MarketResource]]
    ) -> None:
        if sum(len(listing.slots) for listing in listings) == len(sheet.month.slots) or not listings:
            return
        for award in awards:
            slots = overlap(award.event.slots, sheet.month.slots)
            if sum(len(overlap(slots, listing.slots)) for listing in listings) < len(slots):
                why = Message("rule.award_unlisted", unit=award.event.unit, id=award.event.award_id)
                sheet.pass_over(why, "", award.source, unit=award.event.unit)

    def has_business_tax(self, sheet: Sheet, charge: str, payer: str) -> bool:
        if charge in _TAXED_WHERE_LISTED[payer]:
            return True
        return charge != "fee" and sheet.reading("business_tax_scope") == "all_lines"

    def deadlines(self, month: Month) -> Iterator[tuple[datetime, Message]]:
        return price_deadlines(self, month)

    def unused(self, unit: str, event: Event) -> Message | None:
        if isinstance(event, DeltaKwAward | Assessment) and unit in self.unit_ids:
            if overlap(day_slots(event.first_day), self.term_slots()):
                return None
            return Message(
                "record.outside_year", kind=term(event.TYPE), unit=unit, year=Month.of(event.first_day).fiscal_year
            )
        if isinstance(event, PriceRegistration) and event.price not in ("V1", "V2"):
            return Message("record.kind_not_used", kind=term(event.price), unit=unit, contract=self.id)
        return super().unused(unit, event)
