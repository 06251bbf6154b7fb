"""Explaining a month or a document, down to its slots."""

from collections.abc import Sequence

from adapters.store.reader import Reader
from domain.basics.messages import Message, Refusal
from domain.basics.names import suggestion
from domain.basics.time import Month
from domain.events.documents import DocumentIssued
from domain.settlement.contract import Contract
from komacho.arguments import AsOf, contract_months, document_of, one_month, position_of
from komacho.session import Session
from projections.facts.as_of import FactsAsOf
from projections.facts.contracts import contract_of, find_contract
from projections.invoices.register import MonthRegister
from projections.invoices.reissues import figures, mendings
from projections.settlement.explanation import Explanation, Focus, step_of, summary_of, terms_used
from projections.settlement.monthly_charges import statements
from projections.settlement.profile import Profile, profile_of


def _check_asked(name: str, asked: str | None, known: Sequence[str]) -> None:
    if asked is not None and asked not in known:
        raise Refusal(Message("ledger.not_in_statement", name=name, value=asked, hint=suggestion(asked, known)))


def _subject(
    reader: Reader, subject: str, month: str | None, as_of: AsOf
) -> tuple[FactsAsOf, Contract, Month, DocumentIssued | None]:
    if month is not None:
        facts = reader.facts(position_of(reader, as_of))
        contract, months = contract_months(facts, subject, month)
        return facts, contract, one_month(months), None
    if find_contract(reader.facts(), subject):
        raise Refusal(Message("ledger.one_month"))
    issued = document_of(reader, subject)
    facts = reader.facts(issued.computed_at if as_of is None else position_of(reader, as_of))
    found = find_contract(facts, issued.contract, holidays=issued.holidays)
    return facts, found or contract_of(facts, issued.contract), issued.month, issued


def explain(
    session: Session,
    subject: str,
    month: str | None,
    category: str | None,
    charge: str | None,
    focus: Focus,
    depth: int | None,
    as_of: AsOf,
) -> Explanation:
    reader = session.reader()
    facts, contract, settled, issued = _subject(reader, subject, month, as_of)
    (statement,) = statements(contract, [settled])
    _check_asked("category", category, contract.form.categories)
    _check_asked("charge", charge, [line.charge for line in statement.lines])
    _check_asked("unit", focus.unit, contract.unit_ids)
    _check_asked("slot", None if focus.slot is None else str(focus.slot), [str(number) for number in range(1, 49)])
    documents = [
        each
        for each in statement.documents
        if category in (None, each.category)
        and (not issued or (each.category, each.payer) == (issued.category, issued.payer))
    ]
    lines = [line for each in documents for line in each.lines if charge in (None, line.charge)]
    roots = [line.working for line in lines] if charge else [each.working for each in documents]
    summary, terms = list(summary_of(statement, lines)), terms_used(contract, settled)
    summary += [each.message for each in terms if contract.is_amended]
    if issued and figures(issued) != figures(next(iter(documents), None)):
        summary.insert(0, Message("evidence.not_as_issued", number=issued.number, total=issued.total))
    if not contract.settles(statement.month):
        summary.append(Message("evidence.ended_before", ended=contract.last_day_of(None)))
    # A document is explained as of its issue, and what became of it is later than that.
    register = MonthRegister.of(reader.facts() if issued and as_of is None else facts, contract.id, settled)
    summary += mendings(register, number=issued.number if issued else None)
    if issued and issued.reason and not issued.parties_at:
        summary.append(
            Message("evidence.reissued", replaces=issued.replaces, yen=issued.difference, reason=issued.reason)
        )
    return Explanation(
        contract.id,
        contract.form.title,
        statement.month,
        facts.position,
        issued.number if issued else None,
        tuple(summary),
        tuple(step_of(root, depth, focus) for root in roots if focus.leads_to(root)),
        tuple(step_of(each, None) for each in statement.figures),
        tuple(step_of(each, depth) for each in statement.remarks if focus.admits(each)),
        terms,
    )


def profile(facts: FactsAsOf, contract: str, month: str, unit: str | None) -> Profile:
    found, months = contract_months(facts, contract, month)
    (statement,) = statements(found, [one_month(months)])
    _check_asked("unit", unit, found.unit_ids)
    return profile_of(found, statement, unit)
