"""Documents whose parties or kind are no longer what the terms give for their month."""

from collections.abc import Iterable, Iterator

from domain.basics.time import Month
from domain.contract_terms import Amendment, ContractTerms
from domain.events.base import Stream
from domain.events.contract import Ending
from domain.events.documents import DocumentIssued, DocumentKind
from domain.settlement.contract import Contract
from domain.settlement.party import Party
from domain.settlement.statement import document_kind
from projections.facts.as_of import FactsAsOf
from projections.facts.forms import lineage_of
from projections.invoices.papers import paper_of
from projections.invoices.register import MonthRegister


def _printed(party: Party, is_payee: bool) -> tuple[object, ...]:
    account = party.bank.model_dump(exclude={"bank_kana", "branch_kana", "client_code"}) if party.bank else None
    return party.name, party.registration_number, party.address, party.peppol_id, is_payee and account


def kind_now(contract: Contract, document: DocumentIssued) -> DocumentKind:
    is_taxed = document.tax_percent is not None
    return document_kind(contract, document.month, document.category, document.payer, document.payee, is_taxed)


def is_outdated(facts: FactsAsOf, contract: Contract, document: DocumentIssued) -> bool:
    paper, parties = paper_of(facts, document), contract.parties(document.month)
    payer, payee = parties.get(document.payer, paper.payer), parties.get(document.payee, paper.payee)
    is_same = _printed(payer, False) == _printed(paper.payer, False) and _printed(payee, True) == _printed(
        paper.payee, True
    )
    return not is_same or kind_now(contract, document) != document.kind


def outdated(facts: FactsAsOf, contract: Contract, months: Iterable[Month]) -> Iterator[DocumentIssued]:
    streams = [Stream(kind.TYPE, contract.id) for kind in (ContractTerms, Amendment, Ending)]
    streams += [each.stream for each in lineage_of(facts, contract.form.name).own]
    last_change = max(each.position for stream in streams for each in facts.read(stream))
    for month in months:
        for document in MonthRegister.of(facts, contract.id, month).current.values():
            may_differ = document.lines and (document.parties_at or document.computed_at) < last_change
            if may_differ and is_outdated(facts, contract, document):
                yield document
