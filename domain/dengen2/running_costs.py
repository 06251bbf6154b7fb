"""Start-ups, pumping and black start. Each is positive where the operator pays."""

from bisect import bisect_right
from fractions import Fraction

from domain.basics.exact import truncate
from domain.basics.messages import Message, term, verbatim
from domain.basics.time import Month, seconds, slot_at
from domain.basics.workings import Working, formula, summed
from domain.dengen2.prices import NO_PRICE, PriceBook
from domain.dengen2.terms import Dengen2Unit
from domain.events.balancing import Pumping, Start
from domain.settlement.contract import Contract
from domain.settlement.fees import monthly_fee
from domain.settlement.sheet import Findings, Sheet


def start_ups(contract: Contract, sheet: Sheet, unit: Dengen2Unit, book: PriceBook, findings: Findings) -> Working:
    """起動費: actual starts less planned ones, each at the V3 of its downtime."""
    article = contract.article("start_up")
    slots = contract.slots(sheet.month, unit.id)
    registrations, _, chosen = book.in_force("V3", sheet.month, findings)
    of_year = contract.facts.of_year(Start, unit.id, sheet.month.fiscal_year)
    starts = [each for each in of_year if slot_at(each.event.started_at) in slots]
    parts = []
    for recorded in sorted(starts, key=lambda each: (each.event.started_at, each.event.start_id)):
        start, slot = recorded.event, slot_at(recorded.event.started_at)
        if start.basis == "plan" and unit.dengen1_only:
            why = Message("rule.dengen1_start", unit=unit.id, id=start.start_id)
            findings.remarks.append(Working(why, None, article, sources=[recorded.source], unit=unit.id, applied=False))
        elif (index := int(chosen[slot - slots.start])) == NO_PRICE:
            findings.gap("V3", unit.id, [slot])
        else:
            price = registrations[index]
            hours = Fraction(seconds(start.started_at) - seconds(start.stopped_at), 3600)
            band = max(0, bisect_right([Fraction(edge) for edge in price.event.band_from], hours) - 1)
            yen = Fraction(price.event.sen[band], 100)
            parts.append(
                Working(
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
            )
    return summed(verbatim(unit.id), parts, unit=unit.id)


def pumping(
    contract: Contract, sheet: Sheet, unit: Dengen2Unit, against_plan: bool, findings: Findings
) -> Working | None:
    """揚水運転費: the wheeling charge that pumping cost the provider."""
    if unit.wheeling_per_kwh is None:
        return None

    def lacks(column: str) -> Working | None:
        findings.gap(column, unit.id, contract.slots(sheet.month, unit.id))
        return None

    rows = contract.facts.of_year(Pumping, unit.id, sheet.month.fiscal_year)
    recorded = next((row for row in rows if row.event.month == sheet.month), None)
    if recorded is None:
        return lacks("pumping")
    row, per_kwh = recorded.event, Fraction(unit.wheeling_per_kwh)
    kwh, written = Fraction(row.pumped_kwh), formula("{}", row.pumped_kwh)
    demand_charge, demand_written = Fraction(0), ""
    if against_plan:
        if row.planned_kwh is None:
            return lacks("planned_kwh")
        if row.pumped_kwh < row.planned_kwh or sheet.reading("pumping_basis") == "beyond_plan":
            kwh, written = kwh - Fraction(row.planned_kwh), formula("({} − {})", row.pumped_kwh, row.planned_kwh)
        if row.pumped_kwh >= row.planned_kwh and unit.wheeling_per_kw:
            if row.pumped_kw is None:
                return lacks("pumped_kw")
            demand_charge = Fraction(row.pumped_kw) * Fraction(unit.wheeling_per_kw)
            demand_written = formula(" + {} kW × {}", row.pumped_kw, unit.wheeling_per_kw)
    written += formula(" kWh × {}", per_kwh) + demand_written
    article, sources = contract.article("pumping"), [recorded.source, contract.source]
    return Working(verbatim(unit.id), kwh * per_kwh + demand_charge, article, written, sources, unit=unit.id)


def black_start(contract: Contract, sheet: Sheet, unit: Dengen2Unit) -> Working | None:
    """ブラックスタート機能維持費. The month of an ending settles up the year so far."""
    month, annual = sheet.month, unit.black_start_annual
    if annual is None:
        return None
    ending = contract.ending_of(unit.id)
    if ending is None or Month.of(ending.event.ended_on) != month:
        return monthly_fee(contract, unit.id, month, annual, None, "black_start")
    whole, days = month.months_since_april, ending.event.ended_on.day
    yen = truncate(annual * (whole + Fraction(days, month.day_count)) / 12) - whole * (annual // 12)
    written = formula("⌊{0} × ({1} + {2} / {3}) / 12⌋ − {1} × {4}", annual, whole, days, month.day_count, annual // 12)
    sources = [contract.source, ending.source]
    return Working(verbatim(unit.id), yen, contract.article("black_start"), written, sources, unit=unit.id)
