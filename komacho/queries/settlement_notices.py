"""A month's 精算額通知書, as figures and as a PDF."""

from datetime import date

from domain.basics.messages import Message, Refusal
from domain.settlement.contract import Contract
from domain.settlement.form import DAMAGES
from komacho.arguments import contract_months, one_month
from komacho.session import Session
from projections.cash.accounts import accounts_of
from projections.cash.dealings import standings_of
from projections.cash.settlement_notice import SettlementNotice, settlement_notice
from projections.invoices.register import MonthRegister


def _found(session: Session, contract_id: str, named: str, on: date | None) -> tuple[Contract, SettlementNotice]:
    """By default on the day of the month's last issue or cancellation, so that it is the notice that was sent."""
    facts = session.reader().facts()
    contract, months = contract_months(facts, contract_id, named, or_issued=True)
    if not contract.form.paid_as_one_sum:
        raise Refusal(Message("cash.not_one_sum", contract=contract.id))
    month, accounts = one_month(months), accounts_of(facts, contract)
    days = [change.on for account in accounts if account.latest.month == month for change in account.changes]
    if not days or (on and on < min(days)):
        raise Refusal(Message("paper.nothing_issued", months=month))
    day = on or max(days)
    standings = [each for each in standings_of(accounts, day) if each.document.month == month]
    register = MonthRegister.of(facts, contract.id, month)
    awaited = [each for each in contract.form.categories if each != DAMAGES and not register.is_issued(each)]
    return contract, settlement_notice(contract, month, standings, awaited)


def notice_of(session: Session, contract: str, month: str, on: date | None) -> SettlementNotice:
    return _found(session, contract, month, on)[1]


def notice_pdf(session: Session, contract: str, month: str, on: date | None) -> bytes:
    from adapters.documents.settlement_notice import notice_pdf_of

    return notice_pdf_of(*_found(session, contract, month, on))
