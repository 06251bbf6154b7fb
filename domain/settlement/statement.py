"""A month's statement: charges become lines, and lines become documents."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import groupby

from domain.basics.exact import truncate
from domain.basics.messages import Message, term
from domain.basics.time import Month
from domain.basics.workings import Working, formula, summed, truncated
from domain.events.documents import DocumentKind
from domain.settlement.agreed import agreed_costs, demand_notices
from domain.settlement.contract import Contract
from domain.settlement.form import DAMAGES
from domain.settlement.sheet import Cap, Charge, Findings, Gap, LookAhead, Sheet, foreseen_gaps
from domain.settlement.tax import QUALIFIED_INVOICES_FROM, business_tax, consumption_tax_percent


@dataclass(frozen=True)
class Line:
    category: str
    charge: str
    payer: str
    payee: str
    amount: int
    business_tax: int
    article: str
    working: Working = field(repr=False, compare=False)
    tax_working: Working | None = field(repr=False, compare=False)


@dataclass(frozen=True)
class Document:
    category: str
    payer: str
    payee: str
    kind: DocumentKind
    net: int
    # None where consumption tax does not apply at all.
    tax_percent: int | None
    consumption_tax: int
    total: int
    lines: tuple[Line, ...] = field(repr=False)
    working: Working = field(repr=False, compare=False)


@dataclass(frozen=True)
class Statement:
    """Where `complete` is false, the lines and documents of the `withheld` categories are left out."""

    contract: str
    month: Month
    complete: bool
    lines: tuple[Line, ...]
    documents: tuple[Document, ...]
    # What the provider or seller receives, less what it pays, with taxes.
    net_total: int
    gaps: tuple[Gap, ...]
    withheld: tuple[str, ...]
    notices: tuple[Message, ...]
    readings: dict[str, str]
    caps: tuple[Cap, ...]
    figures: tuple[Working, ...] = field(compare=False)
    remarks: tuple[Working, ...] = field(repr=False, compare=False)
    looks_ahead: tuple[LookAhead, ...] = field(default=(), repr=False, compare=False)

    def foreseen_gaps(self) -> list[Gap]:
        """What is missing too, and may turn out to be needed once the gaps are filled."""
        return foreseen_gaps(self.looks_ahead, self.gaps)


def _line(contract: Contract, sheet: Sheet, charge: Charge) -> Line:
    working = truncated(charge.working, contract.article("rounding"))
    amount, tax = truncate(working.amount), charge.business_tax
    if amount and not tax and charge.category != DAMAGES:
        rate = contract.parties(sheet.month)[charge.payee].business_tax_rate
        if rate and contract.has_business_tax(sheet, charge.charge, charge.payer):
            plain = (
                "business_tax_formula" in contract.form.readings and sheet.reading("business_tax_formula") == "plain"
            )
            tax = business_tax(amount, rate, not plain, contract.article("business_tax"))
    tax_yen = truncate(tax.amount) if tax else 0
    return Line(
        charge.category, charge.charge, charge.payer, charge.payee, amount, tax_yen, working.article, working, tax
    )


def _consumption_tax(sheet: Sheet, lines: tuple[Line, ...], percent: int) -> Working:
    """Once a document, as the qualified-invoice rules require. One form rounded each line before them."""
    before = sheet.form.taxes_each_line_before
    bases = [line.amount + line.business_tax for line in lines]
    if not before or sheet.month >= before:
        bases = [sum(bases)]
    exact = [Fraction(base * percent, 100) for base in bases]
    written = "; ".join(
        formula("{} × {}% = {} → {}", base, percent, tax, truncate(tax)) for base, tax in zip(bases, exact, strict=True)
    )
    yen = sum(map(truncate, exact))
    return Working(term("consumption_tax"), yen, sheet.form.article("consumption_tax"), written)


def document_kind(contract: Contract, month: Month, category: str, payer: str, payee: str, taxed: bool) -> DocumentKind:
    kind = contract.form.document_kinds.get(category, "qualified_invoice")
    # A return of consideration is paid by the party that made the supply.
    seller = contract.parties(month).get(payer if kind == "return_invoice" else payee)
    qualified = taxed and month >= QUALIFIED_INVOICES_FROM and seller and seller.registration_number
    return kind if qualified else "invoice"


def _document(contract: Contract, sheet: Sheet, lines: tuple[Line, ...]) -> Document:
    category, payer, payee = lines[0].category, lines[0].payer, lines[0].payee
    parts = []
    for line in lines:
        parts.append(line.working)
        if line.tax_working and line.business_tax:
            parts.append(replace(line.tax_working, label=Message("rule.business_tax_on", charge=term(line.charge))))
    net, percent, tax = sum(line.amount + line.business_tax for line in lines), None, 0
    if contract.has_consumption_tax(sheet, category):
        percent = consumption_tax_percent(sheet.month)
        parts.append(_consumption_tax(sheet, lines, percent))
        tax = truncate(parts[-1].amount)
    kind = document_kind(contract, sheet.month, category, payer, payee, percent is not None)
    label = Message("rule.document", category=term(category), payer=term(payer), payee=term(payee))
    return Document(category, payer, payee, kind, net, percent, tax, net + tax, lines, summed(label, parts))


def _form_gaps(contract: Contract, sheet: Sheet) -> None:
    """Damages from before the term rest on the values of its first month."""
    form, findings, month = contract.form, Findings(), max(sheet.month, Month.of(contract.first_day))
    findings.require_form(form, month.slots, *form.lacking_for_all(month.first_day))
    sheet.depends_on(findings, *form.categories)


def settle(contract: Contract, month: Month) -> Statement:
    """A month that the contract does not settle has an empty statement."""
    sheet, form = Sheet(contract.form, contract.readings, month), contract.form
    if contract.settles(month):
        _form_gaps(contract, sheet)
        contract.settle(sheet)
        agreed_costs(contract, sheet)
        demand_notices(contract, sheet)
    charges = sorted(
        (charge for charge in sheet.charges if charge.category not in sheet.withheld),
        key=lambda charge: (form.categories.index(charge.category), charge.payer),
    )
    every_line = [_line(contract, sheet, charge) for charge in charges]
    lines = tuple(line for line in every_line if line.amount)
    documents = tuple(
        _document(contract, sheet, tuple(group))
        for _, group in groupby(lines, lambda line: (line.category, line.payer))
    )
    # A line that a cap or netting brought to nothing is left out, but a reader may still ask why.
    came_to_nothing = [line.working for line in every_line if not line.amount and _has_yen(line.working)]
    return Statement(
        contract=contract.id,
        month=month,
        complete=not sheet.missing,
        lines=lines,
        documents=documents,
        net_total=sum(-each.total if each.payer == form.supplier else each.total for each in documents),
        gaps=tuple(sheet.gaps()),
        withheld=tuple(sorted(sheet.withheld)),
        notices=tuple(dict.fromkeys(sheet.notices)),
        readings=sheet.readings,
        caps=tuple(sheet.caps),
        figures=tuple(sheet.figures),
        remarks=(*came_to_nothing, *_once_each(sheet.remarks)),
        looks_ahead=tuple(sheet.looks_ahead),
    )


def _once_each(remarks: Iterable[Working]) -> Iterable[Working]:
    """A unit whose terms change within the month is worked through twice."""
    return {(each.label, tuple(each.sources), each.day, each.slot): each for each in remarks}.values()


def _has_yen(working: Working) -> bool:
    return any(part.amount or callable(part.detail) or _has_yen(part) for part in working.parts)
