"""What a command has done in its book that needs a second person, in the form in which that person is shown it."""

from collections.abc import Iterator, Sequence
from datetime import date

from adapters.store.conditions import in_streams, positioned
from adapters.store.writer import Writer
from domain.contract_terms import Amendment, ContractTerms
from domain.events.approvals import AccountChange, Action, Payee, Proposal, ProposedDocument
from domain.events.base import AnyRecorded, holds
from domain.events.documents import DocumentCancelled, DocumentIssued, MonthClosed, Recalculated
from domain.settlement.contract import Contract
from domain.settlement.party import Party
from projections.facts.as_of import FactsAsOf
from projections.facts.contracts import find_contract
from projections.invoices.papers import paper_of

_OF_DOCUMENTS = (DocumentIssued.TYPE, DocumentCancelled.TYPE, MonthClosed.TYPE, Recalculated.TYPE)
_OF_TERMS = (ContractTerms.TYPE, Amendment.TYPE)


def payee_of(party: Party | None) -> Payee:
    if party is None or party.bank is None:
        return Payee(name=party.name if party else "")
    return Payee(name=party.name, account={name: value for name, value in party.bank if value is not None})


def _proposed(facts: FactsAsOf, document: DocumentIssued, number: str | None = None) -> ProposedDocument:
    same = ProposedDocument.model_fields.keys() & DocumentIssued.model_fields.keys() - {"number"}
    receiver = paper_of(facts, document).receiver
    return ProposedDocument(
        number=number,
        owed=document.payable.owed if document.payable else None,
        paid_to=payee_of(receiver) if receiver else None,
        **{name: value for name, value in document if name in same},
    )


def _documents(writer: Writer, facts: FactsAsOf, events: Sequence[AnyRecorded]) -> Iterator[ProposedDocument]:
    for each in events:
        if holds(each, DocumentIssued):
            yield _proposed(facts, each.event)
        elif holds(each, DocumentCancelled) and (cancelled := writer.document(each.event.number)):
            yield _proposed(facts, cancelled, cancelled.number).model_copy(update={"on": each.event.on})


def _as_it_last_stood(facts: FactsAsOf, name: str) -> Contract | None:
    """Undoing a contract and entering it anew is a change too."""
    earlier = facts.events(ContractTerms, name)
    return find_contract(facts, name) or (find_contract(facts.as_of(earlier[-1].position), name) if earlier else None)


def _account_changes(before: FactsAsOf, after: FactsAsOf, name: str) -> Iterator[AccountChange]:
    old, new = _as_it_last_stood(before, name), find_contract(after, name)
    if old is None or new is None:
        return
    days = sorted({period.effective_from or date.min for contract in (old, new) for period in contract.periods})
    for role in sorted(
        {role for contract in (old, new) for period in contract.periods for role in period.terms.parties}
    ):
        last = None
        for day in days:
            was, now = (payee_of(contract.parties_on(day).get(role)) for contract in (old, new))
            if was.account != now.account and (was.account, now.account) != last:
                yield AccountChange(role=role, since=None if day == date.min else day, old=was, new=now)
            last = was.account, now.account


def proposals_in(writer: Writer, request: str, action: Action) -> list[Proposal]:
    """Judged by the events alone, so that no command can reach them by another way."""
    start = writer.position - writer.appended
    events = writer.events(positioned(start, writer.position), in_streams([*_OF_DOCUMENTS, *_OF_TERMS]))
    found = []
    for name in sorted({each.event.stream.subject for each in events}):
        facts, own = writer.facts(), [each for each in events if each.event.stream.subject == name]
        months = tuple(sorted({each.event.of_month for each in own if each.event.of_month}))
        has_terms = any(each.event.stream.kind in _OF_TERMS for each in own)
        accounts = tuple(_account_changes(facts.as_of(start), facts, name)) if has_terms else ()
        if months or accounts:
            documents = tuple(_documents(writer, facts, own))
            found.append(
                Proposal(
                    request=request, action=action, contract=name, months=months, documents=documents, accounts=accounts
                )
            )
    return found
