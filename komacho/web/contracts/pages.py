"""The list of contracts, one contract to read, and a wholesale contract's unit prices."""

from fastapi import APIRouter, Response

from domain.basics.messages import Message, term
from komacho.queries.contracts import ListedContract
from komacho.web.closing.looking_back import moments_for
from komacho.web.contracts.arranging import cards_of, unit_table
from komacho.web.visit import Visit, Visitor, given

router = APIRouter()


def contracts_seen(visit: Visit, as_of: str | None) -> list[ListedContract]:
    listed = visit.ledger.contract_list(as_of=as_of)
    if not visit.is_limited:
        return listed
    own = set(visit.contracts())
    return [each for each in listed if each.contract in own]


@router.get("/contracts")
def contracts(visit: Visitor, as_of: str = "", containing: str = "") -> Response:
    listed, wanted = contracts_seen(visit, given(as_of)), containing.strip().casefold()
    found = [
        each for each in listed if wanted in " ".join([each.contract, each.title, *each.parties.values()]).casefold()
    ]
    if not visit.wants_xlsx:
        when = moments_for(visit, as_of) if given(as_of) else None
        return visit.page(
            "contracts/list", when=when, found=found, count=len(listed), containing=containing, as_of=as_of
        )
    headings = "contract contract_form provider_or_seller operator_or_buyer unit_count first_day_of_term"
    rows = (
        (each.contract, each.title, *list(each.parties.values())[:2], each.units, each.first_day, each.last_day)
        for each in found
    )
    return visit.workbook(Message("contract_page.list"), f"{headings} last_day_of_term", rows)


@router.get("/contract")
def contract(visit: Visitor, contract: str, on: str = "", as_of: str = "") -> Response:
    sheet = visit.ledger.contract(visit.contract(contract), on=given(on), as_of=given(as_of))
    if visit.wants_xlsx:
        rows = [(row.title, value) for row in sheet.rows for value in row.items or [row.value]]
        rows += [(each.question, each.meaning) for each in sheet.readings]
        title = Message("contract_page.terms_on", contract=sheet.contract, day=sheet.on)
        return visit.workbook(title, "term_item value", rows)
    return visit.page(
        "contracts/contract",
        sheet=sheet,
        cards=cards_of(sheet.rows),
        units=unit_table(sheet.rows),
        as_of=as_of,
        when=moments_for(visit, as_of, contract),
        may_change=visit.may_write and not given(as_of),
    )


@router.get("/prices")
def prices(visit: Visitor, contract: str, as_of: str = "") -> Response:
    name = visit.contract(contract)
    sheet = visit.ledger.contract(name, as_of=given(as_of))
    months = []
    if sheet.has_prices and sheet.months:
        months = list(visit.ledger.prices(name, f"{sheet.months[0]}..{sheet.months[-1]}", as_of=sheet.position).months)
    labels = list(dict.fromkeys(step.label for month in months for step in month.prices))
    figures = [{step.label: next(iter(step.values.values()), None) for step in month.prices} for month in months]
    table = [(month, [own.get(label) for label in labels]) for month, own in zip(months, figures, strict=True)]
    if visit.wants_xlsx:
        title = Message("contract_page.prices_of", contract=name)
        return visit.workbook(title, [term("month"), *labels], ([month.month, *cells] for month, cells in table))
    return visit.page("contracts/prices", sheet=sheet, labels=labels, table=table, when=moments_for(visit, as_of, name))
