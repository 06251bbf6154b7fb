"""A document as it is sent: who writes it to whom, and every entry that the law asks of its kind."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from domain.basics.messages import Message, term
from domain.events.documents import DocumentCancelled, DocumentIssued
from domain.settlement.contract import Contract
from domain.settlement.form import Form
from domain.settlement.party import Party
from domain.settlement.tax import QUALIFIED_INVOICES_FROM
from projections.facts.as_of import FactsAsOf
from projections.facts.contracts import contract_of
from projections.invoices.register import MonthRegister


@dataclass(frozen=True)
class Paper:
    document: DocumentIssued
    is_draft: bool
    form: Form
    payer: Party
    payee: Party
    first_day: date
    last_day: date
    replaced: DocumentIssued | None
    # Of the supply on which a rebate is returned.
    supplied_from: date
    cancellation: DocumentCancelled | None
    # The date of the document that this one goes back to through all its corrections.
    first_issued_on: date

    def name_of(self, charge: str) -> str:
        return self.form.names.get(charge) or term(charge).text("ja")

    @property
    def supply(self) -> str:
        """What a rebate is returned on."""
        return self.form.names.get("original_supply") or term("balancing_supplied").text("ja")

    @property
    def is_rebate(self) -> bool:
        """A return of consideration in substance, whether or not it qualifies as 適格返還請求書."""
        document = self.document
        return document.tax_percent is not None and self.form.document_kinds.get(document.category) == "return_invoice"

    @property
    def is_return(self) -> bool:
        """Layout 1 has an unqualified rebate as the payee's invoice."""
        return self.document.kind == "return_invoice" or (self.document.layout > 1 and self.is_rebate)

    @property
    def is_self_billed(self) -> bool:
        return self.document.kind != "invoice" and self.form.is_self_billed(self.document.category)

    @property
    def returned_on(self) -> date:
        return self.first_issued_on if self.document.layout > 1 else self.document.on

    @property
    def receiver(self) -> Party | None:
        """Who is to be paid: the payer where a refund is due, and nobody where nothing is."""
        payable = self.document.payable
        if payable is None:
            return self.payee
        if self.cancellation or not payable.owed or self.form.is_collected(self.document.payee):
            return None
        return self.payee if payable.owed > 0 else self.payer

    @property
    def seller(self) -> Party:
        return self.payer if self.is_return else self.payee

    @property
    def buyer(self) -> Party:
        return self.payee if self.is_return else self.payer

    @property
    def writer(self) -> Party:
        return self.buyer if self.is_self_billed else self.seller

    @property
    def addressee(self) -> Party:
        return self.seller if self.is_self_billed else self.buyer

    @property
    def title(self) -> Message:
        kind = term(self.document.kind)
        if self.is_return and self.document.kind == "invoice":
            kind = Message("paper.plain_return")
        elif self.is_return and self.is_self_billed:
            kind = Message("paper.self_billed_return")
        return Message("paper.cancelled_title", title=kind) if self.cancellation else kind

    @property
    def notes(self) -> list[Message]:
        document, notes = self.document, []
        if self.cancellation:
            notes.append(Message("paper.cancelled_on", on=self.cancellation.on, reason=self.cancellation.reason))
        if self.is_self_billed and (days := self.form.payment.agreed_after_days):
            notes.append(Message("paper.deemed_agreed", days=days))
        if document.tax_percent is None:
            notes.append(Message("paper.untaxed"))
        elif document.kind == "invoice" and document.month >= QUALIFIED_INVOICES_FROM:
            notes.append(Message("paper.not_qualified"))
        if document.reason is not None and document.parties_at is None:
            notes.append(Message("paper.whole_amount" if document.payable else "paper.difference_settled"))
        return notes


def _first_of(document: DocumentIssued, earlier: Mapping[str, DocumentIssued]) -> DocumentIssued:
    while document.replaces is not None and document.replaces in earlier:
        document = earlier[document.replaces]
    return document


def paper_of(facts: FactsAsOf, document: DocumentIssued, is_draft: bool = False) -> Paper:
    """From the terms as they stood at its issue, so that it never changes, but for the mark of a cancellation."""
    then = facts.as_of(document.parties_at or document.computed_at)
    cancellation = MonthRegister.of(facts, document.contract, document.month).cancellations.get(document.number)
    contract: Contract = contract_of(then, document.contract)
    history = MonthRegister.of(then, document.contract, document.month).history
    earlier = {each.event.number: each.event for each in history if each.event.number != document.number}
    month, parties = document.month, contract.parties(document.month)
    last_day = contract.last_day_of(None) if contract.settles(month) else month.last_day
    return Paper(
        document,
        is_draft,
        contract.form.on(contract.closing_day(month)),
        parties.get(document.payer) or Party(name=document.payer_name),
        parties.get(document.payee) or Party(name=document.payee_name),
        month.first_day,
        min(month.last_day, last_day),
        earlier.get(document.replaces or ""),
        contract.first_day if contract.form.rebates_once_a_year else month.first_day,
        cancellation.event if cancellation else None,
        _first_of(document, earlier).on,
    )
