"""A paper as JP PINT 1.1.3, JP Self-Billing, or the profile for an unregistered seller: each a UBL 2.1 Invoice."""

from dataclasses import replace
from fractions import Fraction
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from adapters.documents.entries import correction, items, particulars
from adapters.documents.kana import bank_spelling, lacking_in
from adapters.documents.payable import account_rows, due_rows
from adapters.documents.pint_lines import PintLine, lump, pint_lines
from adapters.documents.wording import ja, yen_text
from domain.basics.exact import truncate
from domain.basics.messages import Message, Refusal, refuse_if
from domain.settlement.party import Party
from projections.invoices.papers import Paper

_UBL = "urn:oasis:names:specification:ubl:schema:xsd:"
_BILLING = "urn:peppol:pint:billing-1@jp-1", "urn:peppol:bis:billing", "380"
_SELF_BILLING = "urn:peppol:pint:selfbilling-1@jp-1", "urn:peppol:bis:selfbilling", "389"
_UNREGISTERED = "urn:peppol:pint:nontaxinvoice-1@jp-1", "urn:peppol:bis:billing", "480"


def _group(parent: Element, *path: str) -> Element:
    for name in path:
        parent = SubElement(parent, f"cac:{name}")
    return parent


def _value(parent: Element, name: str, text: object, **attributes: str) -> None:
    SubElement(parent, f"cbc:{name}", attributes).text = str(text)


def _yen(parent: Element, name: str, yen: int) -> None:
    _value(parent, name, yen, currencyID="JPY")


def _party(parent: Element, role: str, party: Party, layout: int) -> None:
    number = party.registration_number
    if party.endpoint is None:
        raise Refusal(Message("paper.no_endpoint", name=party.name))
    if layout == 1:
        scheme, _, endpoint = (party.peppol_id or f"0221:{number}").partition(":")
    else:
        # Terms may have been recorded before the scheme was checked.
        refuse_if(party.endpoint_faults(party.name))
        scheme, _, endpoint = party.endpoint.partition(":")
    element = _group(parent, role, "Party")
    _value(element, "EndpointID", endpoint, schemeID=scheme)
    if not number:
        # The schemes from 9900 up are addresses only, and name no party.
        named = {"schemeID": scheme} if layout == 1 or scheme < "9900" else {}
        _value(_group(element, "PartyIdentification"), "ID", endpoint, **named)
    address = _group(element, "PostalAddress")
    if party.address:
        _value(_group(address, "AddressLine"), "Line", party.address)
    _value(_group(address, "Country"), "IdentificationCode", "JP")
    if number:
        _value(tax := _group(element, "PartyTaxScheme"), "CompanyID", number)
        _value(_group(tax, "TaxScheme"), "ID", "VAT")
    _value(_group(element, "PartyLegalEntity"), "RegistrationName", party.name)


def _category(parent: Element, name: str, percent: int | None) -> None:
    category = _group(parent, name)
    _value(category, "ID", "O" if percent is None else "S")
    if percent is not None:
        _value(category, "Percent", percent)
    _value(_group(category, "TaxScheme"), "ID", "VAT")


def _period(parent: Element, paper: Paper) -> None:
    period = _group(parent, "InvoicePeriod")
    _value(period, "StartDate", paper.supplied_from if paper.is_return else paper.first_day)
    _value(period, "EndDate", paper.last_day)


def _line(parent: Element, number: int, item: PintLine, paper: Paper) -> None:
    line = _group(parent, "InvoiceLine")
    _value(line, "ID", number)
    if item.article:
        _value(line, "Note", item.article)
    _value(line, "InvoicedQuantity", item.quantity, unitCode=item.unit_code)
    _yen(line, "LineExtensionAmount", item.yen)
    _period(line, paper)
    described = _group(line, "Item")
    if item.description:
        _value(described, "Description", item.description)
    _value(described, "Name", item.name)
    _category(described, "ClassifiedTaxCategory", paper.document.tax_percent)
    _value(_group(line, "Price"), "PriceAmount", item.price, currencyID="JPY")


def _note(paper: Paper) -> str:
    account = [(name, yen_text(yen)) for name, yen in account_rows(paper.document)]
    rows = [f"{name}: {text}" for name, text in particulars(paper) + correction(paper) + account]
    return "\n".join([paper.title.text("ja"), *rows, *(note.text("ja") for note in paper.notes)])


def _payment_means(parent: Element, paper: Paper) -> None:
    bank = paper.receiver.bank if paper.receiver else None
    if bank is None:
        return
    means, holder = _group(parent, "PaymentMeans"), bank.holder_kana
    _value(means, "PaymentMeansCode", 30)
    if paper.document.layout > 1:
        _value(means, "PaymentID", paper.document.number)
        holder = holder if lacking_in(holder) else bank_spelling(holder)
    account, kind = _group(means, "PayeeFinancialAccount"), 1 if bank.account_type == "ordinary" else 2
    _value(account, "ID", f"{bank.bank_code}:{bank.branch_code}:{kind}:{bank.account_number}")
    if holder or paper.document.layout == 1:
        _value(account, "Name", holder)


def _payment_terms(parent: Element, paper: Paper, sign: int) -> None:
    """An instalment for each due date, where the header's one date does not tell it all."""
    for row in due_rows(paper.document):
        terms = _group(parent, "PaymentTerms")
        _value(terms, "Note", row.name)
        _yen(terms, "Amount", sign * row.yen)
        _value(terms, "InstallmentDueDate", row.on)


def _mended(paper: Paper) -> Paper:
    """Layout 1 had an unregistered provider's return as a taxable sale by the operator, which must not be sent."""
    if paper.document.layout == 1 and paper.is_rebate and not paper.payer.registration_number:
        return replace(paper, document=paper.document.model_copy(update={"layout": 2}))
    return paper


def pint_of(paper: Paper) -> bytes:
    """A return of consideration is the seller's invoice with every amount negative."""
    paper = _mended(paper)
    document, payable, sign = paper.document, paper.document.payable, -1 if paper.is_return else 1
    lines = [line for item in items(paper) for line in pint_lines(item, sign)]
    tax = sign * document.consumption_tax
    profile = _SELF_BILLING if document.kind == "self_billed_invoice" else _BILLING
    if not paper.seller.registration_number:
        # That profile states no tax of its own, so its equivalent is a line.
        profile, lines, tax = _UNREGISTERED, lines + ([lump(ja("tax_equivalent"), "", tax)] if tax else []), 0
    net, rounding = sum(item.yen for item in lines), 0
    if tax and document.tax_percent:
        # Tax that a form truncated line by line falls short of the one figure that the rules allow.
        once = truncate(Fraction(net * document.tax_percent, 100))
        tax, rounding = once, tax - once
    spaces = {"xmlns:cac": f"{_UBL}CommonAggregateComponents-2", "xmlns:cbc": f"{_UBL}CommonBasicComponents-2"}
    root = Element("Invoice", {"xmlns": f"{_UBL}Invoice-2", **spaces})
    for name, text in (
        ("CustomizationID", profile[0]),
        ("ProfileID", profile[1]),
        ("ID", document.number),
        ("IssueDate", document.on),
        ("DueDate", payable.dues[0].on if payable and payable.dues else document.due_on),
        ("InvoiceTypeCode", profile[2]),
        ("Note", _note(paper)),
        ("DocumentCurrencyCode", "JPY"),
    ):
        _value(root, name, text)
    _period(root, paper)
    if paper.replaced:
        _value(reference := _group(root, "BillingReference", "InvoiceDocumentReference"), "ID", paper.replaced.number)
        _value(reference, "IssueDate", paper.replaced.on)
    _value(_group(root, "ContractDocumentReference"), "ID", document.contract)
    _party(root, "AccountingSupplierParty", paper.seller, document.layout)
    _party(root, "AccountingCustomerParty", paper.buyer, document.layout)
    _payment_means(root, paper)
    _payment_terms(root, paper, sign)
    _yen(taxes := _group(root, "TaxTotal"), "TaxAmount", tax)
    _yen(subtotal := _group(taxes, "TaxSubtotal"), "TaxableAmount", net)
    _yen(subtotal, "TaxAmount", tax)
    _category(subtotal, "TaxCategory", document.tax_percent)
    amounts = _group(root, "LegalMonetaryTotal")
    for name, yen in ("LineExtension", net), ("TaxExclusive", net), ("TaxInclusive", net + tax):
        _yen(amounts, f"{name}Amount", yen)
    # The standard has this one place for all that lies between the total and what is to be paid.
    prepaid = sign * (document.total - payable.owed) if payable else 0
    if prepaid:
        _yen(amounts, "PrepaidAmount", prepaid)
    if rounding:
        _yen(amounts, "PayableRoundingAmount", rounding)
    _yen(amounts, "PayableAmount", net + tax + rounding - prepaid)
    for number, item in enumerate(lines, 1):
        _line(root, number, item, paper)
    indent(root)
    xml: bytes = tostring(root, "UTF-8", xml_declaration=True)
    return xml + b"\n"
