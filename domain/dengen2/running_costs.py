"""Start-ups, pumping and black start. Each is positive where the operator pays."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction

from domain.basics.exact import truncate
from domain.basics.messages import Message, term, verbatim
from domain.basics.time import Month, fiscal_months, seconds, slot_at
from domain.basics.workings import Quantity, Working, formula, not_applied
from domain.dengen2.prices import NO_PRICE, PriceBook
from domain.dengen2.terms import Dengen2Unit
from domain.events.balancing import Pumping, Start
from domain.settlement.amendments import ListedUnit, Listing
from domain.settlement.contract import Contract
from domain.settlement.fees import Fee, fee_by_days, monthly_fee
from domain.settlement.sheet import Findings, Sheet


def start_ups(
    contract: Contract, sheet: Sheet, listing: Listing[Dengen2Unit], book: PriceBook, findings: Findings
) -> Iterator[Working]:
    """起動費: actual starts less planned ones, each at the V3 of its downtime."""
    unit, article = listing.unit, contract.article("start_up")
    registrations, _, chosen = book.in_force("V3", sheet.month, findings)
    of_year = contract.facts.of_year(Start, unit.id, sheet.month.fiscal_year)
    starts = [each for each in of_year if slot_at(each.event.started_at) in listing.slots]
    for recorded in sorted(starts, key=lambda each: (each.event.started_at, each.event.start_id)):
        start, slot = recorded.event, slot_at(recorded.event.started_at)
        if start.basis == "plan" and unit.dengen1_only:
            why = Message("rule.dengen1_start", unit=unit.id, id=start.start_id)
            findings.remarks.append(not_applied(why, article, recorded.source, unit=unit.id))
        elif (index := int(chosen[slot - sheet.month.slots.start])) == NO_PRICE:
            findings.gap("V3", unit.id, [slot])
        else:
            price = registrations[index]
            hours = Fraction(seconds(start.started_at) - seconds(start.stopped_at), 3600)
            band = max(0, bisect_right([Fraction(edge) for edge in price.event.band_from], hours) - 1)
            yen = Fraction(price.event.sen[band], 100)
            yield Working(
                Message("rule.start", id=start.start_id, basis=term(f"{start.basis}_start"), at=start.started_at),
                yen if start.basis == "actual" else -yen,
                article,
                formula("{} h → V3 ({} h~) {}", hours, price.event.band_from[band], yen),
                [recorded.source, price.source],
                {"downtime_hours": hours},
                unit.id,
                start.started_at.date(),
                slot,
            )


def pumping(
    contract: Contract, sheet: Sheet, listing: Listing[Dengen2Unit], against_plan: bool, findings: Findings
) -> Working | None:
    """揚水運転費: the wheeling charge that pumping cost the provider."""
    unit = listing.unit
    if unit.wheeling_per_kwh is None:
        return None

    slots = contract.slots(sheet.month, unit.id)

    def lacks(column: str) -> Working | None:
        findings.gap(column, unit.id, slots)
        return None

    rows = contract.facts.of_year(Pumping, unit.id, sheet.month.fiscal_year)
    recorded = next((row for row in rows if row.event.month == sheet.month), None)
    if recorded is None:
        return lacks("pumping")
    row, per_kwh = recorded.event, Fraction(unit.wheeling_per_kwh)
    kwh, written = Fraction(row.pumped_kwh), formula("{}", row.pumped_kwh)
    demand: list[Quantity] = []
    demand_written = ""
    if against_plan:
        if row.planned_kwh is None:
            if unit.wheeling_per_kw and row.pumped_kw is None:
                findings.foresee(lambda ahead: ahead.gap("pumped_kw", unit.id, slots))
            return lacks("planned_kwh")
        if row.pumped_kwh < row.planned_kwh or sheet.reading("pumping_basis") == "beyond_plan":
            kwh, written = kwh - Fraction(row.planned_kwh), formula("({} − {})", row.pumped_kwh, row.planned_kwh)
        if row.pumped_kwh >= row.planned_kwh and unit.wheeling_per_kw:
            if row.pumped_kw is None:
                return lacks("pumped_kw")
            demand.append(Quantity.at("pumping", row.pumped_kw, "kW", unit.wheeling_per_kw))
            demand_written = formula(" + {} kW × {}", row.pumped_kw, unit.wheeling_per_kw)
    written += formula(" kWh × {}", per_kwh) + demand_written
    article, sources = contract.article("pumping"), [recorded.source, listing.period.source]
    quantities = [Quantity.at("pumping", kwh, "kWh", per_kwh), *demand]
    yen = sum(each.yen for each in quantities)
    return Working(verbatim(unit.id), yen, article, written, sources, unit=unit.id, quantities=quantities)


def black_start(contract: Contract, month: Month, unit: ListedUnit[Dengen2Unit]) -> Working | None:
    """ブラックスタート機能維持費. The month of an ending settles up the year so far."""

    def fees_of(month: Month) -> list[Fee]:
        listings = unit.within(contract.slots(month, unit.id))
        return [Fee(each.unit.black_start_annual, None, each) for each in listings if each.unit.black_start_annual]

    if not fees_of(month):
        return None
    ending = contract.ending_of(unit.id)
    if ending is None or Month.of(ending.event.ended_on) != month:
        return monthly_fee(contract, unit.id, month, fees_of(month), "black_start")
    so_far = {each: fees_of(each) for each in fiscal_months(month.fiscal_year)[0].through(month)}
    months: defaultdict[int, Fraction] = defaultdict(Fraction)
    for each, fees in so_far.items():
        for fee in fees:
            months[fee.annual] += Fraction(fee.listing.days, each.day_count)
    earned = truncate(sum(annual * count for annual, count in months.items()) / Fraction(12))
    paid = sum(fee_by_days(each, fees)[0] for each, fees in so_far.items() if each < month)
    parts = " + ".join(formula("{} × {} / 12", *pair) for pair in months.items())
    sources = [*(fee.listing.period.source for fees in so_far.values() for fee in fees), ending.source]
    written = f"⌊{parts}⌋ − {formula('{}', paid)}"
    return Working(verbatim(unit.id), earned - paid, contract.article("black_start"), written, sources, unit=unit.id)
