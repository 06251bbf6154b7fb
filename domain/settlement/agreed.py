"""What the ledger takes from the parties rather than from a formula: agreed costs, and written demands."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from domain.basics.messages import Message, term, verbatim
from domain.basics.workings import Working
from domain.events.contract import AgreedCost, Demand
from domain.settlement.calendar import DAY
from domain.settlement.contract import Contract
from domain.settlement.form import DAMAGES
from domain.settlement.sheet import Sheet


def cost_fault(contract: Contract, cost: AgreedCost) -> Message | None:
    form = contract.form
    payers = [form.customer] if cost.charge in ("management_fee", "tracking_fee") else [form.supplier, form.customer]
    if cost.charge not in form.agreed_charges:
        return Message("record.charge_not_in_form", id=cost.cost_id, form=form.name, known=sorted(form.agreed_charges))
    if cost.payer not in payers:
        return Message("record.payer_not_in_form", id=cost.cost_id, payer=cost.payer, known=payers)
    return None


def _category_of(charge: str, payer: str) -> str:
    if charge == "ending_damages":
        return DAMAGES
    return "supply" if payer == "buyer" else f"{payer}_pays"


def agreed_costs(contract: Contract, sheet: Sheet) -> None:
    lines: defaultdict[tuple[str, str], list[Working]] = defaultdict(list)
    for recorded in sorted(contract.facts.records(AgreedCost, contract.id), key=lambda each: each.event.cost_id):
        cost = recorded.event
        if cost.month != sheet.month:
            continue
        if contract.not_concluded and cost.charge != "ending_damages":
            sheet.pass_over(Message("tender.no_supply", id=cost.cost_id), "", recorded.source)
        elif fault := cost_fault(contract, cost):
            sheet.pass_over(fault, "", recorded.source)
        else:
            lines[cost.charge, cost.payer].append(Working(verbatim(cost.cost_id), cost.yen, sources=[recorded.source]))
    for (charge, payer), parts in sorted(lines.items()):
        sheet.charge(_category_of(charge, payer), charge, payer, parts)


def open_demands(contract: Contract) -> Iterator[tuple[Demand, date, Message]]:
    """Each demand not performed in time, with the first day on which the contract may be terminated."""
    form = contract.form
    if not form.demand_days and "demand_days" not in form.dating.first_days:
        return
    for recorded in contract.facts.records(Demand, contract.id):
        demand = recorded.event
        days = form.on(demand.demanded_on).demand_days
        if not days or form.lacking(demand.demanded_on, "demand_days"):
            continue
        # The day of the demand is not counted (民法140条), and the period must have passed.
        ripens_on = demand.demanded_on + (days + 1) * DAY
        if demand.performed_on is None or demand.performed_on >= ripens_on:
            who = term(demand.demanded_by)
            yield demand, ripens_on, Message("rule.demand", by=who, on=demand.demanded_on, days=days, ripens=ripens_on)


def demand_notices(contract: Contract, sheet: Sheet) -> None:
    for demand, _, notice in open_demands(contract):
        if demand.demanded_on <= sheet.month.last_day and sheet.month.first_day <= (demand.performed_on or date.max):
            sheet.notices.append(notice)
