"""A paper as JP PINT 1.1.3, JP Self-Billing, or the profile for an unregistered seller: each a UBL 2.1 Invoice."""

from fractions import Fraction
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from adapters.documents.entries import Item, correction, items, ja, particulars
from domain.basics.exact import truncate
from domain.basics.messages import Message, Refusal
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


def _party(parent: Element, role: str, party: Party) -> None:
    number = party.registration_number
    if not (party.peppol_id or number):
        raise Refusal(Message("paper.no_endpoint", name=party.name))
    # 0221 is the scheme of 登録番号.
    scheme, _, endpoint = (party.peppol_id or f"0221:{number}").partition(":")
    element = _group(parent, role, "Party")
    _value(element, "EndpointID", endpoint, schemeID=scheme)
    if not number:
        _value(_group(element, "PartyIdentification"), "ID", endpoint, schemeID=scheme)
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


def _line(parent: Element, number: int, item: Item, paper: Paper) -> None:
    line = _group(parent, "InvoiceLine")
    _value(line, "ID", number)
    if item.article:
        _value(line, "Note", item.article)
    # A price may not be negative, so the quantity carries the sign.
    _value(line, "InvoicedQuantity", -1 if item.yen < 0 else 1, unitCode="H87")
    _yen(line, "LineExtensionAmount", item.yen)
    _period(line, paper)
    _value(described := _group(line, "Item"), "Name", item.name.replace("\n", " "))
    _category(described, "ClassifiedTaxCategory", paper.document.tax_percent)
    _yen(_group(line, "Price"), "PriceAmount", abs(item.yen))


def pint_of(paper: Paper) -> bytes:
    """A return of consideration is the seller's invoice with every amount negative."""
    document, sign = paper.document, -1 if paper.is_return else 1
    lines, tax = [item._replace(yen=sign * item.yen) for item in items(paper)], sign * document.consumption_tax
    profile = _SELF_BILLING if document.kind == "self_billed_invoice" else _BILLING
    if not paper.seller.registration_number:
        # That profile states no tax of its own, so its equivalent is a line.
        profile, lines, tax = _UNREGISTERED, lines + ([Item(ja("tax_equivalent"), "", tax)] if tax else []), 0
    net, rounding = sum(item.yen for item in lines), 0
    if tax and document.tax_percent:
        # Tax that a form truncated line by line falls short of the one figure that the rules allow.
        once = truncate(Fraction(net * document.tax_percent, 100))
        tax, rounding = once, tax - once
    spaces = {"xmlns:cac": f"{_UBL}CommonAggregateComponents-2", "xmlns:cbc": f"{_UBL}CommonBasicComponents-2"}
    root = Element("Invoice", {"xmlns": f"{_UBL}Invoice-2", **spaces})
    notes = [paper.title.text("ja"), *(f"{name}: {text}" for name, text in particulars(paper) + correction(paper))]
    for name, text in (
        ("CustomizationID", profile[0]),
        ("ProfileID", profile[1]),
        ("ID", document.number),
        ("IssueDate", document.on),
        ("DueDate", document.due_on),
        ("InvoiceTypeCode", profile[2]),
        ("Note", "\n".join([*notes, *(note.text("ja") for note in paper.notes)])),
        ("DocumentCurrencyCode", "JPY"),
    ):
        _value(root, name, text)
    _period(root, paper)
    if paper.replaced:
        _value(reference := _group(root, "BillingReference", "InvoiceDocumentReference"), "ID", paper.replaced.number)
        _value(reference, "IssueDate", paper.replaced.on)
    _value(_group(root, "ContractDocumentReference"), "ID", document.contract)
    _party(root, "AccountingSupplierParty", paper.seller)
    _party(root, "AccountingCustomerParty", paper.buyer)
    if bank := paper.payee.bank:
        _value(means := _group(root, "PaymentMeans"), "PaymentMeansCode", 30)
        account, kind = _group(means, "PayeeFinancialAccount"), 1 if bank.account_type == "ordinary" else 2
        _value(account, "ID", f"{bank.bank_code}:{bank.branch_code}:{kind}:{bank.account_number}")
        _value(account, "Name", bank.holder_kana)
    _yen(taxes := _group(root, "TaxTotal"), "TaxAmount", tax)
    _yen(subtotal := _group(taxes, "TaxSubtotal"), "TaxableAmount", net)
    _yen(subtotal, "TaxAmount", tax)
    _category(subtotal, "TaxCategory", document.tax_percent)
    amounts = _group(root, "LegalMonetaryTotal")
    for name, yen in ("LineExtension", net), ("TaxExclusive", net), ("TaxInclusive", net + tax):
        _yen(amounts, f"{name}Amount", yen)
    if rounding:
        _yen(amounts, "PayableRoundingAmount", rounding)
    _yen(amounts, "PayableAmount", net + tax + rounding)
    for number, item in enumerate(lines, 1):
        _line(root, number, item, paper)
    indent(root)
    xml: bytes = tostring(root, "UTF-8", xml_declaration=True)
    return xml + b"\n"
